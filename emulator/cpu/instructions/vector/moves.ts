/** Helium's constants, moves of lanes, reversals and counters. */
import { SINGLE } from '../../float/formats.js';
import type { Machine } from '../../machine.js';
import { Slot } from '../../state.js';
import * as long from '../../values/long.js';
import type { LaneType, Vector } from '../../values/vector.js';
import * as vector from '../../values/vector.js';
import {
  add,
  equal,
  isZero,
  lowBits,
  merge,
  select,
  shiftLeft,
  signedField,
  subtract,
  unsignedField,
  type Word,
} from '../../values/word.js';
import { type Decoding, type Encoding, encoding } from '../encoding.js';
import { expandFloatConstant } from '../float/arithmetic.js';
import { withFpu } from '../float/registers.js';
import { areGeneral, names, PC, SP } from '../registers.js';
import { laneType, vectors } from './lanes.js';
import { predicated, toVector, writeActive } from './predication.js';

interface VectorConstant {
  /** The type and the value of one lane, as they are written. */
  readonly type: string;
  readonly written: string;
  readonly value: Vector;
}

function repeatedConstant(size: number, lane: bigint): VectorConstant {
  const type = laneType(size);
  return { type: `i${type.bits}`, written: `${lane}`, value: vector.fromLanes(type, () => lane) };
}

function expandConstant(cmode: number, op: number, imm8: number): VectorConstant | undefined {
  const byte = BigInt(imm8);
  if (cmode < 0b1000) return repeatedConstant(2, byte << BigInt(8 * (cmode >> 1)));
  if (cmode < 0b1100) return repeatedConstant(1, byte << BigInt(8 * ((cmode >> 1) % 2)));
  if (cmode < 0b1110) return repeatedConstant(2, ((byte + 1n) << BigInt(8 + 8 * (cmode % 2))) - 1n);
  if (cmode === 0b1110 && !op) return repeatedConstant(0, byte);
  if (cmode === 0b1110) return repeatedConstant(3, vector.laneMask(imm8) as bigint);
  const { bits, value } = expandFloatConstant(imm8, SINGLE);
  return op ? undefined : { ...repeatedConstant(2, bits), type: 'f32', written: `${value}` };
}

function withConstant(Qd: number, cmode: number, op: number, imm8: number): Decoding {
  const constant = expandConstant(cmode, op, imm8);
  if (!constant) return false;
  const combines = cmode < 0b1100 && cmode % 2 === 1;
  const inverts = op === 1 && cmode < 0b1110;
  const name = (combines ? ['vorr', 'vbic'] : ['vmov', 'vmvn'])[Number(inverts)];
  const value = inverts ? vector.not(constant.value) : constant.value;
  return toVector(`${name}.${constant.type} ${vectors(Qd)}, #${constant.written}`, Qd, (cpu) =>
    combines ? (inverts ? vector.and : vector.or)(cpu.vector(Qd), value) : value,
  );
}

interface LaneOfRegister {
  readonly text: string;
  readonly bits: number;
  readonly slot: number;
  readonly position: number;
}

/** The four bits of `opc` give the lane's width, and its place in one half of the vector. */
function laneNamed(Qd: number, half: number, opc: number): LaneOfRegister | undefined {
  const bits = (opc & 0b1000 && 8) || (opc & 0b0001 && 16) || (opc & 0b0010 ? undefined : 32);
  if (!bits) return undefined;
  const offset = 64 * half + bits * Math.floor((8 * (opc % 8)) / bits);
  return {
    text: `${vectors(Qd)}[${offset / bits}]`,
    bits,
    slot: Slot.S0 + 4 * Qd + (offset >> 5),
    position: offset % 32,
  };
}

/** The lanes count up or down from a register, which is left at the next value. `Rm` is where they wrap, unless it is PC. */
function counter(type: LaneType, Qd: number, Rn: number, Rm: number, down: number, step: number): Decoding {
  const wraps = Rm !== PC;
  const next = (cpu: Machine, value: Word): Word => {
    if (!wraps) return add(value, down ? -step : step);
    if (down) return subtract(select(isZero(value), cpu.register(Rm), value), step);
    return select(equal(add(value, step), cpu.register(Rm)), 0, add(value, step));
  };
  const text = `v${down ? 'd' : 'i'}${wraps ? 'w' : ''}dup.u${type.bits} ${vectors(Qd)}, ${wraps ? names(Rn, Rm) : names(Rn)}, #${step}`;
  if (type.bits > 32 || Rm === SP) return false;
  return predicated(text, (cpu, predicate) => {
    let value = cpu.register(Rn);
    const result = vector.fromLanes(type, () => {
      const lane = long.unsigned(value);
      value = next(cpu, value);
      return lane;
    });
    writeActive(cpu, Qd, predicate, result);
    cpu.setRegister(Rn, value);
  });
}

