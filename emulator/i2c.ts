import { CeuError } from '../base/errors.js';
import { hex } from '../base/notation.js';
import type { CodeSite } from '../base/place.js';
import type { Camera } from '../sensors/bus/camera.js';
import type { I2cMaster, Sensor } from '../sensors/sensor.js';
import type { Ceu } from './ceu/ceu.js';
import type { I2cTransfer } from './ceu/observer.js';
import type { Clock } from './clock.js';

const LAST_ADDRESS = 0x7f;
/** Every register of a sensor, once. */
const LONGEST_TRANSFER = 65536 + 2;

const isUpTo = (value: number, most: number): boolean =>
  Number.isInteger(value) && value >= 0 && value <= most;

function checkTransfer(address: number, length: number): void {
  if (!isUpTo(address, LAST_ADDRESS))
    throw new CeuError(
      `an I²C address has 7 bits, and ${typeof address === 'number' ? hex(address, 2) : address} has not`,
    );
  if (!isUpTo(length, LONGEST_TRANSFER))
    throw new CeuError(`an I²C transfer has up to ${LONGEST_TRANSFER} bytes, not ${length}`);
}

/** The I²C bus, with the sensor as its only device. A transfer takes no virtual time. */
export class I2cBus implements I2cMaster {
  /** @internal */
  constructor(
    private readonly sensor: Sensor,
    private readonly clock: Clock,
    private readonly ceu: Ceu,
    private readonly camera: Camera,
  ) {}

  /** Sends a register's number, and then any values for it and those that follow. False if nothing acknowledged. */
  write(address: number, bytes: ArrayLike<number>): boolean {
    checkTransfer(address, bytes?.length);
    const stray = Array.from(bytes).find((byte) => !isUpTo(byte, 0xff));
    if (stray !== undefined)
      throw new CeuError(`${stray} is not a byte; a 16-bit register number takes two, the high one first`);
    return this.deliver(address, Uint8Array.from(bytes));
  }

  /** @internal A write that is known to be well formed. `site` is the code that sent it. */
  deliver(address: number, bytes: Uint8Array, site?: CodeSite): boolean {
    const device = this.deviceAt(address);
    this.tell({ address, kind: 'write', bytes, acknowledged: device !== undefined });
    if (!device) return false;
    this.changeSensor(() => device.receive(bytes, site));
    return true;
  }

  /** Reads on from the register that was last addressed. Nothing, if no device acknowledged. */
  read(address: number, length: number): Uint8Array | undefined {
    checkTransfer(address, length);
    const bytes = this.deviceAt(address)?.send(length);
    this.tell({
      address,
      kind: 'read',
      bytes: bytes ?? new Uint8Array(0),
      acknowledged: bytes !== undefined,
    });
    return bytes;
  }

  /** @internal XCLK comes from the same master. */
  setSensorClock(hertz: number): void {
    const { device } = this.sensor;
    if (!device || device.xclk === hertz) return;
    this.changeSensor(() => {
      device.xclk = hertz;
    });
  }

  /** @internal Shows the observers a transfer, which may be with a device that is not on this bus. */
  tell(transfer: Omit<I2cTransfer, 'time'>): void {
    for (const observer of this.ceu.observers) observer.i2c?.({ time: this.clock.now, ...transfer });
  }

  private deviceAt(address: number): Sensor['device'] {
    const { device } = this.sensor;
    return device?.address === address ? device : undefined;
  }

  private changeSensor(change: () => void): void {
    this.ceu.whileCameraChanges(() => {
      change();
      this.camera.retune(this.clock.now);
    });
  }
}
