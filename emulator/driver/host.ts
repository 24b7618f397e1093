import { IoctlError } from '../../sensors/ioctl-error.js';
import type { Sensor } from '../../sensors/sensor.js';
import type { Chip } from '../ceu/chips.js';
import { extract, pack, type RegisterName } from '../ceu/registers/fields.js';
import type { RegisterValues } from './configuration.js';

/** All that the driver can reach: what a kernel would give it, and no side channel into the unit. */
export interface DriverHost {
  readonly chip: Chip;
  readonly sensor: Sensor;
  readonly now: number;
  read(register: RegisterName): number;
  write(register: RegisterName, value: number): void;
  /** The handler runs only while the driver, or its caller, waits. */
  onInterrupt(handler: () => void): void;
  advance(nanoseconds: number): void;
  waitUntil(condition: () => boolean, what: string): void;
  setSensorStreaming(on: boolean): void;
  readMemory(address: number, length: number): Uint8Array;
  fillMemory(address: number, length: number, value: number): void;
}

/** What Linux allows a reset, in nanoseconds. */
const RESET_PATIENCE = 100_000;

export function writeAll(host: DriverHost, values: RegisterValues): void {
  for (const name of Object.keys(values) as RegisterName[]) host.write(name, values[name] ?? 0);
}

/** Aborts any capture, and clears the flags that it may have left. The configuration survives. */
export function resetUnit(host: DriverHost): void {
  const deadline = host.now + RESET_PATIENCE;
  host.write('CAPSR', pack('CAPSR', { CPKIL: 1 }));
  while (extract('CPTON', host.read('CSTSR')) || extract('CPKIL', host.read('CAPSR'))) {
    if (host.now > deadline) throw new IoctlError('ETIMEDOUT', 'the CEU did not come out of reset');
  }
  host.write('CETCR', pack('CETCR', { VD: 1 }));
}
