/** The commands of the C runtime: a name and some words on a line. session.ts describes the conversation. */
import type { AddressRange } from '../../emulator/ceu/chips.js';

/** The variable that a plane begins in. */
export interface ProgramVariable extends AddressRange {
  readonly name: string;
  readonly section: string | undefined;
  /** Variables that share its first and its last cache line; `?` for one of the runtime's. */
  readonly before: string | undefined;
  readonly after: string | undefined;
}

/** It gets the words after the command's name, and may give a value for the program. */
export type RuntimeCommand = (words: readonly string[]) => unknown;

export interface Commands {
  /** The line begins with the time that the program has spent, which passes first. `act` gets the other words. */
  timed(name: string, act: RuntimeCommand): void;
  /** News, which is answered by a plain `OK`. */
  news(name: string, act: RuntimeCommand): void;
  /** Sends a line and some bytes ahead of the answer. */
  send(line: string, bytes?: Uint8Array): void;
}

export const numbersIn = (words: readonly string[]): number[] => words.map(Number);

/** The runtime sends a dash for a name that it does not know. */
export const nameIn = (word: string | undefined): string | undefined => (word === '-' ? undefined : word);
