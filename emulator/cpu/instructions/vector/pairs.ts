/** Helium's integer instructions that pair a lane with its neighbour: long products, complex sums, and carries. */
import type { Machine } from '../../machine.js';
import { Slot } from '../../state.js';
import { setQcIf } from '../../status.js';
import type { Long } from '../../values/long.js';
import * as long from '../../values/long.js';
import type { LaneType, Vector } from '../../values/vector.js';
import * as vector from '../../values/vector.js';
import { and, bit, isZero, or, select, shiftLeft, type Word } from '../../values/word.js';
import { type Decoding, type Encoding, encoding } from '../encoding.js';
import {
  applyToLanes,
  doubledHigh,
  laneType,
  saturateLanes,
  typeName,
  VMUL,
  vectors,
  WORDS,
} from './lanes.js';
import { scalarOperand, type VectorOperand, vectorOperand } from './operands.js';
import { toVector } from './predication.js';

const CARRY_POSITION = 29;

/** The product without carries, of lanes of `bits` bits. */
function polynomialProduct(a: Long, b: Long, bits: number): Long {
  let product: Long = 0n;
  for (let place = 0n; place < bits; place++)
    product = long.xor(product, long.multiply(a, long.and(b, 1n << place)));
  return product;
}

/** Twice a product, saturated to twice the width. Only the square of the most negative number does not fit. */
function doublingLong(type: LaneType, Qd: number, Qn: number, T: number, second: VectorOperand): Decoding {
  const wide = vector.widened(type);
  const limit = 2n ** BigInt(wide.bits - 2);
  const text = `vqdmull${T ? 't' : 'b'}.${typeName(type)} ${vectors(Qd, Qn)}, ${second.text}`;
  if (!second.isValid || (type.bits === 32 && (Qd === Qn || second.text === vectors(Qd)))) return false;
  return toVector(text, Qd, (cpu, predicate) => {
    const [a, b] = [cpu.vector(Qn), second.value(cpu, type)];
    let saturated: Word = 0;
    const result = vector.fromLanes(wide, (index) => {
      const product = long.multiply(vector.lane(a, type, 2 * index + T), vector.lane(b, type, 2 * index + T));
      const overflows = long.equal(product, limit);
      saturated = or(saturated, and(overflows, vector.isActive(predicate, wide, index)));
      return long.select(overflows, 2n * limit - 1n, long.add(product, product));
    });
    setQcIf(cpu, saturated);
    return result;
  });
}

/** The sum of two products may be 2^63, one more than fits. Any value as large saturates alike. */
function sumOfProducts(a: Long, b: Long): Long {
  const sum = long.add(a, b);
  return long.select(long.equal(sum, -(2n ** 63n)), 2n ** 62n, sum);
}

function withCarry(cpu: Machine, predicate: Word, a: Vector, b: Vector, first: Word | undefined): Vector {
  const before = cpu.get(Slot.FP_NZCV);
  let carry = first ?? bit(before, CARRY_POSITION);
  let changesFlags: Word = first === undefined ? 0 : 1;
  const sum = vector.fromLanes(WORDS, (index) => {
    const total = long.add(
      long.add(vector.lane(a, WORDS, index), vector.lane(b, WORDS, index)),
      long.unsigned(carry),
    );
    const isActive = vector.isActive(predicate, WORDS, index);
    carry = select(isActive, long.high(total), carry);
    changesFlags = or(changesFlags, isActive);
    return total;
  });
  cpu.set(Slot.FP_NZCV, select(isZero(changesFlags), before, shiftLeft(carry, CARRY_POSITION)));
  return sum;
}

