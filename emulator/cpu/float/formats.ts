/** IEEE 754's formats. A value is carried as its bits, in the low end of a `Long`. */

export interface FloatFormat {
  readonly name: string;
  readonly bits: 16 | 32 | 64;
  readonly fractionBits: number;
  /** The exponent of the smallest normal number. */
  readonly leastExponent: number;
  readonly signBit: bigint;
  readonly infinity: bigint;
  readonly quietBit: bigint;
}

function format(bits: 16 | 32 | 64, fractionBits: number): FloatFormat {
  const signBit = 1n << BigInt(bits - 1);
  return {
    name: `f${bits}`,
    bits,
    fractionBits,
    leastExponent: 2 - 2 ** (bits - fractionBits - 2),
    signBit,
    infinity: signBit - (1n << BigInt(fractionBits)),
    quietBit: 1n << BigInt(fractionBits - 1),
  };
}

export const HALF = format(16, 10);
export const SINGLE = format(32, 23);
export const DOUBLE = format(64, 52);

/** The first four are in the order of FPSCR.RMode. */
export const ROUNDINGS = ['nearest', 'up', 'down', 'zero', 'away'] as const;
export type Rounding = (typeof ROUNDINGS)[number];

/** The roundings that an instruction names by a letter, in the order of its RM field. */
export const DIRECTED_ROUNDINGS: readonly { letter: string; rounding: Rounding }[] = [
  { letter: 'a', rounding: 'away' },
  { letter: 'n', rounding: 'nearest' },
  { letter: 'p', rounding: 'up' },
  { letter: 'm', rounding: 'down' },
];

/** An integer, or a fixed-point number. */
export interface FixedFormat {
  readonly bits: number;
  readonly signed: boolean;
  readonly fractionBits: number;
}

export const nameOfFixed = ({ signed, bits }: FixedFormat): string => `${signed ? 's' : 'u'}${bits}`;

/** NZCV after a compare. */
export const ORDER = { less: 0b1000, equal: 0b0110, greater: 0b0010, unordered: 0b0011 } as const;
