/** Decides what the sensor sends: the flags come first, then the tables that the files evidently write. */

import { CeuError } from '../../../base/errors.js';
import { formatHertz } from '../../../base/notation.js';
import { sensorFor } from '../../../emulator/board.js';
import type { BoardSettings } from '../../../emulator/board-options.js';
import { formatSize } from '../../../pipeline/geometry.js';
import { withoutComments } from '../../../readers/registers/pasted.js';
import type { Hints } from '../../../readers/registers/recording.js';
import type { Sequence, Tables, TableWrite } from '../../../readers/sensor-tables/table.js';
import type { Signal } from '../../../sensors/bus/signal.js';
import { findChip, SENSOR_CHIPS } from '../../../sensors/chips/catalogue.js';
import { likelyChip } from '../../../sensors/chips/identify.js';
import type { SensorChip } from '../../../sensors/registers/chip.js';
import { plural } from '../../text/layout.js';
import { listed } from '../../text/lists.js';
import type { Candidate } from '../result.js';
import { cameraClockOf } from './clock.js';
import type { Input } from './files.js';
import type { EvidenceLog } from './log.js';
import type { EvidenceOptions } from './options.js';
import type { Project } from './project.js';
import {
  codeSource,
  fileSource,
  identifySensors,
  isNamedForOther,
  namedTables,
  sensorsNamedIn,
  sequenceIfReadable,
  type TableSource,
  writesIfReadable,
} from './tables.js';

export interface Camera {
  /** In place of those that were given. */
  readonly settings: Pick<BoardSettings, 'sensor' | 'signal' | 'sensorInit' | 'xclk'>;
  /** Undefined if nothing says. */
  readonly signal: Signal | undefined;
  readonly writes: readonly TableWrite[];
  /** Where the project's own code makes the writes: the sensor, and the tables and functions that they come from. */
  readonly inCode?: { readonly chip: SensorChip; readonly names: readonly string[] };
  /** No flag gives XCLK, so it is for the project to supply. */
  readonly isClockedByProject?: boolean;
}

export class CameraFinder {
  constructor(
    private readonly project: Project,
    private readonly options: EvidenceOptions,
    private readonly log: EvidenceLog,
  ) {}

  /** `loose` are named files that hold nothing of the CEU's. */
  async find(hints: Hints, loose: readonly Input[]): Promise<Camera> {
    const { project, options } = this;
    const { board, tables = [] } = options;
    if (tables.length > 0) {
      if (board.signal !== undefined) throw new CeuError('an init table needs a sensor, not a signal');
      return this.fromSources(tables.map((spec) => this.named(spec)));
    }
    const mayRead =
      board.signal === undefined &&
      !board.sensorInit &&
      (board.sensor === undefined || this.givenChip !== undefined);
    if (mayRead && loose.length > 0) return this.fromSources(loose.map(({ name }) => this.named(name)));
    const [source] = mayRead ? codeSource(project) : [];
    const found = source && (await this.fromCode(source));
    if (found) return found;
    if (project.sensor && board.sensor === undefined && board.signal === undefined)
      this.log.take('sensor', `${project.sensor.value}, which its own driver sets up`, project.sensor);

    const stated = board.signal === undefined && !board.sensorInit ? hints.signals[0]?.signal : undefined;
    const isGiven = board.signal !== undefined || board.sensor !== undefined;
    return { settings: {}, signal: stated ?? (isGiven ? sensorFor(board).signal() : undefined), writes: [] };
  }

  private get givenChip(): SensorChip | undefined {
    const { sensor } = this.options.board;
    return sensor === undefined ? undefined : findChip(typeof sensor === 'string' ? sensor : sensor.name);
  }

  private named(spec: string): TableSource & { spec: string; pick(tables: Tables): TableWrite[] } {
    const { file, pick } = namedTables(spec, [...this.project.inputs, ...this.project.tableFiles]);
    return { ...fileSource(this.project, file, this.options), spec, pick };
  }

