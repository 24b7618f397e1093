/** Helium's instructions that make and use predicates. */
import { HALF, ORDER, SINGLE } from '../../float/formats.js';
import { Fpu } from '../../float/fpu.js';
import type { Machine } from '../../machine.js';
import { Slot } from '../../state.js';
import type { Long } from '../../values/long.js';
import * as long from '../../values/long.js';
import type { LaneType, Vector } from '../../values/vector.js';
import * as vector from '../../values/vector.js';
import { and, equal, isZero, lowBits, multiply, not, or, type Word, xor } from '../../values/word.js';
import { blockLetters } from '../branches.js';
import { type Decoding, type Encoding, encoding, type Operation } from '../encoding.js';
import { withFpu } from '../float/registers.js';
import { areGeneral, names, SP } from '../registers.js';
import { laneType, vectors } from './lanes.js';
import { scalarOperand, type VectorOperand, vectorOperand } from './operands.js';
import { firstLanes, predicated, startBlock, toVector } from './predication.js';

interface LaneComparison {
  readonly name: string;
  readonly typeLetter: 'i' | 'u' | 's';
  /** The relation, and whether the comparison is its opposite. */
  readonly relation: 'eq' | 'ge' | 'gt';
  readonly isNegated: boolean;
}

/** By the three bits fcA, fcB and fcC. */
const COMPARISONS: readonly LaneComparison[] = [
  { name: 'eq', typeLetter: 'i', relation: 'eq', isNegated: false },
  { name: 'ne', typeLetter: 'i', relation: 'eq', isNegated: true },
  { name: 'cs', typeLetter: 'u', relation: 'ge', isNegated: false },
  { name: 'hi', typeLetter: 'u', relation: 'gt', isNegated: false },
  { name: 'ge', typeLetter: 's', relation: 'ge', isNegated: false },
  { name: 'lt', typeLetter: 's', relation: 'ge', isNegated: true },
  { name: 'gt', typeLetter: 's', relation: 'gt', isNegated: false },
  { name: 'le', typeLetter: 's', relation: 'gt', isNegated: true },
];

const INTEGER_RELATIONS = {
  eq: long.equal,
  ge: (a: Long, b: Long): Word => isZero(long.less(a, b)),
  gt: (a: Long, b: Long): Word => long.less(b, a),
};

/** The predicate of the lanes that pass a test. */
function lanesWhere(
  type: LaneType,
  a: Vector,
  b: Vector,
  test: (a: Long, b: Long, index: number) => Word,
): Word {
  const size = type.bits / 8;
  return vector.laneIndices(type).reduce<Word>((predicate, index) => {
    const passes = test(vector.lane(a, type, index), vector.lane(b, type, index), index);
    return or(predicate, multiply(passes, lowBits(size) << (index * size)));
  }, 0);
}

function compareIntegers(type: LaneType, { relation }: LaneComparison, a: Vector, b: Vector): Word {
  if (typeof a === 'bigint') return lanesWhere(type, a, b, INTEGER_RELATIONS[relation]);
  const name = relation === 'eq' ? relation : `${relation}_${vector.signOf(type)}`;
  return vector.predicateOf(vector.simd(`${vector.shapeOf(type)}.${name}`, a, b));
}

function compareFloats(
  cpu: Machine,
  predicate: Word,
  type: LaneType,
  { relation }: LaneComparison,
  a: Vector,
  b: Vector,
): Word {
  return lanesWhere(type, a, b, (x, y, index) => {
    const fpu = Fpu.forLane(cpu, type.bits === 16 ? HALF : SINGLE, vector.isActive(predicate, type, index));
    // As on QEMU, even a test for equality signals on a quiet NaN.
    const order = fpu.compare(x, y, true);
    return or(
      relation === 'gt' ? 0 : equal(order, ORDER.equal),
      relation === 'eq' ? 0 : equal(order, ORDER.greater),
    );
  });
}

/** In a VPT mask, a set bit changes between "then" and "else". */
function lettersOf(mask: number): string {
  let isElse = false;
  return blockLetters(mask, (changes) => {
    isElse = isElse !== (changes === 1);
    return isElse;
  });
}

const opening = (mask: number, { text, run, cycles }: Operation): Operation => ({
  text,
  cycles,
  run(cpu) {
    run(cpu);
    startBlock(cpu, mask);
  },
});

interface CompareFields {
  readonly top: number;
  readonly Mkh: number;
  readonly Mkl: number;
  readonly size: number;
  readonly Qn: number;
  readonly fcA: number;
  readonly fcB: number;
  readonly fcC: number;
}

/** With a mask it is VPT, and without one VCMP. Size 3 is floating point, with its width in bit 28. */
function compare({ top, Mkh, Mkl, size, Qn, fcA, fcB, fcC }: CompareFields, second: VectorOperand): Decoding {
  const how = COMPARISONS[(fcA << 2) | (fcB << 1) | fcC] as LaneComparison;
  const [mask, isFloat] = [(Mkh << 3) | Mkl, size === 3];
  if (isFloat ? how.typeLetter === 'u' : !top) return false;
  const type = laneType(isFloat ? 2 - top : size, isFloat || how.typeLetter === 'u' ? 1 : 0);
  const name = `${mask ? `vpt${lettersOf(mask)}` : 'vcmp'}.${isFloat ? 'f' : how.typeLetter}${type.bits}`;
  const comparing = predicated(`${name} ${how.name}, ${vectors(Qn)}, ${second.text}`, (cpu, predicate) => {
    const [a, b] = [cpu.vector(Qn), second.value(cpu, type)];
    const holds = isFloat ? compareFloats(cpu, predicate, type, how, a, b) : compareIntegers(type, how, a, b);
    cpu.set(Slot.P0, and(how.isNegated ? xor(holds, vector.ALL_BYTES) : holds, predicate));
  });
  return mask ? opening(mask, comparing) : comparing;
}

export const VECTOR_COMPARES: readonly Encoding[] = [
  encoding('111 top 11100 Mkh size Qn 1 Mkl:3 fcA 1111 fcC 000 Qm fcB', (fields) =>
    compare(fields, vectorOperand(fields.Qm)),
  ),
  encoding(
    '111 top 11100 Mkh size Qn 1 Mkl:3 fcA 1111 fcC 1 fcB 0 Rm',
    (fields) => fields.Rm !== SP && compare(fields, scalarOperand(fields.Rm)),
  ),
  encoding('111111100 Mkh 110001 Mkl:3 0111101001101', ({ Mkh, Mkl }) => {
    const mask = (Mkh << 3) | Mkl;
    if (mask) return withFpu(`vpst${lettersOf(mask)}`, (cpu) => startBlock(cpu, mask));
    return predicated('vpnot', (cpu, predicate) => cpu.set(Slot.P0, and(not(cpu.get(Slot.P0)), predicate)));
  }),
  encoding(
    '1111000000 size Rn 1110100000000001',
    ({ size, Rn }) =>
      areGeneral(Rn) &&
      predicated(`vctp.${8 << size} ${names(Rn)}`, (cpu, predicate) =>
        cpu.set(Slot.P0, and(firstLanes(cpu.register(Rn), size), predicate)),
      ),
  ),
  encoding('111111100011 Qn 1 Qd 011110000 Qm 1', ({ Qn, Qd, Qm }) =>
    toVector(`vpsel ${vectors(Qd, Qn, Qm)}`, Qd, (cpu) =>
      vector.merge(cpu.get(Slot.P0), cpu.vector(Qn), cpu.vector(Qm)),
    ),
  ),
];
