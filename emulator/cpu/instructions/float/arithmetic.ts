/** The FPU's arithmetic, compares and selects, in half, single and double precision. */
import { DIRECTED_ROUNDINGS, type FloatFormat } from '../../float/formats.js';
import { Fpu } from '../../float/fpu.js';
import { Slot } from '../../state.js';
import { CONDITIONS, conditionHolds } from '../../status.js';
import type { Long } from '../../values/long.js';
import * as long from '../../values/long.js';
import { shiftLeft } from '../../values/word.js';
import { binaryDigits, type Encoding, encoding, signExtend } from '../encoding.js';
import { FloatRegister, FORMATS, onRegisters } from './registers.js';

const DIVISION_CYCLES = 8;

/** `opcode` is bits 28 and 23, 21 and 20, and 6. */
function dyadic(
  opcode: string,
  name: string,
  compute: (fpu: Fpu, n: Long, m: Long, d: Long) => Long,
  cycles = 1,
): Encoding {
  const [top, high, middle, op] = opcode.split(' ');
  return encoding(
    `111${top}1110${high} D ${middle} Vn Vd 10 size N ${op} M 0 Vm`,
    ({ D, Vn, Vd, size, N, M, Vm }) => {
      const format = FORMATS[size];
      if (!format) return false;
      const [d, n, m] = [
        new FloatRegister(format, Vd, D),
        new FloatRegister(format, Vn, N),
        new FloatRegister(format, Vm, M),
      ];
      return onRegisters(
        `${name}.${format.name}`,
        [d, n, m],
        (cpu) => d.write(cpu, compute(Fpu.scalar(cpu, format), n.read(cpu), m.read(cpu), d.read(cpu))),
        { cycles },
      );
    },
  );
}

/** `opcode` is bit 28, bits 19 to 16, and bit 7. */
function monadic(opcode: string, name: string, compute: (fpu: Fpu, m: Long) => Long, cycles = 1): Encoding {
  const [top, middle, op] = opcode.split(' ');
  return encoding(`111${top}11101 D 11${middle} Vd 10 size ${op}1 M 0 Vm`, ({ D, Vd, size, M, Vm }) => {
    const format = FORMATS[size];
    if (!format || (name === 'vmov' && format.bits === 16)) return false;
    const [d, m] = [new FloatRegister(format, Vd, D), new FloatRegister(format, Vm, M)];
    return onRegisters(
      `${name}.${format.name}`,
      [d, m],
      (cpu) => d.write(cpu, compute(Fpu.scalar(cpu, format), m.read(cpu))),
      { cycles },
    );
  });
}

/** Eight bits hold a sign, an exponent from -3 to 4, and four bits of fraction. */
export function expandFloatConstant(imm8: number, format: FloatFormat): { bits: bigint; value: number } {
  const [negative, exponent, fraction] = [imm8 >> 7, signExtend(imm8 >> 4, 3) + 1, imm8 % 16];
  const magnitude =
    BigInt(((exponent + 1 - format.leastExponent) << 4) | fraction) << BigInt(format.fractionBits - 4);
  return {
    bits: magnitude | (negative ? format.signBit : 0n),
    value: (negative ? -1 : 1) * (1 + fraction / 16) * 2 ** exponent,
  };
}

const SELECT_CONDITIONS = ['eq', 'vs', 'ge', 'gt'];

