/** Moves between the FPU's registers and the core's, and loads and stores of them. */
import { UNIMPLEMENTED } from '../../faults.js';
import { DOUBLE, HALF, SINGLE } from '../../float/formats.js';
import type { Machine } from '../../machine.js';
import { Slot } from '../../state.js';
import { FPSCR, readFpscr, readVpr, setNZCV, writeFpscr, writeVpr } from '../../status.js';
import * as long from '../../values/long.js';
import { and, lowBits, merge, shiftLeft, unsignedField, type Word } from '../../values/word.js';
import { type AddressingMode, byOffset, byRun, cyclesToMove } from '../addressing.js';
import { type Decoding, type Encoding, encoding, operation } from '../encoding.js';
import { areGeneral, names, PC, readPair, SP, writePair } from '../registers.js';
import { FloatRegister, FORMATS, onRegisters, withFpu } from './registers.js';

const SINGLE_COUNT = 32;

/** A run of registers, as the singles that it covers. */
interface RegisterRun {
  readonly names: readonly string[];
  readonly slots: readonly number[];
}

function runOf(first: FloatRegister, words: number): RegisterRun | undefined {
  const wordsEach = first.format === DOUBLE ? 2 : 1;
  const start = first.index * wordsEach;
  if (words % wordsEach !== 0 || start + words > SINGLE_COUNT) return undefined;
  return {
    names: Array.from({ length: words / wordsEach }, (_, index) => `${`${first}`[0]}${first.index + index}`),
    slots: Array.from({ length: words }, (_, index) => Slot.S0 + start + index),
  };
}

function moveWords(text: string, L: number, slots: readonly number[], mode: AddressingMode): Decoding {
  const load = (cpu: Machine): void => {
    const words = mode.access(cpu, (address) => cpu.loadWords(address, slots.length));
    for (const [index, word] of words.entries()) cpu.set(slots[index] as number, word);
  };
  const store = (cpu: Machine): void =>
    mode.access(cpu, (address) =>
      cpu.storeWords(
        address,
        slots.map((slot) => cpu.get(slot)),
      ),
    );
  return slots.length > 0 && withFpu(text, L ? load : store, cyclesToMove(slots.length));
}

/** A double is set whole, since compiled code would stall on reading it back from two stores. */
function moveOne(L: number, d: FloatRegister, mode: AddressingMode): Decoding {
  const text = `${L ? 'vldr' : 'vstr'}${d.format === HALF ? '.16' : ''} ${d}, ${mode.text}`;
  if (!d.exists) return false;
  if (d.format === HALF) {
    return withFpu(text, (cpu) =>
      mode.access(cpu, (address) => {
        cpu.requireAlignment(address, 2);
        if (L) d.write(cpu, long.unsigned(cpu.load(address, 2)));
        else cpu.store(address, 2, long.low(d.read(cpu)));
      }),
    );
  }
  if (!L || d.format === SINGLE) return moveWords(text, L, runOf(d, d.format.bits / 32)?.slots ?? [], mode);
  return withFpu(text, (cpu) => {
    const [lower = 0, upper = 0] = mode.access(cpu, (address) => cpu.loadWords(address, 2));
    d.write(cpu, long.join(lower, upper));
  });
}

interface StatusRegister {
  readonly name: string;
  readonly read: (cpu: Machine) => Word;
  readonly write: (cpu: Machine, value: Word) => void;
  readonly isPrivileged?: boolean;
}

/** Unprivileged code's access to a privileged register does nothing. */
function ifAllowed(cpu: Machine, status: StatusRegister, access: () => void): void {
  if (!status.isPrivileged || cpu.usually(Slot.IS_PRIVILEGED)) access();
}

const forNonSecure = (name: string): StatusRegister => {
  const refuse = (): never => {
    throw UNIMPLEMENTED;
  };
  return { name, read: refuse, write: refuse };
};

const STATUS_REGISTERS: Readonly<Record<number, StatusRegister>> = {
  1: { name: 'fpscr', read: readFpscr, write: writeFpscr },
  2: {
    name: 'fpscr_nzcvqc',
    read: (cpu) => and(readFpscr(cpu), FPSCR.NZCV | FPSCR.QC),
    write(cpu, value) {
      cpu.set(Slot.FP_NZCV, and(value, FPSCR.NZCV));
      cpu.set(Slot.FP_FLAGS, merge(FPSCR.QC, value, cpu.get(Slot.FP_FLAGS)));
    },
  },
  12: { name: 'vpr', read: readVpr, write: writeVpr, isPrivileged: true },
  13: {
    name: 'p0',
    read: (cpu) => cpu.get(Slot.P0),
    write: (cpu, value) => cpu.set(Slot.P0, unsignedField(value, 0, 16)),
  },
  14: forNonSecure('fpcxtns'),
  15: forNonSecure('fpcxts'),
};

