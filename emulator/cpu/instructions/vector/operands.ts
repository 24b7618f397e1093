/** The second operand of a vector instruction: a vector, or a core register in every lane. */
import type { Machine } from '../../machine.js';
import { type LaneType, repeated, type Vector } from '../../values/vector.js';
import type { Decoding } from '../encoding.js';
import { areGeneral, nameOrZero, registerOrZero } from '../registers.js';
import { applyToLanes, type LaneFunction, mnemonic, vectors } from './lanes.js';
import { toVector } from './predication.js';

export interface VectorOperand {
  readonly text: string;
  readonly isValid: boolean;
  readonly value: (cpu: Machine, type: LaneType) => Vector;
}

export const vectorOperand = (Qm: number): VectorOperand => ({
  text: vectors(Qm),
  isValid: true,
  value: (cpu) => cpu.vector(Qm),
});

export const scalarOperand = (Rm: number): VectorOperand => ({
  text: nameOrZero(Rm),
  isValid: areGeneral(Rm),
  value: (cpu, type) => repeated(type, registerOrZero(cpu, Rm)),
});

export interface LanewiseForm {
  readonly Qd: number;
  readonly Qn: number;
  /** Absent for a function of one operand. */
  readonly second?: VectorOperand;
  /** The operands, where they are not written as `Qd, Qn, second`. */
  readonly operands?: string;
}

export function lanewise(
  how: LaneFunction,
  type: LaneType,
  { Qd, Qn, second, operands }: LanewiseForm,
): Decoding {
  if (type.bits > 32 || second?.isValid === false) return false;
  const written = operands ?? [vectors(Qd, Qn), ...(second ? [second.text] : [])].join(', ');
  return toVector(`${mnemonic(how, type)} ${written}`, Qd, (cpu, predicate) =>
    applyToLanes(cpu, predicate, how, {
      type,
      a: cpu.vector(Qn),
      b: second?.value(cpu, type) ?? 0n,
      old: cpu.vector(Qd),
    }),
  );
}
