/** What a project's own code makes the sensor send, or why that cannot be said. */
import { formatPlace } from '../../../base/place.js';
import { formatSize } from '../../../pipeline/geometry.js';
import { type Application, type Trial, writesIn } from '../../../readers/application/application.js';

import { historiesOf } from '../../../readers/application/runner.js';
import {
  type KnownWrite,
  programmed,
  sentAfter,
  type WriteHistory,
} from '../../../readers/application/write-log.js';
import type { CProgram } from '../../../readers/c/program.js';
import { assumedAbout } from '../../../readers/sensor-tables/c.js';
import { ArrayTables } from '../../../readers/sensor-tables/c-arrays.js';
import { type Table, type TableWrite, writesIfReadable } from '../../../readers/sensor-tables/table.js';
import { likelyChip } from '../../../sensors/chips/identify.js';
import type { SensorChip } from '../../../sensors/registers/chip.js';
import { plural } from '../../text/layout.js';
import { listed } from '../../text/lists.js';
import type { Candidate } from '../result.js';
import type { EvidenceLog } from './log.js';

export interface SensorInCode {
  readonly chip: SensorChip;
  readonly writes: readonly KnownWrite[];
}

const MOST_NAMED = 6;
const NAME_TABLES = 'Name its tables in order with --sensor-init, or give --signal.';

const originsOf = (writes: readonly KnownWrite[]): string[] => [
  ...new Set(writes.map(({ origin }) => origin.name)),
];

export function noteUnknownSensor(name: string | undefined, first: TableWrite, log: EvidenceLog): void {
  const which = name ? `an ${name}, which is not modelled` : 'a sensor that is not modelled';
  const at = first.file && first.line ? { file: first.file, line: first.line } : undefined;
  log.note('sensor-unknown', `These writes are for ${which}, so what it sends is not known.`, at);
  log.leaveUnchecked('sensor', `The writes are for ${which}. Give what it sends with --signal.`);
}

/** Each table that may follow those that are certain, with what the sensor would then send. */
function tablesToChoose(program: CProgram, chip: SensorChip, ways: readonly WriteHistory[]): Candidate[] {
  const tables = new ArrayTables(program, chip, false).listed();
  const isWritten = ({ name }: Table): boolean =>
    ways.every(({ writes }) => originsOf(writes).includes(name));
  const certain = tables.filter(isWritten);
  return tables
    .filter((table) => !isWritten(table) && (likelyChip(writesIfReadable(table)) ?? chip) === chip)
    .map((table) => {
      const all = [...certain, table];
      const files = all.every(({ file }) => file === table.file)
        ? [`${table.file}:${all.map(({ name }) => name).join(',')}`]
        : all.map(({ file, name }) => `${file}:${name}`);
      const { streaming, signal } = programmed(chip, all.flatMap(writesIfReadable)).output;
      const note = streaming
        ? `sends ${formatSize(signal)} ${signal.code.shortName}`
        : 'sends nothing by itself';
      return { flag: '--sensor-init', value: files.join(' --sensor-init '), note };
    });
}

function offerSensors(choices: readonly Trial[], log: EvidenceLog): void {
  const candidates = choices.map((trial) => {
    const [first] = writesIn(trial);
    const note = `${plural(writesIn(trial).length, 'write')}${first ? `, ${formatPlace(first)}` : ''}`;
    return { flag: '--sensor', value: trial.sensor?.chip.name ?? '', note };
  });
  const names = listed(
    candidates.map(({ value }) => value),
    'or',
  );
  log.leaveOpen(
    `The code may be for ${names}, so no sensor is part of this check. --sensor picks one.`,
    candidates,
  );
  log.leaveUnchecked('sensor', `The code can drive ${names}. Say which the board has with --sensor.`);
}

/** A function that has a sensor's table and that nothing uses is the likeliest reason for no writes at all. */
function whyNoWrites(program: CProgram, { outcomes }: Application): string {
  const cut = outcomes.find(({ cutShort }) => cutShort)?.cutShort;
  if (cut)
    return `The code could not be followed beyond ${formatPlace(cut)}, where it takes too many steps. ${NAME_TABLES}`;
  const users = program.outline.leadingTo(program.outline.mentioned(/^R_\w*I[2I]C\w*_Write$/));
  const entered = new Set(outcomes.flatMap(({ machine }) => [...machine.calls.entered]));
  const unused = [...users].filter((name) => !entered.has(name) && program.functionNamed(name));
  const [root] = unused.filter((name) => !program.outline.isCalled(name));
  return `No code that runs before the capture is seen to write to a sensor${root ? `; nothing calls ${root}` : ''}. ${NAME_TABLES}`;
}

