/** The built-in driver of a register-level sensor. All that it does to the sensor, it does over I²C. */
import { element } from '../../base/errors.js';
import { busCode } from '../../pipeline/formats.js';
import {
  alignDown,
  alignUp,
  clamp,
  movedInside,
  type Rect,
  type Size,
  sizeByAxis,
} from '../../pipeline/geometry.js';
import type { SensorChip } from '../registers/chip.js';
import { SensorDevice } from '../registers/device.js';
import { bytesAfter, type Field, type Setting } from '../registers/fields.js';
import type { SensorWrite } from '../registers/write.js';
import { firstLargeEnough } from '../rules.js';
import type { I2cMaster, SensorFormat } from '../sensor.js';
import { ChipSensor } from './chip-sensor.js';

export interface DriverFacts {
  readonly chip: SensorChip;
  readonly summary: string;
  /** What follows the reset. It holds only what the emulator models, so it is no table for a real board. */
  readonly setUp: readonly Setting[];
  readonly sleep: Field;
  /** Rising sizes that each show the whole array. Without them it crops, and scales to any even size. */
  readonly sizes?: readonly Size[];
  /** What a code needs besides the chip's own recipe. */
  besides?(code: string): readonly Setting[];
}

const FIRST_SIZE = { width: 640, height: 480 };
/** Keeps the Bayer phase, even with every other pair of pixels skipped. */
const CROP_STEP = 4;
const LEAST_CROP = 16;
const LARGEST_REDUCTION = 32;
const RESET_WAIT_MS = 5;

export class DrivenSensor extends ChipSensor {
  /** Only the sensor on the board has one. A copy talks to its own registers. */
  private bus: I2cMaster | undefined;
  private isProbed = false;
  private writes: SensorWrite[] = [];
  private shadow = new Map<number, number>();

  constructor(private readonly facts: DriverFacts) {
    const codes = Object.keys(facts.chip.recipes.codes).map((name) => busCode(name).name);
    super(facts.chip, { summary: facts.summary, codes, wiring: {}, listedSizes: facts.sizes });
  }

  override setCrop(request: Rect): void {
    if (this.facts.sizes || this.hasTable) {
      super.setCrop(request);
      return;
    }
    const size = sizeByAxis((axis) =>
      clamp(alignUp(request[axis], CROP_STEP), LEAST_CROP, this.bounds[axis]),
    );
    const { left, top } = movedInside({ ...request, ...size }, this.bounds);
    this.crop = { left: alignDown(left, 2), top: alignDown(top, 2), ...size };
    this.setFormat(this.getFormat());
  }

  override setFormat(request: SensorFormat): SensorFormat {
    if (this.hasTable) return this.getFormat();
    if (!this.isProbed) this.reset();
    const format = this.offer(request);
    const { recipes } = this.device.chip;
    const { shortName } = busCode(format.code);
    this.set([
      ...(recipes.frame(format, this.crop) ?? []),
      ...(recipes.codes[shortName] ?? []),
      ...(this.facts.besides?.(shortName) ?? []),
    ]);
    return this.getFormat();
  }

  override setStreaming(on: boolean): void {
    if (!this.isProbed) return;
    const { length } = this.writes;
    this.set([[this.facts.sleep, Number(!on)]]);
    this.writes.length = length;
  }

  override takeWrites(): SensorWrite[] {
    return this.writes.splice(0);
  }

  override initTable(): SensorWrite[] {
    if (!this.isProbed) return [];
    const fresh = Object.assign(this.copy(), {
      device: new SensorDevice(this.device.chip, this.device.xclk),
    });
    fresh.reset();
    fresh.setFormat(this.getFormat());
    fresh.set([[this.facts.sleep, 0]]);
    return fresh.writes;
  }

  override copy(): this {
    return Object.assign(super.copy(), { bus: undefined, writes: [], shadow: new Map(this.shadow) });
  }

  protected takeOver(bus: I2cMaster): void {
    this.bus = bus;
    this.crop = this.bounds;
    this.reset();
    this.setFormat({ ...FIRST_SIZE, code: element(this.codes, 0), field: 'NONE' });
  }

  protected offer(request: SensorFormat): SensorFormat {
    const { sizes } = this.facts;
    const size = sizes
      ? firstLargeEnough(sizes, request)
      : sizeByAxis((axis) =>
          alignUp(clamp(request[axis], this.crop[axis] / LARGEST_REDUCTION, this.crop[axis]), 2),
        );
    return this.answer(size, request, element(this.codes, 0));
  }

  private reset(): void {
    const { chip, setUp, sleep } = this.facts;
    this.isProbed = true;
    this.shadow.clear();
    for (const [register, value] of bytesAfter([[chip.softReset, 1]], (at) => chip.resetValues.get(at) ?? 0))
      this.write({ register, value, delay: RESET_WAIT_MS });
    this.set([[sleep, 1]]);
    this.set(setUp);
  }

  /** Like most drivers it remembers what it wrote, and leaves out a write that would change nothing. */
  private set(settings: readonly Setting[]): void {
    const { resetValues } = this.device.chip;
    const held = (register: number): number => this.shadow.get(register) ?? resetValues.get(register) ?? 0;
    for (const [register, value] of bytesAfter(settings, held)) {
      if (value !== this.shadow.get(register)) this.write({ register, value });
      this.shadow.set(register, value);
    }
  }

  private write(write: SensorWrite): void {
    const { device, bus } = this;
    this.writes.push(write);
    if (bus) bus.write(device.address, [...this.numberOf(write.register), write.value]);
    else device.write(write);
  }

  private numberOf(register: number): number[] {
    return this.device.chip.registerBytes === 2 ? [register >> 8, register & 0xff] : [register];
  }
}
