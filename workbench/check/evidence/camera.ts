/** Decides what the sensor sends: the flags come first, then the tables that the files evidently write. */

import { CeuError } from '../../../base/errors.js';
import { formatHertz } from '../../../base/notation.js';
import { sensorFor } from '../../../emulator/board.js';
import type { BoardSettings } from '../../../emulator/board-options.js';
import type { KnownWrite } from '../../../readers/application/write-log.js';
import type { Hints } from '../../../readers/registers/recording.js';
import { asRows } from '../../../readers/sensor-tables/c.js';
import type { Tables, TableWrite } from '../../../readers/sensor-tables/table.js';
import type { Signal } from '../../../sensors/bus/signal.js';
import { findChip, SENSOR_CHIPS } from '../../../sensors/chips/catalogue.js';
import { identifySensor, likelyChip } from '../../../sensors/chips/identify.js';
import type { SensorChip } from '../../../sensors/registers/chip.js';
import { plural } from '../../text/layout.js';
import { listed } from '../../text/lists.js';
import { cameraClockOf } from './clock.js';
import type { Input } from './files.js';
import type { EvidenceLog } from './log.js';
import type { EvidenceOptions } from './options.js';
import type { Project, ReadingOptions } from './project.js';
import { noteUnknownSensor, sensorInCode } from './sensor-in-code.js';
import { fileSource, identifySensors, namedTables, type TableSource } from './tables.js';

export interface CameraEvidence {
  /** In place of those that were given. */
  readonly settings: Pick<BoardSettings, 'sensor' | 'signal' | 'sensorInit' | 'xclk'>;
  /** Undefined if nothing says. */
  readonly signal: Signal | undefined;
  readonly writes: readonly TableWrite[];
  /** Where the project's own code makes the writes: the sensor, and the address that they go to. */
  readonly inCode?: { readonly chip: SensorChip; readonly address: KnownWrite['address'] };
  /** The writes are for a sensor that is not modelled. */
  readonly isUnknown?: boolean;
  /** No flag gives XCLK, so it is for the project to supply. */
  readonly isClockedByProject?: boolean;
}

/** In its initial state a sensor would only raise false alarms. */
const LEFT_OUT: CameraEvidence = {
  settings: { sensor: undefined, xclk: undefined },
  signal: undefined,
  writes: [],
};

const chipOf = (sensor: BoardSettings['sensor']): SensorChip | undefined =>
  sensor === undefined ? undefined : findChip(typeof sensor === 'string' ? sensor : sensor.name);

export function sensorToRunWith({
  board,
  tables = [],
}: EvidenceOptions): Pick<ReadingOptions, 'chip' | 'skipsSensor'> {
  const chip = chipOf(board.sensor);
  const isOtherKind = board.sensor !== undefined && !chip;
  return {
    chip,
    skipsSensor:
      board.signal !== undefined || board.sensorInit !== undefined || tables.length > 0 || isOtherKind,
  };
}

export class CameraFinder {
  constructor(
    private readonly project: Project,
    private readonly options: EvidenceOptions,
    private readonly log: EvidenceLog,
  ) {}

  /** `loose` are named files that hold nothing of the CEU's. `instance` is the set-up to check, if that is evident. */
  async find(hints: Hints, loose: readonly Input[], instance?: string): Promise<CameraEvidence> {
    const { project, options } = this;
    const { board, tables = [] } = options;
    if (tables.length > 0) {
      if (board.signal !== undefined) throw new CeuError('an init table needs a sensor, not a signal');
      return this.fromSources(tables.map((spec) => this.named(spec)));
    }
    const mayRead = !sensorToRunWith(options).skipsSensor;
    if (mayRead && loose.length > 0) return this.fromSources(loose.map(({ name }) => this.named(name)));
    const found = mayRead && !project.sensor ? this.fromCode(instance) : undefined;
    if (found) return found;
    if (project.sensor && board.sensor === undefined && board.signal === undefined) {
      this.log.take('sensor', `${project.sensor.value}, which its own driver sets up`, project.sensor);
      this.log.leaveUnchecked(
        'sensor',
        "Its driver is the kernel's, so its tables are not in the project. Give --signal, or --sensor-init.",
      );
    }
    const stated = board.signal === undefined && !board.sensorInit ? hints.signals[0]?.signal : undefined;
    const isGiven = board.signal !== undefined || board.sensor !== undefined;
    return { settings: {}, signal: stated ?? (isGiven ? sensorFor(board).signal() : undefined), writes: [] };
  }

