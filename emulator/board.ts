import { CeuError, unknownName } from '../base/errors.js';
import type { Finding } from '../base/finding.js';
import { formatDuration } from '../base/notation.js';
import { checkOptions, describeValue, type Given, pick, unexpected } from '../base/options.js';
import { bytesOf, duration } from '../base/values.js';
import { PixelRunner, RUNNER_OPTIONS } from '../pipeline/runner.js';
import { Camera } from '../sensors/bus/camera.js';
import type { Footage } from '../sensors/bus/footage.js';
import { parseSignal } from '../sensors/bus/signal.js';
import { createSensor, DEFAULT_SENSOR } from '../sensors/catalogue.js';
import { IoctlError } from '../sensors/ioctl-error.js';
import { FixedCamera } from '../sensors/models/fixed.js';
import { changeFor } from '../sensors/registers/change.js';
import type { Sensor } from '../sensors/sensor.js';
import { DEFAULT_PATTERN, patternScene } from '../test-images/patterns.js';
import { BOARD_OPTIONS, type BoardOptions, type BoardSettings } from './board-options.js';
import { DEFAULT_MEMORY_TIMING } from './ceu/capture/write-buffer.js';
import { Ceu } from './ceu/ceu.js';
import { type Chip, chipNamed, DEFAULT_CHIP } from './ceu/chips.js';
import { ADDRESS_SPACE, Memory } from './ceu/memory.js';
import type { CeuObserver } from './ceu/observer.js';
import { eventsIn, extract, REGISTER, type RegisterName, registerNamed } from './ceu/registers/fields.js';
import { EVENT_FLAGS, type EventFlag } from './ceu/registers/table.js';
import { Clock } from './clock.js';
import { Driver } from './driver/driver.js';
import { DRIVER_OPTIONS } from './driver/options.js';
import { FaultInjector } from './fault-injector.js';
import { type Fault, toFault } from './faults.js';
import { I2cBus } from './i2c.js';
import { Processor } from './processor.js';
import { SensorWatch } from './sensor-watch.js';
import { INTENT_OPTIONS } from './validator/intent.js';
import { Validator } from './validator/validator.js';

/** A wait gives up after this many VD periods, or after a second if that is longer. */
const PATIENCE_PERIODS = 20;

export function sensorFor(
  settings: Pick<BoardSettings, 'sensor' | 'signal' | 'sensorInit' | 'xclk'>,
): Sensor {
  const { sensor = DEFAULT_SENSOR, signal, sensorInit, xclk } = settings;
  if (signal !== undefined && settings.sensor !== undefined)
    throw new CeuError('give a sensor or a signal, not both');
  if (signal !== undefined && sensorInit) throw new CeuError('an init table needs a sensor, not a signal');
  if (signal !== undefined) return new FixedCamera(parseSignal(signal));
  const model = typeof sensor === 'object' ? sensor : createSensor(sensor);
  return sensorInit || xclk !== undefined ? model.fitted(settings) : model;
}

/** A sensor, a CEU, memory and a clock. The sensor sends frames from time 0, until a driver is opened. */
export class Board {
  /** @internal */
  readonly chip: Chip;
  /** @internal */
  readonly sensor: Sensor;
  /** @internal */
  readonly ceu: Ceu;
  /** @internal */
  readonly clock = new Clock();
  /** @internal */
  readonly runner: PixelRunner;
  /** @internal */
  readonly validator: Validator;
  /** @internal */
  readonly footage: Footage;
  /** @internal */
  readonly memory: Memory;
  /** The bus that the sensor's registers are on. */
  readonly i2c: I2cBus;
  private readonly camera: Camera;
  private readonly sensorWatch: SensorWatch;
  private readonly processor: Processor;
  private readonly faults: FaultInjector;
  private driver: Driver | undefined;

