/**
 * Single and double precision on the host's doubles, for ordinary numbers that are rounded to nearest. Each operation
 * says when its result holds, and whether it was exact. `SoftFloat` does the rest, and tests hold the two equal.
 */

import type { Float } from '../values/float.js';
import * as float from '../values/float.js';
import type { Long } from '../values/long.js';
import * as long from '../values/long.js';
import { and, isZero, notEqual as notEqualWords, or, shiftLeft, type Word } from '../values/word.js';
import { DOUBLE, type FloatFormat, SINGLE } from './formats.js';

const { add, subtract, multiply, divide, absolute, equal, notEqual, less } = float;

/** A condition that nearly always holds by its first test, so that the second is seldom made. */
export interface HostCheck {
  readonly holds: Word;
  readonly orElse?: Word;
}

export interface HostResult {
  readonly value: Float;
  /** They are given the value once it has been worked out. */
  readonly checks: (value: Float) => HostCheck[];
  readonly isInexact: () => Word;
}

export interface HostFormat {
  readonly read: (bits: Long) => Float;
  readonly write: (value: Float) => Long;
  /** Zero, or a normal number that is far from the limits of the arithmetic below. */
  readonly isOrdinary: (value: Float) => HostCheck[];
  /** The operation that only rounds. */
  readonly round: (value: Float) => HostResult;
  readonly add: (a: Float, b: Float) => HostResult;
  readonly multiply: (a: Float, b: Float) => HostResult;
  readonly divide: (a: Float, b: Float) => HostResult;
  readonly squareRoot: (a: Float) => HostResult;
  readonly multiplyAdd: (addend: Float, a: Float, b: Float) => HostResult;
}

const within =
  (least: number, most: number): ((value: Float) => HostCheck[]) =>
  (value) => {
    const size = absolute(value);
    return [{ holds: less(size, most) }, { holds: less(least, size), orElse: equal(size, 0) }];
  };

/** What rounding took from `sum`, exactly (Knuth's two-sum). */
function errorOfSum(a: Float, b: Float, sum: Float): Float {
  const partOfB = subtract(sum, a);
  return add(subtract(a, subtract(sum, partOfB)), subtract(b, partOfB));
}

/** The upper 26 bits of a double (Veltkamp's split). */
function upperPart(a: Float): Float {
  const scaled = multiply(a, 2 ** 27 + 1);
  return subtract(scaled, subtract(scaled, a));
}

/** What rounding took from `product`, exactly (Dekker's product). */
function errorOfProduct(a: Float, b: Float, product: Float): Float {
  const [aHigh, bHigh] = [upperPart(a), upperPart(b)];
  const [aLow, bLow] = [subtract(a, aHigh), subtract(b, bHigh)];
  const crossed = add(
    add(subtract(multiply(aHigh, bHigh), product), multiply(aHigh, bLow)),
    multiply(aLow, bHigh),
  );
  return add(crossed, multiply(aLow, bLow));
}

/** A sum that ends in an odd bit unless it is exact, which a second rounding cannot spoil (Boldo and Melquiond). */
function roundedToOdd(sum: Float, error: Float): Float {
  const bits = float.toDoubleBits(sum);
  const towardZero = long.shiftRight(long.xor(bits, float.toDoubleBits(error)), 63n);
  return float.select(
    equal(error, 0),
    sum,
    float.fromDoubleBits(long.or(long.subtract(bits, towardZero), 1n)),
  );
}

const isOrdinarySingle = within(2 ** SINGLE.leastExponent, 2 ** 127);
const toSingle = (value: Float): Float => float.fromSingleBits(float.toSingleBits(value));

/** A double has over twice the precision of a single, so rounding twice gives what rounding once would. */
function single(value: Float, isInexact: (rounded: Float) => Word, more?: HostResult['checks']): HostResult {
  return {
    value,
    checks: (result) => [...isOrdinarySingle(result), ...(more?.(result) ?? [])],
    isInexact: () => isInexact(toSingle(value)),
  };
}

