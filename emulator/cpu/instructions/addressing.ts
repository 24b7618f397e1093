import type { Machine } from '../machine.js';
import { add, shiftLeft, type Word } from '../values/word.js';
import { alignedPc, names, PC } from './registers.js';

export interface AddressingMode {
  readonly text: string;
  readonly base: number;
  readonly writesBack: boolean;
  /** Hands the address to `access`, then writes the base register back. */
  readonly access: <Result>(cpu: Machine, access: (address: Word) => Result) => Result;
}

/** `P` applies the offset before the access and not after it, `U` adds it, and `W` writes the base back. */
export interface Indexing {
  readonly P: number;
  readonly U: number;
  readonly W: number;
}

export const PLAIN_OFFSET: Indexing = { P: 1, U: 1, W: 0 };

export function byOffset(Rn: number, distance: number, { P, U, W }: Indexing = PLAIN_OFFSET): AddressingMode {
  const offset = U ? distance : -distance;
  const written = `#${U ? '' : '-'}${distance}`;
  const inside = written === '#0' && !W ? names(Rn) : `${names(Rn)}, ${written}`;
  return {
    text: P ? `[${inside}]${W ? '!' : ''}` : `[${names(Rn)}], ${written}`,
    base: Rn,
    writesBack: W === 1,
    access(cpu, access) {
      const base = Rn === PC ? alignedPc(cpu.address) : cpu.register(Rn);
      const moved = offset === 0 ? base : add(base, offset);
      if (W) cpu.checkStack(Rn, moved);
      const result = access(P ? moved : base);
      if (W) cpu.setRegister(Rn, moved);
      return result;
    },
  };
}

export const byIndex = (Rn: number, Rm: number, shift = 0): AddressingMode => ({
  text: `[${names(Rn, Rm)}${shift ? `, lsl #${shift}` : ''}]`,
  base: Rn,
  writesBack: false,
  access: (cpu, access) => access(add(cpu.register(Rn), shiftLeft(cpu.register(Rm), shift))),
});

/** A run of words upward from the base, or ending just below it. */
export const byRun = (Rn: number, words: number, upward: number, W: number): AddressingMode => ({
  ...byOffset(Rn, 4 * words, { P: 1 - upward, U: upward, W }),
  text: `${names(Rn)}${W ? '!' : ''}`,
});

/** The bus moves two words in a cycle. */
export const cyclesToMove = (words: number): number => Math.max(Math.ceil(words / 2), 1);