/** The build leaves one of the files out, and they do not say which. */
function noteRivals({ redefinitions }: CProgram, writes: readonly KnownWrite[], log: EvidenceLog): void {
  const used = new Set(writes.map(({ file }) => file));
  const { dropped, kept } = redefinitions.find(({ kept }) => used.has(kept.declarator.at.file)) ?? {};
  if (!dropped || !kept) return;
  const message = `${kept.name} is defined in both ${dropped.declarator.at.file} and ${kept.declarator.at.file}. This check is of the second; to check the first, name the files that are built.`;
  log.note('choice-open', message, kept.declarator.at);
}

/** What keeps the ways through the code from giving one signal. */
function disagreement(
  { outcomes, plan }: Application,
  chip: SensorChip,
  ways: readonly WriteHistory[],
): string | undefined {
  const doubt = ways.find((way) => way.doubt)?.doubt;
  const lost = outcomes.map(({ host, cutShort }) => host.lostCall ?? cutShort).find(Boolean);
  if (plan.rivals.length > 0)
    return `nothing calls ${plan.rivals.slice(0, MOST_NAMED).join(' or ')}, so their order is not known`;
  if (doubt) return `at ${formatPlace(doubt)}, ${doubt.why}`;
  if (lost) return `the code could not be followed beyond ${formatPlace(lost)}`;
  return new Set(ways.map(({ writes }) => sentAfter(chip, writes))).size > 1
    ? 'its set-up is chosen at run time'
    : undefined;
}

/** `instance` is the set-up of the CEU that is being checked. */
export function sensorInCode(
  program: CProgram,
  application: Application,
  instance: string | undefined,
  log: EvidenceLog,
): SensorInCode | undefined {
  const { sensor, outcomes, stranger, choices, by } = application;
  if (stranger) return void noteUnknownSensor(stranger.name, stranger.first, log);
  if (choices.length > 0) return void offerSensors(choices, log);
  const all = sensor ? outcomes.flatMap((outcome) => historiesOf(outcome, sensor, instance)) : [];
  if (sensor && all.length === 0)
    return void log.leaveUnchecked(
      'sensor',
      `The code is not seen to capture with ${instance}, so nothing says what the sensor sends to it. ${NAME_TABLES}`,
    );
  // A way on which the sensor was not found, or not set up, captures nothing worth checking.
  const written = all.filter(({ writes, doubt }) => writes.length > 0 || doubt);
  const familiar = written.filter(({ writes, doubt }) => doubt || likelyChip(writes));
  const ways = familiar.length > 0 ? familiar : written;
  const [way] = ways;
  if (!sensor || !way) {
    const isUnnamed = outcomes.some(({ host }) => host.bus.log.all.length > 0) && !sensor;
    const why = isUnnamed
      ? 'Its writes over I²C do not show which sensor they are for. Name it with --sensor.'
      : whyNoWrites(program, application);
    return void log.leaveUnchecked('sensor', why);
  }

  const { chip } = sensor;
  const { writes } = way;
  const [first] = writes;
  const tables = writes.filter(({ origin }) => !program.functionNamed(origin.name));
  if (first) log.take('sensor', `${chip.name}, by ${by}`, tables[0] ?? first);
  const open = disagreement(application, chip, ways);
  if (open || !first) {
    const message = `What the sensor is told is not evident: ${open}.`;
    log.leaveOpen(
      `${message} It is no part of this check until --sensor-init names its tables, in order.`,
      tablesToChoose(program, chip, ways),
    );
    return void log.leaveUnchecked('sensor', `${message} ${NAME_TABLES}`);
  }
  const names = originsOf(tables.length > 0 ? tables : writes);
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  log.take(
    'table',
    `${names.slice(0, MOST_NAMED).join(', ')}${more}: ${plural(writes.length, 'write')}`,
    (tables[0] ?? first).origin,
  );
  for (const note of assumedAbout(program, writes)) log.note('setting-assumed', note);
  const overrun = outcomes.find(({ host }) => host.bus.overrun)?.host.bus.overrun;
  if (overrun)
    log.note(
      'table-overrun',
      `This loop goes on past the end of its table: ${overrun.why}. The sensor gets whatever follows that in memory, and is checked without it.`,
      overrun.at,
    );
  noteRivals(program, writes, log);
  return { chip, writes };
}