export const VECTOR_PAIRS: readonly Encoding[] = [
  encoding('111 U 111000 size Qn 1 Qd T 11100000 Qm 0', ({ U, size, Qn, Qd, T, Qm }) => {
    const isPolynomial = size === 3;
    const type = isPolynomial ? laneType(U, 1) : laneType(size, U);
    const wide = vector.widened(type);

    const text = `vmull${T ? 't' : 'b'}.${isPolynomial ? `p${type.bits}` : typeName(type)} ${vectors(Qd, Qn, Qm)}`;
    const how = isPolynomial
      ? { name: 'vmull', lane: (a: Long, b: Long) => polynomialProduct(a, b, type.bits) }
      : VMUL;
    return toVector(text, Qd, (cpu, predicate) => {
      const [a, b] = [vector.widen(cpu.vector(Qn), type, T), vector.widen(cpu.vector(Qm), type, T)];
      return applyToLanes(cpu, predicate, how, { type: wide, a, b, old: 0n });
    });
  }),
  encoding('111 sz 11100011 Qn 0 Qd T 11110000 Qm 1', ({ sz, Qn, Qd, T, Qm }) =>
    doublingLong(laneType(1 + sz), Qd, Qn, T, vectorOperand(Qm)),
  ),
  encoding('111 sz 11100011 Qn 0 Qd T 11110110 Rm', ({ sz, Qn, Qd, T, Rm }) =>
    doublingLong(laneType(1 + sz), Qd, Qn, T, scalarOperand(Rm)),
  ),
  encoding('111 subtracts 111000 size Qn 0 Qd X 11100000 Qm R', ({ subtracts, size, Qn, Qd, X, Qm, R }) => {
    const type = laneType(size);
    const name = `vq${R ? 'r' : ''}dml${subtracts ? 's' : 'a'}dh${X ? 'x' : ''}`;
    if (size === 3) return false;
    return toVector(`${name}.${typeName(type)} ${vectors(Qd, Qn, Qm)}`, Qd, (cpu, predicate) => {
      const written = vector.laneIndices(type).filter((index) => index % 2 === X);
      const product = (index: number): Long =>
        long.multiply(vector.lane(cpu.vector(Qn), type, index), vector.lane(cpu.vector(Qm), type, index ^ X));
      const combine = subtracts ? long.subtract : sumOfProducts;
      const exact = written.map((index) => doubledHigh(combine(product(index), product(index ^ 1)), type, R));
      const lanes = saturateLanes(cpu, exact, type, (pair) => vector.isActive(predicate, type, 2 * pair + X));
      return lanes.reduce<Vector>(
        (result, lane, pair) => vector.withLane(result, type, 2 * pair + X, lane),
        cpu.vector(Qd),
      );
    });
  }),
  encoding('111 whole 111000 size Qn 0 Qd rot 11110000 Qm 0', ({ whole, size, Qn, Qd, rot, Qm }) => {
    const type = laneType(size);
    const name = whole ? `vcadd.i${type.bits}` : `vhcadd.s${type.bits}`;
    if (size === 3 || (size === 2 && Qd === Qm)) return false;
    return toVector(`${name} ${vectors(Qd, Qn, Qm)}, #${rot ? 270 : 90}`, Qd, (cpu) =>
      vector.fromLanes(type, (index) => {
        const combine = index % 2 === rot ? long.subtract : long.add;
        const sum = combine(
          vector.lane(cpu.vector(Qn), type, index),
          vector.lane(cpu.vector(Qm), type, index ^ 1),
        );
        return whole ? sum : long.shiftRightSigned(sum, 1n);
      }),
    );
  }),
  encoding('111 subtracts 11100011 Qn 0 Qd I 11110000 Qm 0', ({ subtracts, Qn, Qd, I, Qm }) =>
    toVector(
      `${subtracts ? 'vsbc' : 'vadc'}${I ? 'i' : ''}.i32 ${vectors(Qd, Qn, Qm)}`,
      Qd,
      (cpu, predicate) => {
        const second = subtracts ? vector.not(cpu.vector(Qm)) : cpu.vector(Qm);
        return withCarry(cpu, predicate, cpu.vector(Qn), second, I ? subtracts : undefined);
      },
    ),
  ),
];
