/** The core's counters. They are worked out from the cycle count when they are read. */
import { NEVER } from '../../clock.js';
import type { Timebase } from '../timebase.js';

/** What a register reads now, and how that moves with each cycle before `until`. */
export interface Forecast {
  readonly value: number;
  readonly perCycle: number;
  readonly until: number;
}

const SYST_CSR = { ENABLE: 1 << 0, TICKINT: 1 << 1, CLKSOURCE: 1 << 2, COUNTFLAG: 1 << 16 } as const;
const SYSTICK_RANGE = 2 ** 24;
/** Assumed for the reference clock, which the chip supplies. */
const REFERENCE_HERTZ = 1e6;

export class SysTick {
  reload = 0;
  private control = 0;
  private hasCounted = false;
  /** The count while it is stopped. */
  private held = 0;
  private zeroAt = NEVER;
  /** The ticks of the round that ends at `zeroAt`. */
  private round = SYSTICK_RANGE;
  private cyclesPerTick = 1;

  constructor(
    private readonly time: Timebase,
    private readonly interrupt: () => void,
  ) {}

  /** The next cycle at which it changes anything but its count. */
  get nextEvent(): number {
    return this.control & SYST_CSR.TICKINT || !this.hasCounted ? this.zeroAt : NEVER;
  }

  get count(): number {
    this.update();
    return this.zeroAt === NEVER
      ? this.held
      : Math.ceil((this.zeroAt - this.time.cycles) / this.cyclesPerTick) % this.round;
  }

  reset(): void {
    this.writeControl(0);
    this.clear();
    this.reload = 0;
  }

  update(): void {
    if (this.time.cycles < this.zeroAt) return;
    this.hasCounted = true;
    if (this.control & SYST_CSR.TICKINT) this.interrupt();
    this.round = this.reload + 1;
    const period = this.round * this.cyclesPerTick;
    this.held = 0;
    this.zeroAt +=
      this.reload === 0 ? NEVER : period * (1 + Math.floor((this.time.cycles - this.zeroAt) / period));
  }

  peekControl(): number {
    this.update();
    return this.control | (this.hasCounted ? SYST_CSR.COUNTFLAG : 0);
  }

  /** Reading clears COUNTFLAG. */
  readControl(): number {
    const value = this.peekControl();
    if (this.hasCounted) this.time.endSlice();
    this.hasCounted = false;
    return value;
  }

  writeControl(value: number): void {
    const { count } = this;
    const restarts = (value ^ this.control) & (SYST_CSR.ENABLE | SYST_CSR.CLKSOURCE);
    this.control = value & (SYST_CSR.ENABLE | SYST_CSR.TICKINT | SYST_CSR.CLKSOURCE);
    if (restarts) this.startFrom(count);
  }

  setReload(value: number): void {
    this.update();
    this.reload = value % SYSTICK_RANGE;
    if (this.zeroAt === NEVER) this.startFrom(this.held);
  }

  clear(): void {
    this.hasCounted = false;
    this.startFrom(0);
  }

  forecastCount(): Forecast | undefined {
    const value = this.count;
    if (this.zeroAt === NEVER) return { value, perCycle: 0, until: NEVER };
    return this.cyclesPerTick === 1 && value > 0 ? { value, perCycle: -1, until: this.zeroAt } : undefined;
  }

  forecastControl(): Forecast | undefined {
    const value = this.peekControl();
    return this.hasCounted ? undefined : { value, perCycle: 0, until: this.zeroAt };
  }

  private startFrom(count: number): void {
    this.held = count;
    const runs = this.control & SYST_CSR.ENABLE && (count > 0 || this.reload > 0);
    this.cyclesPerTick =
      this.control & SYST_CSR.CLKSOURCE ? 1 : Math.ceil(this.time.frequency / REFERENCE_HERTZ);
    this.round = count > 0 ? SYSTICK_RANGE : this.reload + 1;
    this.zeroAt = runs ? this.time.cycles + (count || this.round) * this.cyclesPerTick : NEVER;
  }
}

/** DWT's CYCCNT, and the PMU's CCNTR. */
export class CycleCounter {
  private isRunning = false;
  private start = 0;
  private since = 0;

  constructor(private readonly time: Timebase) {}

  get count(): number {
    return (this.start + (this.isRunning ? this.time.cycles - this.since : 0)) % 2 ** 32;
  }

  set(count: number, isRunning = this.isRunning): void {
    [this.start, this.since, this.isRunning] = [count, this.time.cycles, isRunning];
  }

  forecast(): Forecast {
    return { value: this.count, perCycle: Number(this.isRunning), until: NEVER };
  }
}
