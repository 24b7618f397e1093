/** Helium's integer instructions that gather a vector into one or two core registers. */
import type { Machine } from '../../machine.js';
import type { Long } from '../../values/long.js';
import * as long from '../../values/long.js';
import type { LaneType, Vector } from '../../values/vector.js';
import * as vector from '../../values/vector.js';
import { add, signedField, subtract, unsignedField, type Word } from '../../values/word.js';
import { type Decoding, type Encoding, encoding } from '../encoding.js';
import { areGeneral, names, PC, readPair, writePair } from '../registers.js';
import { applyToLanes, laneType, typeName, VABD, vectors } from './lanes.js';
import { predicated } from './predication.js';

/** Predicates of the even and the odd lanes, by the lanes' width. */
const EVEN_LANES: Readonly<Record<number, number>> = { 8: 0x5555, 16: 0x3333, 32: 0x0f0f };

/** The bits that the rounding sums drop from each product. */
const ROUNDED_BITS = 8n;

interface ProductFields {
  readonly Qn: number;
  readonly Qm: number;
  readonly RdaLo: number;
  readonly RdaHi: number;
  /** Adds to what the destination holds. */
  readonly A: number;
  /** Exchanges neighbouring lanes of the first operand. */
  readonly X: number;
}

const suffixOf = ({ A, X }: ProductFields, type: LaneType): string =>
  `${A ? 'a' : ''}${X ? 'x' : ''}.${typeName(type)}`;

function factors(
  cpu: Machine,
  predicate: Word,
  { Qn, Qm, X }: ProductFields,
  type: LaneType,
): { a: Vector; b: Vector } {
  const a = X ? vector.shuffle(type, (index) => index ^ 1, cpu.vector(Qn)) : cpu.vector(Qn);
  return { a, b: vector.onlyActive(predicate, type, cpu.vector(Qm)) };
}

/** With `subtracts`, the products of the odd lanes are taken away. */
function wordOfProducts(fields: ProductFields, type: LaneType, subtracts: boolean): Decoding {
  const Rda = 2 * fields.RdaLo;
  const name = subtracts || fields.X ? `vml${subtracts ? 's' : 'a'}dav` : 'vmlav';
  if (fields.X && !type.signed) return false;
  return predicated(
    `${name}${suffixOf(fields, type)} ${names(Rda)}, ${vectors(fields.Qn, fields.Qm)}`,
    (cpu, predicate) => {
      const { a, b } = factors(cpu, predicate, fields, type);
      const part = (lanes: number): Word => vector.dotProduct(a, vector.onlyActive(lanes, type, b), type);
      const even = EVEN_LANES[type.bits] as number;
      const sum = subtracts ? subtract(part(even), part(even ^ vector.ALL_BYTES)) : part(vector.ALL_BYTES);
      cpu.setRegister(Rda, fields.A ? add(cpu.register(Rda), sum) : sum);
    },
  );
}

function pairOfProducts(fields: ProductFields, type: LaneType, subtracts: boolean, rounds = false): Decoding {
  const [low, high] = [2 * fields.RdaLo, 2 * fields.RdaHi + 1];
  const stem = subtracts || fields.X ? `ml${subtracts ? 's' : 'a'}ldav` : 'mlalv';
  const text = `${rounds ? `vr${stem}h` : `v${stem}`}${suffixOf(fields, type)} ${names(low, high)}, ${vectors(fields.Qn, fields.Qm)}`;
  if (!areGeneral(high) || (fields.X && !type.signed)) return false;
  return predicated(text, (cpu, predicate) => {
    const { a, b } = factors(cpu, predicate, fields, type);
    const terms = vector.laneIndices(type).map((index) => {
      const product = long.multiply(vector.lane(a, type, index), vector.lane(b, type, index));
      const term = subtracts && index % 2 === 1 ? long.negate(product) : product;
      if (!rounds) return term;
      const nearly = (type.signed ? long.shiftRightSigned : long.shiftRight)(term, ROUNDED_BITS - 1n);
      return long.shiftRightRounding(nearly, 1n);
    });
    addToPair(cpu, low, high, fields.A, terms);
  });
}

function addToPair(cpu: Machine, low: number, high: number, A: number, terms: readonly Long[]): void {
  writePair(
    cpu,
    low,
    high,
    terms.reduce((sum, term) => long.add(sum, term), A ? readPair(cpu, low, high) : 0n),
  );
}

const isWord = ({ RdaHi }: ProductFields): boolean => 2 * RdaHi + 1 === PC;

