import type { AccessSize } from '../../cpu/bus.js';
import { type Delay, Peripheral } from '../peripheral.js';
import type { Register } from '../register.js';
import { NANOSECONDS, type PeripheralWiring } from './wiring.js';

/** A point of a timer's cycle at which it sets a flag and sends an event. */
export interface Mark {
  /** In counts from the start of the cycle. The cycle's own end is 0. */
  readonly position: number;
  readonly flag: number;
  readonly event: number;
}

/** A counter that is worked out when it is looked at. It sets an alarm only for a mark that someone waits for. */
export abstract class Timer extends Peripheral {
  /** Counts since the cycle began. */
  protected position = 0;
  protected abstract readonly flags: Register;
  private rate = 0;
  private origin = 0;
  private counted = 0;
  private isPolled = false;
  private awaited: readonly number[] = [];
  private readonly alarm: Delay;

  constructor(
    name: string,
    protected readonly wiring: PeripheralWiring,
    events: readonly number[],
  ) {
    super(name);
    this.alarm = this.delay(wiring.clock);
    for (const event of events) wiring.icu.whenWanted(event, () => this.update());
  }

  /** The frequency at its output pins, in hertz; 0 if there is none. */
  abstract get outputFrequency(): number;

  override read(offset: number, size: AccessSize): number {
    if (offset === this.flags.offset && !this.isPolled) {
      this.catchUp();
      this.isPolled = true;
      this.schedule();
    }
    return super.read(offset, size);
  }

  override peek(offset: number, size: AccessSize): number {
    this.catchUp();
    return super.peek(offset, size);
  }

  override write(offset: number, size: AccessSize, value: number): void {
    this.update(() => super.write(offset, size, value));
  }

  override reset(): void {
    super.reset();
    [this.position, this.rate] = [0, 0];
  }

  /** Counts up to now with the old settings, makes the change, and goes on with the new. */
  update(change?: () => void): void {
    this.catchUp();
    change?.();
    const rate = this.countRate();
    if (rate !== this.rate) [this.rate, this.origin, this.counted] = [rate, this.wiring.clock.now, 0];
    this.schedule();
  }

  /** Counts a second; 0 while it is stopped. */
  protected abstract countRate(): number;
  protected abstract cycleLength(): number;
  protected abstract marks(): Mark[];
  /** Buffered settings take effect here. */
  protected cycleEnded(): void {}

  private distanceTo({ position }: Mark): number {
    const length = this.cycleLength();
    if (position >= length) return Number.POSITIVE_INFINITY;
    return position > this.position
      ? position - this.position
      : Math.max(1, length - this.position) + position;
  }

  private catchUp(): void {
    if (this.rate === 0) return;
    const total = Math.floor(((this.wiring.clock.now - this.origin) * this.rate) / NANOSECONDS);
    const counts = total - this.counted;
    if (counts <= 0) return;
    this.counted = total;
    const passed = this.marks().filter((mark) => this.distanceTo(mark) <= counts);
    const rest = Math.max(1, this.cycleLength() - this.position);
    if (counts >= rest) this.cycleEnded();
    this.position = counts < rest ? this.position + counts : (counts - rest) % this.cycleLength();
    for (const { flag, event } of passed) {
      this.flags.set(flag, true);
      if (this.awaited.includes(event)) this.wiring.icu.pulse(event);
    }
  }

  private schedule(): void {
    const marks = this.rate === 0 ? [] : this.marks();
    this.awaited = marks.map(({ event }) => event).filter((event) => this.wiring.icu.wants(event));
    const matters = ({ event, flag }: Mark): boolean =>
      this.awaited.includes(event) || (this.isPolled && !this.flags.has(flag));
    const distance = Math.min(...marks.filter(matters).map((mark) => this.distanceTo(mark)));
    if (!Number.isFinite(distance)) {
      this.alarm.cancel();
      return;
    }
    const due = this.origin + ((this.counted + distance) * NANOSECONDS) / this.rate;
    this.alarm.start(due - this.wiring.clock.now, () => {
      this.isPolled = false;
      this.update();
    });
  }
}
