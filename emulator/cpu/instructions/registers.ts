/** The core registers as instructions name them. */
import type { Machine } from '../machine.js';
import { Slot } from '../state.js';
import type { Long } from '../values/long.js';
import * as long from '../values/long.js';
import type { Word } from '../values/word.js';

export const { SP, LR, PC } = Slot;
/** Where PC makes no sense, Armv8.1-M gives its number to a register that reads 0. */
export const ZR = 15;

const NAMES = [...Array.from({ length: 13 }, (_, index) => `r${index}`), 'sp', 'lr', 'pc'];

export const names = (...registers: number[]): string => registers.map((index) => NAMES[index]).join(', ');
export const nameOrZero = (index: number): string => (index === ZR ? 'zr' : names(index));
export const registerOrZero = (cpu: Machine, index: number): Word => (index === ZR ? 0 : cpu.register(index));

/** Most instructions leave the effect of SP or PC as an operand open. */
export const areGeneral = (...registers: number[]): boolean =>
  registers.every((index) => index !== SP && index !== PC);

export const registersIn = (list: number): number[] =>
  [...NAMES.keys()].filter((index) => list & (1 << index));

export const readPair = (cpu: Machine, low: number, high: number): Long =>
  long.join(cpu.register(low), cpu.register(high));

export function writePair(cpu: Machine, low: number, high: number, value: Long): void {
  cpu.setRegister(low, long.low(value));
  cpu.setRegister(high, long.high(value));
}

/** What an instruction that addresses relative to PC reads for it. */
export const alignedPc = (address: number): number => (address + 4) & ~3;
export const label = (address: number): string => `0x${(address >>> 0).toString(16)}`;
