/** Helium's floating point, in half and single precision. */
import {
  DIRECTED_ROUNDINGS,
  type FixedFormat,
  type FloatFormat,
  HALF,
  nameOfFixed,
  type Rounding,
  SINGLE,
} from '../../float/formats.js';
import { Fpu } from '../../float/fpu.js';
import type { Machine } from '../../machine.js';
import type { Long } from '../../values/long.js';
import * as long from '../../values/long.js';
import type { LaneType, Vector } from '../../values/vector.js';
import * as vector from '../../values/vector.js';
import { unsignedField } from '../../values/word.js';
import { binaryDigits, type Decoding, type Encoding, encoding, type Operation } from '../encoding.js';
import { areGeneral, names } from '../registers.js';
import { vectors } from './lanes.js';
import { scalarOperand, type VectorOperand, vectorOperand } from './operands.js';
import { predicated, toVector } from './predication.js';

const lanesOfFormat = ({ bits }: FloatFormat): LaneType => ({ bits, signed: false });
const formatOf = (isHalf: number): FloatFormat => (isHalf ? HALF : SINGLE);
/** By a two-bit size field. */
const SIZES = [undefined, HALF, SINGLE, undefined];

type LaneReader = (index: number) => Long;
const reader =
  (source: Vector, format: FloatFormat): LaneReader =>
  (index) =>
    vector.lane(source, lanesOfFormat(format), index);

/** `start` is called once, and gives the function that works out each lane. */
function eachLane(
  text: string,
  format: FloatFormat,
  Qd: number,
  start: (cpu: Machine) => (fpu: Fpu, index: number) => Long,
): Operation {
  const type = lanesOfFormat(format);
  return toVector(text, Qd, (cpu, predicate) => {
    const compute = start(cpu);
    return vector.fromLanes(type, (index) =>
      compute(Fpu.forLane(cpu, format, vector.isActive(predicate, type, index)), index),
    );
  });
}

type Dyadic = (fpu: Fpu, n: Long, m: Long, d: Long) => Long;

function dyadic(
  name: string,
  compute: Dyadic,
  format: FloatFormat,
  Qd: number,
  Qn: number,
  second: VectorOperand,
  shown = [Qd, Qn],
): Decoding {
  return (
    second.isValid &&
    eachLane(`${name}.${format.name} ${vectors(...shown)}, ${second.text}`, format, Qd, (cpu) => {
      const [n, d] = [reader(cpu.vector(Qn), format), reader(cpu.vector(Qd), format)];
      const m = reader(second.value(cpu, lanesOfFormat(format)), format);
      return (fpu, index) => compute(fpu, n(index), m(index), d(index));
    })
  );
}

/** `opcode` is bit 28, bit 21, bits 11 to 8, and bit 4. */
function ofVectors(opcode: string, name: string, compute: Dyadic): Encoding {
  const [top, middle, op, low] = opcode.split(' ');
  return encoding(`111${top}111100${middle} sz Qn 0 Qd 0${op}010${low} Qm 0`, ({ sz, Qn, Qd, Qm }) =>
    dyadic(name, compute, formatOf(sz), Qd, Qn, vectorOperand(Qm)),
  );
}

/** `opcode` is bit 16, bits 12 to 8, and bit 5. */
function withScalar(opcode: string, name: string, compute: Dyadic): Encoding {
  const [middle, op, low] = opcode.split(' ');
  return encoding(`111 sz 11100011 Qn ${middle} Qd ${op}01${low}0 Rm`, ({ sz, Qn, Qd, Rm }) =>
    dyadic(name, compute, formatOf(sz), Qd, Qn, scalarOperand(Rm)),
  );
}

const monadic = (
  name: string,
  format: FloatFormat,
  Qd: number,
  Qm: number,
  compute: (fpu: Fpu, m: Long) => Long,
  suffix = '',
): Operation =>
  eachLane(`${name} ${vectors(Qd, Qm)}${suffix}`, format, Qd, (cpu) => {
    const m = reader(cpu.vector(Qm), format);
    return (fpu, index) => compute(fpu, m(index));
  });

/** `opcode` is bits 17 and 16, and bits 10 to 7. */
function ofOne(opcode: string, name: string, compute: (fpu: Fpu, m: Long) => Long): Encoding {
  const [middle, op] = opcode.split(' ');
  return encoding(`111111111011 size ${middle} Qd 00${op}100 Qm 0`, ({ size, Qd, Qm }) => {
    const format = SIZES[size];
    return format && monadic(`${name}.${format.name}`, format, Qd, Qm, compute);
  });
}

interface FixedConversion {
  readonly Qd: number;
  readonly Qm: number;
  readonly U: number;
  readonly toFixed: number;
}

