/** What an application does to the sensor and the CEU, found by running its C. */
import { SENSOR_CHIPS } from '../../sensors/chips/catalogue.js';
import { identifySensor, likelyChip } from '../../sensors/chips/identify.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import type { ProjectCode } from '../fsp/structures.js';
import { ArrayTables } from '../sensor-tables/c-arrays.js';
import { isSensorAddress } from '../sensor-tables/rows.js';
import { type Entry, entriesOf, rootsOf } from './entries.js';
import { type EntryPlan, planOf } from './excerpt.js';
import { helpersAmong } from './helpers.js';
import { type Conditions, historiesOf, Runner, type WayTaken } from './runner.js';
import { isKnown, type KnownWrite, programmed, type SensorOnBus } from './write-log.js';

export interface ApplicationOptions
  extends Pick<Conditions, 'addresses' | 'startsWithCache' | 'opened' | 'initial' | 'isUnit'> {
  /** The sensor, if the user has named it. */
  readonly chip?: SensorChip | undefined;
  /** Those of configuration.xml. */
  readonly threads?: readonly string[] | undefined;
  /** In place of the program's own. */
  readonly entries?: readonly Entry[] | undefined;
  /** The files were given as a sensor's driver, which is read as if it had found its sensor. */
  readonly isDriver?: boolean | undefined;
  /** Only the CEU's side is wanted, so the code is not run again for each sensor. */
  readonly skipsSensor?: boolean | undefined;
}

/** The code's runs with one sensor on the bus, or with none. */
export interface Trial {
  readonly sensor: SensorOnBus | undefined;
  readonly outcomes: readonly WayTaken[];
}

export interface Application extends Trial {
  readonly plan: EntryPlan;
  readonly by: 'its ID' | 'its registers' | undefined;
  /** The sensors that the code can drive, if there are several. */
  readonly choices: readonly Trial[];
  /** The writes are for a sensor that is not modelled. */
  readonly stranger: { readonly name: string | undefined; readonly first: KnownWrite } | undefined;
}

/** So many writes at a sensor's address are a set-up, even if nothing in them is familiar. */
const LEAST_SET_UP = 20;

export const writesIn = ({ sensor, outcomes }: Trial): readonly KnownWrite[] =>
  outcomes
    .flatMap((outcome) => historiesOf(outcome, sensor))
    .reduce<readonly KnownWrite[]>((most, { writes }) => (writes.length > most.length ? writes : most), []);

/** Whatever was written on any way, by device. */
function byDevice(outcomes: readonly WayTaken[]): KnownWrite[][] {
  const writes = outcomes.flatMap(({ host }) => host.bus.log.all.filter(isKnown));
  return [...new Set(writes.map(({ device }) => device))].map((device) =>
    writes.filter((write) => write.device === device),
  );
}

const hasWrites = (outcomes: readonly WayTaken[]): boolean =>
  byDevice(outcomes).some(
    (writes) => identifySensor(writes) !== undefined || isSensorAddress(writes[0]?.device),
  );

class Search {
  plan: EntryPlan;
  private readonly runner: Runner;
  private conditions: Conditions;
  /** With the sensor that was named, or else with none. */
  readonly first: Trial;

  constructor(
    code: ProjectCode,
    private readonly options: ApplicationOptions,
  ) {
    const { program } = code;
    const { chip, isDriver = false } = options;
    const sensor = chip && { chip, address: chip.address };
    const tables = new ArrayTables(program, chip, isDriver);
    this.runner = new Runner(program);
    this.conditions = { ...options, code, tables, sensor, hidesId: isDriver, helpers: new Map() };
    const given = options.entries ?? entriesOf(program, options.threads ?? []);
    const fragments =
      program.isWhole || options.entries ? [] : rootsOf(program).filter((root) => 'fragment' in root);
    this.plan = { entries: [...fragments, ...given], rivals: [], adjusters: [] };
    let outcomes = given.length > 0 ? this.fromEntries() : [];
    const isIdle = outcomes.every(
      ({ host }) =>
        host.openings.length +
          host.formats.length +
          host.unit.writes.length +
          (isDriver ? host.bus.log.all.length : 0) ===
        0,
    );
    if (isIdle && !program.isWhole && !options.entries) outcomes = this.fromRoots(rootsOf(program));
    this.first = { sensor, outcomes };
  }

  with(sensor: SensorOnBus, more: Partial<Conditions> = {}): Trial {
    return {
      sensor,
      outcomes: this.runner.explore(this.plan.entries, { ...this.conditions, sensor, ...more }),
    };
  }

  /** Whether the code gives up on this sensor's ID, and would have gone on with another. */
  refuses(trial: Trial): boolean {
    const { sensor, outcomes } = trial;
    if (!sensor || this.options.isDriver || !outcomes.some(({ host }) => host.bus.hasReadId)) return false;
    const writes = writesIn(trial);
    return (
      likelyChip(writes) !== sensor.chip &&
      writesIn(this.with(sensor, { hidesId: true })).length > 2 * writes.length
    );
  }

