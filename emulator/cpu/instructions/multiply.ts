/** Multiplication, with the DSP extension's forms, and division. */
import { Abort } from '../faults.js';
import type { Machine } from '../machine.js';
import { setQIf } from '../status.js';
import type { Long, LongOperator } from '../values/long.js';
import * as long from '../values/long.js';
import {
  add,
  and,
  divideSigned,
  divideUnsigned,
  equal,
  isZero,
  multiply,
  select,
  signedField,
  subtract,
} from '../values/word.js';
import { type Decoding, type Encoding, encoding, operation } from './encoding.js';
import { areGeneral, names, PC, readPair, registerOrZero, SP, writePair } from './registers.js';

const DIVISION_CYCLES = 4;
const MOST_NEGATIVE = -(2 ** 31);

interface Factors {
  readonly Rn: number;
  readonly Rm: number;
}

type Product = (cpu: Machine) => Long;

const half = (cpu: Machine, index: number, top: number): Long =>
  long.signed(signedField(cpu.register(index), 16 * top, 16));
const halfName = (top: number): string => (top ? 't' : 'b');

function ofWords({ Rn, Rm }: Factors, U = 0): Product {
  const extend = U ? long.unsigned : long.signed;
  return (cpu) => long.multiply(extend(cpu.register(Rn)), extend(cpu.register(Rm)));
}

function ofHalves({ Rn, Rm }: Factors, N: number, M: number): Product {
  return (cpu) => long.multiply(half(cpu, Rn, N), half(cpu, Rm, M));
}

/** Two products of halves, combined. `X` exchanges the halves of the second factor. */
function dual(factors: Factors, X: number, combine: LongOperator): Product {
  const [lower, upper] = [ofHalves(factors, 0, X), ofHalves(factors, 1, 1 - X)];
  return (cpu) => combine(lower(cpu), upper(cpu));
}

interface WordFields extends Factors {
  readonly Rd: number;
  readonly Ra: number;
}

/** PC as the accumulator stands for none, and the instruction then has the name `alone`. */
function toWord(
  fields: WordFields,
  alone: string,
  accumulating: string,
  run: (cpu: Machine) => void,
): Decoding {
  const { Rd, Rn, Rm, Ra } = fields;
  const text = Ra === PC ? `${alone} ${names(Rd, Rn, Rm)}` : `${accumulating} ${names(Rd, Rn, Rm, Ra)}`;
  return areGeneral(Rd, Rn, Rm) && Ra !== SP && operation(text, run);
}

/** Sets Q if the sum does not fit. */
function accumulate(fields: WordFields, alone: string, accumulating: string, product: Product): Decoding {
  return toWord(fields, alone, accumulating, (cpu) => {
    const sum = long.add(product(cpu), long.signed(registerOrZero(cpu, fields.Ra)));
    cpu.setRegister(fields.Rd, long.low(sum));
    setQIf(cpu, long.notEqual(sum, long.signed(long.low(sum))));
  });
}

interface PairFields extends Factors {
  readonly RdLo: number;
  readonly RdHi: number;
}

function toPair({ RdLo, RdHi, Rn, Rm }: PairFields, name: string, result: Product): Decoding {
  return (
    areGeneral(RdLo, RdHi, Rn, Rm) &&
    RdLo !== RdHi &&
    operation(`${name} ${names(RdLo, RdHi, Rn, Rm)}`, (cpu) => writePair(cpu, RdLo, RdHi, result(cpu)))
  );
}

const accumulatePair = (fields: PairFields, name: string, product: Product): Decoding =>
  toPair(fields, name, (cpu) => long.add(product(cpu), readPair(cpu, fields.RdLo, fields.RdHi)));

function mostSignificant(fields: WordFields, R: number, name: string, combine: LongOperator): Decoding {
  const product = ofWords(fields);
  const suffix = R ? 'r' : '';
  return toWord(fields, `smmul${suffix}`, name + suffix, (cpu) => {
    const sum = combine(long.join(0, registerOrZero(cpu, fields.Ra)), product(cpu));
    cpu.setRegister(fields.Rd, long.high(R ? long.add(sum, 1n << 31n) : sum));
  });
}

const exchanged = (name: string, X: number): string => (X ? `${name}x` : name);

