/** The FPU's registers as instructions name them. */
import { DOUBLE, type FloatFormat, HALF, SINGLE } from '../../float/formats.js';
import type { Machine } from '../../machine.js';
import { Slot } from '../../state.js';
import type { Long } from '../../values/long.js';
import * as long from '../../values/long.js';
import { unsignedField } from '../../values/word.js';
import { type Decoding, type Operation, operation } from '../encoding.js';

/** By an instruction's size field. */
export const FORMATS: readonly (FloatFormat | undefined)[] = [undefined, HALF, SINGLE, DOUBLE];

const DOUBLE_COUNT = 16;

export class FloatRegister {
  readonly index: number;

  /** The extra bit is the top one of a double's number, and the bottom one of any other's. */
  constructor(
    readonly format: FloatFormat,
    field: number,
    extra: number,
  ) {
    this.index = format === DOUBLE ? (extra << 4) | field : (field << 1) | extra;
  }

  get exists(): boolean {
    return this.format !== DOUBLE || this.index < DOUBLE_COUNT;
  }

  toString(): string {
    return `${this.format === DOUBLE ? 'd' : 's'}${this.index}`;
  }

  read(cpu: Machine): Long {
    if (this.format === DOUBLE) return cpu.double(this.index);
    return long.unsigned(unsignedField(cpu.get(Slot.S0 + this.index), 0, this.format.bits));
  }

  /** A half clears the top of its register. */
  write(cpu: Machine, value: Long): void {
    if (this.format === DOUBLE) cpu.setDouble(this.index, value);
    else cpu.set(Slot.S0 + this.index, unsignedField(long.low(value), 0, this.format.bits));
  }
}

/** An operation that needs the FPU to be enabled, and its context to be in place. */
export const withFpu = (text: string, run: (cpu: Machine) => void, cycles?: number): Operation =>
  operation(
    text,
    (cpu) => {
      cpu.useFloatingPoint();
      run(cpu);
    },
    cycles,
  );

export const onRegisters = (
  name: string,
  registers: readonly FloatRegister[],
  run: (cpu: Machine) => void,
  { suffix = '', cycles = 1 } = {},
): Decoding =>
  registers.every(({ exists }) => exists) && withFpu(`${name} ${registers.join(', ')}${suffix}`, run, cycles);
