/** All that a rule may look at: the registers of one capture, the signal, and what the user intends. */
import type { PixelFormat } from '../../pipeline/formats.js';
import { clamp } from '../../pipeline/geometry.js';
import type { Signal } from '../../sensors/bus/signal.js';
import { type AddressRange, alignmentAt, type Chip } from '../ceu/chips.js';
import { FIELD, type FieldName } from '../ceu/registers/fields.js';
import type { RegisterSet } from '../ceu/registers/register-set.js';
import { type CeuSettings, readSettings } from '../ceu/settings.js';

/** New values for fields. */
export type Change = Readonly<Partial<Record<FieldName, number>>>;

export interface Intent {
  /** The format that the application reads. */
  readonly expect: PixelFormat | undefined;
  /** The memory that it owns. Without any, addresses are not held against it. */
  readonly buffers: readonly AddressRange[];
}

export interface Circumstances extends Intent {
  readonly chip: Chip;
  readonly signal: Signal;
  /** The bytes that the sensor sends for a frame. Of a JPEG frame they are known only once it begins. */
  readonly streamBytes: number | undefined;
}

export interface Setup extends Circumstances, CeuSettings {
  readonly registers: RegisterSet;
  readonly isImage: boolean;
  readonly isSyncFetch: boolean;
  readonly isStream: boolean;
  /** The unit of horizontal sizes and addresses: 4 or 8. */
  readonly alignment: number;
  field(name: FieldName): number;
}

export function setupOf(registers: RegisterSet, circumstances: Circumstances): Setup {
  const settings = readSettings(registers);
  return {
    ...circumstances,
    ...settings,
    registers,
    isImage: settings.mode === 'image capture',
    isSyncFetch: settings.mode === 'data synchronous fetch',
    isStream: settings.mode === 'data enable fetch',
    alignment: alignmentAt(circumstances.chip, registers.field('CAYR')),
    field: (name) => registers.field(name),
  };
}

/** A copy with the change made, each value brought to the nearest below that its field can hold. */
export function changed(registers: RegisterSet, change: Change): RegisterSet {
  const copy = registers.copy();
  for (const [name, value] of Object.entries(change) as [FieldName, number][]) {
    const { width, step = 1 } = FIELD[name];
    copy.setField(name, Math.floor(clamp(value, 0, 2 ** width - 1) / step) * step);
  }
  return copy;
}

export const withChange = (setup: Setup, change: Change): Setup =>
  setupOf(changed(setup.registers, change), setup);

export const only = (change: Change, keeps: (name: FieldName) => boolean): Change =>
  Object.fromEntries(Object.entries(change).filter(([name]) => keeps(name as FieldName)));

/** The part of a change that changes something. */
export const effective = (setup: Setup, change: Change): Change =>
  only(change, (name) => setup.field(name) !== change[name]);

/** The first field that a change names. */
export const firstField = (change: Change): FieldName | undefined =>
  Object.keys(change)[0] as FieldName | undefined;
