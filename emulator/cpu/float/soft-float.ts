/** Floating point in exact integer arithmetic: every rounding mode, flag and NaN. It is written to be read. */
import { FPSCR } from '../status.js';
import { type FixedFormat, type FloatFormat, ORDER, type Rounding } from './formats.js';
import {
  type ExactNumber,
  type FloatEnvironment,
  isAlternative,
  pack,
  roundToUnit,
  signOf,
  type Unpacked,
  unpack,
} from './packing.js';

/** More than any format's precision, even for a subnormal operand. */
const SPARE_BITS = 128;

const isNan = ({ kind }: Unpacked): boolean => kind === 'quiet' || kind === 'signalling';
const signedValue = ({ negative, significand }: ExactNumber): bigint =>
  negative ? -significand : significand;

function sumOf(a: ExactNumber, b: ExactNumber): ExactNumber {
  const exponent = Math.min(a.exponent, b.exponent);
  const sum =
    (signedValue(a) << BigInt(a.exponent - exponent)) + (signedValue(b) << BigInt(b.exponent - exponent));
  return { negative: sum < 0n, significand: sum < 0n ? -sum : sum, exponent };
}

function wholeRoot(square: bigint): bigint {
  let root = 1n << BigInt(Math.ceil(square.toString(2).length / 2));
  for (let next = (root + square / root) / 2n; next < root; next = (root + square / root) / 2n) root = next;
  return root;
}

/** A last bit that stands for whatever was cut off, so that rounding can tell. */
const withRemainder = (whole: bigint, isExact: boolean): bigint => 2n * whole + (isExact ? 0n : 1n);

/** One operation's worth: `flags` gathers what it raises. */
export class SoftFloat implements FloatEnvironment {
  flags = 0;

  constructor(
    private readonly format: FloatFormat,
    readonly controls: number,
    readonly rounding: Rounding,
  ) {}

  add(first: bigint, second: bigint, negatesSecond = false): bigint {
    const [a, b] = [this.unpack(first), this.unpack(second)];
    return this.nanAmong(a, b) ?? this.sum(a, { ...b, negative: b.negative !== negatesSecond });
  }

  multiply(first: bigint, second: bigint): bigint {
    const [a, b] = [this.unpack(first), this.unpack(second)];
    const product = this.product(a, b);
    return this.nanAmong(a, b) ?? (product ? this.pack(product) : this.invalid());
  }

  multiplyAdd(addend: bigint, first: bigint, second: bigint): bigint {
    const [c, a, b] = [this.unpack(addend), this.unpack(first), this.unpack(second)];
    const product = this.product(a, b);
    if (!product && c.kind !== 'signalling') return this.invalid();
    return this.nanAmong(c, a, b) ?? this.sum(c, product as Unpacked);
  }

  divide(first: bigint, second: bigint): bigint {
    const [a, b] = [this.unpack(first), this.unpack(second)];
    const nan = this.nanAmong(a, b);
    if (nan !== undefined) return nan;
    const negative = a.negative !== b.negative;
    if (a.kind === b.kind && a.kind !== 'finite') return this.invalid();
    if (a.kind === 'finite' && b.kind === 'zero') this.flags |= FPSCR.DZC;
    if (a.kind === 'infinity' || b.kind === 'zero')
      return signOf(this.format, negative) | this.format.infinity;
    if (b.kind === 'infinity') return signOf(this.format, negative);
    const dividend = a.significand << BigInt(SPARE_BITS);
    const significand = withRemainder(dividend / b.significand, dividend % b.significand === 0n);
    return pack(
      this.format,
      { negative, significand, exponent: a.exponent - b.exponent - SPARE_BITS - 1 },
      this,
    );
  }

  squareRoot(operand: bigint): bigint {
    const a = this.unpack(operand);
    if (isNan(a)) return this.quieted(a);
    if (a.negative && a.kind !== 'zero') return this.invalid();
    if (a.kind !== 'finite') return this.pack(a);
    const spare = SPARE_BITS + Math.abs(a.exponent % 2);
    const square = a.significand << BigInt(spare);
    const root = wholeRoot(square);
    const significand = withRemainder(root, root * root === square);
    return pack(this.format, { negative: false, significand, exponent: (a.exponent - spare) / 2 - 1 }, this);
  }

  /** The larger or the smaller. A number wins over a quiet NaN. */
  extreme(first: bigint, second: bigint, larger: boolean): bigint {
    const [a, b] = [this.unpack(first), this.unpack(second)];
    if (a.kind === 'quiet' && !isNan(b)) return this.pack(b);
    if (b.kind === 'quiet' && !isNan(a)) return this.pack(a);
    const nan = this.nanAmong(a, b);
    if (nan !== undefined) return nan;
    const order = this.order(a, b);
    const isFirstLarger = order === ORDER.equal ? b.negative : order === ORDER.greater;
    return this.pack(isFirstLarger === larger ? a : b);
  }

