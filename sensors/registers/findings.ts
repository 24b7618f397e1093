/** The sensor's rules as findings: those that its registers break, and those about the order of the writes. */

import { causeFirst, createFinding, type Finding } from '../../base/finding.js';
import type { Edit } from '../../base/fix.js';
import { hex } from '../../base/notation.js';
import { RULES, type RuleId } from '../../base/rules/catalogue.js';
import type { Severity } from '../../base/rules/rule.js';
import type { BusFrame } from '../bus/bus-frame.js';
import { isWhole } from '../bus/jpeg-framing.js';
import { likelyChip } from '../chips/identify.js';
import { additions, changeOf, hexByte, withPlace, writesOf } from './change.js';
import type { SensorDevice } from './device.js';
import { registerName } from './names.js';
import type { SensorOutput } from './output.js';
import type { SensorViolation } from './reading.js';
import type { SensorFix, SensorWrite } from './write.js';

interface Details {
  readonly row?: SensorWrite | undefined;
  readonly change?: Partial<SensorFix> | undefined;
  readonly severity?: Severity | undefined;
  readonly count?: number;
}

/** One slip is in one row. A fix of the window that changes more only moves it back onto the array. */
function caveatOf(rule: RuleId, edits: readonly Edit[]): string | undefined {
  if (rule === 'sensor-window' && edits.length > 1)
    return 'Another position of the window may be the one that is meant.';
  return RULES[rule].caveat;
}

function finding(rule: RuleId, problem: string, details: Details): Finding {
  const { edits = [], writes = [], words = '' } = details.change ?? {};
  const { severity = RULES[rule].severity } = details;
  const remedy =
    severity === 'note'
      ? `If that is not meant, ${words}`
      : words.replace(/^./, (first) => first.toUpperCase());
  const caveat = severity !== 'note' && edits.length > 0 ? caveatOf(rule, edits) : undefined;
  const { file, line, site } = details.row ?? {};
  const message = words ? `${problem} ${remedy}.` : problem;
  const found = createFinding(rule, message, {
    severity,
    at: site,
    count: details.count,
    edits,
    writes,
    safe: severity !== 'note' && !caveat,
    caveat,
  });
  if (site) return found;
  // A row that the library was handed may have a line and no file.
  return { ...found, ...(file !== undefined && { file }), line: line ?? null };
}

const titleOf = ({ chip }: SensorDevice): string => chip.name.toUpperCase();
const rowsOf = (count: number): string => (count === 1 ? '1 write' : `${count} writes`);

/** A table that enters standby within this many writes does so on purpose, to be set up in it. */
const OPENING_WRITES = 4;

/** Such a table lacks the row at its end that wakes the sensor. */
function wakingLast({ chip, table }: SensorDevice, fix: SensorFix): SensorFix {
  const index = table.findLastIndex(({ register }) => register === fix.writes.at(-1)?.register);
  const isDeliberate = index >= 0 && index < OPENING_WRITES && table.length > 2 * OPENING_WRITES;
  return isDeliberate ? { ...fix, edits: additions(chip, fix.writes, table.at(-1)) } : fix;
}

function fromViolation(device: SensorDevice, { rule, at, problem, fix, severity }: SensorViolation): Finding {
  const { chip, registers } = device;
  const edited = fix && changeOf(device, fix);
  const change = edited && rule === 'sensor-asleep' ? wakingLast(device, edited) : edited;
  const isFixed = (address: number): number =>
    Number(change?.writes.some(({ register }) => register === address) ?? 0);
  const orderOf = (address: number): number => registers.written.get(address)?.order ?? 0;
  // Of a field's registers, one that the fix changes, and the one that was written last.
  const [address] = at
    .map((slice) => slice.address)
    .sort((a, b) => isFixed(b) - isFixed(a) || orderOf(b) - orderOf(a));
  if (address === undefined) return finding(rule, `${titleOf(device)}: ${problem}`, { change, severity });
  const row = registers.written.get(address)?.write;
  const held = `${titleOf(device)} ${registerName(chip, address)} = ${hexByte(registers.read(address))}`;
  return finding(rule, `${held}${row ? '' : ', as after reset'}: ${problem}`, { row, change, severity });
}

/** In all that an observer could tell them apart by. */
function isAlike(...outputs: [SensorOutput, SensorOutput]): boolean {
  const [a, b] = outputs.map(({ streaming, signal, view, look }) =>
    JSON.stringify([streaming, signal, view, look]),
  );
  return a === b;
}

export function outputAfter(device: SensorDevice, writes: readonly SensorWrite[]): SensorOutput {
  const trial = device.copy();
  for (const write of writes) trial.write(write);
  return trial.output;
}

function otherSensor(device: SensorDevice): Finding[] {
  const { chip, table } = device;
  const likely = likelyChip(table);
  const own = table.filter((write) => device.accepts({ ...write, register: 0 }));
  const misfits = own.filter(({ register }) => register > 0xff !== (chip.registerBytes === 2));
  const isMisfit = misfits.length > own.length / 2;
  if (likely === chip || !(likely || isMisfit)) return [];
  const problem = likely
    ? `This looks like a table for the ${likely.name.toUpperCase()}, not the ${titleOf(device)}. Use --sensor ${likely.name}, or the table of the sensor that is fitted.`
    : `The ${titleOf(device)} has ${8 * chip.registerBytes}-bit register numbers, and this table does not: it is for another sensor.`;
  return [finding('sensor-other-table', problem, { row: misfits[0] ?? table[0] })];
}

