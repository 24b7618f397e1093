/** What Helium's integer instructions do to a lane. Each has forms with different operands, in the files beside this. */
import type { Machine } from '../../machine.js';
import { setQcIf } from '../../status.js';
import type { Long } from '../../values/long.js';
import * as long from '../../values/long.js';
import type { LaneType, Vector } from '../../values/vector.js';
import * as vector from '../../values/vector.js';
import { and, leadingZeros, or, reverseBits, signedField, type Word } from '../../values/word.js';

export const vectors = (...registers: number[]): string => registers.map((index) => `q${index}`).join(', ');

/** By an instruction's size and U fields. */
export const laneType = (size: number, U = 0): LaneType => ({ bits: 8 << size, signed: U === 0 });
export const WORDS = laneType(2, 1);
export const typeName = (type: LaneType): string => `${vector.signOf(type)}${type.bits}`;

export interface LaneFunction {
  readonly name: string;
  /** What stands before the width in its name, where that is not `s` or `u`. */
  readonly typeLetter?: string;
  /** The exact result, from lanes of the two operands and of the destination. */
  readonly lane: (a: Long, b: Long, type: LaneType, old: Long) => Long;
  /** The result is clamped to the lane, or to an unsigned one, and sets QC if that changes it. */
  readonly saturates?: true | 'unsigned';
  /** The same on whole vectors, where WebAssembly has the means. It is used only in compiled code. */
  readonly simd?: (a: Vector, b: Vector, type: LaneType, old: Vector) => Vector | undefined;
}

export const mnemonic = (
  { name, typeLetter }: Pick<LaneFunction, 'name' | 'typeLetter'>,
  type: LaneType,
): string => `${name}.${typeLetter ?? vector.signOf(type)}${type.bits}`;

/** Clamps lanes to a type, and sets QC if an active one did not fit. */
export function saturateLanes(
  cpu: Machine,
  lanes: readonly Long[],
  to: LaneType,
  isActive: (index: number) => Word,
): Long[] {
  const limit = 2n ** BigInt(to.signed ? to.bits - 1 : to.bits);
  const clamped = lanes.map((lane) => long.maximum(long.minimum(lane, limit - 1n), to.signed ? -limit : 0n));
  const changes = clamped.map((lane, index) =>
    and(long.notEqual(lane, lanes[index] as Long), isActive(index)),
  );
  setQcIf(
    cpu,
    changes.reduce((all, next) => or(all, next)),
  );
  return clamped;
}

export interface LaneOperands {
  readonly type: LaneType;
  readonly a: Vector;
  readonly b: Vector;
  readonly old: Vector;
}

export function applyToLanes(
  cpu: Machine,
  predicate: Word,
  how: LaneFunction,
  { type, a, b, old }: LaneOperands,
): Vector {
  const whole = typeof a === 'object' ? how.simd?.(a, b, type, old) : undefined;
  if (whole !== undefined) return whole;
  const exact = vector.laneIndices(type).map((index) => {
    const at = (source: Vector): Long => vector.lane(source, type, index);
    return how.lane(at(a), at(b), type, at(old));
  });
  const to = how.saturates === 'unsigned' ? { ...type, signed: false } : type;
  const lanes = how.saturates
    ? saturateLanes(cpu, exact, to, (index) => vector.isActive(predicate, type, index))
    : exact;
  return vector.fromLanes(type, (index) => lanes[index] as Long);
}

const simd = (type: LaneType, name: string, ...operands: Vector[]): Vector =>
  vector.simd(`${vector.shapeOf(type)}.${name}`, ...operands);
const simdWithSign =
  (name: string) =>
  (a: Vector, b: Vector, type: LaneType): Vector =>
    simd(type, `${name}_${vector.signOf(type)}`, a, b);
const [simdMinimum, simdMaximum] = [simdWithSign('min'), simdWithSign('max')];

/** WebAssembly cannot multiply bytes. */
const simdProduct = (a: Vector, b: Vector, type: LaneType, addend: Vector = 0n): Vector | undefined =>
  type.bits === 8 ? undefined : simd(type, 'add', simd(type, 'mul', a, b), addend);

const halve = (a: Long): Long => long.shiftRightSigned(a, 1n);
const bitsOf = ({ bits }: LaneType): bigint => BigInt(bits);
export const asUnsigned = (a: Long, type: LaneType): Long => long.and(a, 2n ** bitsOf(type) - 1n);

export const VADD: LaneFunction = {
  name: 'vadd',
  typeLetter: 'i',
  lane: long.add,
  simd: (a, b, type) => simd(type, 'add', a, b),
};
export const VSUB: LaneFunction = {
  name: 'vsub',
  typeLetter: 'i',
  lane: long.subtract,
  simd: (a, b, type) => simd(type, 'sub', a, b),
};
export const VMUL: LaneFunction = {
  name: 'vmul',
  typeLetter: 'i',
  lane: long.multiply,
  simd: (a, b, type) => simdProduct(a, b, type),
};
export const VQADD: LaneFunction = { name: 'vqadd', lane: long.add, saturates: true };
export const VQSUB: LaneFunction = { name: 'vqsub', lane: long.subtract, saturates: true };
export const VHADD: LaneFunction = { name: 'vhadd', lane: (a, b) => halve(long.add(a, b)) };
export const VHSUB: LaneFunction = { name: 'vhsub', lane: (a, b) => halve(long.subtract(a, b)) };
export const VMAX: LaneFunction = { name: 'vmax', lane: long.maximum, simd: simdMaximum };
export const VMIN: LaneFunction = { name: 'vmin', lane: long.minimum, simd: simdMinimum };

