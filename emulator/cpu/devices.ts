import { type Clock, NEVER } from '../clock.js';
import type { AccessSize, Bus } from './bus.js';
import type { ControlSpace } from './system/control-space.js';
import type { Forecast } from './system/counters.js';
import { SYSTEM_SPACE } from './system/mpu.js';
import type { Timebase } from './timebase.js';

export interface DeviceForecast extends Forecast {
  /** The cycles that the read takes beyond its instruction's own. */
  readonly stall: number;
}

export const isSystem = (address: number): boolean =>
  address >= SYSTEM_SPACE.start && address < SYSTEM_SPACE.end;

/** Accesses to what is not memory: the chip's devices, and the core's own registers. */
export class Devices {
  /** The last reads of steady registers, by address, for as long as nothing can have changed them. */
  private readonly steadyReads = new Map<number, DeviceForecast & { readonly size: AccessSize }>();

  constructor(
    private readonly bus: Bus,
    private readonly clock: Clock,
    private readonly time: Timebase,
    readonly controlSpace: ControlSpace,
  ) {}

  /** `undefined` is a bus error. */
  read(address: number, size: AccessSize): number | undefined {
    if (isSystem(address)) return this.controlSpace.read(address, size);
    this.time.synchronise();
    const [start, isSteady] = [this.clock.now, this.bus.isSteady(address)];
    const value = this.bus.read(address, size);
    const stall = this.time.stallSince(start);
    if (isSteady && value !== undefined && this.time.cycles < this.time.limit)
      this.steadyReads.set(address, { value, size, stall, perCycle: 0, until: NEVER });
    else this.forget();
    return value;
  }

  write(address: number, size: AccessSize, value: number): boolean {
    if (isSystem(address)) {
      this.controlSpace.write(address, size, value);
      return true;
    }
    this.time.synchronise();
    const start = this.clock.now;
    const isAccepted = this.bus.write(address, size, value);
    this.time.stallSince(start);
    this.forget();
    return isAccepted;
  }

  /** What reads would give, where that is known without making one. */
  forecast(address: number, size: AccessSize): DeviceForecast | undefined {
    if (isSystem(address)) {
      const forecast = this.controlSpace.forecast(address, size);
      return forecast && { ...forecast, stall: 0 };
    }
    const last = this.steadyReads.get(address);
    return last?.size === size && this.bus.isSteady(address) ? last : undefined;
  }

  /** Call when a device may have changed, or set an alarm. */
  forget(): void {
    if (this.steadyReads.size > 0) this.steadyReads.clear();
    this.time.endSlice();
  }
}
