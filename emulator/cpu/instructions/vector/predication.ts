/** Which bytes of a vector an instruction acts on: those that its VPT block and the tail of its loop both allow. */
import type { Machine } from '../../machine.js';
import { NO_TAIL_PREDICATION, Slot } from '../../state.js';
import { ALL_BYTES, merge, VECTOR_BYTES, type Vector } from '../../values/vector.js';
import {
  and,
  below,
  or,
  select,
  shiftLeft,
  shiftRight,
  subtract,
  type Word,
  xor,
} from '../../values/word.js';
import type { Operation } from '../encoding.js';
import { withFpu } from '../float/registers.js';
import { LR } from '../registers.js';

/** A Cortex-M85 does two of a vector's four beats in a cycle. */
const VECTOR_CYCLES = 2;

/** VPR has a mask for each half of a vector. Its top bit says that P0 is to be inverted for the next instruction. */
const HALVES = [
  { bytes: 0x00ff, position: 0 },
  { bytes: 0xff00, position: 4 },
];
const MASK_BITS = 0b1111;
const LAST_IN_BLOCK = 0b1000;

/** The predicate of the first `count` lanes of 2 to the `size` bytes. */
export function firstLanes(count: Word, size: Word): Word {
  const isPartial = below(count, shiftRight(VECTOR_BYTES, size));
  return select(isPartial, subtract(shiftLeft(1, shiftLeft(count, size)), 1), ALL_BYTES);
}

function predicateUnder(cpu: Machine, masks: number): Word {
  const size = cpu.usually(Slot.LTPSIZE);
  const tail = size < NO_TAIL_PREDICATION ? firstLanes(cpu.register(LR), size) : ALL_BYTES;
  if (masks === 0) return tail;
  const free = HALVES.reduce(
    (all, { bytes, position }) => ((masks >> position) & MASK_BITS ? all : all | bytes),
    0,
  );
  return and(tail, or(cpu.get(Slot.P0), free));
}

function advanceBlock(cpu: Machine, masks: number): void {
  let [inverted, next] = [0, 0];
  for (const { bytes, position } of HALVES) {
    const mask = (masks >> position) & MASK_BITS;
    if (mask > LAST_IN_BLOCK) inverted |= bytes;
    next |= ((mask << 1) & MASK_BITS) << position;
  }
  if (inverted) cpu.set(Slot.P0, xor(cpu.get(Slot.P0), inverted));
  cpu.set(Slot.VPT_MASK, next);
}

export const startBlock = (cpu: Machine, mask: number): void => cpu.set(Slot.VPT_MASK, mask | (mask << 4));

/** An operation that counts as one instruction of a VPT block. */
export function predicated(text: string, run: (cpu: Machine, predicate: Word) => void): Operation {
  return withFpu(
    text,
    (cpu) => {
      const masks = cpu.usually(Slot.VPT_MASK);
      run(cpu, predicateUnder(cpu, masks));
      if (masks !== 0) advanceBlock(cpu, masks);
    },
    VECTOR_CYCLES,
  );
}

export const writeActive = (cpu: Machine, Qd: number, predicate: Word, value: Vector): void =>
  cpu.setVector(Qd, merge(predicate, value, cpu.vector(Qd)));

/** An operation whose result goes to the active bytes of `Qd`. */
export const toVector = (
  text: string,
  Qd: number,
  result: (cpu: Machine, predicate: Word) => Vector,
): Operation => predicated(text, (cpu, predicate) => writeActive(cpu, Qd, predicate, result(cpu, predicate)));
