/** 128-bit vectors, with lane 0 in the lowest bits. A lane is handled as a `Long`, so that sums and products fit. */
import { binary, Expression, type Operand, type ValueType } from './expression.js';
import type { Long } from './long.js';
import * as long from './long.js';
import { add, bit, type Word } from './word.js';

export type Vector = Operand<'v128'>;

export interface LaneType {
  readonly bits: number;
  readonly signed: boolean;
}

export const VECTOR_BYTES = 16;
/** A predicate has a bit for each byte of a vector. */
export const ALL_BYTES = 0xffff;

export const laneCount = ({ bits }: LaneType): number => 128 / bits;
export const laneIndices = (type: LaneType): number[] =>
  Array.from({ length: laneCount(type) }, (_, index) => index);
export const widened = ({ bits, signed }: LaneType): LaneType => ({ bits: 2 * bits, signed });

/** WebAssembly's name for vectors of this type, such as `i16x8`. */
export const shapeOf = (type: LaneType): string => `i${type.bits}x${laneCount(type)}`;
export const signOf = (type: LaneType): string => (type.signed ? 's' : 'u');

function compiled<Type extends ValueType>(
  type: Type,
  name: string,
  operands: readonly Operand[],
  operandTypes: readonly ValueType[],
  ...immediates: number[]
): Expression<Type> {
  return new Expression(type, { name, operandTypes, immediates }, operands);
}

/** A WebAssembly instruction from vectors to a vector. It is only for operands that are not known. */
export const simd = (name: string, ...operands: Vector[]): Vector =>
  compiled('v128', name, operands, Array(operands.length).fill('v128'));

export const simdShift = (name: string, a: Vector, places: Word): Vector =>
  compiled('v128', name, [a, places], ['v128', 'i32']);

export const and = binary('v128.and', 'v128', 'v128', (a, b) => a & b);
export const or = binary('v128.or', 'v128', 'v128', (a, b) => a | b);
export const xor = binary('v128.xor', 'v128', 'v128', (a, b) => a ^ b);
export const not = (a: Vector): Vector => xor(a, 2n ** 128n - 1n);

export function lane(a: Vector, type: LaneType, index: number): Long {
  if (typeof a === 'bigint') {
    const rest = a >> BigInt(index * type.bits);
    return type.signed || type.bits === 64 ? BigInt.asIntN(type.bits, rest) : BigInt.asUintN(type.bits, rest);
  }
  const name = `${shapeOf(type)}.extract_lane`;
  if (type.bits === 64) return compiled('i64', name, [a], ['v128'], index);
  const word = compiled('i32', type.bits === 32 ? name : `${name}_${signOf(type)}`, [a], ['v128'], index);
  return type.signed ? long.signed(word) : long.unsigned(word);
}

export const lanesOf = (a: Vector, type: LaneType): Long[] =>
  laneIndices(type).map((index) => lane(a, type, index));

/** Bits of `value` that do not fit the lane are dropped. */
export function withLane(a: Vector, type: LaneType, index: number, value: Long): Vector {
  if (typeof a === 'bigint' && typeof value === 'bigint') {
    const position = BigInt(index * type.bits);
    return a ^ (BigInt.asUintN(type.bits, (a >> position) ^ value) << position);
  }
  const name = `${shapeOf(type)}.replace_lane`;
  if (type.bits === 64) return compiled('v128', name, [a, value], ['v128', 'i64'], index);
  return compiled('v128', name, [a, long.low(value)], ['v128', 'i32'], index);
}

export function fromLanes(type: LaneType, valueAt: (index: number) => Long): Vector {
  let result: Vector = 0n;
  for (let index = 0; index < laneCount(type); index++)
    result = withLane(result, type, index, valueAt(index));
  return result;
}

export function repeated(type: LaneType, value: Word): Vector {
  if (typeof value === 'object') return compiled('v128', `${shapeOf(type)}.splat`, [value], ['i32']);
  const one = BigInt.asUintN(type.bits, BigInt(value));
  return one * ((2n ** 128n - 1n) / (2n ** BigInt(type.bits) - 1n));
}

const BYTE: LaneType = { bits: 8, signed: false };

/** Each lane of the result is the lane that `source` names, counting through `a` and then `b`. */
export function shuffle(
  type: LaneType,
  source: (index: number) => number,
  a: Vector,
  b: Vector = 0n,
): Vector {
  if (typeof a === 'bigint' && typeof b === 'bigint') {
    const both = a | (b << 128n);
    return fromLanes(type, (index) => lane(both, type, source(index)));
  }
  const size = type.bits / 8;
  const bytes = laneIndices(BYTE).map((byte) => source(Math.floor(byte / size)) * size + (byte % size));
  return compiled('v128', 'i8x16.shuffle', [a, b], ['v128', 'v128'], ...bytes);
}

