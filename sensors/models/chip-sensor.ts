import { CeuError } from '../../base/errors.js';
import { type Rect, sizeOf } from '../../pipeline/geometry.js';
import type { Exposure } from '../bus/footage.js';
import type { Signal } from '../bus/signal.js';
import type { SensorChip } from '../registers/chip.js';
import { SensorDevice } from '../registers/device.js';
import { sensorFindings } from '../registers/findings.js';
import { wholeView } from '../registers/output.js';
import { type Fitting, type I2cMaster, Sensor, type SensorFacts, type SensorFormat } from '../sensor.js';

/** A sensor with registers. Once it has the user's own table, a driver takes what that sends and changes nothing. */
export abstract class ChipSensor extends Sensor {
  override device: SensorDevice;

  constructor(chip: SensorChip, facts: Omit<SensorFacts, 'name' | 'bounds'>) {
    super({ ...facts, name: chip.name, bounds: chip.bounds });
    this.device = new SensorDevice(chip);
  }

  override get followsRegisters(): boolean {
    return true;
  }

  override getCrop(): Rect {
    return this.followsRegisters ? wholeView(this.device.output.view, this.bounds) : super.getCrop();
  }

  override getFormat(): SensorFormat {
    if (!this.followsRegisters) return super.getFormat();
    const { signal } = this.device.output;
    return { ...sizeOf(signal), code: signal.code.name, field: 'NONE' };
  }

  tryFormat(request: SensorFormat): SensorFormat {
    return this.hasTable ? this.getFormat() : this.offer(request);
  }

  override signal(): Signal {
    return this.followsRegisters ? this.device.output.signal : super.signal();
  }

  override exposure(): Exposure | undefined {
    if (!this.followsRegisters) return super.exposure();
    const { streaming, signal, view, look } = this.device.output;
    return streaming ? { signal, crop: view, look } : undefined;
  }

  override fitted({ xclk = this.device.xclk, sensorInit = [] }: Fitting): Sensor {
    const device = new SensorDevice(this.device.chip, xclk);
    device.load([...this.device.table, ...sensorInit]);
    const codes = device.table.length > 0 ? [device.output.signal.code.name] : this.codes;
    return Object.assign(this.copy(), { device, codes });
  }

  override probe(bus: I2cMaster): void {
    if (!this.hasTable) this.takeOver(bus);
    else if (!this.streaming) {
      const [cause] = sensorFindings(this.device);
      throw new CeuError(`with this table ${this.name} sends nothing. ${cause?.message}`);
    }
  }

  override copy(): this {
    return Object.assign(super.copy(), { device: this.device.copy() });
  }

  protected get hasTable(): boolean {
    return this.device.table.length > 0;
  }

  /** Resets the sensor, and sets its first format. */
  protected abstract takeOver(bus: I2cMaster): void;

  /** What the driver would make of a request. */
  protected abstract offer(request: SensorFormat): SensorFormat;
}
