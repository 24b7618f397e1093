/** Turns settings into rows of the user's own table. */

import type { Edit } from '../../base/fix.js';
import { hex } from '../../base/notation.js';
import type { BusCode } from '../../pipeline/formats.js';
import { type Size, sameSize } from '../../pipeline/geometry.js';
import type { Polarity } from '../bus/signal.js';
import { BANK_1, type SensorChip } from './chip.js';
import type { SensorDevice } from './device.js';
import { bytesAfter, type Setting, valueIn } from './fields.js';
import { bankOf, registerName } from './names.js';
import { wholeView } from './output.js';
import { INDIRECT } from './register-store.js';
import type { SensorFix, SensorWrite } from './write.js';

export const hexByte = (value: number): string => hex(value, 2);

export function placeOf({ file, line }: SensorWrite): string | undefined {
  if (line === undefined) return undefined;
  return file === undefined ? `line ${line}` : `${file}:${line}`;
}

/** Words, and in brackets the row that they speak of. */
export function withPlace(words: string, write: SensorWrite | undefined): string {
  const place = write && placeOf(write);
  return place ? `${words} (${place})` : words;
}

/** Rows that write these registers, each run of one bank after the row that selects it. */
export function writesOf(
  { bankSelect, indirect }: SensorChip,
  bytes: Iterable<readonly [address: number, value: number]>,
): SensorWrite[] {
  let selected: number | undefined;
  return [...bytes].flatMap(([address, value]) => {
    if (bankSelect === undefined) return [{ register: address, value }];
    const bank = Number(bankOf(address) === 'sensor');
    const select = bank === selected ? [] : [{ register: bankSelect, value: bank }];
    selected = bank;
    if (!indirect || address < INDIRECT) return [...select, { register: address % BANK_1, value }];
    return [
      ...select,
      { register: indirect.index, value: address - INDIRECT },
      { register: indirect.data, value },
    ];
  });
}

/** New rows, to follow the row `after`. */
export function additions(
  chip: SensorChip,
  writes: readonly SensorWrite[],
  after: SensorWrite | undefined,
): Edit[] {
  const { file, line } = after ?? {};
  if (file === undefined || line === undefined) return [];
  return writes.map(({ register, value }) => {
    const [name, to] = [hex(register, 2 * chip.registerBytes), hexByte(value)];
    return { file, line, name, to, add: true, how: `add a row after this one that writes ${to}` };
  });
}

export function changeOf(device: SensorDevice, settings: readonly Setting[]): SensorFix {
  const { chip, registers } = device;
  const bytes = [...bytesAfter(settings, registers.read)].filter(
    ([at, value]) => value !== registers.read(at),
  );
  const edits: Edit[] = [];
  const missing = bytes.filter(([address, value]) => {
    const { file, line, mask, register = 0 } = registers.written.get(address)?.write ?? {};
    if (file === undefined || line === undefined || mask) return true;
    edits.push({ file, line, name: hex(register, 2 * chip.registerBytes), to: hexByte(value) });
    return false;
  });
  const each = bytes.map(([address, value]) => `${registerName(chip, address)} to ${hexByte(value)}`);
  return {
    writes: writesOf(chip, bytes),
    edits: [...edits, ...additions(chip, writesOf(chip, missing), device.lastWrite ?? device.table.at(-1))],
    words: each.length > 0 ? `set ${each.join(', ')}` : '',
  };
}

export interface Wanted {
  readonly code?: BusCode | undefined;
  readonly size?: Size | undefined;
  readonly hsync?: Polarity | undefined;
  readonly vsync?: Polarity | undefined;
}

/** What makes the sensor send this, if anything is known to. The change has been tried on a copy. */
export function changeFor(device: SensorDevice, wanted: Wanted): SensorFix | undefined {
  const { recipes, bounds } = device.chip;
  const { signal, view } = device.output;
  const { code = signal.code, size = signal, hsync = signal.hsync, vsync = signal.vsync } = wanted;
  const inverted = (sync: 'hsync' | 'vsync', level: Polarity): Setting[] => {
    const field = recipes.invert[sync];
    return level === signal[sync] ? [] : [[field, 1 - valueIn(field, device.registers.read)]];
  };
  const shown = wholeView(view, bounds);
  const change = changeOf(device, [
    ...(code === signal.code && device.output.isModelled ? [] : (recipes.codes[code.shortName] ?? [])),
    ...(sameSize(size, signal) ? [] : (recipes.frame(size, shown) ?? recipes.frame(size, bounds) ?? [])),
    ...inverted('hsync', hsync),
    ...inverted('vsync', vsync),
  ]);
  const trial = device.copy();
  trial.load(change.writes);
  const sent = trial.output.signal;
  const works = sent.code === code && sameSize(sent, size) && sent.hsync === hsync && sent.vsync === vsync;
  const isSound = trial.output.violations.length <= device.output.violations.length;
  return works && isSound && change.writes.length > 0 ? change : undefined;
}
