import { type Clock, NEVER } from '../clock.js';
import type { AccessSize, Bus } from './bus.js';
import type { ControlSpace } from './system/control-space.js';
import type { Forecast } from './system/counters.js';
import { isSystem } from './system/mpu.js';
import type { Timebase } from './timebase.js';

export interface DeviceForecast extends Forecast {
  /** The cycles that the read takes beyond its instruction's own. */
  readonly stall: number;
}

interface SteadyRead extends DeviceForecast {
  readonly address: number;
  readonly size: AccessSize;
}

/** A counter of the core's own, as it stood at a cycle. */
export interface CounterReading extends Forecast {
  readonly address: number;
  readonly cycle: number;
}

/** The most registers that one turn of a polling loop can be seen to read. */
const REMEMBERED_READS = 8;

/** Accesses to what is not memory: the chip's devices, and the core's own registers. */
export class Devices {
  /** How many reads there have been since a device may last have changed. */
  quietReads = 0;
  /** Compiled code works out further reads of this counter by itself. */
  lastCounter: CounterReading | undefined;
  private readonly steadyReads: SteadyRead[] = [];
  private steadyCount = 0;

  constructor(
    private readonly bus: Bus,
    private readonly clock: Clock,
    private readonly time: Timebase,
    readonly controlSpace: ControlSpace,
  ) {}

  /** `undefined` is a bus error. */
  read(address: number, size: AccessSize): number | undefined {
    this.quietReads++;
    if (isSystem(address)) return this.controlSpace.read(address, size);
    this.time.synchronise();
    const start = this.clock.now;
    const isSteady = this.bus.isSteady(address);
    const value = this.bus.read(address, size);
    const stall = this.time.resumeAfterDevice(start);
    if (isSteady && value !== undefined && this.time.cycles < this.time.limit)
      this.steadyReads[this.steadyCount++ % REMEMBERED_READS] = {
        address,
        size,
        value,
        stall,
        perCycle: 0,
        until: NEVER,
      };
    else this.forget();
    return value;
  }

  write(address: number, size: AccessSize, value: number): boolean {
    if (isSystem(address)) {
      this.lastCounter = undefined;
      this.controlSpace.write(address, size, value);
      return true;
    }
    this.time.synchronise();
    const start = this.clock.now;
    const isAccepted = this.bus.write(address, size, value);
    this.time.resumeAfterDevice(start);
    this.forget();
    return isAccepted;
  }

  /** Call after reading a word of the core's own, if nobody needs to see the next read. */
  noteIfCounter(address: number): void {
    const forecast = this.controlSpace.counterAt(address);
    if (!forecast?.perCycle) return;
    const { value, perCycle, until } = forecast;
    this.lastCounter = { value, perCycle, until, address, cycle: this.time.cycles };
  }

  /** What reads would give, where that is known without making one. */
  forecast(address: number, size: AccessSize): DeviceForecast | undefined {
    if (isSystem(address)) {
      const forecast = this.controlSpace.forecast(address, size);
      return forecast && { ...forecast, stall: 0 };
    }
    const last = this.steadyReads.find(
      (read, index) => index < this.steadyCount && read.address === address && read.size === size,
    );
    return last && this.bus.isSteady(address) ? last : undefined;
  }

  /** Call when a device may have changed. */
  forget(): void {
    this.steadyCount = 0;
    this.quietReads = 0;
  }
}
