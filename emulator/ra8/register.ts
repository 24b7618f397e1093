/** One register of a peripheral. A field is given as its mask. */
import type { AccessSize } from '../cpu/bus.js';

export const bit = (position: number): number => (1 << position) >>> 0;
export const bits = (high: number, low: number): number => 2 ** (high + 1) - 2 ** low;

const shiftOf = (mask: number): number => 31 - Math.clz32(mask & -mask);
export const fieldOf = (word: number, mask: number): number => (word & mask) >>> shiftOf(mask);

export interface RegisterBehaviour {
  readonly reset?: number;
  /** The bits that keep what is written. Default: all. */
  readonly writable?: number;
  /** Flags that software clears by writing 0, and cannot set. */
  readonly clearedByZero?: number;
  /** While this holds, a write is lost. */
  readonly isLocked?: (written: number) => boolean;
  /** For a value that is worked out and not stored. It must do nothing that software could notice. */
  readonly read?: () => number;
  /** It changes as time passes, without an alarm. */
  readonly drifts?: true;
  readonly afterRead?: () => void;
  /** `written` has the bits that were not kept, too. */
  readonly afterWrite?: (written: number, old: number) => void;
}

export class Register {
  value: number;

  constructor(
    readonly name: string,
    readonly offset: number,
    readonly size: AccessSize,
    readonly behaviour: RegisterBehaviour,
  ) {
    this.value = behaviour.reset ?? 0;
  }

  /** What a read would give. */
  get visible(): number {
    return this.behaviour.read?.() ?? this.value;
  }

  has(mask: number): boolean {
    return (this.value & mask) !== 0;
  }

  field(mask: number): number {
    return fieldOf(this.value, mask);
  }

  /** For the hardware's own changes. */
  set(mask: number, on: boolean): void {
    this.value = (on ? this.value | mask : this.value & ~mask) >>> 0;
  }

  setField(mask: number, value: number): void {
    this.value = ((this.value & ~mask) | ((value << shiftOf(mask)) & mask)) >>> 0;
  }

  /** A write by software. */
  write(written: number): void {
    const { writable = -1, clearedByZero = 0, isLocked, afterWrite } = this.behaviour;
    if (isLocked?.(written)) return;
    const old = this.value;
    const kept = writable & ~clearedByZero;
    this.value = (((old & ~kept) | (written & kept)) & (written | ~clearedByZero)) >>> 0;
    afterWrite?.(written, old);
  }
}
