/** 32-bit integers. Results are signed, and a comparison gives 0 or 1. Shifts take their count modulo 32. */
import { binary, type Operand, operandsOf, selection, unary } from './expression.js';

export type Word = Operand<'i32'>;
export type WordOperator = (a: Word, b: Word) => Word;

const operator = (name: string, compute: (a: number, b: number) => number): WordOperator =>
  binary(`i32.${name}`, 'i32', 'i32', compute);

export const add = operator('add', (a, b) => (a + b) | 0);
export const subtract = operator('sub', (a, b) => (a - b) | 0);
export const multiply = operator('mul', Math.imul);
export const divideUnsigned = operator('div_u', (a, b) => ((a >>> 0) / (b >>> 0)) | 0);
export const divideSigned = operator('div_s', (a, b) => ((a | 0) / (b | 0)) | 0);
export const and = operator('and', (a, b) => a & b);
export const or = operator('or', (a, b) => a | b);
export const shiftLeft = operator('shl', (a, b) => a << b);
export const shiftRight = operator('shr_u', (a, b) => (a >>> b) | 0);
export const shiftRightSigned = operator('shr_s', (a, b) => a >> b);
export const rotateRight = operator('rotr', (a, b) => (a >>> b) | (a << -b));
export const equal = operator('eq', (a, b) => Number((a | 0) === (b | 0)));
export const notEqual = operator('ne', (a, b) => Number((a | 0) !== (b | 0)));
export const less = operator('lt_s', (a, b) => Number((a | 0) < (b | 0)));
export const below = operator('lt_u', (a, b) => Number(a >>> 0 < b >>> 0));
export const notBelow = operator('ge_u', (a, b) => Number(a >>> 0 >= b >>> 0));
export const isZero = unary('i32.eqz', 'i32', 'i32', (a) => Number(a === 0));
export const leadingZeros = unary('i32.clz', 'i32', 'i32', Math.clz32);
export const select = selection('i32');

const plainXor = operator('xor', (a, b) => a ^ b);

// The two shortcuts below turn a signed condition after a compare back into one comparison.
export function xor(a: Word, b: Word): Word {
  const inner = operandsOf(b, 'i32.xor');
  return inner?.[0] === a ? (inner[1] as Word) : plainXor(a, b);
}

export function isNegative(a: Word): Word {
  const negated = operandsOf(a, 'i32.sub');
  const comparison = negated?.[0] === 0 ? (negated[1] as Word) : 0;
  return operandsOf(comparison, 'i32.lt_s') ? comparison : less(a, 0);
}

export const not = (a: Word): Word => xor(a, -1);
export const negate = (a: Word): Word => subtract(0, a);
export const lowBits = (count: number): number => (count >= 32 ? -1 : (2 ** count - 1) | 0);
export const bit = (a: Word, position: Word): Word => and(shiftRight(a, position), 1);

export function unsignedField(a: Word, position: number, width: number): Word {
  const shifted = position === 0 ? a : shiftRight(a, position);
  return position + width >= 32 ? shifted : and(shifted, lowBits(width));
}

export const signedField = (a: Word, position: number, width: number): Word =>
  width === 32 ? a : shiftRightSigned(shiftLeft(a, 32 - position - width), 32 - width);

/** Takes the bits of `mask` from `a`, and the others from `b`. */
export const merge = (mask: Word, a: Word, b: Word): Word => or(and(a, mask), and(b, not(mask)));

export const clamp = (a: Word, least: number, most: number): Word =>
  select(less(a, least), least, select(less(most, a), most, a));

/** Exchanges each group of `width` bits with its neighbour. */
export function swapGroups(a: Word, width: 1 | 2 | 4 | 8 | 16): Word {
  const lowerGroups = 0xffffffff / (2 ** width + 1);
  return or(shiftLeft(and(a, lowerGroups), width), and(shiftRight(a, width), lowerGroups));
}

export const reverseBytes = (a: Word): Word => rotateRight(swapGroups(a, 8), 16);
export const reverseBits = (a: Word): Word => reverseBytes(swapGroups(swapGroups(swapGroups(a, 1), 2), 4));