/** The even lanes of `a`, or the odd ones, each extended to twice its width. */
export function widen(a: Vector, type: LaneType, odd: number): Vector {
  const wide = widened(type);
  if (typeof a === 'bigint') return fromLanes(wide, (index) => lane(a, type, 2 * index + odd));
  const atTop = odd ? a : simdShift(`${shapeOf(wide)}.shl`, a, type.bits);
  return simdShift(`${shapeOf(wide)}.shr_${signOf(type)}`, atTop, type.bits);
}

/** The lanes of the lower half of `a`, each extended to twice its width. */
export function widenLowerHalf(a: Vector, type: LaneType): Vector {
  if (typeof a === 'bigint') return fromLanes(widened(type), (index) => lane(a, type, index));
  return simd(`${shapeOf(widened(type))}.extend_low_${shapeOf(type)}_${signOf(type)}`, a);
}

/** Whether a lane is active, which its lowest byte decides. */
export const isActive = (predicate: Word, type: LaneType, index: number): Word =>
  bit(predicate, (index * type.bits) / 8);

/** All ones in each active lane, and zeros in the others. */
export function laneMask(predicate: Word, type: LaneType = BYTE): Vector {
  if (typeof predicate === 'number')
    return fromLanes(type, (index) => (isActive(predicate, type, index) ? -1n : 0n));
  const halves = repeated({ bits: 16, signed: false }, predicate);
  const spread = type.bits === 8 ? shuffle(BYTE, (byte) => byte >> 3, halves) : halves;
  const size = type.bits / 8;
  const own = fromLanes(type, (index) => 1n << BigInt(size === 1 ? index % 8 : index * size));
  return simd(`${shapeOf(type)}.eq`, and(spread, own), own);
}

/** The low `to` bits of each lane of `from` bits, packed at the low end. */
export function narrowed(a: Vector, from: number, to: number): Vector {
  if (from === to) return a;
  return shuffle({ bits: to, signed: false }, (index) => (index % (128 / from)) * (from / to), a);
}

/** Takes the bits of `mask` from `a`, and the others from `b`. */
export const blend = (mask: Vector, a: Vector, b: Vector): Vector => xor(b, and(xor(a, b), mask));

/** Takes the bytes that `predicate` names from `a`, and the others from `b`. */
export function merge(predicate: Word, a: Vector, b: Vector): Vector {
  return predicate === ALL_BYTES ? a : blend(laneMask(predicate), a, b);
}

export const onlyActive = (predicate: Word, type: LaneType, a: Vector): Vector =>
  predicate === ALL_BYTES ? a : and(a, laneMask(predicate, type));

/** The top bit of each byte, as a predicate. */
export function predicateOf(a: Vector): Word {
  if (typeof a === 'object') return compiled('i32', 'i8x16.bitmask', [a], ['v128']);
  return laneIndices(BYTE).reduce(
    (bits, byte) => bits | (Number((a >> BigInt(8 * byte + 7)) & 1n) << byte),
    0,
  );
}

/** The sum of all lanes, modulo 2^32. */
export function sumOfLanes(a: Vector, type: LaneType): Word {
  if (typeof a === 'bigint' || type.bits === 32)
    return lanesOf(a, type)
      .map(long.low)
      .reduce((sum, next) => add(sum, next));
  const wide = widened(type);
  return sumOfLanes(simd(`${shapeOf(wide)}.extadd_pairwise_${shapeOf(type)}_${signOf(type)}`, a), wide);
}

/** The sum of the products of all lanes, modulo 2^32. */
export function dotProduct(a: Vector, b: Vector, type: LaneType): Word {
  const words = { bits: 32, signed: true };
  if (typeof a === 'bigint' && typeof b === 'bigint') {
    const products = laneIndices(type).map((index) =>
      long.multiply(lane(a, type, index), lane(b, type, index)),
    );
    return long.low(products.reduce((sum, next) => long.add(sum, next)));
  }
  if (type.bits === 32) return sumOfLanes(simd('i32x4.mul', a, b), words);
  if (type.bits === 16 && type.signed) return sumOfLanes(simd('i32x4.dot_i16x8_s', a, b), words);
  const name = type.bits === 8 ? 'i32x4.dot_i16x8_s' : 'i32x4.mul';
  const products = (odd: number): Vector => simd(name, widen(a, type, odd), widen(b, type, odd));
  return sumOfLanes(simd('i32x4.add', products(0), products(1)), words);
}