export const FLOAT_ARITHMETIC: readonly Encoding[] = [
  dyadic('0 0 00 0', 'vmla', (fpu, n, m, d) => fpu.add(d, fpu.multiply(n, m))),
  dyadic('0 0 00 1', 'vmls', (fpu, n, m, d) => fpu.add(d, fpu.negate(fpu.multiply(n, m)))),
  dyadic('0 0 01 0', 'vnmls', (fpu, n, m, d) => fpu.add(fpu.negate(d), fpu.multiply(n, m))),
  dyadic('0 0 01 1', 'vnmla', (fpu, n, m, d) => fpu.add(fpu.negate(d), fpu.negate(fpu.multiply(n, m)))),
  dyadic('0 0 10 0', 'vmul', (fpu, n, m) => fpu.multiply(n, m)),
  dyadic('0 0 10 1', 'vnmul', (fpu, n, m) => fpu.negate(fpu.multiply(n, m))),
  dyadic('0 0 11 0', 'vadd', (fpu, n, m) => fpu.add(n, m)),
  dyadic('0 0 11 1', 'vsub', (fpu, n, m) => fpu.subtract(n, m)),
  dyadic('0 1 00 0', 'vdiv', (fpu, n, m) => fpu.divide(n, m), DIVISION_CYCLES),
  dyadic('0 1 01 0', 'vfnms', (fpu, n, m, d) => fpu.multiplyAdd(fpu.negate(d), n, m)),
  dyadic('0 1 01 1', 'vfnma', (fpu, n, m, d) => fpu.multiplyAdd(fpu.negate(d), fpu.negate(n), m)),
  dyadic('0 1 10 0', 'vfma', (fpu, n, m, d) => fpu.multiplyAdd(d, n, m)),
  dyadic('0 1 10 1', 'vfms', (fpu, n, m, d) => fpu.multiplyAdd(d, fpu.negate(n), m)),
  dyadic('1 1 00 0', 'vmaxnm', (fpu, n, m) => fpu.extreme(n, m, true)),
  dyadic('1 1 00 1', 'vminnm', (fpu, n, m) => fpu.extreme(n, m, false)),

  monadic('0 0000 0', 'vmov', (_, m) => m),
  monadic('0 0000 1', 'vabs', (fpu, m) => fpu.absolute(m)),
  monadic('0 0001 0', 'vneg', (fpu, m) => fpu.negate(m)),
  monadic('0 0001 1', 'vsqrt', (fpu, m) => fpu.squareRoot(m), DIVISION_CYCLES),
  monadic('0 0110 0', 'vrintr', (fpu, m) => fpu.roundToInteger(m)),
  monadic('0 0110 1', 'vrintz', (fpu, m) => fpu.roundToInteger(m, 'zero')),
  monadic('0 0111 0', 'vrintx', (fpu, m) => fpu.roundToInteger(m, undefined, true)),
  ...DIRECTED_ROUNDINGS.map(({ letter, rounding }, RM) =>
    monadic(`1 10${binaryDigits(RM, 2)} 0`, `vrint${letter}`, (fpu, m) => fpu.roundToInteger(m, rounding)),
  ),

  encoding('111011101 D 11 imm4H:4 Vd 10 size 0000 imm4L:4', ({ D, imm4H, Vd, size, imm4L }) => {
    const format = FORMATS[size];
    if (!format) return false;
    const d = new FloatRegister(format, Vd, D);
    const { bits, value } = expandFloatConstant((imm4H << 4) | imm4L, format);
    return onRegisters(`vmov.${format.name}`, [d], (cpu) => d.write(cpu, bits), { suffix: `, #${value}` });
  }),
  encoding('111011101 D 11010 zero Vd 10 size E 1 M 0 Vm', ({ D, zero, Vd, size, E, M, Vm }) => {
    const format = FORMATS[size];
    if (!format || (zero && (M || Vm))) return false;
    const [d, m] = [new FloatRegister(format, Vd, D), new FloatRegister(format, Vm, M)];
    return onRegisters(
      `vcmp${E ? 'e' : ''}.${format.name}`,
      zero ? [d] : [d, m],
      (cpu) => {
        const order = Fpu.scalar(cpu, format).compare(d.read(cpu), zero ? 0n : m.read(cpu), E === 1);
        cpu.set(Slot.FP_NZCV, shiftLeft(order, 28));
      },
      { suffix: zero ? ', #0' : '' },
    );
  }),
  encoding('111111100 D cc:2 Vn Vd 10 size N 0 M 0 Vm', ({ D, cc, Vn, Vd, size, N, M, Vm }) => {
    const format = FORMATS[size];
    if (!format) return false;
    const [d, n, m] = [
      new FloatRegister(format, Vd, D),
      new FloatRegister(format, Vn, N),
      new FloatRegister(format, Vm, M),
    ];
    const condition = CONDITIONS.indexOf(`${SELECT_CONDITIONS[cc]}`);
    return onRegisters(`vsel${SELECT_CONDITIONS[cc]}.${format.name}`, [d, n, m], (cpu) =>
      d.write(cpu, long.select(conditionHolds(cpu, condition), n.read(cpu), m.read(cpu))),
    );
  }),
];
