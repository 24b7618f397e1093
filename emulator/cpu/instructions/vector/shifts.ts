/** Helium's shifts, with those that widen and narrow. */

import type { Long } from '../../values/long.js';
import * as long from '../../values/long.js';
import type { LaneType, Vector } from '../../values/vector.js';
import * as vector from '../../values/vector.js';
import { lowBits, select } from '../../values/word.js';
import { type Decoding, type Encoding, encoding } from '../encoding.js';
import { areGeneral, names } from '../registers.js';
import {
  asUnsigned,
  type LaneFunction,
  laneType,
  mnemonic,
  saturateLanes,
  shiftBy,
  typeName,
  vectors,
  WORDS,
} from './lanes.js';
import { lanewise, scalarOperand, vectorOperand } from './operands.js';
import { predicated, toVector, writeActive } from './predication.js';

/** The highest set bit of a shift's immediate gives the size of the lanes, and the rest gives the places. */
const sizeIn = (immediate: number): number => 28 - Math.clz32(immediate);
const placesLeft = (immediate: number): number => immediate - (8 << sizeIn(immediate));
const placesRight = (immediate: number): number => (16 << sizeIn(immediate)) - immediate;

const simdLeft = (a: Vector, type: LaneType, places: number): Vector =>
  vector.simdShift(`${vector.shapeOf(type)}.shl`, a, places);
const simdRight = (a: Vector, type: LaneType, places: number): Vector =>
  vector.simdShift(`${vector.shapeOf(type)}.shr_${vector.signOf(type)}`, a, places);

const left = (name: string, places: number): LaneFunction => ({
  name,
  lane: (a) => long.shiftLeft(a, BigInt(places)),
});

const VSHL = (places: number): LaneFunction => ({
  ...left('vshl', places),
  typeLetter: 'i',
  simd: (a, _, type) => simdLeft(a, type, places),
});

const VSHR = (places: number): LaneFunction => ({
  name: 'vshr',
  lane: (a) => long.shiftRightSigned(a, BigInt(places)),
  simd: (a, _, type) => (places < type.bits ? simdRight(a, type, places) : undefined),
});

const VRSHR = (places: number): LaneFunction => ({
  name: 'vrshr',
  lane: (a) => long.shiftRightRounding(a, BigInt(places)),
  simd(a, _, type) {
    const nearly = simdRight(a, type, places - 1);
    return vector.simd(`${vector.shapeOf(type)}.sub`, nearly, simdRight(nearly, type, 1));
  },
});

/** The bits that the shift leaves empty keep what the destination had. */
const inserting = (name: string, shift: (a: Long) => Long): LaneFunction => ({
  name,
  typeLetter: '',
  lane: (a, _, type, old) => long.or(shift(a), long.and(old, long.xor(shift(asUnsigned(-1n, type)), -1n))),
});

/** `opcode` is bit 28, which may be U, and bits 11 to 8. */
function byConstant(
  opcode: string,
  placesIn: (immediate: number) => number,
  shift: (places: number) => LaneFunction,
): Encoding {
  const [top, op] = opcode.split(' ');
  return encoding(`111 U 111110 imm6 Qd 0${op}0101 Qm 0`, ({ U, imm6, Qd, Qm }) => {
    if (imm6 < 8 || (top !== 'U' && Number(top) !== U)) return false;
    const [places, how] = [placesIn(imm6), shift(placesIn(imm6))];
    const type = laneType(sizeIn(imm6), how.saturates === 'unsigned' ? 0 : U);
    return lanewise(how, type, { Qd, Qn: Qm, operands: `${vectors(Qd, Qm)}, #${places}` });
  });
}

interface HalfOfLanes {
  readonly Qd: number;
  readonly Qm: number;
  /** Whether the narrow lanes are the odd ones. */
  readonly T: number;
}

const withPlaces = ({ Qd, Qm }: HalfOfLanes, places: number): string =>
  vectors(Qd, Qm) + (places ? `, #${places}` : '');

function widening(type: LaneType, fields: HalfOfLanes, places: number): Decoding {
  const { Qd, Qm, T } = fields;
  const wide = vector.widened(type);
  const text = `${places ? 'vshll' : 'vmovl'}${T ? 't' : 'b'}.${typeName(type)} ${withPlaces(fields, places)}`;
  return (
    type.bits < 32 &&
    toVector(text, Qd, (cpu) => {
      const lanes = vector.widen(cpu.vector(Qm), type, T);
      if (typeof lanes === 'object') return simdLeft(lanes, wide, places);
      return vector.fromLanes(wide, (index) =>
        long.shiftLeft(vector.lane(lanes, wide, index), BigInt(places)),
      );
    })
  );
}

interface Narrowing {
  readonly size: number;
  readonly places: number;
  readonly rounds: number;
  /** The signs of the source and of the result, where it saturates. */
  readonly saturation?: 's' | 'u' | 'signed to unsigned';
}

