import type { SensorWrite } from './write.js';

/** What registers hold until they are written. */
export interface Defaults {
  /** Registers that are not listed reset to 0. */
  readonly resetValues: ReadonlyMap<number, number>;
  /** Where the readout mode has other values for registers that have not been written. */
  modeValues?(read: (address: number) => number): ReadonlyMap<number, number> | undefined;
  /** A table behind two ports. Each write to `data` moves the index on. Its entries are addressed from `INDIRECT`. */
  readonly indirect?: { readonly index: number; readonly data: number };
}

export const INDIRECT = 0x200;

export interface StoredValue {
  readonly value: number;
  /** What the register held until then. */
  readonly before: number;
  readonly write: SensorWrite;
  /** Counts writes. */
  readonly order: number;
  /** Each value that it has been given, with the order of the last such write. */
  readonly history: ReadonlyMap<number, number>;
}

/** A sensor's registers since its last reset, and the write that gave each its value. */
export class RegisterStore {
  private count: number;

  constructor(
    private readonly chip: Defaults,
    readonly written = new Map<number, StoredValue>(),
    private indirectIndex = 0,
  ) {
    this.count = [...written.values()].reduce((last, { order }) => Math.max(last, order), 0);
  }

  readonly read = (address: number): number =>
    this.written.get(address)?.value ??
    this.chip.modeValues?.(this.plain)?.get(address) ??
    this.plain(address);

  store(address: number, value: number, write: SensorWrite): void {
    const order = ++this.count;
    const history = new Map(this.written.get(address)?.history).set(value, order);
    this.written.set(address, { value, before: this.read(address), write, order, history });
    const { index, data } = this.chip.indirect ?? {};
    if (address === index) this.indirectIndex = value;
    if (address === data) this.store(INDIRECT + (this.indirectIndex++ % 256), value, write);
  }

  /** What it holds until it is written. */
  readonly initial = (address: number): number => this.chip.resetValues.get(address) ?? 0;

  copy(): RegisterStore {
    return new RegisterStore(this.chip, new Map(this.written), this.indirectIndex);
  }

  private readonly plain = (address: number): number =>
    this.written.get(address)?.value ?? this.initial(address);
}