function convert(
  name: string,
  format: FloatFormat | undefined,
  { Qd, Qm, U, toFixed }: FixedConversion,
  fractionBits = 0,
  rounding: Rounding = 'zero',
): Decoding {
  if (!format || fractionBits > format.bits) return false;
  const fixed: FixedFormat = { bits: format.bits, signed: !U, fractionBits };
  const suffix = fractionBits ? `, #${fractionBits}` : '';
  if (toFixed)
    return monadic(
      `${name}.${nameOfFixed(fixed)}.${format.name}`,
      format,
      Qd,
      Qm,
      (fpu, m) => fpu.toFixed(m, fixed, rounding),
      suffix,
    );
  return eachLane(
    `${name}.${format.name}.${nameOfFixed(fixed)} ${vectors(Qd, Qm)}${suffix}`,
    format,
    Qd,
    (cpu) => {
      const source = cpu.vector(Qm);
      return (fpu, index) => fpu.fromFixed(vector.lane(source, fixed, index), fractionBits);
    },
  );
}

interface ComplexFields {
  readonly Qd: number;
  readonly Qn: number;
  readonly Qm: number;
}

/** One part of the first operand, times the second turned by `turns` quarters. Even lanes are real, and odd ones imaginary. */
function complexProduct(
  format: FloatFormat,
  { Qd, Qn, Qm }: ComplexFields,
  turns: number,
  accumulates: boolean,
): Decoding {
  const text = `${accumulates ? 'vcmla' : 'vcmul'}.${format.name} ${vectors(Qd, Qn, Qm)}, #${90 * turns}`;
  // With words, a destination that is also an operand is unpredictable. It runs as on QEMU.
  return eachLane(text, format, Qd, (cpu) => {
    const [n, m, d] = [
      reader(cpu.vector(Qn), format),
      reader(cpu.vector(Qm), format),
      reader(cpu.vector(Qd), format),
    ];
    return (fpu, index) => {
      const [isImaginary, crosses] = [index % 2, turns % 2];
      const negates = turns === 2 || (crosses === 1 && isImaginary === turns >> 1);
      const [a, b] = [n(index - isImaginary + crosses), m(index ^ crosses)];
      const turned = negates ? fpu.negate(b) : b;
      return accumulates ? fpu.multiplyAdd(d(index), a, turned) : fpu.multiply(a, turned);
    };
  });
}

const add: Dyadic = (fpu, n, m) => fpu.add(n, m);
const subtract: Dyadic = (fpu, n, m) => fpu.subtract(n, m);
const multiply: Dyadic = (fpu, n, m) => fpu.multiply(n, m);
const multiplyAdd: Dyadic = (fpu, n, m, d) => fpu.multiplyAdd(d, n, m);