  private async fromSources(sources: readonly ReturnType<CameraFinder['named']>[]): Promise<Camera> {
    const read = async (chip: SensorChip | undefined): Promise<TableWrite[][]> =>
      Promise.all(
        sources.map(async (source) => {
          const tables = await source.tables(chip);
          const writes = source.pick(tables);
          if (chip)
            for (const note of tables.assumptions?.(writes) ?? []) this.log.note('setting-assumed', note);
          return writes;
        }),
      );
    const chip =
      this.givenChip ??
      (this.options.board.sensor === undefined ? await this.sensorOf(sources, read) : undefined);
    const lists = await read(chip);
    for (const [index, { spec }] of sources.entries())
      this.log.take('table', plural(lists[index]?.length ?? 0, 'write'), spec);
    return this.programmed(chip, lists.flat());
  }

  private async sensorOf(
    sources: readonly TableSource[],
    read: (chip: undefined) => Promise<TableWrite[][]>,
  ): Promise<SensorChip> {
    const { project, log } = this;
    const stated = project.sensor && findChip(project.sensor.value);
    const addresses = project.addresses?.map(({ value }) => value);
    const found = stated
      ? []
      : (await Promise.all(sources.map((source) => identifySensors(source, addresses)))).flat();
    const chips = [...new Set(found.map(({ chip }) => chip))];
    const chip = stated ?? (chips.length === 1 ? chips[0] : likelyChip((await read(undefined)).flat()));
    if (!chip) {
      const names = (chips.length > 0 ? chips : SENSOR_CHIPS).map(({ name }) => name);
      throw new CeuError(`cannot tell which sensor the writes are for; give --sensor ${listed(names, 'or')}`);
    }
    const evidence = found.find((one) => one.chip === chip);
    log.take(
      'sensor',
      evidence ? `${chip.name}, by ${evidence.by}` : chip.name,
      evidence ?? project.sensor ?? '--sensor-init',
    );
    return chip;
  }

  private async fromCode(source: TableSource): Promise<Camera | undefined> {
    const { log, givenChip } = this;
    const found = givenChip
      ? []
      : await identifySensors(
          source,
          this.project.addresses?.map(({ value }) => value),
        );
    const [only, another] = found;
    if (another) {
      log.leaveOpen(
        `The code may be for ${listed(
          found.map(({ chip }) => chip.name),
          'or',
        )}, so no sensor is part of this check. --sensor picks one.`,
        found.map(({ chip, by, file, line }) => ({
          flag: '--sensor',
          value: chip.name,
          note: `by ${by}, ${file}:${line}`,
        })),
      );
      return undefined;
    }
    const chip = givenChip ?? only?.chip;
    if (!chip) return undefined;
    if (only) log.take('sensor', `${chip.name}, by ${only.by}`, only);
    const tables = await source.tables(chip);
    const sequence = sequenceIfReadable(tables);
    if (sequence.open) {
      const message = `What the sensor is told is not evident: ${sequence.open.replace(/\.$/, '')}. It is no part of this check until --sensor-init names its tables, in order.`;
      log.leaveOpen(message, this.candidates(chip, tables, sequence));
      // In its initial state it would only raise false alarms.
      return { settings: { sensor: undefined, xclk: undefined }, signal: undefined, writes: [] };
    }
    const [first] = sequence.writes;
    if (!first) return undefined;
    const at = tables.tables.find(({ name }) => name === sequence.names[0]) ?? {
      file: first.file ?? '',
      line: first.line ?? 1,
    };
    log.take('table', `${sequence.names.join(', ')}: ${plural(sequence.writes.length, 'write')}`, at);
    for (const note of tables.assumptions?.(sequence.writes) ?? []) log.note('setting-assumed', note);
    this.noteIfUncalled(sequence);
    this.noteRivals(sequence);
    const camera = this.programmed(chip, sequence.writes);
    return { ...camera, inCode: { chip, names: sequence.names } };
  }