function narrowing(fields: HalfOfLanes, { size, places, rounds, saturation }: Narrowing): Decoding {
  const { Qd, Qm, T } = fields;
  const from = laneType(size + 1, saturation === 'u' ? 1 : 0);
  const to = laneType(size, saturation === 's' ? 0 : 1);
  const stem = `${saturation ? 'q' : ''}${rounds ? 'r' : ''}${places ? 'shr' : 'mov'}`;
  const name = `v${stem}${saturation === 'signed to unsigned' ? 'un' : 'n'}${T ? 't' : 'b'}`;
  const text = `${mnemonic({ name, typeLetter: saturation ? undefined : 'i' }, from)} ${withPlaces(fields, places)}`;
  if (size < 0 || size > 1) return false;
  return toVector(text, Qd, (cpu, predicate) => {
    const shift = rounds ? long.shiftRightRounding : long.shiftRightSigned;
    const exact = vector.lanesOf(cpu.vector(Qm), from).map((lane) => shift(lane, BigInt(places)));
    const isActive = (index: number) => vector.isActive(predicate, to, 2 * index + T);
    const lanes = saturation ? saturateLanes(cpu, exact, to, isActive) : exact;
    return lanes.reduce<Vector>(
      (result, lane, index) => vector.withLane(result, to, 2 * index + T, lane),
      cpu.vector(Qd),
    );
  });
}

const byImmediate = (imm5: number): Pick<Narrowing, 'size' | 'places'> => ({
  size: sizeIn(imm5),
  places: placesRight(imm5),
});

export const VECTOR_SHIFTS: readonly Encoding[] = [
  encoding('111 U 111100 size Qn 0 Qd 0010 R 010 Q Qm 0', ({ U, size, Qn, Qd, R, Q, Qm }) =>
    lanewise(shiftBy(R, Q), laneType(size, U), { Qd, Qn: Qm, second: vectorOperand(Qn) }),
  ),
  encoding('111 U 11100011 size R 1 Qda 11110 Q 110 Rm', ({ U, size, R, Qda, Q, Rm }) =>
    lanewise(shiftBy(R, Q), laneType(size, U), {
      Qd: Qda,
      Qn: Qda,
      second: scalarOperand(Rm),
      operands: `${vectors(Qda)}, ${names(Rm)}`,
    }),
  ),

  byConstant('U 0000', placesRight, VSHR),
  byConstant('U 0010', placesRight, VRSHR),
  byConstant('1 0100', placesRight, (places) => inserting('vsri', (a) => long.shiftRight(a, BigInt(places)))),
  byConstant('0 0101', placesLeft, VSHL),
  byConstant('1 0101', placesLeft, (places) => inserting('vsli', (a) => long.shiftLeft(a, BigInt(places)))),
  byConstant('1 0110', placesLeft, (places) => ({ ...left('vqshlu', places), saturates: 'unsigned' })),
  byConstant('U 0111', placesLeft, (places) => ({ ...left('vqshl', places), saturates: true })),

  encoding(
    '111 U 1110101 imm5 Qd T 11110100 Qm 0',
    (fields) =>
      fields.imm5 >= 8 && widening(laneType(sizeIn(fields.imm5), fields.U), fields, placesLeft(fields.imm5)),
  ),
  encoding('111 U 11100011 size 01 Qd T 11100000 Qm 1', (fields) =>
    widening(laneType(fields.size, fields.U), fields, 8 << fields.size),
  ),

  encoding('111111100011 size 01 Qd T 11101000 Qm 1', (fields) =>
    narrowing(fields, { size: fields.size, places: 0, rounds: 0 }),
  ),
  encoding('111011100011 size 01 Qd T 11101000 Qm 1', (fields) =>
    narrowing(fields, { size: fields.size, places: 0, rounds: 0, saturation: 'signed to unsigned' }),
  ),
  encoding('111 U 11100011 size 11 Qd T 11100000 Qm 1', (fields) =>
    narrowing(fields, { size: fields.size, places: 0, rounds: 0, saturation: fields.U ? 'u' : 's' }),
  ),
  encoding('111 R 1110100 imm5 Qd T 11111100 Qm 1', (fields) =>
    narrowing(fields, { ...byImmediate(fields.imm5), rounds: fields.R }),
  ),
  encoding('111 R 1110100 imm5 Qd T 11111100 Qm 0', (fields) =>
    narrowing(fields, { ...byImmediate(fields.imm5), rounds: fields.R, saturation: 'signed to unsigned' }),
  ),
  encoding('111 U 1110100 imm5 Qd T 11110100 Qm R', (fields) =>
    narrowing(fields, { ...byImmediate(fields.imm5), rounds: fields.R, saturation: fields.U ? 'u' : 's' }),
  ),

  encoding('11101110101 imm5 Qda 011111100 Rdm', ({ imm5, Qda, Rdm }) => {
    const places = imm5 || 32;
    if (!areGeneral(Rdm)) return false;
    return predicated(`vshlc ${vectors(Qda)}, ${names(Rdm)}, #${places}`, (cpu, predicate) => {
      let carry = cpu.register(Rdm);
      const result = vector.fromLanes(WORDS, (index) => {
        const moved = long.shiftLeft(vector.lane(cpu.vector(Qda), WORDS, index), BigInt(places));
        const filled = long.or(moved, long.and(long.unsigned(carry), long.unsigned(lowBits(places))));
        carry = select(vector.isActive(predicate, WORDS, index), long.high(moved), carry);
        return filled;
      });
      writeActive(cpu, Qda, predicate, result);
      cpu.setRegister(Rdm, carry);
    });
  }),
];
