import type { CodeSite } from '../../../base/place.js';
import type { SensorWrite } from '../../../sensors/registers/write.js';
import type { Board } from '../../board.js';
import type { I2cTransfer } from '../../ceu/observer.js';
import { PlainI2cDevice } from '../../plain-i2c-device.js';

/** Enough to tell which sensor a table is for. */
const WRITES_KEPT = 2000;

/** An address that nothing answered at. */
export interface Unanswered {
  readonly site: CodeSite | undefined;
  count: number;
}

/** What is on the board's I²C buses, which are taken to be one, and a record of what was asked of it. */
export class I2cDevices {
  /** Called before the sensor is written to. */
  onSensorWrite: (() => void) | undefined;
  /** In the order in which they were first tried. */
  readonly unanswered = new Map<number, Unanswered>();
  /** The addresses that were answered only because the camera has no registers. */
  readonly humoured = new Set<number>();
  readonly sensorWrites: SensorWrite[] = [];
  sensorAnswered = false;
  /** When an address was last tried for the first time. */
  lastNews = 0;
  private readonly plain = new Map<number, PlainI2cDevice>();

  /** `declared` are the addresses of the board's other devices. */
  constructor(
    private readonly board: Board,
    private readonly declared: readonly number[],
  ) {}

  answers(address: number): boolean {
    return this.isSensor(address) || this.plainAt(address) !== undefined;
  }

  /** Byte `index` of a read. */
  send(address: number, index: number): number {
    const bytes = this.isSensor(address)
      ? this.board.sensor.device?.send(1)
      : this.plainAt(address)?.read(index + 1);
    return bytes?.at(-1) ?? 0;
  }

  end(transfer: Omit<I2cTransfer, 'time'>, site: CodeSite | undefined): void {
    const { board } = this;
    const { address, kind, bytes, acknowledged } = transfer;
    const isSensor = this.isSensor(address);
    if (isSensor ? !this.sensorAnswered : !acknowledged && !this.unanswered.has(address))
      this.lastNews = board.now;
    this.sensorAnswered ||= isSensor;
    if (isSensor && kind === 'write') {
      this.onSensorWrite?.();
      const before = board.sensor.device?.lastWrite;
      board.i2c.deliver(address, bytes, site);
      const last = board.sensor.device?.lastWrite;
      if (last && last !== before && this.sensorWrites.length < WRITES_KEPT) this.sensorWrites.push(last);
      return;
    }
    board.i2c.tell(transfer);
    if (kind === 'write') this.plainAt(address)?.write(bytes);
    if (acknowledged) return;
    const record = this.unanswered.get(address) ?? { site, count: 0 };
    record.count++;
    this.unanswered.set(address, record);
  }

  isSensor(address: number): boolean {
    return this.board.sensor.device?.address === address;
  }

  /** A camera without registers stands for any sensor, so then every address is answered. */
  private plainAt(address: number): PlainI2cDevice | undefined {
    const isDeclared = this.declared.includes(address);
    if (!isDeclared && this.board.sensor.device) return undefined;
    if (!isDeclared) this.humoured.add(address);
    const device = this.plain.get(address) ?? new PlainI2cDevice();
    this.plain.set(address, device);
    return device;
  }
}
