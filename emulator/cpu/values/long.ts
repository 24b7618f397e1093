/** 64-bit integers. Results are signed. Shifts take their count modulo 64. */
import { binary, type Operand, operandsOf, selection, unary } from './expression.js';
import type { Word } from './word.js';

export type Long = Operand<'i64'>;
export type LongOperator = (a: Long, b: Long) => Long;

const wrap = (a: bigint): bigint => BigInt.asIntN(64, a);
const asUnsigned = (a: bigint): bigint => BigInt.asUintN(64, a);
const operator = (name: string, compute: (a: bigint, b: bigint) => bigint): LongOperator =>
  binary(`i64.${name}`, 'i64', 'i64', compute);

export const add = operator('add', (a, b) => wrap(a + b));
export const subtract = operator('sub', (a, b) => wrap(a - b));
export const multiply = operator('mul', (a, b) => wrap(a * b));
export const and = operator('and', (a, b) => wrap(a & b));
export const or = operator('or', (a, b) => wrap(a | b));
export const xor = operator('xor', (a, b) => wrap(a ^ b));
export const shiftLeft = operator('shl', (a, b) => wrap(a << (b & 63n)));
export const shiftRight = operator('shr_u', (a, b) => wrap(asUnsigned(a) >> (b & 63n)));
export const shiftRightSigned = operator('shr_s', (a, b) => wrap(a) >> (b & 63n));
export const equal = binary('i64.eq', 'i64', 'i32', (a, b) => Number(wrap(a) === wrap(b)));
export const notEqual = binary('i64.ne', 'i64', 'i32', (a, b) => Number(wrap(a) !== wrap(b)));
export const less = binary('i64.lt_s', 'i64', 'i32', (a, b) => Number(wrap(a) < wrap(b)));
export const select = selection('i64');

export const signed = unary('i64.extend_i32_s', 'i32', 'i64', (a) => BigInt(a | 0));
export const unsigned = unary('i64.extend_i32_u', 'i32', 'i64', (a) => BigInt(a >>> 0));
const truncate = unary('i32.wrap_i64', 'i64', 'i32', (a) => Number(BigInt.asIntN(32, a)));

export function low(a: Long): Word {
  const extended = operandsOf(a, 'i64.extend_i32_u') ?? operandsOf(a, 'i64.extend_i32_s');
  return extended ? (extended[0] as Word) : truncate(a);
}

export const high = (a: Long): Word => low(shiftRight(a, 32n));
export const join = (lower: Word, upper: Word): Long => or(unsigned(lower), shiftLeft(unsigned(upper), 32n));
export const negate = (a: Long): Long => subtract(0n, a);
export const minimum = (a: Long, b: Long): Long => select(less(a, b), a, b);
export const maximum = (a: Long, b: Long): Long => select(less(a, b), b, a);
export const absolute = (a: Long): Long => maximum(a, negate(a));

/** A signed shift right by 1 or more places, to the nearest result, with halves going up. */
export const shiftRightRounding = (a: Long, places: Long): Long =>
  shiftRightSigned(add(shiftRightSigned(a, subtract(places, 1n)), 1n), 1n);