const MOVES: Encoding[] = [
  encoding('11101110000 toCore Vn Rt 10 size N 0010000', ({ toCore, Vn, Rt, size, N }) => {
    const format = FORMATS[size];
    if (!format || format === DOUBLE || !areGeneral(Rt)) return false;
    const n = new FloatRegister(format, Vn, N);
    const name = format === HALF ? 'vmov.f16' : 'vmov';
    if (toCore)
      return withFpu(`${name} ${names(Rt)}, ${n}`, (cpu) => cpu.setRegister(Rt, long.low(n.read(cpu))));
    return withFpu(`${name} ${n}, ${names(Rt)}`, (cpu) => n.write(cpu, long.unsigned(cpu.register(Rt))));
  }),
  encoding('11101100010 toCore Rt2 Rt 101 sz 00 M 1 Vm', ({ toCore, Rt2, Rt, sz, M, Vm }) => {
    const m = new FloatRegister(sz ? DOUBLE : SINGLE, Vm, M);
    const run = runOf(m, 2);
    if (!run || !areGeneral(Rt, Rt2) || (toCore && Rt === Rt2)) return false;
    const operands = [run.names.join(', '), names(Rt, Rt2)];
    const [lower = 0, upper = 0] = run.slots;
    return withFpu(`vmov ${(toCore ? operands.reverse() : operands).join(', ')}`, (cpu) => {
      if (toCore) return writePair(cpu, Rt, Rt2, long.join(cpu.get(lower), cpu.get(upper)));
      if (sz) return m.write(cpu, readPair(cpu, Rt, Rt2));
      cpu.set(lower, cpu.register(Rt));
      cpu.set(upper, cpu.register(Rt2));
    });
  }),
  encoding('111111101 D 110000 Vd 1010 inserts 1 M 0 Vm', ({ D, Vd, inserts, M, Vm }) => {
    const [d, m] = [new FloatRegister(SINGLE, Vd, D), new FloatRegister(SINGLE, Vm, M)];
    return onRegisters(inserts ? 'vins.f16' : 'vmovx.f16', [d, m], (cpu) => {
      const source = long.low(m.read(cpu));
      const result = inserts
        ? merge(lowBits(16), long.low(d.read(cpu)), shiftLeft(source, 16))
        : unsignedField(source, 16, 16);
      d.write(cpu, long.unsigned(result));
    });
  }),
  encoding('11101110111 toCore reg:4 Rt 101000010000', ({ toCore, reg, Rt }) => {
    const status = STATUS_REGISTERS[reg];
    if (toCore && reg === 1 && Rt === PC)
      return withFpu('vmrs APSR_nzcv, fpscr', (cpu) => setNZCV(cpu, cpu.get(Slot.FP_NZCV)));
    if (!status || !areGeneral(Rt)) return false;
    if (toCore)
      return withFpu(`vmrs ${names(Rt)}, ${status.name}`, (cpu) =>
        ifAllowed(cpu, status, () => cpu.setRegister(Rt, status.read(cpu))),
      );
    return withFpu(`vmsr ${status.name}, ${names(Rt)}`, (cpu) =>
      ifAllowed(cpu, status, () => status.write(cpu, cpu.register(Rt))),
    );
  }),
  encoding('111011001 D 011111 Vd 101 sz imm8', ({ D, Vd, sz, imm8 }) => {
    const run = runOf(new FloatRegister(sz ? DOUBLE : SINGLE, Vd, D), imm8);
    if (!run) return false;
    return withFpu(`vscclrm {${[...run.names, 'vpr'].join(', ')}}`, (cpu) => {
      for (const slot of run.slots) cpu.set(slot, 0);
      writeVpr(cpu, 0);
    });
  }),
];

const LOADS_AND_STORES: Encoding[] = [
  encoding('11101101 U D 0 L Rn Vd 10 size imm8', ({ U, D, L, Rn, Vd, size, imm8 }) => {
    const format = FORMATS[size];
    if (!format || (Rn === PC && !L)) return false;
    return moveOne(
      L,
      new FloatRegister(format, Vd, D),
      byOffset(Rn, imm8 * (format === HALF ? 2 : 4), { P: 1, U, W: 0 }),
    );
  }),
  encoding('1110110 P U D W L Rn Vd 101 sz imm8', ({ P, U, D, W, L, Rn, Vd, sz, imm8 }) => {
    // An odd count of words for doubles is the old FLDMX or FSTMX, which leave a word spare.
    const spare = sz * (imm8 % 2);
    const run = runOf(new FloatRegister(sz ? DOUBLE : SINGLE, Vd, D), imm8 - spare);
    if (!run || P === U || (P && !W) || Rn === PC) return false;
    const mode = byRun(Rn, imm8, U, W);
    const name = `${L ? 'ldm' : 'stm'}${U ? 'ia' : 'db'}`;
    const isStack = Rn === SP && W && U === L && !spare;
    const head = isStack ? ['vpush', 'vpop'][L] : `${spare ? `f${name}x` : `v${name}`} ${mode.text},`;
    return moveWords(`${head} {${run.names.join(', ')}}`, L, run.slots, mode);
  }),
  encoding('1110110 P U regh W L Rn regl:3 011111 imm7', (fields) => {
    const { P, regh, W, L, Rn, regl, imm7 } = fields;
    const status = STATUS_REGISTERS[(regh << 3) | regl];
    if (!status || !(P || W) || Rn === PC) return false;
    const mode = byOffset(Rn, 4 * imm7, fields);
    return withFpu(`${L ? 'vldr' : 'vstr'} ${status.name}, ${mode.text}`, (cpu) =>
      mode.access(cpu, (address) =>
        ifAllowed(cpu, status, () => {
          if (L) status.write(cpu, cpu.loadWords(address, 1)[0] as Word);
          else cpu.storeWords(address, [status.read(cpu)]);
        }),
      ),
    );
  }),
  // These two save the FPU's registers around a call into the Non-secure state.
  encoding('11101100001 L Rn 00001010 x0000000', ({ L, Rn }) =>
    operation(`${L ? 'vlldm' : 'vlstm'} ${names(Rn)}`, () => {
      throw UNIMPLEMENTED;
    }),
  ),
];

export const FLOAT_TRANSFERS: readonly Encoding[] = [...MOVES, ...LOADS_AND_STORES];
