/** From a format's bits to an exact number, and back with rounding. */
import { FPSCR } from '../status.js';
import { type FloatFormat, HALF, type Rounding } from './formats.js';

/** A finite one is `significand` times 2 to the `exponent`. */
export interface ExactNumber {
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
}

export interface Unpacked extends ExactNumber {
  readonly kind: 'zero' | 'finite' | 'infinity' | 'quiet' | 'signalling';
  readonly bits: bigint;
}

/** FPSCR's controls for one operation, and the flags that it raises. */
export interface FloatEnvironment {
  readonly controls: number;
  readonly rounding: Rounding;
  flags: number;
}

export const bitLength = (value: bigint): number => (value === 0n ? 0 : value.toString(2).length);
export const signOf = (format: FloatFormat, negative: boolean): bigint => (negative ? format.signBit : 0n);

const flushes = (format: FloatFormat, { controls }: FloatEnvironment): boolean =>
  (controls & (format === HALF ? FPSCR.FZ16 : FPSCR.FZ)) !== 0;

/** Arm's alternative half precision has larger numbers in place of infinities and NaNs. */
export const isAlternative = (format: FloatFormat, { controls }: FloatEnvironment): boolean =>
  format === HALF && (controls & FPSCR.AHP) !== 0;

export function unpack(format: FloatFormat, given: bigint, environment: FloatEnvironment): Unpacked {
  const bits = BigInt.asUintN(format.bits, given);
  const magnitude = BigInt.asUintN(format.bits - 1, bits);
  const fraction = BigInt.asUintN(format.fractionBits, bits);
  const biased = Number(magnitude >> BigInt(format.fractionBits));
  const exponent = Math.max(biased - 1, 0) + format.leastExponent - format.fractionBits;
  const as = (kind: Unpacked['kind'], significand = 0n): Unpacked => ({
    kind,
    bits,
    negative: bits !== magnitude,
    significand,
    exponent,
  });

  if (magnitude >= format.infinity && !isAlternative(format, environment)) {
    if (fraction === 0n) return as('infinity');
    return as(fraction & format.quietBit ? 'quiet' : 'signalling');
  }
  if (biased > 0) return as('finite', fraction + 2n * format.quietBit);
  if (fraction === 0n) return as('zero');
  if (!flushes(format, environment)) return as('finite', fraction);
  if (format !== HALF) environment.flags |= FPSCR.IDC;
  return as('zero');
}

export interface Rounded {
  readonly magnitude: bigint;
  readonly isExact: boolean;
}

/** Rounds to a whole number of units of 2 to the `unit`. */
export function roundToUnit(value: ExactNumber, unit: number, rounding: Rounding): Rounded {
  const places = BigInt(unit - value.exponent);
  if (places <= 0n) return { magnitude: value.significand << -places, isExact: true };
  const whole = value.significand >> places;
  const rest = value.significand - (whole << places);
  if (rest === 0n) return { magnitude: whole, isExact: true };
  const half = 1n << (places - 1n);
  const grows = {
    nearest: rest > half || (rest === half && whole % 2n === 1n),
    away: rest >= half,
    up: !value.negative,
    down: value.negative,
    zero: false,
  }[rounding];
  return { magnitude: grows ? whole + 1n : whole, isExact: false };
}

/** Arm judges underflow before rounding. */
export function pack(format: FloatFormat, value: ExactNumber, environment: FloatEnvironment): bigint {
  const sign = signOf(format, value.negative);
  if (value.significand === 0n) return sign;
  const exponent = value.exponent + bitLength(value.significand) - 1;
  const isTiny = exponent < format.leastExponent;
  if (isTiny && flushes(format, environment)) {
    environment.flags |= FPSCR.UFC;
    return sign;
  }

  const kept = Math.max(exponent, format.leastExponent);
  const { magnitude, isExact } = roundToUnit(value, kept - format.fractionBits, environment.rounding);
  // The leading bit, and any carry out of it, add themselves to the exponent.
  const bits = (BigInt(kept - format.leastExponent) << BigInt(format.fractionBits)) + magnitude;
  if (bits >= (isAlternative(format, environment) ? format.signBit : format.infinity))
    return sign | overflowed(format, value.negative, environment);
  if (!isExact) environment.flags |= FPSCR.IXC | (isTiny ? FPSCR.UFC : 0);
  return sign | bits;
}

function overflowed(format: FloatFormat, negative: boolean, environment: FloatEnvironment): bigint {
  if (isAlternative(format, environment)) {
    environment.flags |= FPSCR.IOC;
    return format.signBit - 1n;
  }
  environment.flags |= FPSCR.OFC | FPSCR.IXC;
  const staysFinite = environment.rounding === 'zero' || environment.rounding === (negative ? 'up' : 'down');
  return staysFinite ? format.infinity - 1n : format.infinity;
}
