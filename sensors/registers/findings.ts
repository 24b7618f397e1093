/** The sensor's rules as findings: those that its registers break, and those about the order of the writes. */
import { hex } from '../../pipeline/notation.js';
import { likelyChip } from '../chips/identify.js';
import { additions, changeOf, hexByte, registerName, withPlace, writesOf } from './change.js';
import type { SensorDevice, Wiped } from './device.js';
import { byte, type Setting } from './fields.js';
import type { SensorOutput } from './output.js';
import type { Breach } from './reading.js';
import { SENSOR_EVIDENCE, SENSOR_RULES, type SensorRule } from './rules.js';
import type { RowEdit, SensorChange, SensorFinding, SensorWrite } from './write.js';

interface Details {
  readonly row?: SensorWrite | undefined;
  readonly change?: Partial<SensorChange> | undefined;
  readonly severity?: SensorRule['severity'] | undefined;
  readonly count?: number;
}

function finding(rule: SensorRule, problem: string, details: Details): SensorFinding {
  const { edits = [], writes = [], words = '' } = details.change ?? {};
  const { severity = rule.severity } = details;
  const remedy =
    severity === 'note'
      ? `If that is not meant, ${words}`
      : words.replace(/^./, (first) => first.toUpperCase());
  return {
    rule: rule.id,
    severity,
    register: null,
    field: null,
    message: words ? `${problem} ${remedy}.` : problem,
    fix: {},
    line: details.row?.line ?? null,
    count: details.count ?? 1,
    evidence: SENSOR_EVIDENCE,
    echoes: [],
    edits,
    writes,
  };
}

const titleOf = ({ chip }: SensorDevice): string => chip.name.toUpperCase();
const rowsOf = (count: number): string => (count === 1 ? '1 write' : `${count} writes`);

function fromBreach(device: SensorDevice, { rule, at, problem, fix, severity }: Breach): SensorFinding {
  const { chip, registers } = device;
  // Of a field's registers, the one that was written last.
  const [address] = at
    .map((slice) => slice.address)
    .sort((a, b) => (registers.written.get(b)?.order ?? 0) - (registers.written.get(a)?.order ?? 0));
  const change = fix && changeOf(device, fix);
  if (address === undefined) return finding(rule, `${titleOf(device)}: ${problem}`, { change, severity });
  const row = registers.written.get(address)?.write;
  const held = `${titleOf(device)} ${registerName(chip, address)} = ${hexByte(registers.read(address))}`;
  return finding(rule, `${held}${row ? '' : ', as after reset'}: ${problem}`, { row, change, severity });
}

/** All that an observer could tell two outputs apart by. */
const essence = ({ streaming, signal, view, look }: SensorOutput): string =>
  JSON.stringify([streaming, signal, view, look]);

function wouldChange(device: SensorDevice, writes: readonly SensorWrite[]): boolean {
  const trial = device.copy();
  for (const write of writes) trial.write(write);
  return essence(trial.output) !== essence(device.output);
}

function otherSensor(device: SensorDevice): SensorFinding[] {
  const { chip, table } = device;
  const likely = likelyChip(table);
  const own = table.filter((write) => device.accepts({ ...write, register: 0 }));
  const misfits = own.filter(({ register }) => register > 0xff !== (chip.registerBytes === 2));
  const isMisfit = misfits.length > own.length / 2;
  if (likely === chip || !(likely || isMisfit)) return [];
  const problem = likely
    ? `This looks like a table for the ${likely.name.toUpperCase()}, not the ${titleOf(device)}. Use --sensor ${likely.name}, or the table of the sensor that is fitted.`
    : `The ${titleOf(device)} has ${8 * chip.registerBytes}-bit register numbers, and this table does not: it is for another sensor.`;
  return [finding(SENSOR_RULES.otherSensor, problem, { row: misfits[0] ?? table[0] })];
}

function strayRows(device: SensorDevice): SensorFinding[] {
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
      return finding(SENSOR_RULES.address, problem, { row, severity });
    }),
    ...wide.slice(0, 1).map((row) => {
      const problem = `The ${titleOf(device)} has no register ${withPlace(hex(row.register, 4), row)}; the row had no effect.`;
      return finding(SENSOR_RULES.otherSensor, problem, { row, severity: 'warning', count: wide.length });
    }),
  ];
}

function unlaunchedGroups(device: SensorDevice): SensorFinding[] {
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
    const severity = wouldChange(device, writes) ? undefined : 'warning';
    return [finding(SENSOR_RULES.group, problem, { row: opened, change, severity })];
  });
}

function lostToReset(device: SensorDevice): SensorFinding[] {
  const { chip, registers } = device;
  const lost = [...device.wiped].filter(
    ([address, { value }]) =>
      !registers.written.has(address) && address !== chip.bankSelect && value !== registers.read(address),
  );
  const restoring = (some: readonly [number, Wiped][]): Setting[] =>
    some.map(([address, { value }]) => [byte(address), value]);
  const deciders = new Set([
    ...Object.values(device.output.deciders).flat(),
    ...device.output.breaches.flatMap(({ fix = [] }) =>
      fix.flatMap(([field]) => field.map(({ address }) => address)),
    ),
  ]);
  // Drivers often write 0x80 to reset, meaning nothing by the other bits.
  const missed = lost.filter(
    ([address, { write, reset, value }]) => deciders.has(address) && (write !== reset || value !== 0),
  );
  const [first] = missed;
  const writes = writesOf(
    chip,
    missed.map(([address, { value }]) => [address, value]),
  );
  if (!first || !wouldChange(device, writes)) return [];
  const [address, { write: row, reset, value }] = first;
  const others = missed.length > 1 ? ` and ${rowsOf(missed.length - 1)} more` : '';
  const problem = `${titleOf(device)}: ${withPlace('the soft reset', reset)} undoes ${withPlace(`${registerName(chip, address)} = ${hexByte(value)}`, row)}${others}.`;
  const words =
    row === reset
      ? 'write the reset bit alone, and the rest in a later row'
      : 'move the reset ahead of the settings';
  const edits: readonly RowEdit[] = changeOf(device, restoring(missed)).edits;
  return [finding(SENSOR_RULES.beforeReset, problem, { row: reset, change: { writes, edits, words } })];
}

/** The worst first. A table for another sensor breaks many rules, and only that is worth saying. */
export function sensorFindings(device: SensorDevice): SensorFinding[] {
  const foreign = otherSensor(device);
  if (foreign.length > 0) return foreign;
  const stray = strayRows(device);
  if (stray[0]?.severity === 'error') return stray;
  const all = [
    ...unlaunchedGroups(device),
    ...lostToReset(device),
    ...device.output.breaches.map((breach) => fromBreach(device, breach)),
    ...stray,
  ];
  return (['error', 'warning', 'note'] as const).flatMap((level) =>
    all.filter(({ severity }) => severity === level),
  );
}
