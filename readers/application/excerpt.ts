/** Which of an excerpt's functions make up the set-up, and in what order. Each is run alone to see what it does. */
import { REGISTER } from '../../emulator/ceu/registers/fields.js';
import { identifySensor } from '../../sensors/chips/identify.js';
import { numberOf } from '../c/values.js';
import type { Entry } from './entries.js';
import { type Conditions, historiesOf, type Runner, type WayTaken } from './runner.js';

export interface EntryPlan {
  readonly entries: readonly Entry[];
  /** Functions that each set the sensor up, in an order that nothing gives. */
  readonly rivals: readonly string[];
  /** Functions that write to the sensor what their arguments say. */
  readonly adjusters: readonly string[];
}

/** In the order in which they run. A handler, or a function that only stops the unit, is no part of the set-up. */
const ROLES = ['sets up', 'adjusts', 'starts', 'comes afterwards'] as const;
const SHAPING: readonly number[] = (['CAMCR', 'CAPWR', 'CFSZR', 'CDWDR', 'CDOCR'] as const).map(
  (name) => REGISTER[name].offset,
);

function roleOf({
  host: { unit, openings, captures, formats },
}: WayTaken): (typeof ROLES)[number] | undefined {
  const { writes } = unit;
  const shapes = writes.some(({ offset, value }) => SHAPING.includes(offset) && numberOf(value) !== 0);
  if (openings.length + formats.length > 0 || (shapes && !unit.beginsWithStatus)) return 'sets up';
  if (writes.length + captures.length === 0) return undefined;
  if (unit.beginsWithStatus && !shapes) return 'comes afterwards';
  if (captures.length > 0) return 'starts';
  const stops =
    writes.some(({ offset }) => offset === REGISTER.CAPSR.offset) ||
    writes.every(({ value }) => numberOf(value) === 0);
  return stops && !shapes ? 'comes afterwards' : 'adjusts';
}

export function planOf(runner: Runner, roots: readonly Entry[], conditions: Conditions): EntryPlan {
  const trials = roots.map((entry) => {
    const outcome = runner.run([entry], conditions);
    const [history] = historiesOf(outcome, conditions.sensor);
    const writes = (history?.writes.length ?? 0) > 0 || history?.doubt !== undefined;
    const takesArguments = 'definition' in entry && entry.definition.parameters.length > 0;
    const isFamiliar = identifySensor(history?.writes ?? []) !== undefined;
    const isSetUp = writes && (!history?.doubt || !takesArguments || isFamiliar);
    return { entry, role: roleOf(outcome), writes, isSetUp, isMinor: takesArguments && !isFamiliar };
  });
  const all = trials.filter(({ isSetUp }) => isSetUp);
  const setUps = all.every(({ isMinor }) => isMinor) ? all : all.filter(({ isMinor }) => !isMinor);
  const turn = ({ entry, role }: (typeof trials)[number]): number =>
    'fragment' in entry || !role ? -1 : ROLES.indexOf(role);
  const ofUnit = trials.filter(({ role }) => role !== undefined);
  const before = ofUnit.filter(({ role }) => role !== 'comes afterwards');
  const used = [
    ...trials.filter(({ entry }) => 'fragment' in entry),
    ...setUps,
    ...(before.length > 0 ? before : ofUnit),
  ];
  return {
    entries: [...new Set(used)].sort((a, b) => turn(a) - turn(b)).map(({ entry }) => entry),
    rivals: setUps.length > 1 ? setUps.map(({ entry }) => entry.name) : [],
    adjusters: trials
      .filter((trial) => trial.writes && !setUps.includes(trial))
      .map(({ entry }) => entry.name),
  };
}
