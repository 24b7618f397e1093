/** The flexible second operand: a constant, or a register through the barrel shifter. */
import type { Machine } from '../machine.js';
import { Slot } from '../state.js';
import {
  and,
  below,
  bit,
  isZero,
  or,
  rotateRight,
  select,
  shiftLeft,
  shiftRight,
  shiftRightSigned,
  subtract,
  type Word,
} from '../values/word.js';
import { names } from './registers.js';

export interface ShifterOperand {
  readonly text: string;
  readonly value: (cpu: Machine) => Word;
  /** Absent where the carry flag is left alone. */
  readonly carry?: ((cpu: Machine) => Word) | undefined;
}

export const SHIFT_NAMES = ['lsl', 'lsr', 'asr', 'ror'] as const;
export const [LSL, LSR, ASR, ROR] = [0, 1, 2, 3];

export const constant = (value: number): ShifterOperand => ({
  text: `#${value >>> 0}`,
  value: () => value | 0,
});

export const register = (index: number): ShifterOperand => ({
  text: names(index),
  value: (cpu) => cpu.register(index),
});

/** A byte that is repeated in one of four patterns, or rotated with its top bit set. */
export function modifiedConstant(imm12: number): ShifterOperand {
  const repetition = [0x00000001, 0x00010001, 0x01000100, 0x01010101][imm12 >> 8];
  const byte = imm12 % 256;
  if (repetition) return constant(byte * repetition);
  const value = rotateRight(byte | 0x80, imm12 >> 7) as number;
  return { ...constant(value), carry: () => value >>> 31 };
}

/** An amount of 0 stands for 32 in a shift right, and for a rotation through the carry flag. */
export function shifted(Rm: number, type: number, amount: number): ShifterOperand {
  if (type === LSL && amount === 0) return register(Rm);
  if (type === ROR && amount === 0) {
    return {
      text: `${names(Rm)}, rrx`,
      value: (cpu) => or(shiftRight(cpu.register(Rm), 1), shiftLeft(cpu.get(Slot.C), 31)),
      carry: (cpu) => bit(cpu.register(Rm), 0),
    };
  }
  const places = amount || 32;
  return {
    text: `${names(Rm)}, ${SHIFT_NAMES[type]} #${places}`,
    value: (cpu) => shift(cpu.register(Rm), type, places),
    carry: (cpu) => bit(cpu.register(Rm), type === LSL ? 32 - places : places - 1),
  };
}

export function shiftedByRegister(Rn: number, type: number, Rm: number): ShifterOperand {
  const placesIn = (cpu: Machine): Word => and(cpu.register(Rm), 0xff);
  return {
    text: names(Rn, Rm),
    value: (cpu) => shift(cpu.register(Rn), type, placesIn(cpu)),
    carry(cpu) {
      const places = placesIn(cpu);
      return select(isZero(places), cpu.get(Slot.C), lastBitOut(cpu.register(Rn), type, places));
    },
  };
}

function shift(value: Word, type: number, places: Word): Word {
  if (type === ROR) return rotateRight(value, places);
  const fits = below(places, 32);
  if (type === ASR) return shiftRightSigned(value, select(fits, places, 31));
  return select(fits, type === LSL ? shiftLeft(value, places) : shiftRight(value, places), 0);
}

function lastBitOut(value: Word, type: number, places: Word): Word {
  const beforeLast = shift(value, type, subtract(places, 1));
  return bit(beforeLast, type === LSL ? 31 : 0);
}
