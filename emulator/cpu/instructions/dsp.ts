/** Saturation, and arithmetic on the bytes and halves of a register. */
import type { Machine } from '../machine.js';
import { Slot } from '../state.js';
import { setQIf } from '../status.js';
import type { Long } from '../values/long.js';
import * as long from '../values/long.js';
import {
  add,
  and,
  bit,
  clamp,
  isNegative,
  isZero,
  lowBits,
  multiply,
  negate,
  notEqual,
  or,
  select,
  shiftLeft,
  shiftRightSigned,
  signedField,
  subtract,
  unsignedField,
  type Word,
} from '../values/word.js';
import { type Encoding, encoding, operation } from './encoding.js';
import { ASR, LSL, shifted } from './operands.js';
import { areGeneral, names, PC, registerOrZero, SP } from './registers.js';

const BYTES = [0, 1, 2, 3];

function pack(parts: readonly Word[]): Word {
  const width = 32 / parts.length;
  return parts.reduce((all, part, index) => or(all, shiftLeft(and(part, lowBits(width)), index * width)), 0);
}

const saturate = (value: Word, bits: number, U: number): Word =>
  U ? clamp(value, 0, lowBits(bits)) : clamp(value, ~lowBits(bits - 1), lowBits(bits - 1));

function saturateSettingQ(cpu: Machine, value: Word, bits: number, U: number): Word {
  const result = saturate(value, bits, U);
  setQIf(cpu, notEqual(result, value));
  return result;
}

function saturateToWord(cpu: Machine, value: Long): Long {
  const result = long.maximum(long.minimum(value, 2n ** 31n - 1n), -(2n ** 31n));
  setQIf(cpu, long.notEqual(result, value));
  return result;
}

/** `signs` has what is done to each part, from the lowest. The exchanging forms pair each half with the other. */
const PARALLEL = {
  '000': { name: 'add8', signs: '++++', exchanges: false },
  '001': { name: 'add16', signs: '++', exchanges: false },
  '010': { name: 'asx', signs: '-+', exchanges: true },
  100: { name: 'sub8', signs: '----', exchanges: false },
  101: { name: 'sub16', signs: '--', exchanges: false },
  110: { name: 'sax', signs: '+-', exchanges: true },
};

const parallel = Object.entries(PARALLEL).map(([op, { name, signs, exchanges }]) =>
  encoding(`111110101${op} Rn 1111 Rd 0 U H S Rm`, ({ Rn, Rd, U, H, S, Rm }) => {
    const prefix = ['s', 'q', 'sh', undefined, 'u', 'uq', 'uh'][(U << 2) | (H << 1) | S];
    if (!prefix || !areGeneral(Rd, Rn, Rm)) return false;
    const width = 32 / signs.length;
    const field = U ? unsignedField : signedField;
    return operation(`${prefix}${name} ${names(Rd, Rn, Rm)}`, (cpu) => {
      const results = [...signs].map((sign, index) => {
        const second = field(cpu.register(Rm), (exchanges ? 1 - index : index) * width, width);
        return (sign === '+' ? add : subtract)(field(cpu.register(Rn), index * width, width), second);
      });
      if (S) return cpu.setRegister(Rd, pack(results.map((result) => saturate(result, width, U))));
      if (H) return cpu.setRegister(Rd, pack(results.map((result) => shiftRightSigned(result, 1))));
      const flags = results.map((result, index) => {
        const isSet = U && signs[index] === '+' ? bit(result, width) : isZero(isNegative(result));
        return multiply(isSet, lowBits(width / 8) << ((index * width) / 8));
      });
      cpu.set(
        Slot.GE,
        flags.reduce((all, flag) => or(all, flag)),
      );
      cpu.setRegister(Rd, pack(results));
    });
  }),
);

export const DSP: readonly Encoding[] = [
  ...parallel,
  encoding('11110011 U 0 sh 0 Rn 0 imm3 Rd imm2 0 sat_imm:5', ({ U, sh, Rn, imm3, Rd, imm2, sat_imm }) => {
    const amount = (imm3 << 2) | imm2;
    const source = shifted(Rn, sh ? ASR : LSL, amount);
    const bits = U ? sat_imm : sat_imm + 1;
    if (!areGeneral(Rd, Rn) || (sh && amount === 0)) return false;
    return operation(`${U ? 'u' : 's'}sat ${names(Rd)}, #${bits}, ${source.text}`, (cpu) =>
      cpu.setRegister(Rd, saturateSettingQ(cpu, source.value(cpu), bits, U)),
    );
  }),
  encoding('11110011 U 010 Rn 0000 Rd 0000 sat_imm:4', ({ U, Rn, Rd, sat_imm }) => {
    const bits = U ? sat_imm : sat_imm + 1;
    if (!areGeneral(Rd, Rn)) return false;
    return operation(`${U ? 'u' : 's'}sat16 ${names(Rd)}, #${bits}, ${names(Rn)}`, (cpu) => {
      const halves = [0, 16].map((position) => signedField(cpu.register(Rn), position, 16));
      cpu.setRegister(Rd, pack(halves.map((half) => saturateSettingQ(cpu, half, bits, U))));
    });
  }),
  encoding('111110101000 Rn 1111 Rd 10 op doubles Rm', ({ Rn, Rd, op, doubles, Rm }) => {
    if (!areGeneral(Rd, Rn, Rm)) return false;
    return operation(`q${doubles ? 'd' : ''}${op ? 'sub' : 'add'} ${names(Rd, Rm, Rn)}`, (cpu) => {
      const given = long.signed(cpu.register(Rn));
      const second = doubles ? saturateToWord(cpu, long.add(given, given)) : given;
      const result = (op ? long.subtract : long.add)(long.signed(cpu.register(Rm)), second);
      cpu.setRegister(Rd, long.low(saturateToWord(cpu, result)));
    });
  }),
  encoding('111110101010 Rn 1111 Rd 1000 Rm', ({ Rn, Rd, Rm }) => {
    if (!areGeneral(Rd, Rn, Rm)) return false;
    return operation(`sel ${names(Rd, Rn, Rm)}`, (cpu) => {
      const sources = BYTES.map((byte) =>
        select(bit(cpu.get(Slot.GE), byte), cpu.register(Rn), cpu.register(Rm)),
      );
      cpu.setRegister(Rd, pack(sources.map((source, byte) => unsignedField(source, 8 * byte, 8))));
    });
  }),
  encoding('111110110111 Rn Ra Rd 0000 Rm', ({ Rn, Ra, Rd, Rm }) => {
    if (!areGeneral(Rd, Rn, Rm) || Ra === SP) return false;
    return operation(Ra === PC ? `usad8 ${names(Rd, Rn, Rm)}` : `usada8 ${names(Rd, Rn, Rm, Ra)}`, (cpu) => {
      const distances = BYTES.map((byte) => {
        const part = (index: number): Word => unsignedField(cpu.register(index), 8 * byte, 8);
        const difference = subtract(part(Rn), part(Rm));
        return select(isNegative(difference), negate(difference), difference);
      });
      cpu.setRegister(
        Rd,
        distances.reduce((sum, next) => add(sum, next), registerOrZero(cpu, Ra)),
      );
    });
  }),
];
