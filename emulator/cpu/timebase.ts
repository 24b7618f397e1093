import { type Clock, NEVER } from '../clock.js';

const NANOSECONDS = 1e9;
/** Until the chip says otherwise. */
const FIRST_FREQUENCY = 100e6;

/** The core's cycles on the virtual clock. The core runs ahead of the clock, but never past its next alarm. */
export class Timebase {
  cycles = 0;
  /** Instructions run until this cycle. Then the core looks at alarms and exceptions again. */
  limit = 0;
  /** The time of the clock's next alarm, when the limit was set. */
  alarm = NEVER;
  frequency = FIRST_FREQUENCY;
  private startCycle = 0;
  private startTime: number;

  constructor(private readonly clock: Clock) {
    this.startTime = clock.now;
  }

  get now(): number {
    return this.timeAt(this.cycles);
  }

  setFrequency(hertz: number): void {
    if (hertz === this.frequency) return;
    [this.startTime, this.startCycle] = [this.now, this.cycles];
    this.frequency = hertz;
    this.endSlice();
  }

  /** The first cycle that starts at `time` or later. */
  cycleAt(time: number): number {
    if (time === NEVER) return NEVER;
    const nearly = this.startCycle + Math.ceil(((time - this.startTime) * this.frequency) / NANOSECONDS);
    if (this.timeAt(nearly - 1) >= time) return nearly - 1;
    return this.timeAt(nearly) >= time ? nearly : nearly + 1;
  }

  startSlice(deadline: number, lastCycle: number): void {
    this.alarm = this.clock.nextDeadline;
    this.limit = Math.min(this.cycleAt(Math.min(this.alarm, deadline)), lastCycle);
  }

  endSlice(): void {
    this.limit = 0;
  }

  /** Brings whichever of the core and the clock is behind up to the other. */
  synchronise(): void {
    const { clock, now } = this;
    if (clock.now > now) this.cycles = this.cycleAt(clock.now);
    clock.advanceTo(clock.now > now ? this.now : now);
  }

  /** Waits for as long as a device has moved the clock since `start`, and gives the cycles. It may have set an alarm. */
  resumeAfterDevice(start: number): number {
    if (this.clock.nextDeadline !== this.alarm) this.endSlice();
    if (this.clock.now === start) return 0;
    const stall = Math.ceil(((this.clock.now - start) * this.frequency) / NANOSECONDS);
    this.cycles += stall;
    return stall;
  }

  private timeAt(cycle: number): number {
    return this.startTime + Math.floor(((cycle - this.startCycle) * NANOSECONDS) / this.frequency);
  }
}