  constructor(given?: BoardOptions) {
    const options = checkOptions('Board', BOARD_OPTIONS, given);
    const { memoryRate = DEFAULT_MEMORY_TIMING.rate, writeBuffer = DEFAULT_MEMORY_TIMING.depth } = options;
    if (!(memoryRate >= 1 && writeBuffer >= 0))
      throw new CeuError(
        'the memory rate and the write buffer must be positive numbers, in bytes a second and bytes',
      );
    this.chip = chipNamed(options.chip ?? DEFAULT_CHIP);
    this.sensor = sensorFor(options);
    this.runner = new PixelRunner(pick(RUNNER_OPTIONS, options));
    this.memory = new Memory(options.memoryLimit, this.chip);
    this.footage = options.footage ?? patternScene(DEFAULT_PATTERN);
    this.camera = new Camera(this.sensor, this.footage, this.runner);
    this.faults = new FaultInjector(this.camera, options.faults ?? []);
    this.ceu = new Ceu({
      chip: this.chip,
      clock: this.clock,
      camera: this.camera,
      memory: this.memory,
      memoryTiming: { rate: memoryRate, depth: writeBuffer },
      runner: this.runner,
      stallsDuring: (frame) => this.faults.stallsDuring(frame),
    });
    this.processor = new Processor(this.clock, this.ceu);
    this.validator = new Validator(
      this.chip,
      this.ceu.registers,
      () => this.sensor.signal(),
      pick(INTENT_OPTIONS, options),
    );
    this.validator.assume({
      doubtAboutOrder: () =>
        this.sensor.device?.touched ? this.sensor.device.output.uncertainOrder : undefined,
      isSensorProgrammed: () => this.sensor.device?.touched === true,
      changeSensor: (wanted) => {
        const { device } = this.sensor;
        return device?.touched ? changeFor(device, wanted) : undefined;
      },
    });
    this.i2c = new I2cBus(this.sensor, this.clock, this.ceu, this.camera);
    this.sensorWatch = new SensorWatch(this.sensor, this.ceu.registers);
    this.observe(this.validator);
    this.observe(this.sensorWatch);
    this.setSensorStreaming(true);
  }

  /** Virtual nanoseconds since power-on. */
  get now(): number {
    return this.clock.now;
  }

  /** The level of the interrupt line. */
  get irq(): boolean {
    return this.ceu.irq;
  }

  /** The flags that are up in CETCR. Unlike a read, this takes no time. */
  get events(): EventFlag[] {
    return eventsIn(this.ceu.registers.get('CETCR'));
  }

  /** What the validator has found so far. */
  get findings(): Finding[] {
    return this.sensorWatch.withWindowExcused(this.validator.merged(this.sensorWatch.findings));
  }

  /** By name, or by offset from the base. An access takes a few cycles of virtual time. */
  read(register: RegisterName | number): number {
    return this.ceu.read(offsetOf(register));
  }

  write(register: RegisterName | number, value: number): void {
    if (value !== value >>> 0 && value !== (value | 0))
      throw new CeuError(`${describeValue(value)} is not a 32-bit value`);
    this.writeLanes(offsetOf(register), value, 4);
  }

  /** @internal */
  writeLanes(offset: number, value: number, bytes: 1 | 2 | 4): void {
    if (this.faults.awaitingStart.length > 0 && offset === REGISTER.CAPSR.offset && extract('CE', value)) {
      for (const fault of this.faults.awaitingStart.splice(0)) this.inject(fault);
    }
    this.ceu.write(offset, value, bytes);
  }

  /** A copy of memory as it stands. In mid-frame it shows the lines stored so far. */
  readMemory(address: number, length: number): Uint8Array {
    return this.memoryAt(address, length).read(address, length);
  }

  writeMemory(address: number, given: ArrayBufferView | ArrayBuffer | readonly number[]): void {
    const bytes = Array.isArray(given) ? Uint8Array.from(given) : bytesOf(given);
    if (!bytes) throw unexpected('bytes', given);
    this.memoryAt(address, bytes.length).write(address, bytes);
  }

  fillMemory(address: number, length: number, value: number): void {
    this.memoryAt(address, length).fill(address, length, value);
  }

  /** The handler runs while time passes in `advance` or a wait, for as long as the line is up. */
  onInterrupt(handler: (() => void) | undefined): void {
    this.processor.handler = handler;
  }

  /** A time is text, such as `2ms`, or a number of nanoseconds. */
  advance(time: number | string): void {
    const nanoseconds = nanosecondsIn(time);
    if (!(nanoseconds >= 0)) throw new CeuError(`time cannot advance by ${nanoseconds} ns`);
    this.processor.runUntil(() => false, this.now + Math.round(nanoseconds));
  }