export const VECTOR_REDUCTIONS: readonly Encoding[] = [
  encoding('111 U 11101111 size 01 Rda:3 0111100 A 0 Qm 0', ({ U, size, Rda, A, Qm }) => {
    const type = laneType(size, U);
    if (size === 3) return false;
    return predicated(
      `vaddv${A ? 'a' : ''}.${typeName(type)} ${names(2 * Rda)}, ${vectors(Qm)}`,
      (cpu, predicate) => {
        const sum = vector.sumOfLanes(vector.onlyActive(predicate, type, cpu.vector(Qm)), type);
        cpu.setRegister(2 * Rda, A ? add(cpu.register(2 * Rda), sum) : sum);
      },
    );
  }),
  encoding('111 U 11101 RdaHi:3 1001 RdaLo:3 0111100 A 0 Qm 0', ({ U, RdaHi, RdaLo, A, Qm }) => {
    const [type, low, high] = [laneType(2, U), 2 * RdaLo, 2 * RdaHi + 1];
    if (!areGeneral(high)) return false;
    return predicated(
      `vaddlv${A ? 'a' : ''}.${typeName(type)} ${names(low, high)}, ${vectors(Qm)}`,
      (cpu, predicate) =>
        addToPair(
          cpu,
          low,
          high,
          A,
          vector.lanesOf(vector.onlyActive(predicate, type, cpu.vector(Qm)), type),
        ),
    );
  }),

  encoding('111 U 11101 RdaHi:3 Qn sz RdaLo:3 X 111000 A 0 Qm 0', (fields) =>
    (isWord(fields) ? wordOfProducts : pairOfProducts)(fields, laneType(1 + fields.sz, fields.U), false),
  ),
  encoding('111011101 RdaHi:3 Qn sz RdaLo:3 X 111000 A 0 Qm 1', (fields) =>
    (isWord(fields) ? wordOfProducts : pairOfProducts)(fields, laneType(1 + fields.sz), true),
  ),
  encoding('111 U 11101 RdaHi:3 Qn 0 RdaLo:3 X 111100 A 0 Qm 0', (fields) =>
    isWord(fields)
      ? wordOfProducts(fields, laneType(0, fields.U), false)
      : pairOfProducts(fields, laneType(2, fields.U), false, true),
  ),
  encoding('111111101 RdaHi:3 Qn 0 RdaLo:3 X 111000 A 0 Qm 1', (fields) =>
    isWord(fields)
      ? wordOfProducts(fields, laneType(0), true)
      : pairOfProducts(fields, laneType(2), true, true),
  ),

  encoding(
    '111 U 11101110 size plain 0 Rda 1111 smaller 000 Qm 0',
    ({ U, size, plain, Rda, smaller, Qm }) => {
      const type = laneType(size, U);
      if (size === 3 || !areGeneral(Rda) || (U && !plain)) return false;
      const text = `${smaller ? 'vmin' : 'vmax'}${plain ? '' : 'a'}v.${typeName(type)} ${names(Rda)}, ${vectors(Qm)}`;
      return predicated(text, (cpu, predicate) => {
        const start = cpu.register(Rda);
        let best =
          plain && !U
            ? long.signed(signedField(start, 0, type.bits))
            : long.unsigned(unsignedField(start, 0, type.bits));
        const lanes = vector
          .lanesOf(cpu.vector(Qm), type)
          .map((lane) => (plain ? lane : long.absolute(lane)));
        for (const [index, lane] of lanes.entries()) {
          const better = (smaller ? long.minimum : long.maximum)(best, lane);
          best = long.select(vector.isActive(predicate, type, index), better, best);
        }
        cpu.setRegister(Rda, long.low(best));
      });
    },
  ),
  encoding('111 U 111010 size Qn 0 Rda 11110000 Qm 1', ({ U, size, Qn, Rda, Qm }) => {
    const type = laneType(size, U);
    if (size === 3 || !areGeneral(Rda)) return false;
    return predicated(`vabav.${typeName(type)} ${names(Rda)}, ${vectors(Qn, Qm)}`, (cpu, predicate) => {
      const distances = applyToLanes(cpu, predicate, VABD, {
        type,
        a: cpu.vector(Qn),
        b: cpu.vector(Qm),
        old: 0n,
      });
      const sum = vector.sumOfLanes(vector.onlyActive(predicate, type, distances), laneType(size, 1));
      cpu.setRegister(Rda, add(cpu.register(Rda), sum));
    });
  }),
];