  private fromEntries(): WayTaken[] {
    const explore = (): WayTaken[] => this.runner.explore(this.plan.entries, this.conditions);
    const withHelpers = (): WayTaken[] => {
      const outcomes = explore();
      return this.findHelpers(outcomes) ? explore() : outcomes;
    };
    let outcomes = withHelpers();
    if (!this.conditions.code.program.isWhole) return outcomes;
    const isSettled = outcomes.some(
      ({ host }) => host.captures.length + host.formats.length > 0 || host.bus.hasScanned,
    );
    if (!isSettled && this.runner.canCapture) {
      // The camera may wait for a key, or for another thread.
      this.conditions = { ...this.conditions, seeks: true };
      outcomes = withHelpers();
    }
    const isSilent = outcomes.every(
      ({ host }) => host.bus.log.all.length === 0 && !host.bus.hasAsked && host.formats.length === 0,
    );
    if (!isSilent || this.options.skipsSensor) return outcomes;
    const survey = this.runner.run(this.plan.entries, { ...this.conditions, surveys: true });
    return this.findHelpers([survey]) ? explore() : outcomes;
  }

  private fromRoots(roots: readonly Entry[]): WayTaken[] {
    const { runner } = this;
    this.findHelpers(roots.map((root) => runner.run([root], this.conditions)));
    this.plan = planOf(runner, roots, this.conditions);
    return runner.explore(this.plan.entries, this.conditions);
  }

  private findHelpers(outcomes: readonly WayTaken[]): boolean {
    const { chip, isDriver = false, skipsSensor } = this.options;
    const isOnBus = outcomes.some(({ host }) =>
      host.bus.log.all.some(({ address }) => address !== undefined),
    );
    if (skipsSensor || this.conditions.helpers.size > 0 || (isOnBus && hasWrites(outcomes))) return false;
    const sightings = outcomes.flatMap(({ host }) => host.sightings);
    const helpers = helpersAmong(sightings, chip, isDriver);
    // A helper that has been followed down to a bus needs no stand-in.
    const seen = Math.max(0, ...byDevice(outcomes).map(({ length }) => length));
    if (
      [...helpers.keys()].some((name) => sightings.some((one) => one.name === name && one.isDefined)) &&
      seen > 0 &&
      (isDriver || hasWrites(outcomes))
    )
      return false;
    this.conditions = { ...this.conditions, helpers };
    return helpers.size > 0;
  }
}

/** The sensor is the one whose writes are reached, and whose ID the code accepts if it asks. */
export function readApplication(code: ProjectCode, options: ApplicationOptions = {}): Application {
  const search = new Search(code, options);
  const { first, plan } = search;
  const none = { ...first, plan, by: undefined, choices: [], stranger: undefined };
  if (options.skipsSensor) return none;
  const devices = byDevice(first.outcomes);
  const hasAsked = first.outcomes.some(({ host }) => host.bus.hasAsked);
  const chips = options.chip ? [options.chip] : SENSOR_CHIPS;

  const hasScanned = first.outcomes.some(({ host }) => host.bus.hasScanned) && !options.isDriver;
  const recognised = (hasScanned ? [] : devices).flatMap((writes): SensorOnBus | [] => {
    const chip = likelyChip(writes);
    return chip && chips.includes(chip) ? { chip, address: writes[0]?.device ?? chip.address } : [];
  });
  let trials = recognised.map((sensor) => {
    const isRun = first.sensor
      ? first.sensor.address === sensor.address
      : !hasAsked && first.outcomes.length === 1;
    return isRun ? { ...first, sensor } : search.with(sensor);
  });
  const foreign = devices.find((writes) => typeof identifySensor(writes) === 'string');
  if (trials.length === 0 && hasAsked && !foreign && !options.isDriver) {
    // The code looks for its sensor, so each is offered to it alone.
    const offered = chips.map((chip) => search.with({ chip, address: chip.address }, { isAlone: true }));
    const isFamiliar = (trial: Trial): boolean => likelyChip(writesIn(trial)) === trial.sensor?.chip;
    const accepted = offered.filter(
      (trial) =>
        trial.outcomes.some(({ host }) => host.bus.hasReadId) &&
        writesIn(trial).length > 0 &&
        !search.refuses(trial),
    );
    trials = offered.some(isFamiliar)
      ? offered.filter(isFamiliar)
      : accepted.filter(() => accepted.length === 1 && !options.chip);
  }
  if (trials.length === 0 && first.sensor && (!foreign || options.isDriver)) trials = [first];
  const refused = trials.filter((trial) => search.refuses(trial));
  trials = trials.filter((trial) => !refused.includes(trial));
  // Beside the CEU's sensor there may be one on a MIPI port.
  const sending = trials.filter(
    (trial) => trial.sensor && programmed(trial.sensor.chip, writesIn(trial)).output.streaming,
  );
  const [only, another] = sending.length === 1 ? sending : trials;
  if (another) return { ...none, sensor: undefined, outcomes: only?.outcomes ?? [], choices: trials };
  if (only)
    return {
      ...none,
      ...only,
      by: only.outcomes.some(({ host }) => host.bus.hasReadId) ? 'its ID' : 'its registers',
    };

  const strange =
    foreign ??
    devices.find(
      (writes) => isSensorAddress(writes[0]?.device) && (writes.length >= LEAST_SET_UP || refused.length > 0),
    ) ??
    (refused.length > 0 ? devices[0] : undefined);
  const name = strange && identifySensor(strange);
  return {
    ...none,
    sensor: undefined,
    stranger: strange?.[0] && { name: typeof name === 'string' ? name : undefined, first: strange[0] },
  };
}
