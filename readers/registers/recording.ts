/** A dump or a trace, as read. */

import type { AccessWidth } from '../../emulator/ceu/observer.js';
import { element } from '../../pipeline/errors.js';
import type { Signal } from '../../sensors/bus/signal.js';

const STEP_KINDS = ['write', 'read', 'interrupt'] as const;

export interface Step {
  readonly kind: (typeof STEP_KINDS)[number];
  readonly offset: number;
  readonly value: number;
  readonly bytes: AccessWidth;
  readonly line: number;
}

const WORDS_PER_STEP = 4;

/** The steps of a trace, at 16 bytes each, since there may be millions. */
export class StepList {
  length = 0;
  private words = new Uint32Array(256 * WORDS_PER_STEP);

  push({ kind, offset, value, bytes, line }: Step): void {
    const at = this.length++ * WORDS_PER_STEP;
    if (at === this.words.length) {
      const full = this.words;
      this.words = new Uint32Array(2 * at);
      this.words.set(full);
    }
    this.words[at] = STEP_KINDS.indexOf(kind) + STEP_KINDS.length * bytes;
    this.words[at + 1] = offset;
    this.words[at + 2] = value;
    this.words[at + 3] = line;
  }

  at(index: number): Step {
    const word = (place: number): number => element(this.words, index * WORDS_PER_STEP + place);
    return {
      kind: element(STEP_KINDS, word(0) % STEP_KINDS.length),
      bytes: Math.floor(word(0) / STEP_KINDS.length) as AccessWidth,
      offset: word(1),
      value: word(2),
      line: word(3),
    };
  }
}

export interface Unreadable {
  readonly line: number;
  readonly text: string;
  readonly why: string;
  /** Of the register that it was to set, unless a later line does. */
  readonly offset?: number | undefined;
}

/** What the comments and the addresses say about the board. */
export interface Hints {
  readonly chip: string | undefined;
  readonly expect: string | undefined;
  /** By the line that each is stated on. */
  readonly signals: readonly { readonly line: number; readonly signal: Signal }[];
}

export interface Recording extends Hints {
  /** A dump is one state: its steps are all writes, and their order means nothing. */
  readonly kind: 'dump' | 'trace';
  readonly steps: StepList;
  /** The first few. */
  readonly unreadable: readonly Unreadable[];
  readonly unreadableCount: number;
  /** How digits without `0x` were taken, where the text left that open. */
  readonly guessedBase: 'decimal' | 'hex' | undefined;
  /** The line of the first condition in C that a register is set after. */
  readonly condition: number | undefined;
}

/** Thrown by a reader at a line that is meant for it, and makes no sense. */
export class NotUnderstood {
  constructor(
    readonly why: string,
    readonly offset?: number,
  ) {}
}