  compare(first: bigint, second: bigint, signalsOnQuiet: boolean): number {
    const [a, b] = [this.unpack(first), this.unpack(second)];
    if (!isNan(a) && !isNan(b)) return this.order(a, b);
    if (signalsOnQuiet || a.kind === 'signalling' || b.kind === 'signalling') this.flags |= FPSCR.IOC;
    return ORDER.unordered;
  }

  /** Turns a signalling NaN into a quiet one, and leaves all else. */
  silence(operand: bigint): bigint {
    const a = unpack(this.format, operand, { controls: 0, rounding: this.rounding, flags: 0 });
    return a.kind === 'signalling' ? this.quieted(a) : operand;
  }

  roundToInteger(operand: bigint, signalsInexact: boolean): bigint {
    const a = this.unpack(operand);
    if (isNan(a)) return this.quieted(a);
    const { magnitude, isExact } = roundToUnit(a, 0, this.rounding);
    if (signalsInexact && !isExact) this.flags |= FPSCR.IXC;
    return this.pack({ ...a, significand: magnitude, exponent: 0 });
  }

  toFixed(operand: bigint, { bits, signed, fractionBits }: FixedFormat): bigint {
    const a = this.unpack(operand);
    const limit = 2n ** BigInt(signed ? bits - 1 : bits);
    const [least, most] = [signed ? -limit : 0n, limit - 1n];
    const { magnitude, isExact } = roundToUnit(a, -fractionBits, this.rounding);
    const value = a.negative ? -magnitude : magnitude;
    if (isNan(a) || a.kind === 'infinity' || value < least || value > most) {
      this.flags |= FPSCR.IOC;
      if (isNan(a)) return 0n;
      return a.negative ? least : most;
    }
    if (!isExact) this.flags |= FPSCR.IXC;
    return value;
  }

  fromFixed(value: bigint, fractionBits: number): bigint {
    const significand = value < 0n ? -value : value;
    return pack(this.format, { negative: value < 0n, significand, exponent: -fractionBits }, this);
  }

  convert(operand: bigint, to: FloatFormat): bigint {
    const a = this.unpack(operand);
    const sign = signOf(to, a.negative);
    if (a.kind === 'finite' || a.kind === 'zero') return pack(to, a, this);
    if (isAlternative(to, this)) {
      this.flags |= FPSCR.IOC;
      return isNan(a) ? sign : sign | (to.signBit - 1n);
    }
    if (a.kind === 'infinity') return sign | to.infinity;
    const quiet = this.quieted(a);
    const payload =
      BigInt.asUintN(this.format.fractionBits, quiet) << BigInt(to.fractionBits - this.format.fractionBits);
    return signOf(to, quiet >= this.format.signBit) | to.infinity | payload;
  }

  private unpack(bits: bigint): Unpacked {
    return unpack(this.format, bits, this);
  }

  private pack(a: Unpacked): bigint {
    return a.kind === 'infinity'
      ? signOf(this.format, a.negative) | this.format.infinity
      : pack(this.format, a, this);
  }

  private get defaultNan(): bigint {
    return this.format.infinity | this.format.quietBit;
  }

  private invalid(): bigint {
    this.flags |= FPSCR.IOC;
    return this.defaultNan;
  }

  private quieted(nan: Unpacked): bigint {
    if (nan.kind === 'signalling') this.flags |= FPSCR.IOC;
    return this.controls & FPSCR.DN ? this.defaultNan : nan.bits | this.format.quietBit;
  }

  private nanAmong(...operands: Unpacked[]): bigint | undefined {
    const nan = operands.find(({ kind }) => kind === 'signalling') ?? operands.find(isNan);
    return nan && this.quieted(nan);
  }

  /** There is none for zero times infinity. */
  private product(a: Unpacked, b: Unpacked): Unpacked | undefined {
    const kinds = [a.kind, b.kind];
    if (kinds.includes('infinity') && kinds.includes('zero')) return undefined;
    return {
      kind: kinds.find((kind) => kind !== 'finite') ?? 'finite',
      bits: 0n,
      negative: a.negative !== b.negative,
      significand: a.significand * b.significand,
      exponent: a.exponent + b.exponent,
    };
  }

  private sum(a: Unpacked, b: Unpacked): bigint {
    if (a.kind === 'infinity')
      return b.kind === 'infinity' && a.negative !== b.negative ? this.invalid() : this.pack(a);
    if (b.kind === 'infinity') return this.pack(b);
    const sum = sumOf(a, b);
    if (sum.significand !== 0n) return pack(this.format, sum, this);
    return signOf(this.format, a.negative === b.negative ? a.negative : this.rounding === 'down');
  }

  private order(a: Unpacked, b: Unpacked): number {
    const rank = ({ kind, negative, bits }: Unpacked): bigint => {
      const magnitude = kind === 'zero' ? 0n : BigInt.asUintN(this.format.bits - 1, bits);
      return negative ? -magnitude : magnitude;
    };
    if (rank(a) === rank(b)) return ORDER.equal;
    return rank(a) < rank(b) ? ORDER.less : ORDER.greater;
  }
}