export const MULTIPLY: readonly Encoding[] = [
  encoding('111110110000 Rn Ra Rd 000 op Rm', (fields) => {
    const { Rn, Ra, Rd, op, Rm } = fields;
    if (op && Ra === PC) return false;
    return toWord(fields, 'mul', op ? 'mls' : 'mla', (cpu) => {
      const product = multiply(cpu.register(Rn), cpu.register(Rm));
      cpu.setRegister(Rd, (op ? subtract : add)(registerOrZero(cpu, Ra), product));
    });
  }),
  encoding('111110110001 Rn Ra Rd 00 N M Rm', (fields) => {
    const halves = halfName(fields.N) + halfName(fields.M);
    return accumulate(fields, `smul${halves}`, `smla${halves}`, ofHalves(fields, fields.N, fields.M));
  }),
  encoding('111110110010 Rn Ra Rd 000 X Rm', (fields) =>
    accumulate(
      fields,
      exchanged('smuad', fields.X),
      exchanged('smlad', fields.X),
      dual(fields, fields.X, long.add),
    ),
  ),
  encoding('111110110100 Rn Ra Rd 000 X Rm', (fields) =>
    accumulate(
      fields,
      exchanged('smusd', fields.X),
      exchanged('smlsd', fields.X),
      dual(fields, fields.X, long.subtract),
    ),
  ),
  encoding('111110110011 Rn Ra Rd 000 M Rm', (fields) =>
    accumulate(fields, `smulw${halfName(fields.M)}`, `smlaw${halfName(fields.M)}`, (cpu) => {
      const product = long.multiply(long.signed(cpu.register(fields.Rn)), half(cpu, fields.Rm, fields.M));
      return long.shiftRightSigned(product, 16n);
    }),
  ),
  encoding('111110110101 Rn Ra Rd 000 R Rm', (fields) =>
    mostSignificant(fields, fields.R, 'smmla', long.add),
  ),
  encoding(
    '111110110110 Rn Ra Rd 000 R Rm',
    (fields) => fields.Ra !== PC && mostSignificant(fields, fields.R, 'smmls', long.subtract),
  ),

  encoding('1111101110 U 0 Rn RdLo RdHi 0000 Rm', (fields) =>
    toPair(fields, fields.U ? 'umull' : 'smull', ofWords(fields, fields.U)),
  ),
  encoding('1111101111 U 0 Rn RdLo RdHi 0000 Rm', (fields) =>
    accumulatePair(fields, fields.U ? 'umlal' : 'smlal', ofWords(fields, fields.U)),
  ),
  encoding('111110111100 Rn RdLo RdHi 10 N M Rm', (fields) =>
    accumulatePair(
      fields,
      `smlal${halfName(fields.N)}${halfName(fields.M)}`,
      ofHalves(fields, fields.N, fields.M),
    ),
  ),
  encoding('11111011110 op Rn RdLo RdHi 110 X Rm', (fields) => {
    const product = dual(fields, fields.X, fields.op ? long.subtract : long.add);
    return accumulatePair(fields, exchanged(fields.op ? 'smlsld' : 'smlald', fields.X), product);
  }),
  encoding('111110111110 Rn RdLo RdHi 0110 Rm', (fields) => {
    const product = ofWords(fields, 1);
    return toPair(fields, 'umaal', (cpu) => {
      const addends = long.add(
        long.unsigned(cpu.register(fields.RdLo)),
        long.unsigned(cpu.register(fields.RdHi)),
      );
      return long.add(product(cpu), addends);
    });
  }),

  encoding('1111101110 U 1 Rn 1111 Rd 1111 Rm', ({ U, Rn, Rd, Rm }) => {
    const run = (cpu: Machine): void => {
      const [dividend, divisor] = [cpu.register(Rn), cpu.register(Rm)];
      if (cpu.rarely(isZero(divisor))) {
        if (cpu.system.trapsDivisionByZero) throw new Abort('DIVBYZERO');
        cpu.setRegister(Rd, 0);
      } else if (U) {
        cpu.setRegister(Rd, divideUnsigned(dividend, divisor));
      } else {
        // The one quotient that does not fit wraps to the dividend, where WebAssembly would trap.
        const overflows = and(equal(dividend, MOST_NEGATIVE), equal(divisor, -1));
        cpu.setRegister(Rd, divideSigned(dividend, select(overflows, 1, divisor)));
      }
    };
    return (
      areGeneral(Rd, Rn, Rm) && operation(`${U ? 'u' : 's'}div ${names(Rd, Rn, Rm)}`, run, DIVISION_CYCLES)
    );
  }),
];
