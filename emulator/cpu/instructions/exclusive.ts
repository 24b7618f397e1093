/** Exclusive, acquire and release accesses. With one core and no reordering, the last two only need alignment. */
import type { AccessSize } from '../bus.js';
import { NO_ADDRESS, Slot } from '../state.js';
import { equal, isZero } from '../values/word.js';
import { type AddressingMode, byOffset } from './addressing.js';
import { type Decoding, type Encoding, encoding, operation } from './encoding.js';
import { areGeneral, names, PC } from './registers.js';

const SUFFIXES = ['b', 'h', ''];

function load(name: string, size: number, Rt: number, mode: AddressingMode, isExclusive: boolean): Decoding {
  if (size > 2 || !areGeneral(Rt) || mode.base === PC) return false;
  const bytes = (1 << size) as AccessSize;
  return operation(`${name}${SUFFIXES[size]} ${names(Rt)}, ${mode.text}`, (cpu) =>
    mode.access(cpu, (address) => {
      cpu.requireAlignment(address, bytes);
      cpu.setRegister(Rt, cpu.load(address, bytes));
      if (isExclusive) cpu.set(Slot.EXCLUSIVE, address);
    }),
  );
}

function storeExclusive(name: string, size: number, Rd: number, Rt: number, mode: AddressingMode): Decoding {
  if (size > 2 || !areGeneral(Rd, Rt) || mode.base === PC || Rd === Rt || Rd === mode.base) return false;
  const bytes = (1 << size) as AccessSize;
  return operation(`${name}${SUFFIXES[size]} ${names(Rd, Rt)}, ${mode.text}`, (cpu) =>
    mode.access(cpu, (address) => {
      const held = cpu.get(Slot.EXCLUSIVE);
      const fails = cpu.rarely(equal(held, NO_ADDRESS)) || cpu.rarely(isZero(equal(held, address)));
      if (!fails) {
        cpu.requireAlignment(address, bytes);
        cpu.store(address, bytes, cpu.register(Rt));
      }
      cpu.setRegister(Rd, Number(fails));
      cpu.set(Slot.EXCLUSIVE, NO_ADDRESS);
    }),
  );
}

export const EXCLUSIVE: readonly Encoding[] = [
  encoding('111010000101 Rn Rt 1111 imm8', ({ Rn, Rt, imm8 }) =>
    load('ldrex', 2, Rt, byOffset(Rn, 4 * imm8), true),
  ),
  encoding('111010000100 Rn Rt Rd imm8', ({ Rn, Rt, Rd, imm8 }) =>
    storeExclusive('strex', 2, Rd, Rt, byOffset(Rn, 4 * imm8)),
  ),
  encoding('111010001101 Rn Rt 1111 010 size:1 1111', ({ Rn, Rt, size }) =>
    load('ldrex', size, Rt, byOffset(Rn, 0), true),
  ),
  encoding('111010001100 Rn Rt 1111 010 size:1 Rd', ({ Rn, Rt, size, Rd }) =>
    storeExclusive('strex', size, Rd, Rt, byOffset(Rn, 0)),
  ),
  encoding('111010001101 Rn Rt 1111 1 ex size 1111', ({ Rn, Rt, ex, size }) =>
    load(ex ? 'ldaex' : 'lda', size, Rt, byOffset(Rn, 0), ex === 1),
  ),
  encoding('111010001100 Rn Rt 1111 11 size Rd', ({ Rn, Rt, size, Rd }) =>
    storeExclusive('stlex', size, Rd, Rt, byOffset(Rn, 0)),
  ),
  encoding('111010001100 Rn Rt 1111 10 size 1111', ({ Rn, Rt, size }) => {
    if (size > 2 || !areGeneral(Rt) || Rn === PC) return false;
    const bytes = (1 << size) as AccessSize;
    return operation(`stl${SUFFIXES[size]} ${names(Rt)}, [${names(Rn)}]`, (cpu) => {
      cpu.requireAlignment(cpu.register(Rn), bytes);
      cpu.store(cpu.register(Rn), bytes, cpu.register(Rt));
    });
  }),
  encoding('1111001110111111 1000111100101111', () =>
    operation('clrex', (cpu) => cpu.set(Slot.EXCLUSIVE, NO_ADDRESS)),
  ),
];
