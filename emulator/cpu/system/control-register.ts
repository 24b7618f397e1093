import type { Forecast } from './counters.js';

/** One word of the core's own registers. */
export interface ControlRegister {
  readonly read?: () => number;
  /** `value` has only the bits of the bytes that are written, which `lanes` marks. */
  readonly write?: (value: number, lanes: number) => void;
  /** For a register that a read changes: what it holds. */
  readonly peek?: () => number;
  /** For a register that changes by itself. */
  readonly forecast?: () => Forecast | undefined;
  /** A write to it changes nothing in the core. */
  readonly isInert?: boolean;
}

/** Registers by their offsets in the system control space. */
export type RegisterBlock = Readonly<Record<number, ControlRegister>>;

/** A register that holds what is written. */
export const holding = (read: () => number, set: (value: number) => void): ControlRegister => ({
  read,
  write: (value, lanes) => set((value | (read() & ~lanes)) >>> 0),
});

/** A register that is a member of an object. */
export const member = <Name extends string>(
  owner: () => Record<Name, number>,
  name: Name,
  writable = -1,
  onWrite?: () => void,
): ControlRegister =>
  holding(
    () => owner()[name],
    (value) => {
      owner()[name] = (value & writable) >>> 0;
      onWrite?.();
    },
  );
