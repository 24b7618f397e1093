/** The scalar shifts that came with Helium: of register pairs, and with rounding or saturation. */
import type { Machine } from '../machine.js';
import { setQIf } from '../status.js';
import { known } from '../values/expression.js';
import type { Long } from '../values/long.js';
import * as long from '../values/long.js';
import { below, isNegative, negate, select, signedField, type Word } from '../values/word.js';
import { type Decoding, type Encoding, encoding, operation } from './encoding.js';
import { areGeneral, names, PC, readPair, writePair } from './registers.js';

/** Shifts left by `places`, or right if it is negative. */
function plainShift(value: Long, places: Word, signed: boolean): Long {
  const logical = (shift: long.LongOperator, count: Word): Long =>
    long.select(below(count, 64), shift(value, long.unsigned(count)), 0n);
  const back = negate(places);
  const right = signed
    ? long.shiftRightSigned(value, long.unsigned(select(below(back, 64), back, 63)))
    : logical(long.shiftRight, back);
  return long.select(isNegative(places), right, logical(long.shiftLeft, places));
}

/** Shifts left with saturation to `bits`, or right with rounding if `places` is negative. */
function saturatingShift(cpu: Machine, given: bigint, places: number, signed: boolean, bits: number): bigint {
  // As on QEMU, which is the reference: the 48-bit forms take a shift by as many places to leave nothing.
  if (bits === 48 && places <= -bits) return 0n;
  const exact = places >= 0 ? given << BigInt(places) : ((given >> BigInt(-places - 1)) + 1n) >> 1n;
  const limit = 2n ** BigInt(signed ? bits - 1 : bits);
  if (exact >= -limit && exact < limit) return exact;
  setQIf(cpu, 1);
  return exact < 0n ? -limit : limit - 1n;
}

interface Shift {
  readonly name: string;
  readonly signed: boolean;
  readonly direction: 'left' | 'right';
}

interface Amount {
  readonly text: string;
  readonly value: (cpu: Machine) => Word;
}

const byConstant = (imm3: number, imm2: number): Amount => {
  const places = (imm3 << 2) | imm2 || 32;
  return { text: `#${places}`, value: () => places };
};

const byRegister = (Rm: number): Amount => ({
  text: names(Rm),
  value: (cpu) => signedField(cpu.register(Rm), 0, 8),
});

const leftward = (cpu: Machine, { direction }: Shift, amount: Amount): Word =>
  direction === 'left' ? amount.value(cpu) : negate(amount.value(cpu));

function plain(shift: Shift, low: number, high: number, amount: Amount): Decoding {
  return (
    areGeneral(high) &&
    operation(`${shift.name} ${names(low, high)}, ${amount.text}`, (cpu) =>
      writePair(
        cpu,
        low,
        high,
        plainShift(readPair(cpu, low, high), leftward(cpu, shift, amount), shift.signed),
      ),
    )
  );
}

/** With PC as the high register, it shifts the other one alone. */
function saturating(shift: Shift, Rda: number, high: number, amount: Amount, bits = 64): Decoding {
  const { name, signed } = shift;
  const shifted = (cpu: Machine, value: Long, width: number, limit: number): bigint => {
    const given = (signed ? BigInt.asIntN : BigInt.asUintN)(width, known(value));
    return saturatingShift(cpu, given, known(leftward(cpu, shift, amount)), signed, limit);
  };
  if (high === PC) {
    if (!areGeneral(Rda) || bits !== 64) return false;
    return operation(`${name} ${names(Rda)}, ${amount.text}`, (cpu) =>
      cpu.setRegister(Rda, long.low(shifted(cpu, long.signed(cpu.register(Rda)), 32, 32))),
    );
  }
  const low = Rda - 1;
  if (low % 2 !== 0 || !areGeneral(high)) return false;
  return operation(`${name}l ${names(low, high)}, ${amount.text}`, (cpu) =>
    writePair(cpu, low, high, shifted(cpu, readPair(cpu, low, high), 64, bits)),
  );
}

const LSLL: Shift = { name: 'lsll', signed: false, direction: 'left' };
const LSRL: Shift = { name: 'lsrl', signed: false, direction: 'right' };
const ASRL: Shift = { name: 'asrl', signed: true, direction: 'right' };

const SATURATING_BY_CONSTANT: Readonly<Record<string, Shift>> = {
  '00': { name: 'uqshl', signed: false, direction: 'left' },
  '01': { name: 'urshr', signed: false, direction: 'right' },
  10: { name: 'srshr', signed: true, direction: 'right' },
  11: { name: 'sqshl', signed: true, direction: 'left' },
};

const SATURATING_BY_REGISTER: Readonly<Record<string, Shift>> = {
  '00': { name: 'uqrshl', signed: false, direction: 'left' },
  10: { name: 'sqrshr', signed: true, direction: 'right' },
};

export const LONG_SHIFTS: readonly Encoding[] = [
  ...Object.entries({ '00': LSLL, '01': LSRL, 10: ASRL }).map(([type, shift]) =>
    encoding(`111010100101 RdaLo:3 00 imm3 RdaHi:3 1 imm2 ${type}1111`, ({ RdaLo, imm3, RdaHi, imm2 }) =>
      plain(shift, 2 * RdaLo, 2 * RdaHi + 1, byConstant(imm3, imm2)),
    ),
  ),
  ...Object.entries({ '00': LSLL, 10: ASRL }).map(([type, shift]) =>
    encoding(`111010100101 RdaLo:3 0 Rm RdaHi:3 100${type}1101`, ({ RdaLo, Rm, RdaHi }) => {
      const [low, high] = [2 * RdaLo, 2 * RdaHi + 1];
      return areGeneral(Rm) && Rm !== low && Rm !== high && plain(shift, low, high, byRegister(Rm));
    }),
  ),
  ...Object.entries(SATURATING_BY_CONSTANT).map(([type, shift]) =>
    encoding(`111010100101 Rda 0 imm3 RdaHi:3 1 imm2 ${type}1111`, ({ Rda, imm3, RdaHi, imm2 }) =>
      saturating(shift, Rda, 2 * RdaHi + 1, byConstant(imm3, imm2)),
    ),
  ),
  ...Object.entries(SATURATING_BY_REGISTER).map(([type, shift]) =>
    encoding(`111010100101 Rda Rm RdaHi:3 1 sat 0${type}1101`, ({ Rda, Rm, RdaHi, sat }) => {
      const [high, bits] = [2 * RdaHi + 1, sat ? 48 : 64];
      if (!areGeneral(Rm) || Rm === high || Rm === (high === PC ? Rda : Rda - 1)) return false;
      const amount = { ...byRegister(Rm), text: high === PC ? names(Rm) : `#${bits}, ${names(Rm)}` };
      return saturating(shift, Rda, high, amount, bits);
    }),
  ),
];
