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

  settle(steps: StepList): StepList {
    if (this.hexReadings.size === 0 || this.guessed === 'decimal') return steps;
    const settled = new StepList();
    for (let index = 0; index < steps.length; index++) {
      const step = steps.at(index);
      settled.push({ ...step, value: this.hexReadings.get(index) ?? step.value });
    }
    return settled;
  }
}
