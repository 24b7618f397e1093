import type { Clock } from '../../clock.js';
import type { AccessSize } from '../../cpu/bus.js';
import type { Ra8Chip } from '../chips.js';
import type { Icu } from './icu.js';
import type { SystemControl } from './system.js';

/** What every peripheral is connected to. */
export interface PeripheralWiring {
  readonly chip: Ra8Chip;
  readonly clock: Clock;
  readonly icu: Icu;
  readonly system: SystemControl;
}

/** The bus, as a block that moves data sees it. `undefined` and `false` are bus errors. */
export interface MasterPort {
  load(address: number, size: AccessSize): number | undefined;
  store(address: number, size: AccessSize, value: number): boolean;
  /** Memory in place, for the length of one operation. Take the view that is to be written last: it may move others. */
  readable(address: number, length: number): Uint8Array | undefined;
  writable(address: number, length: number): Uint8Array | undefined;
}

export const NANOSECONDS = 1e9;