export const VECTOR_FLOAT: readonly Encoding[] = [
  ofVectors('0 0 1101 0', 'vadd', add),
  ofVectors('0 1 1101 0', 'vsub', subtract),
  ofVectors('1 1 1101 0', 'vabd', (fpu, n, m) => fpu.absolute(fpu.subtract(n, m))),
  ofVectors('1 0 1101 1', 'vmul', multiply),
  ofVectors('0 0 1100 1', 'vfma', multiplyAdd),
  ofVectors('0 1 1100 1', 'vfms', (fpu, n, m, d) => fpu.multiplyAdd(d, fpu.negate(n), m)),
  ofVectors('1 0 1111 1', 'vmaxnm', (fpu, n, m) => fpu.extreme(n, m, true)),
  ofVectors('1 1 1111 1', 'vminnm', (fpu, n, m) => fpu.extreme(n, m, false)),

  withScalar('0 01111 0', 'vadd', add),
  withScalar('0 11111 0', 'vsub', subtract),
  withScalar('1 01110 1', 'vmul', multiply),
  withScalar('1 01110 0', 'vfma', multiplyAdd),
  withScalar('1 11110 0', 'vfmas', (fpu, n, m, d) => fpu.multiplyAdd(m, n, d)),

  ofOne('01 1110', 'vabs', (fpu, m) => fpu.absolute(m)),
  ofOne('01 1111', 'vneg', (fpu, m) => fpu.negate(m)),
  ofOne('10 1000', 'vrintn', (fpu, m) => fpu.roundToInteger(m, 'nearest')),
  ofOne('10 1001', 'vrintx', (fpu, m) => fpu.roundToInteger(m, 'nearest', true)),
  ofOne('10 1010', 'vrinta', (fpu, m) => fpu.roundToInteger(m, 'away')),
  ofOne('10 1011', 'vrintz', (fpu, m) => fpu.roundToInteger(m, 'zero')),
  ofOne('10 1101', 'vrintm', (fpu, m) => fpu.roundToInteger(m, 'down')),
  ofOne('10 1111', 'vrintp', (fpu, m) => fpu.roundToInteger(m, 'up')),

  encoding('111111111011 size 11 Qd 0011 toFixed U 100 Qm 0', (fields) =>
    convert('vcvt', SIZES[fields.size], fields),
  ),
  ...DIRECTED_ROUNDINGS.map(({ letter, rounding }, RM) =>
    encoding(`111111111011 size 11 Qd 000${binaryDigits(RM, 2)} U 100 Qm 0`, (fields) =>
      convert(`vcvt${letter}`, SIZES[fields.size], { ...fields, toFixed: 1 }, 0, rounding),
    ),
  ),
  encoding('111 U 1111101 imm5 Qd 011 fsi toFixed 0101 Qm 0', (fields) =>
    convert('vcvt', formatOf(1 - fields.fsi), fields, 32 - fields.imm5),
  ),
  encoding('111 widens 111000111111 Qd T 11100000 Qm 1', ({ widens, Qd, T, Qm }) => {
    const text = `vcvt${T ? 't' : 'b'}.${widens ? 'f32.f16' : 'f16.f32'} ${vectors(Qd, Qm)}`;
    return toVector(text, Qd, (cpu, predicate) => {
      const [from, to] = widens ? [HALF, SINGLE] : [SINGLE, HALF];
      const m = reader(cpu.vector(Qm), from);
      return vector.laneIndices(lanesOfFormat(SINGLE)).reduce((result, index) => {
        const [source, target] = widens ? [2 * index + T, index] : [index, 2 * index + T];
        const fpu = Fpu.forLane(cpu, from, vector.isActive(predicate, lanesOfFormat(from), source));
        return vector.withLane(result, lanesOfFormat(to), target, fpu.convert(m(source), to));
      }, cpu.vector(Qd));
    });
  }),

  encoding('111 sz 111000111111 Qda smaller 11101000 Qm 1', ({ sz, Qda, smaller, Qm }) => {
    const compute: Dyadic = (fpu, n, m) => fpu.extreme(fpu.absolute(n), fpu.absolute(m), !smaller);
    return dyadic(smaller ? 'vminnma' : 'vmaxnma', compute, formatOf(sz), Qda, Qda, vectorOperand(Qm), [Qda]);
  }),
  encoding('111 sz 1110111011 plain 0 Rda 1111 smaller 000 Qm 0', ({ sz, plain, Rda, smaller, Qm }) => {
    const format = formatOf(sz);
    const type = lanesOfFormat(format);
    if (!areGeneral(Rda)) return false;
    return predicated(
      `${smaller ? 'vminnm' : 'vmaxnm'}${plain ? '' : 'a'}v.${format.name} ${names(Rda)}, ${vectors(Qm)}`,
      (cpu, predicate) => {
        let best = long.unsigned(unsignedField(cpu.register(Rda), 0, format.bits));
        for (const [index, lane] of vector.lanesOf(cpu.vector(Qm), type).entries()) {
          const isActive = vector.isActive(predicate, type, index);
          const fpu = Fpu.forLane(cpu, format, isActive);
          const quiet = fpu.silence(lane);
          best = long.select(
            isActive,
            fpu.extreme(fpu.silence(best), plain ? quiet : fpu.absolute(quiet), !smaller),
            best,
          );
        }
        cpu.setRegister(Rda, long.low(best));
      },
    );
  }),

  encoding('1111110 rot 100 sz Qn 0 Qd 010000100 Qm 0', ({ rot, sz, Qn, Qd, Qm }) => {
    const format = formatOf(1 - sz);

    return eachLane(`vcadd.${format.name} ${vectors(Qd, Qn, Qm)}, #${rot ? 270 : 90}`, format, Qd, (cpu) => {
      const [n, m] = [reader(cpu.vector(Qn), format), reader(cpu.vector(Qm), format)];
      return (fpu, index) =>
        index % 2 === rot ? fpu.subtract(n(index), m(index ^ 1)) : fpu.add(n(index), m(index ^ 1));
    });
  }),
  encoding('1111110 rot:2 01 sz Qn 0 Qd 010000100 Qm 0', (fields) =>
    complexProduct(formatOf(1 - fields.sz), fields, fields.rot, true),
  ),
  encoding('111 sz 11100011 Qn 0 Qd roth 11100000 Qm rotl', (fields) =>
    complexProduct(formatOf(1 - fields.sz), fields, (fields.roth << 1) | fields.rotl, false),
  ),
];
