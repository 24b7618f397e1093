/** What the code has written over I²C. Each way through the code has its own history, so together they are a tree. */
import type { Place } from '../../base/place.js';
import { formatSignal } from '../../sensors/bus/signal.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import { SensorDevice } from '../../sensors/registers/device.js';
import { deviceState } from '../c/scope.js';
import type { Store } from '../c/store.js';
import { type Integer, integer, numberOf, type Unknown } from '../c/values.js';
import type { TableWrite } from '../sensor-tables/table.js';

/** A sensor, at the address that the code uses for it. */
export interface SensorOnBus {
  readonly chip: SensorChip;
  readonly address: number;
}

export interface BusWrite extends Omit<TableWrite, 'register' | 'value' | 'file' | 'line'>, Place {
  /** Where one of these is not known, `cause` says why. */
  readonly register: number | undefined;
  readonly value: number | undefined;
  readonly cause?: Unknown | undefined;
  /** The value that gave `device`. */
  readonly address?: Integer | undefined;
  /** The table or the function that it comes from. */
  readonly origin: Place & { readonly name: string };
}

export type KnownWrite = BusWrite & TableWrite;

/** Where the writes cease to be certain. */
export interface WriteDoubt extends Place {
  readonly why: string;
  readonly fork: string | undefined;
}

export interface WriteHistory {
  /** Up to the doubt, if there is one. */
  readonly writes: readonly KnownWrite[];
  readonly doubt: WriteDoubt | undefined;
}

interface LogStep {
  readonly parent: number;
  /** One write, or the writes of each of two ways. */
  readonly ways: readonly (readonly BusWrite[])[];
  readonly condition?: Unknown;
}

/** With more doubts than this, it is not tried whether each is harmless. */
const MOST_TRIED = 64;
const TRIAL_VALUES = [0x00, 0xff, 0x55];

export const isKnown = (write: BusWrite): write is KnownWrite =>
  write.register !== undefined && write.value !== undefined;

export const isFor = (sensor: SensorOnBus | undefined, { device }: Pick<BusWrite, 'device'>): boolean =>
  !sensor || device === undefined || device === sensor.address;

export function programmed(chip: SensorChip, writes: readonly TableWrite[]): SensorDevice {
  const device = new SensorDevice(chip);
  for (const write of writes) if (write.register < 256 ** chip.registerBytes) device.write(write);
  return device;
}

/** What the CEU would see. */
export function sentAfter(chip: SensorChip, writes: readonly TableWrite[]): string {
  const { streaming, signal } = programmed(chip, writes).output;
  return `${formatSignal(signal)}${streaming ? '' : ', but not sent'}`;
}

function doubtAt({ ways, condition }: LogStep): WriteDoubt {
  const { file, line, cause } = ways.flat()[0] as BusWrite;
  const { why, needs, fork } = condition ?? (cause as Unknown);
  const advice = needs[0] ? `; give the file that has it, or -D ${needs[0]}=VALUE` : '';
  const what = condition ? 'a register is written under a condition that is not known, as ' : '';
  return { file, line, fork, why: what + why + advice };
}

export class WriteLog {
  /** Every write, whichever way it was made on. */
  readonly all: BusWrite[] = [];
  private readonly steps: LogStep[] = [{ parent: 0, ways: [[]] }];
  private readonly last = deviceState('the last write', 0, (a, b, condition) => this.join(a, b, condition));
  /** The sensor as it was after some step, and the registers that were in doubt by then. */
  private loaded:
    | { at: number; readonly device: SensorDevice; readonly lost: Set<number | undefined> }
    | undefined;

  constructor(private readonly store: Store) {}

  /** Stands for the history of the present way. */
  get head(): number {
    return numberOf(this.store.get(this.last)) ?? 0;
  }

  get lastWrite(): BusWrite | undefined {
    return this.step(this.head).ways[0]?.at(-1);
  }

  add(write: BusWrite): void {
    this.all.push(write);
    this.store.set(this.last, integer(this.steps.push({ parent: this.head, ways: [[write]] }) - 1));
  }

  /** Undefined if an earlier write leaves it in doubt. */
  read(sensor: SensorOnBus, register: number): number | undefined {
    const { head } = this;
    if (!this.loaded || this.meeting(this.loaded.at, head) !== this.loaded.at)
      this.loaded = { at: 0, device: new SensorDevice(sensor.chip), lost: new Set() };
    const { device, lost } = this.loaded;
    for (const { ways } of this.between(this.loaded.at, head))
      for (const write of ways.flat().filter((one) => isFor(sensor, one))) {
        const isCertain = ways.length === 1 && isKnown(write);
        if (isCertain && write.register < 256 ** sensor.chip.registerBytes) device.write(write);
        if (isCertain) lost.delete(write.register);
        else lost.add(write.register);
      }
    this.loaded.at = head;
    return lost.has(register) || lost.has(undefined) ? undefined : device.read(register);
  }

  /** A doubt that cannot change what the sensor sends, such as one about its brightness, is left out. */
  history(head: number, sensor: SensorOnBus | undefined): WriteHistory {
    const writes: KnownWrite[] = [];
    const doubtful: { readonly step: LogStep; readonly index: number }[] = [];
    for (const step of this.between(0, head)) {
      const ways = step.ways.map((way) => way.filter((write) => isFor(sensor, write)));
      const [first] = ways.flat();
      if (first && ways.length === 1 && isKnown(first)) writes.push(first);
      else if (first) doubtful.push({ step: { ...step, ways }, index: writes.length });
    }
    const usual = sensor && doubtful.length > 0 ? sentAfter(sensor.chip, writes) : undefined;
    const isHarmless = (way: readonly BusWrite[], index: number): boolean =>
      sensor !== undefined &&
      way.every(({ register }) => register !== undefined) &&
      (way.every(isKnown) ? [0] : TRIAL_VALUES).every((trial) => {
        const tried = way.map(({ register = 0, value = trial, mask }) => ({ register, value, mask }));
        return (
          sentAfter(sensor.chip, [...writes.slice(0, index), ...tried, ...writes.slice(index)]) === usual
        );
      });
    const first = doubtful.find(
      ({ step, index }, count) => count >= MOST_TRIED || !step.ways.every((way) => isHarmless(way, index)),
    );
    return { writes: writes.slice(0, first?.index), doubt: first && doubtAt(first.step) };
  }

  private step(index: number): LogStep {
    return this.steps[index] as LogStep;
  }

  /** The last step that two histories share. A step comes after its parent. */
  private meeting(one: number, other: number): number {
    let [a, b] = [one, other];
    while (a !== b) {
      if (a > b) a = this.step(a).parent;
      else b = this.step(b).parent;
    }
    return a;
  }

  private between(start: number, end: number): LogStep[] {
    const steps: LogStep[] = [];
    for (let at = end; at !== start; at = this.step(at).parent) steps.push(this.step(at));
    return steps.reverse();
  }

  private join(a: number, b: number, condition: Unknown): number {
    const parent = this.meeting(a, b);
    // One way has only stopped short, because a transfer failed.
    if (a === b || (condition.status === 'bus' && (parent === a || parent === b))) return Math.max(a, b);
    const ways = [a, b].map((end) => [
      ...new Set(this.between(parent, end).flatMap((step) => step.ways.flat())),
    ]);
    return this.steps.push({ parent, ways, condition }) - 1;
  }
}
