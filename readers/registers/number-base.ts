/** Digits without `0x` may be decimal or hex. A text keeps to one, so all its values decide together. */
import { REGISTERS } from '../../emulator/ceu/registers/fields.js';
import { StepList } from './recording.js';

const KEPT_BITS = new Map(
  REGISTERS.map(({ offset, fields }) => [
    offset,
    fields.reduce((bits, { storedMask }) => bits | storedMask, 0),
  ]),
);

const isImpossible = (offset: number, value: number): boolean =>
  (value & ~(KEPT_BITS.get(offset) ?? -1)) !== 0;

export class NumberBase {
  /** Some value without `0x` could only be hex. */
  surelyHex = false;
  /** By step, where it differs from the decimal reading. */
  private readonly hexReadings = new Map<number, number>();
  /** How many more values set bits that their register lacks when read as decimal than as hex. */
  private againstDecimal = 0;

  /** The base that was guessed, if a guess was needed. */
  get guessed(): 'decimal' | 'hex' | undefined {
    if (this.surelyHex || this.hexReadings.size === 0) return undefined;
    return this.againstDecimal > 0 ? 'hex' : 'decimal';
  }

  note(step: number, offset: number, asDecimal: number, asHex: number): void {
    if (asHex === asDecimal) return;
    this.hexReadings.set(step, asHex);
    this.againstDecimal += Number(isImpossible(offset, asDecimal)) - Number(isImpossible(offset, asHex));
  }

  /** Leaves out the steps whose indexes are `dropped`. */
  settle(steps: StepList, dropped: ReadonlySet<number>): StepList {
    const isHex = this.hexReadings.size > 0 && this.guessed !== 'decimal';
    if (!isHex && dropped.size === 0) return steps;
    const settled = new StepList();
    for (let index = 0; index < steps.length; index++) {
      const step = steps.at(index);
      const value = (isHex ? this.hexReadings.get(index) : undefined) ?? step.value;
      if (!dropped.has(index)) settled.push({ ...step, value });
    }
    return settled;
  }
}