export const VRHADD: LaneFunction = {
  name: 'vrhadd',
  lane: (a, b) => long.shiftRightRounding(long.add(a, b), 1n),
  simd: (a, b, type) => (type.signed || type.bits === 32 ? undefined : simd(type, 'avgr_u', a, b)),
};

export const VABD: LaneFunction = {
  name: 'vabd',
  lane: (a, b) => long.absolute(long.subtract(a, b)),
  simd: (a, b, type) => simd(type, 'sub', simdMaximum(a, b, type), simdMinimum(a, b, type)),
};

export const VMLA: LaneFunction = {
  name: 'vmla',
  typeLetter: 'i',
  lane: (a, b, _, old) => long.add(long.multiply(a, b), old),
  simd: simdProduct,
};

export const VMLAS: LaneFunction = {
  name: 'vmlas',
  typeLetter: 'i',
  lane: (a, b, _, old) => long.add(long.multiply(a, old), b),
  simd: (a, b, type, old) => simdProduct(a, old, type, b),
};

/** A product of unsigned words may pass for negative, which leaves the bits that are kept as they are. */
export const highProduct = (rounds: number): LaneFunction => ({
  name: rounds ? 'vrmulh' : 'vmulh',
  lane: (a, b, type) =>
    (rounds ? long.shiftRightRounding : long.shiftRightSigned)(long.multiply(a, b), bitsOf(type)),
});

/** The upper half of twice `product`. Doubling first would not fit in 64 bits. */
export const doubledHigh = (product: Long, type: LaneType, rounds: number): Long =>
  (rounds ? long.shiftRightRounding : long.shiftRightSigned)(product, bitsOf(type) - 1n);

export const doublingProduct = (rounds: number): LaneFunction => ({
  name: rounds ? 'vqrdmulh' : 'vqdmulh',
  lane: (a, b, type) => doubledHigh(long.multiply(a, b), type, rounds),
  saturates: true,
});

/** With `addsScalar`, the destination is a factor and the scalar is the addend. */
export const doublingProductSum = (rounds: number, addsScalar: number): LaneFunction => ({
  name: `vq${rounds ? 'r' : ''}dmla${addsScalar ? 's' : ''}h`,
  lane: (a, b, type, old) =>
    long.add(doubledHigh(long.multiply(a, addsScalar ? old : b), type, rounds), addsScalar ? b : old),
  saturates: true,
});

/** Shifts left by the signed low byte of the second operand, or right if that is negative. */
export const shiftBy = (rounds: number, saturates: number): LaneFunction => ({
  name: `v${saturates ? 'q' : ''}${rounds ? 'r' : ''}shl`,
  saturates: saturates ? true : undefined,
  lane(a, b, type) {
    const places = long.signed(signedField(long.low(b), 0, 8));
    const right = (rounds ? long.shiftRightRounding : long.shiftRightSigned)(
      a,
      long.minimum(long.negate(places), 63n),
    );
    // Anything but 0 that is shifted by the lane's width is out of range, and leaves zeros in the lane.
    const outOfRange = long.shiftLeft(long.maximum(long.minimum(a, 1n), -1n), bitsOf(type));
    const left = long.select(long.less(places, bitsOf(type)), long.shiftLeft(a, places), outOfRange);
    return long.select(long.less(places, 0n), right, left);
  },
});

/** The low bits of a lane, as many as the scalar's low byte says, in reverse order. */
export const VBRSR: LaneFunction = {
  name: 'vbrsr',
  typeLetter: '',
  lane(a, b, type) {
    const count = long.minimum(long.and(b, 0xffn), bitsOf(type));
    return long.shiftRight(long.unsigned(reverseBits(long.low(a))), long.subtract(32n, count));
  },
};

const zerosAbove = (a: Long, type: LaneType): Long =>
  long.subtract(long.unsigned(leadingZeros(long.low(asUnsigned(a, type)))), 32n - bitsOf(type));

export const VABS: LaneFunction = {
  name: 'vabs',
  lane: long.absolute,
  simd: (a, _, type) => simd(type, 'abs', a),
};
export const VNEG: LaneFunction = {
  name: 'vneg',
  lane: long.negate,
  simd: (a, _, type) => simd(type, 'neg', a),
};
export const VQABS: LaneFunction = { name: 'vqabs', lane: long.absolute, saturates: true };
export const VQNEG: LaneFunction = { name: 'vqneg', lane: long.negate, saturates: true };
export const VCLZ: LaneFunction = {
  name: 'vclz',
  typeLetter: 'i',
  lane: (a, _, type) => zerosAbove(a, type),
};

export const VCLS: LaneFunction = {
  name: 'vcls',
  lane: (a, _, type) => long.subtract(zerosAbove(long.xor(a, long.shiftRightSigned(a, 63n)), type), 1n),
};

/** Compares the size of the operand with the destination, which is unsigned. */
export const extremeSize = (smaller: number): LaneFunction => ({
  name: smaller ? 'vmina' : 'vmaxa',
  lane: (a, _, type, old) => (smaller ? long.minimum : long.maximum)(long.absolute(a), asUnsigned(old, type)),
});