  /** The build leaves one of the files out, and they do not say which. */
  private noteRivals({ writes }: Sequence): void {
    const used = new Set(writes.map(({ file }) => file));
    const rivals = this.project.code?.program.redefinitions.find(([, kept]) => used.has(kept.at.file));
    if (rivals)
      this.log.note(
        'choice-open',
        `${rivals[0].name} is defined in both ${rivals[0].at.file} and ${rivals[1].at.file}. This check is of the second; to check the first, name the files that are built.`,
        rivals[1].at,
      );
  }

  /** A thread or a table of commands may call it, so it is enough that its name is used. */
  private noteIfUncalled({ entry }: Sequence): void {
    const { code, inputs } = this.project;
    if (!entry || /^main$|_?entry$/.test(entry.name)) return;
    const hasStart = code?.program.functions.some(({ name }) => name === 'hal_entry');
    const use = new RegExp(`(?:[(,={};)&]|\\breturn)\\s*${entry.name}\\b`);
    if (hasStart && !inputs.some(({ text }) => use.test(withoutComments(text))))
      this.log.note(
        'setting-assumed',
        `Nothing in these files calls ${entry.name}, which sets the sensor up. It is taken to run before the capture.`,
        entry,
      );
  }

  /** Each table that may follow those that are certain, with what the sensor would then send. */
  private candidates(chip: SensorChip, { tables }: Tables, { names, writes }: Sequence): Candidate[] {
    const certain = names.flatMap((name) => tables.find((table) => table.name === name) ?? []);
    return tables
      .filter((table) => !certain.includes(table) && !isNamedForOther(table.file, [chip]))
      .flatMap((table) => {
        const own = writesIfReadable(table);
        const ofFile = tables.filter(({ file }) => file === table.file).flatMap(writesIfReadable);
        if (own.length === 0 || (likelyChip(ofFile) ?? chip) !== chip) return [];
        const all = [...certain, table];
        const files = all.every(({ file }) => file === table.file)
          ? [`${table.file}:${all.map(({ name }) => name).join(',')}`]
          : all.map(({ file, name }) => `${file}:${name}`);
        const sensor = sensorFor({
          sensor: chip.name,
          sensorInit: [...(certain.length > 0 ? writes : []), ...own],
        });
        const note = sensor.streaming
          ? `sends ${formatSize(sensor.signal())} ${sensor.signal().code.shortName}`
          : 'sends nothing by itself';
        return [{ flag: '--sensor-init', value: files.join(' --sensor-init '), note }];
      });
  }

  private programmed(chip: SensorChip | undefined, writes: readonly TableWrite[]): Camera {
    const { board } = this.options;
    const clock = board.xclk === undefined ? cameraClockOf(this.project) : undefined;
    if (clock) this.log.take('XCLK', formatHertz(clock.value), clock);
    const settings = {
      sensor: board.sensor ?? chip?.name,
      sensorInit: writes,
      xclk: board.xclk ?? clock?.value,
    };
    return {
      settings,
      signal: sensorFor(settings).signal(),
      writes,
      isClockedByProject: board.xclk === undefined,
    };
  }
}

interface GivenCamera extends Pick<BoardSettings, 'signal' | 'xclk'> {
  readonly sensor?: unknown;
}

async function onlySensorOf(project: Project): Promise<string | undefined> {
  const [only, another] = await sensorsNamedIn(project);
  return another ? undefined : only;
}

/** The sensor and its clock, where they were not given and the files show them. */
export async function cameraOf(
  project: Project,
  given: GivenCamera,
): Promise<{ sensor?: string; xclk?: number }> {
  const sensor = given.signal === undefined ? (given.sensor ?? (await onlySensorOf(project))) : undefined;
  if (typeof sensor !== 'string' || !findChip(sensor)) return {};
  const xclk = given.xclk ?? cameraClockOf(project)?.value;
  return { sensor, ...(xclk && { xclk }) };
}
