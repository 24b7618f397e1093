/** Holds set-ups to the rules. It judges each one once, so a stream of frames costs it next to nothing. */

import { RULES } from '../../base/rules/catalogue.js';
import type { Signal } from '../../sensors/bus/signal.js';
import type { Chip } from '../ceu/chips.js';
import { REGISTERS } from '../ceu/registers/fields.js';
import type { RegisterSet } from '../ceu/registers/register-set.js';
import type { Constraints } from './constraints.js';
import type { Violation } from './diagnosis.js';
import type { LogEntry } from './log.js';
import type { SetupRule } from './rule.js';
import { OUTSIDE_RAM } from './rules/memory-map.js';
import { SETUP_RULES } from './rules/setup-rules.js';
import { withCaveats } from './safety.js';
import { type SensorChanger, withDoubt, withSensorSide } from './sensor-side.js';
import { type Intent, setupOf } from './setup.js';
import { diagnoseKnown, type UnknownFields } from './unknown.js';
import { entriesOf, entryOf, type Snapshot } from './wording.js';

/** What is known of where the registers come from. */
export interface Premises {
  /** Report settings that look odd but may be deliberate. */
  readonly guessesIntent: boolean;
  /** The signal was worked out from the registers, so it cannot show that they take too little of it. */
  readonly assumesSignal: boolean;
  readonly unknown: UnknownFields;
  readonly constraints: Constraints;
  /** The addresses are those of a real chip, and not of a program on this computer. */
  readonly onRealMemory: boolean;
  readonly changeSensor: SensorChanger;
  /** The signal comes from the user's writes to the sensor, and not from their word. */
  readonly isSensorProgrammed: () => boolean;
  /** Why the order of the sensor's bytes is uncertain, if it is. */
  readonly doubtAboutOrder: () => string | undefined;
}

/** The registers that a verdict on a set-up can depend on. */
const JUDGED = REGISTERS.filter(
  ({ name, access, fields }) => !access && fields.length > 0 && name !== 'CAPSR' && name !== 'CRCMPR',
).map(({ name }) => name);

/** A stream rotates a few buffers. More set-ups than this are not worth remembering. */
const MOST_REMEMBERED = 1024;

function blankPlaneB(registers: RegisterSet): Violation {
  const alternates = registers.field('RC') === 1;
  const why = alternates
    ? 'RC flips the plane ahead of each frame, the first included'
    : 'RS selects plane B';
  return {
    rule: 'plane-b-unprogrammed',
    at: alternates ? 'RC' : 'RS',
    problem: `${why}, and plane B (at +0x1000) is all 0, so that frame is lost.`,
    change: { RC: 0, RS: 0 },
    raises: ['VBP'],
  };
}

function applies(rule: SetupRule, { guessesIntent, assumesSignal, onRealMemory }: Premises): boolean {
  if (rule === OUTSIDE_RAM) return onRealMemory;
  if (rule.id === 'window-in-pixels' && assumesSignal) return false;
  return guessesIntent || !RULES[rule.id].guessesIntent;
}

export class Judge {
  private premises: Premises = {
    guessesIntent: true,
    assumesSignal: false,
    unknown: new Set(),
    constraints: {},
    onRealMemory: false,
    changeSensor: () => undefined,
    isSensorProgrammed: () => false,
    doubtAboutOrder: () => undefined,
  };
  /** By fingerprint, with the values that it was made from. */
  private readonly judged = new Map<
    number,
    { readonly values: readonly number[]; readonly entries: LogEntry[] }
  >();
  private signal: Signal | undefined;

  constructor(
    private readonly chip: Chip,
    private readonly intent: Intent,
    private readonly ignored: ReadonlySet<string>,
  ) {}

  assume(premises: Partial<Premises>): void {
    this.premises = { ...this.premises, ...premises };
    this.judged.clear();
  }

  entriesFor(snapshot: Snapshot, signal: Signal, streamBytes: number | undefined): LogEntry[] {
    if (signal !== this.signal && JSON.stringify(signal) !== JSON.stringify(this.signal)) this.judged.clear();
    this.signal = signal;
    const values = JUDGED.map((name) => snapshot.registers.get(name));
    values.push(streamBytes ?? -1, Number(snapshot.plane === 'B'));
    const fingerprint = values.reduce((hash, value) => (Math.imul(hash, 31) + value) | 0, 0);
    const known = this.judged.get(fingerprint);
    if (known?.values.every((value, index) => value === values[index])) return known.entries;

    const entries = this.judge(snapshot, signal, streamBytes);
    if (this.judged.size >= MOST_REMEMBERED) this.judged.clear();
    this.judged.set(fingerprint, { values, entries });
    return entries;
  }

  private judge(snapshot: Snapshot, signal: Signal, streamBytes: number | undefined): LogEntry[] {
    const { registers, plane } = snapshot;
    if (plane === 'B' && REGISTERS.every(({ name, twoPlanes }) => !twoPlanes || registers.get(name) === 0))
      return [entryOf(blankPlaneB(registers), snapshot)];

    const { unknown, constraints, changeSensor, doubtAboutOrder } = this.premises;
    const rules = SETUP_RULES.filter((rule) => applies(rule, this.premises));
    const setup = setupOf(registers, { ...this.intent, chip: this.chip, signal, streamBytes });
    const faults = diagnoseKnown(setup, rules, unknown, constraints);
    const suspects = {
      sensor: this.premises.isSensorProgrammed(),
      sizeSetting: constraints.tied !== undefined,
    };
    const twoSided = withCaveats(withSensorSide(faults, setup, changeSensor), setup, suspects);
    const doubt = doubtAboutOrder();
    return entriesOf(doubt ? withDoubt(twoSided, setup, doubt) : twoSided, snapshot, this.ignored);
  }
}
