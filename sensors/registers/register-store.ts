import type { SensorWrite } from './write.js';

/** What registers hold until they are written. */
export interface Defaults {
  /** Registers that are not listed reset to 0. */
  readonly resetValues: ReadonlyMap<number, number>;
  /** Where the readout mode has other values for registers that have not been written. */
  modeValues?(read: (address: number) => number): ReadonlyMap<number, number> | undefined;
}

export interface Stored {
  readonly value: number;
  /** What the register held until then. */
  readonly before: number;
  readonly write: SensorWrite;
  /** Counts writes. */
  readonly order: number;
}

/** A sensor's registers since its last reset, and the write that gave each its value. */
export class RegisterStore {
  private count: number;

  constructor(
    private readonly chip: Defaults,
    readonly written = new Map<number, Stored>(),
  ) {
    this.count = [...written.values()].reduce((last, { order }) => Math.max(last, order), 0);
  }

  readonly read = (address: number): number =>
    this.written.get(address)?.value ??
    this.chip.modeValues?.(this.plain)?.get(address) ??
    this.plain(address);

  store(address: number, value: number, write: SensorWrite): void {
    this.written.set(address, { value, before: this.read(address), write, order: ++this.count });
  }

  copy(): RegisterStore {
    return new RegisterStore(this.chip, new Map(this.written));
  }

  private readonly plain = (address: number): number =>
    this.written.get(address)?.value ?? this.chip.resetValues.get(address) ?? 0;
}
