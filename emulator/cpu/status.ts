/** APSR, FPSCR and VPR, to and from the slots that hold their parts; and the conditions. */
import type { Machine } from './machine.js';
import { Slot } from './state.js';
import {
  and,
  bit,
  isNegative,
  isZero,
  multiply,
  notEqual,
  or,
  shiftLeft,
  unsignedField,
  type Word,
  xor,
} from './values/word.js';

type Slots = Pick<Machine, 'get' | 'set'>;

export const CONDITIONS = 'eq ne hs lo mi pl vs vc hi ls ge lt gt le al'.split(' ');
export const ALWAYS = 14;

/** Conditions come in pairs, of which the odd one is the opposite of the even one. */
export function conditionHolds(cpu: Slots, condition: number): Word {
  if (condition >= ALWAYS) return 1;
  const holds = evenConditionHolds(cpu, condition & ~1);
  return condition & 1 ? isZero(holds) : holds;
}

function evenConditionHolds(cpu: Slots, condition: number): Word {
  switch (CONDITIONS[condition]) {
    case 'eq':
      return isZero(cpu.get(Slot.NOT_Z));
    case 'hs':
      return cpu.get(Slot.C);
    case 'mi':
      return isNegative(cpu.get(Slot.N));
    case 'vs':
      return isNegative(cpu.get(Slot.V));
    case 'hi':
      return and(cpu.get(Slot.C), notEqual(cpu.get(Slot.NOT_Z), 0));
    case 'ge':
      return isZero(isLess(cpu));
    default:
      return and(isZero(isLess(cpu)), notEqual(cpu.get(Slot.NOT_Z), 0));
  }
}

const isLess = (cpu: Slots): Word => isNegative(xor(cpu.get(Slot.N), cpu.get(Slot.V)));

/** ITSTATE holds the condition in its high four bits, and has none of its low four set outside an IT block. */
export const conditionOfIt = (state: number): number => (state === 0 ? ALWAYS : state >> 4);
export const advanceIt = (state: number): number =>
  (state & 0b111) === 0 ? 0 : (state & 0b1110_0000) | ((state << 1) & 0b1_1111);

export function setNZ(cpu: Slots, result: Word): void {
  cpu.set(Slot.N, result);
  cpu.set(Slot.NOT_Z, result);
}

export function setNZCV(cpu: Slots, status: Word): void {
  cpu.set(Slot.N, status);
  cpu.set(Slot.NOT_Z, isZero(bit(status, 30)));
  cpu.set(Slot.C, bit(status, 29));
  cpu.set(Slot.V, shiftLeft(status, 3));
}

export function setNZCVQ(cpu: Slots, status: Word): void {
  setNZCV(cpu, status);
  cpu.set(Slot.Q, bit(status, 27));
}

export const setGE = (cpu: Slots, status: Word): void => cpu.set(Slot.GE, unsignedField(status, 16, 4));
export const setQIf = (cpu: Slots, saturated: Word): void => cpu.set(Slot.Q, or(cpu.get(Slot.Q), saturated));

export function readApsr(cpu: Slots): Word {
  return [
    shiftLeft(isNegative(cpu.get(Slot.N)), 31),
    shiftLeft(isZero(cpu.get(Slot.NOT_Z)), 30),
    shiftLeft(cpu.get(Slot.C), 29),
    shiftLeft(isNegative(cpu.get(Slot.V)), 28),
    shiftLeft(cpu.get(Slot.Q), 27),
    shiftLeft(cpu.get(Slot.GE), 16),
  ].reduce((all, next) => or(all, next));
}

export const FPSCR = {
  IOC: 1 << 0,
  DZC: 1 << 1,
  OFC: 1 << 2,
  UFC: 1 << 3,
  IXC: 1 << 4,
  IDC: 1 << 7,
  FZ16: 1 << 19,
  RMode: 0b11 << 22,
  FZ: 1 << 24,
  DN: 1 << 25,
  AHP: 1 << 26,
  QC: 1 << 27,
  NZCV: 0b1111 << 28,
} as const;

export const FPSCR_CONTROLS = FPSCR.FZ16 | FPSCR.RMode | FPSCR.FZ | FPSCR.DN | FPSCR.AHP;
const FPSCR_FLAGS = FPSCR.IOC | FPSCR.DZC | FPSCR.OFC | FPSCR.UFC | FPSCR.IDC | FPSCR.QC;
export const LTPSIZE_POSITION = 16;

export function readFpscr(cpu: Slots): Word {
  const controls = or(cpu.get(Slot.FP_MODE), shiftLeft(cpu.get(Slot.LTPSIZE), LTPSIZE_POSITION));
  return or(controls, or(or(cpu.get(Slot.FP_FLAGS), cpu.get(Slot.IXC)), cpu.get(Slot.FP_NZCV)));
}

export function writeFpscr(cpu: Slots, value: Word): void {
  cpu.set(Slot.FP_MODE, and(value, FPSCR_CONTROLS));
  cpu.set(Slot.FP_FLAGS, and(value, FPSCR_FLAGS));
  cpu.set(Slot.IXC, and(value, FPSCR.IXC));
  cpu.set(Slot.FP_NZCV, and(value, FPSCR.NZCV));
  cpu.set(Slot.LTPSIZE, unsignedField(value, LTPSIZE_POSITION, 3));
}

export function raiseFloatFlags(cpu: Slots, flags: number): void {
  cpu.set(Slot.FP_FLAGS, or(cpu.get(Slot.FP_FLAGS), flags & FPSCR_FLAGS));
  cpu.set(Slot.IXC, or(cpu.get(Slot.IXC), flags & FPSCR.IXC));
}

export const setQcIf = (cpu: Slots, saturated: Word): void =>
  cpu.set(Slot.FP_FLAGS, or(cpu.get(Slot.FP_FLAGS), multiply(saturated, FPSCR.QC)));

export const readVpr = (cpu: Slots): Word => or(cpu.get(Slot.P0), shiftLeft(cpu.get(Slot.VPT_MASK), 16));

export function writeVpr(cpu: Slots, value: Word): void {
  cpu.set(Slot.P0, unsignedField(value, 0, 16));
  cpu.set(Slot.VPT_MASK, unsignedField(value, 16, 8));
}