const roundToSingle = (value: Float): HostResult => single(value, (rounded) => notEqual(rounded, value));

function singleSum(a: Float, b: Float, more?: HostResult['checks']): HostResult {
  const sum = add(a, b);
  return single(sum, (rounded) => or(notEqual(rounded, sum), notEqual(errorOfSum(a, b, sum), 0)), more);
}

/** The bits of a double that a single lacks, when it lies half way between two singles. */
const EXTRA_BITS = DOUBLE.fractionBits - SINGLE.fractionBits;
const isNotHalfWay = (value: Float): Word =>
  notEqualWords(shiftLeft(float.lowWordOf(value), 32 - EXTRA_BITS), 1 << 31);

export const HOST_SINGLE: HostFormat = {
  read: (bits) => float.fromSingleBits(long.low(bits)),
  write: (value) => long.unsigned(float.toSingleBits(value)),
  isOrdinary: isOrdinarySingle,
  round: roundToSingle,
  add: (a, b) => singleSum(a, b),
  multiply: (a, b) => roundToSingle(multiply(a, b)),
  divide: (a, b) =>
    single(
      divide(a, b),
      (quotient) => notEqual(multiply(quotient, b), a),
      () => isOrdinarySingle(b),
    ),
  squareRoot: (a) => single(float.squareRoot(a), (root) => notEqual(multiply(root, root), a)),
  multiplyAdd(addend, a, b) {
    const product = multiply(a, b);
    const isExact = (sum: Float): Word =>
      and(equal(subtract(sum, product), addend), equal(subtract(sum, addend), product));
    return singleSum(addend, product, (sum) => [{ holds: isNotHalfWay(sum), orElse: isExact(sum) }]);
  },
};

/** No product of two such numbers, nor its error, comes near overflow or underflow. */
const isOrdinaryDouble = within(2 ** -400, 2 ** 400);

function double(
  value: Float,
  operands: readonly Float[],
  isInexact: () => Word,
  holds: Word = 1,
): HostResult {
  return { value, checks: () => [...operands.flatMap(isOrdinaryDouble), { holds }], isInexact };
}

function differsFromProduct(value: Float, a: Float, b: Float): Word {
  const product = multiply(a, b);
  return or(notEqual(product, value), notEqual(errorOfProduct(a, b, product), 0));
}

export const HOST_DOUBLE: HostFormat = {
  read: float.fromDoubleBits,
  write: float.toDoubleBits,
  isOrdinary: isOrdinaryDouble,
  round: (value) => double(value, [value], () => 0),
  add(a, b) {
    const sum = add(a, b);
    return double(sum, [a, b], () => notEqual(errorOfSum(a, b, sum), 0));
  },
  multiply(a, b) {
    const product = multiply(a, b);
    return double(product, [a, b], () => notEqual(errorOfProduct(a, b, product), 0));
  },
  divide(a, b) {
    const quotient = divide(a, b);
    return double(quotient, [a, b], () => differsFromProduct(a, quotient, b), notEqual(b, 0));
  },
  squareRoot(a) {
    const root = float.squareRoot(a);
    return double(root, [a], () => differsFromProduct(a, root, root), isZero(less(a, 0)));
  },
  multiplyAdd(addend, a, b) {
    const product = multiply(a, b);
    const head = add(addend, product);
    const [ofSum, ofProduct] = [errorOfSum(addend, product, head), errorOfProduct(a, b, product)];
    const tail = add(ofSum, ofProduct);
    const lost = errorOfSum(ofSum, ofProduct, tail);
    const result = float.select(equal(tail, 0), head, add(head, roundedToOdd(tail, lost)));
    return double(result, [addend, a, b], () =>
      or(notEqual(lost, 0), notEqual(errorOfSum(head, tail, result), 0)),
    );
  },
};

export function hostFormatOf(format: FloatFormat): HostFormat | undefined {
  if (format === SINGLE) return HOST_SINGLE;
  return format === DOUBLE ? HOST_DOUBLE : undefined;
}