export const VECTOR_MOVES: readonly Encoding[] = [
  encoding('111 i 111110000 imm3 Qd 0 cmode:4 01 op 1 imm4', ({ i, imm3, Qd, cmode, op, imm4 }) =>
    withConstant(Qd, cmode, op, (i << 7) | (imm3 << 4) | imm4),
  ),
  encoding('111011101 B 10 Qd 0 Rt 101100 E 10000', ({ B, Qd, Rt, E }) => {
    const type = laneType(2 - 2 * B - E);
    if ((B && E) || !areGeneral(Rt)) return false;
    return toVector(`vdup.${type.bits} ${vectors(Qd)}, ${names(Rt)}`, Qd, (cpu) =>
      vector.repeated(type, cpu.register(Rt)),
    );
  }),
  encoding(
    '1110111000 size Rn:3 1 Qd down 1111 immh 110 Rm:3 imml',
    ({ size, Rn, Qd, down, immh, Rm, imml }) =>
      counter(laneType(size), Qd, 2 * Rn, 2 * Rm + 1, down, 1 << ((immh << 1) | imml)),
  ),
  encoding('111111111011 size 00 Qd 0000 op:2 100 Qm 0', ({ size, Qd, op, Qm }) => {
    const [type, span] = [laneType(size), 64 >> op];
    if (type.bits >= span || (span === 64 && Qd === Qm)) return false;
    return toVector(`vrev${span}.${type.bits} ${vectors(Qd, Qm)}`, Qd, (cpu) =>
      vector.shuffle(type, (index) => index ^ (span / type.bits - 1), cpu.vector(Qm)),
    );
  }),

  // Moves of single lanes take no notice of predication.
  encoding('111011100 opc1:2 0 Qd half Rt 10110 opc2:2 10000', ({ opc1, Qd, half, Rt, opc2 }) => {
    const lane = laneNamed(Qd, half, (opc1 << 2) | opc2);
    if (!lane || !areGeneral(Rt)) return false;
    const { bits, slot, position } = lane;
    return withFpu(`vmov.${bits} ${lane.text}, ${names(Rt)}`, (cpu) =>
      cpu.set(slot, merge(lowBits(bits) << position, shiftLeft(cpu.register(Rt), position), cpu.get(slot))),
    );
  }),
  encoding('11101110 U opc1:2 1 Qn half Rt 10110 opc2:2 10000', ({ U, opc1, Qn, half, Rt, opc2 }) => {
    const lane = laneNamed(Qn, half, (opc1 << 2) | opc2);
    if (!lane || !areGeneral(Rt) || (U && lane.bits === 32)) return false;
    const { bits, slot, position } = lane;
    const sign = bits === 32 ? '' : 'su'[U];
    return withFpu(`vmov.${sign}${bits} ${names(Rt)}, ${lane.text}`, (cpu) =>
      cpu.setRegister(Rt, (U ? unsignedField : signedField)(cpu.get(slot), position, bits)),
    );
  }),
  encoding('11101100000 toVector Rt2 Qd 01111000 idx Rt', ({ toVector: isToVector, Rt2, Qd, idx, Rt }) => {
    const operands = [names(Rt, Rt2), `${vectors(Qd)}[${idx + 2}], ${vectors(Qd)}[${idx}]`];
    if (!areGeneral(Rt, Rt2) || (!isToVector && Rt === Rt2)) return false;
    return withFpu(`vmov ${(isToVector ? operands.reverse() : operands).join(', ')}`, (cpu) => {
      for (const [half, register] of [Rt, Rt2].entries()) {
        const slot = Slot.S0 + 4 * Qd + 2 * half + idx;
        if (isToVector) cpu.set(slot, cpu.register(register));
        else cpu.setRegister(register, cpu.get(slot));
      }
    });
  }),
];
