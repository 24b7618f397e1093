import { CeuError, element } from '../base/errors.js';
import { busCode } from '../pipeline/formats.js';
import { type Rect, type Size, sizeOf } from '../pipeline/geometry.js';
import type { Exposure } from './bus/footage.js';
import { completeSignal, type Signal, type Wiring } from './bus/signal.js';
import { SENSOR_CHIPS } from './chips/catalogue.js';
import { IoctlError } from './ioctl-error.js';
import type { SensorDevice } from './registers/device.js';
import type { SensorWrite } from './registers/write.js';

/** V4L2's field orders. */
export const FIELD_ORDERS = [
  'ANY',
  'NONE',
  'TOP',
  'BOTTOM',
  'INTERLACED',
  'INTERLACED_TB',
  'INTERLACED_BT',
] as const;
export type FieldOrder = (typeof FIELD_ORDERS)[number];

/** What a sensor sends. `code` is a Linux media bus name, and the height counts both fields. */
export interface SensorFormat extends Size {
  readonly code: string;
  readonly field: FieldOrder;
}

export interface SensorFacts {
  readonly name: string;
  readonly summary: string;
  /** The whole pixel array. */
  readonly bounds: Rect;
  readonly codes: readonly string[];
  readonly wiring: Wiring;
  /** The only sizes that it sends, if it has such a list. */
  readonly listedSizes?: readonly Size[] | undefined;
  /** The state after probe. By default: the bounds, unscaled, in the first code. */
  readonly defaultCrop?: Rect;
  readonly crop?: Rect;
  readonly size?: Size;
  readonly code?: string;
}

/** The master's side of an I²C bus, with addresses of seven bits. */
export interface I2cMaster {
  /** Whether a device acknowledged. */
  write(address: number, bytes: ArrayLike<number>): boolean;
  read(address: number, length: number): Uint8Array | undefined;
}

/** What a board does with a sensor before the first frame. */
export interface Fitting {
  readonly xclk?: number | undefined;
  readonly sensorInit?: readonly SensorWrite[] | undefined;
}

/**
 * A sensor as its driver presents it. The defaults describe one that cannot crop and stores whatever
 * `tryFormat` answers; each model overrides what it does differently.
 */
export abstract class Sensor {
  readonly name: string;
  readonly summary: string;
  readonly bounds: Rect;
  readonly defaultCrop: Rect;
  readonly codes: readonly string[];
  readonly wiring: Wiring;
  readonly listedSizes: readonly Size[] | undefined;
  /** Its registers, if it is modelled at that level. */
  readonly device: SensorDevice | undefined = undefined;
  protected crop: Rect;
  protected size: Size;
  protected code: string;

  constructor(facts: SensorFacts) {
    this.name = facts.name;
    this.summary = facts.summary;
    this.bounds = facts.bounds;
    this.defaultCrop = facts.defaultCrop ?? facts.bounds;
    this.codes = facts.codes;
    this.wiring = facts.wiring;
    this.listedSizes = facts.listedSizes;
    this.crop = facts.crop ?? facts.bounds;
    this.size = sizeOf(facts.size ?? this.crop);
    this.code = facts.code ?? element(facts.codes, 0);
  }

  getCrop(): Rect {
    return this.crop;
  }

  setCrop(_request: Rect): void {
    throw new IoctlError('ENOIOCTLCMD', `${this.name} cannot crop`);
  }

  getFormat(): SensorFormat {
    return { ...this.size, code: this.code, field: this.scanOrder };
  }

  abstract tryFormat(request: SensorFormat): SensorFormat;

  setFormat(request: SensorFormat): SensorFormat {
    const answer = this.tryFormat(request);
    this.size = sizeOf(answer);
    this.code = answer.code;
    return answer;
  }

  /** What is on the wires with the present settings, or would be if it were streaming. */
  signal(): Signal {
    return completeSignal(this.size, busCode(this.code), this.wiring);
  }

  /** Whether its registers, and not a model of its driver, decide what it sends. */
  get followsRegisters(): boolean {
    return false;
  }

  get streaming(): boolean {
    return this.exposure() !== undefined;
  }

  /** How its frames are taken; nothing if it sends none. */
  exposure(): Exposure | undefined {
    const signal = this.signal();
    return signal.width > 0 && signal.height > 0 ? { signal, crop: this.getCrop() } : undefined;
  }

  /** A copy with its clock set and a table loaded. */
  fitted({ sensorInit }: Fitting): Sensor {
    this.requireDevice(sensorInit ? 'init table' : 'XCLK');
    return this;
  }

  /** `what` is the thing that needs registers. */
  requireDevice(what: string): SensorDevice {
    if (this.device) return this.device;
    const names = SENSOR_CHIPS.map(({ name }) => name).join(', ');
    throw new CeuError(
      `${this.name} is not modelled at register level, so it takes no ${what}; choose one of: ${names}`,
    );
  }

  /** The host's driver is taking over, and reaches the sensor through this bus. */
  probe(_bus: I2cMaster): void {}

  setStreaming(_on: boolean): void {}

  /** A sensor in the same state, to try things on. */
  copy(): this {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this);
  }

  /** The I²C writes that its driver has made since the last call. */
  takeWrites(): SensorWrite[] {
    return [];
  }

  /** The I²C writes that bring it from reset to the state that its driver has set. */
  initTable(): SensorWrite[] {
    return [];
  }

  protected get scanOrder(): FieldOrder {
    return this.wiring.fields ? `INTERLACED_${this.wiring.fields}` : 'NONE';
  }

  /** A size in the code that was asked for if the sensor has it, else in `fallback`. */
  protected answer(size: Size, request: SensorFormat, fallback: string): SensorFormat {
    const code = this.codes.includes(request.code) ? request.code : fallback;
    return { ...sizeOf(size), code, field: this.scanOrder };
  }

  protected requireCode({ code }: SensorFormat): void {
    if (!this.codes.includes(code)) throw new IoctlError('EINVAL', `${this.name} cannot send ${code}`);
  }
}