function strayRows(device: SensorDevice): Finding[] {
  const { chip, table, address } = device;
  const isOwn = ({ device: named = address }: SensorWrite): boolean =>
    [address, chip.address].some((own) => named === own || named === 2 * own);
  const elsewhere = table.filter((write) => !isOwn(write));
  const wide = table.filter((write) => isOwn(write) && write.register >= 256 ** chip.registerBytes);
  const own = `the ${titleOf(device)} answers at ${hexByte(address)}, or ${hexByte(2 * address)} with the write bit`;
  return [
    ...elsewhere.slice(0, 1).map((row) => {
      const first = withPlace(hexByte(row.device ?? 0), row);
      const problem = `${rowsOf(elsewhere.length)} to another I²C address, first ${first}, had no effect: ${own}.`;
      // A log may hold the traffic of other devices on the bus.
      const severity = elsewhere.length < table.length ? 'note' : undefined;
      return finding('sensor-address', problem, { row, severity });
    }),
    ...wide.slice(0, 1).map((row) => {
      const problem = `The ${titleOf(device)} has no register ${withPlace(hex(row.register, 4), row)}; the row had no effect.`;
      return finding('sensor-other-table', problem, { row, severity: 'warning', count: wide.length });
    }),
  ];
}

function unlaunchedGroups(device: SensorDevice): Finding[] {
  const { chip } = device;
  const { groupHold: register = 0 } = chip;
  return [...device.groups].flatMap(([number, { opened, writes: held, closed, launched }]) => {
    if (launched || held.length === 0) return [];
    const [end, launch] = [0x10 + number, 0xa0 + number];
    const writes = (closed ? [launch] : [end, launch]).map((value) => ({ register, value }));
    const after = closed ?? held.at(-1);
    const name = registerName(chip, register);
    const values = writes.map(({ value }) => hexByte(value)).join(' and then ');
    const problem = `${titleOf(device)} ${name} = ${hexByte(opened.value)}: group ${number} holds ${rowsOf(held.length)} and is never launched, so they have no effect.`;
    const change = {
      writes,
      edits: additions(chip, writes, after),
      words: withPlace(`write ${values} to ${name} after them`, after),
    };
    const severity = isAlike(outputAfter(device, writes), device.output) ? 'warning' : undefined;
    return [finding('sensor-group-hold', problem, { row: opened, change, severity })];
  });
}

function lostToReset(device: SensorDevice): Finding[] {
  const { chip, registers, output } = device;
  const deciders = new Set([
    ...Object.values(output.deciders).flat(),
    ...output.violations.flatMap(({ fix = [] }) =>
      fix.flatMap(([field]) => field.map(({ address }) => address)),
    ),
  ]);
  const missed = [...device.wiped].filter(
    ([address, { value }]) =>
      deciders.has(address) && !registers.written.has(address) && value !== registers.read(address),
  );
  const [first] = missed;
  const writes = writesOf(
    chip,
    missed.map(([address, { value }]) => [address, value]),
  );
  const restored = first && outputAfter(device, writes);
  if (!first || !restored || isAlike(restored, output)) return [];

  const [address, { write: row, reset, value, harmless }] = first;
  const lost = withPlace(`${registerName(chip, address)} = ${hexByte(value)}`, row);
  const others = missed.length > 1 ? ` and ${rowsOf(missed.length - 1)} more` : '';
  const problem = `${titleOf(device)}: ${withPlace('the soft reset', reset)} undoes ${lost}${others}.`;
  const words =
    row === reset
      ? 'write the reset bit alone, and the rest in a later row'
      : 'move the reset ahead of the settings';
  const { file, line } = reset;
  const [name, to] = [hex(reset.register, 2 * chip.registerBytes), hexByte(harmless)];
  const how = `set it to ${to}, and reset in the first row`;
  const edits = file === undefined || line === undefined ? [] : [{ file, line, name, to, how }];
  const severity = restored.streaming && !output.streaming ? 'error' : undefined;
  return [
    finding('sensor-before-reset', problem, { row: reset, change: { writes, edits, words }, severity }),
  ];
}

/** Whether a JPEG frame was too long for the bus depends on the scene, so only the frame itself can tell. */
export function frameFindings(device: SensorDevice, { stream }: BusFrame): Finding[] {
  const { jpeg, pins } = device.output.look;
  if (!stream || !jpeg || pins || isWhole(stream, jpeg)) return [];
  const limit = jpeg.lines === undefined ? 'that PCLK has time for' : `of its ${jpeg.lines} lines`;
  const problem = `${titleOf(device)}: the JPEG file is cut short after the ${stream.length} bytes ${limit}. Make more room, or the quantiser's scale larger.`;
  return [finding('sensor-line-time', problem, {})];
}

/** Without those that only come of the writes that the groups hold back. */
function lastingViolations(device: SensorDevice, groups: readonly Finding[]): readonly SensorViolation[] {
  const { violations } = device.output;
  if (groups.length === 0) return violations;
  const launched = outputAfter(
    device,
    groups.flatMap(({ writes = [] }) => writes),
  );
  return violations.filter(({ rule }) => launched.violations.some((other) => other.rule === rule));
}

/** The worst first. A table for another sensor breaks many rules, and only that is worth saying. */
export function sensorFindings(device: SensorDevice): Finding[] {
  const foreign = otherSensor(device);
  if (foreign.length > 0) return foreign;
  const stray = strayRows(device);
  if (stray[0]?.severity === 'error') return stray;
  const groups = unlaunchedGroups(device);
  const all = [
    ...groups,
    ...lostToReset(device),
    ...lastingViolations(device, groups).map((violation) => fromViolation(device, violation)),
    ...stray,
    ...device.table.flatMap(({ assumed = [] }) =>
      assumed.map((note) => finding('sensor-table-assumed', note, {})),
    ),
  ];
  return all.sort(causeFirst);
}