  private named(spec: string): TableSource & { spec: string; pick(tables: Tables): TableWrite[] } {
    const { file, pick } = namedTables(spec, [...this.project.inputs, ...this.project.tableFiles]);
    return { ...fileSource(this.project, file, this.options), spec, pick };
  }

  private async fromSources(sources: readonly ReturnType<CameraFinder['named']>[]): Promise<CameraEvidence> {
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
    const { sensor } = this.options.board;
    const plain = sensor === undefined ? (await read(undefined)).flat() : [];
    const identified = identifySensor(plain);
    if (typeof identified === 'string' && plain[0]) {
      noteUnknownSensor(identified, plain[0], this.log);
      return { ...LEFT_OUT, isUnknown: true };
    }
    const chip = sensor === undefined ? await this.sensorOf(sources, plain) : chipOf(sensor);
    const lists = await read(chip);
    for (const [index, { spec }] of sources.entries())
      this.log.take('table', plural(lists[index]?.length ?? 0, 'write'), spec);
    return this.programmed(chip, lists.flat());
  }

  private async sensorOf(
    sources: readonly TableSource[],
    writes: readonly TableWrite[],
  ): Promise<SensorChip> {
    const { project, log } = this;
    const stated = project.sensor && findChip(project.sensor.value);
    const addresses = project.addresses?.map(({ value }) => value);
    const found = stated
      ? []
      : (await Promise.all(sources.map((source) => identifySensors(source, addresses)))).flat();
    const chips = [...new Set(found.map(({ chip }) => chip))];
    const chip = stated ?? (chips.length === 1 ? chips[0] : likelyChip(writes));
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

  /** Undefined if the code has nothing to do with any sensor. */
  private fromCode(instance: string | undefined): CameraEvidence | undefined {
    const { code, application, unfollowed } = this.project;
    if (unfollowed)
      this.log.leaveUnchecked(
        'sensor',
        `The code could not be followed: ${unfollowed}. Give --sensor-init, or --signal.`,
      );
    if (!code || !application) return unfollowed ? LEFT_OUT : undefined;
    for (const [{ name }, why] of code.program.refused)
      this.log.note('setting-assumed', `${name} is left out: ${why}.`);
    const found = sensorInCode(code.program, application, instance, this.log);
    if (!found)
      return code.program.isWhole || application.outcomes.some(({ host }) => host.bus.log.all.length > 0)
        ? LEFT_OUT
        : undefined;
    const { chip, writes } = found;
    // A wrong address is one finding, and the rest is checked as if it were right.
    const rows = asRows(writes).map(({ device, ...row }) => row);
    return { ...this.programmed(chip, rows), inCode: { chip, address: writes[0]?.address } };
  }

  private programmed(chip: SensorChip | undefined, writes: readonly TableWrite[]): CameraEvidence {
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

/** The sensor and its clock, where they were not given and the files show them. */
export async function cameraOf(
  project: Project,
  given: GivenCamera,
): Promise<{ sensor?: string; xclk?: number }> {
  const sensor =
    given.signal === undefined ? (given.sensor ?? project.application?.sensor?.chip.name) : undefined;
  if (typeof sensor !== 'string' || !findChip(sensor)) return {};
  const xclk = given.xclk ?? cameraClockOf(project)?.value;
  return { sensor, ...(xclk && { xclk }) };
}
