/** The FPU's conversions: between formats, and to and from integers and fixed point. */
import {
  DIRECTED_ROUNDINGS,
  DOUBLE,
  type FixedFormat,
  type FloatFormat,
  HALF,
  nameOfFixed,
  type Rounding,
  SINGLE,
} from '../../float/formats.js';
import { Fpu } from '../../float/fpu.js';
import * as long from '../../values/long.js';
import { lowBits, merge, shiftLeft, signedField, unsignedField } from '../../values/word.js';
import { binaryDigits, type Decoding, type Encoding, encoding } from '../encoding.js';
import { FloatRegister, FORMATS, onRegisters } from './registers.js';

const integer = (signed: number): FixedFormat => ({ bits: 32, signed: signed === 1, fractionBits: 0 });

interface ConversionFields {
  readonly D: number;
  readonly Vd: number;
  readonly M: number;
  readonly Vm: number;
}

function toInteger(
  name: string,
  from: FloatFormat | undefined,
  to: FixedFormat,
  { D, Vd, M, Vm }: ConversionFields,
  rounding?: Rounding,
): Decoding {
  if (!from) return false;
  const [d, m] = [new FloatRegister(SINGLE, Vd, D), new FloatRegister(from, Vm, M)];
  return onRegisters(`${name}.${nameOfFixed(to)}.${from.name}`, [d, m], (cpu) =>
    d.write(cpu, Fpu.scalar(cpu, from).toFixed(m.read(cpu), to, rounding)),
  );
}

export const FLOAT_CONVERSIONS: readonly Encoding[] = [
  encoding('111011101 D 11001 toHalf Vd 101 sz T 1 M 0 Vm', ({ D, toHalf, Vd, sz, T, M, Vm }) => {
    const wide = sz ? DOUBLE : SINGLE;
    const name = T ? 'vcvtt' : 'vcvtb';
    const [d, m] = [
      new FloatRegister(toHalf ? SINGLE : wide, Vd, D),
      new FloatRegister(toHalf ? wide : SINGLE, Vm, M),
    ];
    if (!toHalf) {
      return onRegisters(`${name}.${wide.name}.f16`, [d, m], (cpu) => {
        const half = long.unsigned(unsignedField(long.low(m.read(cpu)), 16 * T, 16));
        d.write(cpu, Fpu.scalar(cpu, HALF).convert(half, wide));
      });
    }
    return onRegisters(`${name}.f16.${wide.name}`, [d, m], (cpu) => {
      const half = shiftLeft(long.low(Fpu.scalar(cpu, wide).convert(m.read(cpu), HALF)), 16 * T);
      d.write(cpu, long.unsigned(merge(lowBits(16) << (16 * T), half, long.low(d.read(cpu)))));
    });
  }),
  encoding('111011101 D 110111 Vd 101 sz 11 M 0 Vm', ({ D, Vd, sz, M, Vm }) => {
    const [from, to] = sz ? [DOUBLE, SINGLE] : [SINGLE, DOUBLE];
    const [d, m] = [new FloatRegister(to, Vd, D), new FloatRegister(from, Vm, M)];
    return onRegisters(`vcvt.${to.name}.${from.name}`, [d, m], (cpu) =>
      d.write(cpu, Fpu.scalar(cpu, from).convert(m.read(cpu), to)),
    );
  }),
  encoding('111011101 D 111000 Vd 10 size signed 1 M 0 Vm', ({ D, Vd, size, signed, M, Vm }) => {
    const format = FORMATS[size];
    if (!format) return false;
    const [d, m] = [new FloatRegister(format, Vd, D), new FloatRegister(SINGLE, Vm, M)];
    return onRegisters(`vcvt.${format.name}.${nameOfFixed(integer(signed))}`, [d, m], (cpu) => {
      const value = (signed ? long.signed : long.unsigned)(long.low(m.read(cpu)));
      d.write(cpu, Fpu.scalar(cpu, format).fromFixed(value, 0));
    });
  }),
  encoding('111011101 D 11110 signed Vd 10 size truncates 1 M 0 Vm', (fields) => {
    const { size, signed, truncates } = fields;
    return toInteger(
      truncates ? 'vcvt' : 'vcvtr',
      FORMATS[size],
      integer(signed),
      fields,
      truncates ? 'zero' : undefined,
    );
  }),
  ...DIRECTED_ROUNDINGS.map(({ letter, rounding }, RM) =>
    encoding(`111111101 D 1111${binaryDigits(RM, 2)} Vd 10 size signed 1 M 0 Vm`, (fields) =>
      toInteger(`vcvt${letter}`, FORMATS[fields.size], integer(fields.signed), fields, rounding),
    ),
  ),
  encoding(
    '111011101 D 111 toFixed 1 U Vd 10 size sx 1 i 0 imm4',
    ({ D, toFixed, U, Vd, size, sx, i, imm4 }) => {
      const format = FORMATS[size];
      const bits = sx ? 32 : 16;
      const fixed = { bits, signed: !U, fractionBits: bits - ((imm4 << 1) | i) };
      if (!format || fixed.fractionBits < 0) return false;
      const d = new FloatRegister(format, Vd, D);
      const whole = new FloatRegister(format === DOUBLE ? DOUBLE : SINGLE, Vd, D);
      const types = [format.name, nameOfFixed(fixed)];
      return onRegisters(
        `vcvt.${(toFixed ? types.reverse() : types).join('.')}`,
        [d, d],
        (cpu) => {
          const fpu = Fpu.scalar(cpu, format);
          if (toFixed) return whole.write(cpu, fpu.toFixed(d.read(cpu), fixed, 'zero'));
          const word = long.low(whole.read(cpu));
          const value = U
            ? long.unsigned(unsignedField(word, 0, bits))
            : long.signed(signedField(word, 0, bits));
          d.write(cpu, fpu.fromFixed(value, fixed.fractionBits, 'nearest'));
        },
        { suffix: `, #${fixed.fractionBits}` },
      );
    },
  ),
];