  /** Lets time pass until the condition holds, checking it at each event. */
  waitUntil(condition: () => boolean, what: string, most: number | string = this.patience): void {
    if (typeof condition !== 'function')
      throw unexpected('a function that gives true when the wait is over', condition);
    const limit = nanosecondsIn(most);
    if (Number.isNaN(limit)) throw unexpected('a time to wait', most);
    if (this.processor.runUntil(condition, this.now + limit)) return;
    throw new IoctlError(
      'ETIMEDOUT',
      `gave up waiting for ${what} after ${formatDuration(limit)}; ${this.describeFlags()}`,
    );
  }

  waitFor(flag: EventFlag, limit?: number | string): void {
    if (!EVENT_FLAGS.includes(flag)) throw unknownName('flag', flag, EVENT_FLAGS);
    this.waitUntil(() => this.ceu.registers.field(flag) === 1, flag, limit);
  }

  /** Makes something go wrong, counting frames from the next VD. */
  inject(fault: Fault | string): void {
    const checked = toFault(fault);
    this.ceu.whileCameraChanges(() => this.faults.inject(checked, this.now));
  }

  /** Stops the sensor, takes over the interrupt and sets the first format. There is one driver to a board. */
  openDriver(options?: Given<typeof DRIVER_OPTIONS>): Driver {
    const { cropPolicy, fit } = checkOptions('openDriver', DRIVER_OPTIONS, options);
    if (this.driver) throw new IoctlError('EBUSY', 'this board has a driver already');
    this.validator.stopAdvising();
    this.sensorWatch.leaveToDriver();
    this.setSensorStreaming(false);
    this.sensor.probe(this.i2c);
    this.driver = new Driver(this, cropPolicy, fit);
    return this.driver;
  }

  /** Frees the board's frames and memory, which the garbage collector cannot see. */
  close(): void {
    this.ceu.whileCameraChanges(() => this.camera.stop(this.now));
    this.camera.close();
    this.memory.close();
    this.runner.pool?.rest();
  }

  /** @internal Call when all is over: a test of recovery must not pass for want of its fault. */
  reportUnusedFaults(): void {
    for (const [apart, reason] of this.faults.unused(this.now).entries())
      this.validator.report({
        rule: 'fault-unused',
        at: null,
        problem: `The fault ${reason}.`,
        apart,
      });
  }

  /** @internal */
  observe(observer: CeuObserver): void {
    this.ceu.whileCameraChanges(() => this.ceu.observers.push(observer));
    observer.frame?.(this.camera.frameAt(this.now));
  }

  /** @internal */
  stopObserving(observer: CeuObserver): void {
    const { observers } = this.ceu;
    observers.splice(0, observers.length, ...observers.filter((other) => other !== observer));
  }

  /** @internal Turning it on again starts a new frame, with the sensor's present settings. */
  setSensorStreaming(on: boolean): void {
    this.sensor.setStreaming(on);
    this.ceu.whileCameraChanges(() => (on ? this.camera.start(this.now) : this.camera.stop(this.now)));
  }

  /** @internal How long the VD period that is on the bus lasts, in nanoseconds; 0 if the sensor is stopped. */
  get frameTime(): number {
    const frame = this.camera.frameAt(this.now);
    return frame ? frame.end - frame.start : 0;
  }

  /** @internal How long a wait lasts by default, in nanoseconds. */
  get patience(): number {
    return Math.max(1e9, PATIENCE_PERIODS * this.frameTime);
  }

  /** @internal Which flags are up, and which of them cannot interrupt. */
  describeFlags(): string {
    const masked = this.events.filter((flag) => !this.ceu.registers.field(`${flag}IE`));
    if (this.events.length === 0) return 'no flag is up';
    return `flags up: ${this.events.join(', ')}${masked.length > 0 ? `; set but masked: ${masked.join(', ')}` : ''}`;
  }

  private memoryAt(address: number, length: number): Memory {
    if (!Number.isInteger(address) || address < 0 || address >= ADDRESS_SPACE) {
      throw new CeuError(`${address} is not a 32-bit address`);
    }
    if (!Number.isInteger(length) || length < 0) throw new CeuError(`${length} is not a number of bytes`);
    this.ceu.flush();
    return this.memory;
  }
}

/** A bare number in text has always been nanoseconds. */
const nanosecondsIn = (time: number | string): number =>
  typeof time === 'string' && Number.isNaN(Number(time)) ? duration.read(time) : Number(time);

const offsetOf = (register: RegisterName | number): number =>
  typeof register === 'number' ? register : (REGISTER[register] ?? registerNamed(register)).offset;
