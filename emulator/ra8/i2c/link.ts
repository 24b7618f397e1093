import type { CodeSite } from '../../../base/place.js';
import type { I2cDevices } from './devices.js';

/** It is more than a sensor has registers, and keeps a master that never stops from filling memory. */
const LONGEST_TRANSFER = 65536;
const RELEASED = 0xff;

interface OpenTransfer {
  readonly address: number;
  readonly reads: boolean;
  readonly answered: boolean;
  readonly bytes: number[];
}

/** One master's way to the devices, a condition or a byte at a time. A write takes effect when it ends. */
export class I2cLink {
  /** Called as a transfer with the sensor ends. */
  onSensor: ((site: CodeSite | undefined) => void) | undefined;
  private transfer: OpenTransfer | undefined;
  private site: CodeSite | undefined;

  constructor(
    private readonly devices: I2cDevices,
    private readonly where: () => CodeSite,
  ) {}

  /** The address has gone out, with its read bit set. */
  get isReading(): boolean {
    return this.transfer?.reads ?? false;
  }

  /** Call as software asks for a start. Interrupts may do the rest, so this is the place that a finding names. */
  request(): void {
    this.site = this.where();
  }

  start(): void {
    this.stop();
  }

  /** Whether the byte was acknowledged. The first after a start is the address. */
  write(byte: number): boolean {
    if (this.transfer) this.keep(byte);
    else
      this.transfer = {
        address: byte >> 1,
        reads: byte % 2 === 1,
        answered: this.devices.answers(byte >> 1),
        bytes: [],
      };
    return this.transfer.answered;
  }

  read(): number {
    const { transfer } = this;
    if (!transfer?.answered) return RELEASED;
    const byte = this.devices.send(transfer.address, transfer.bytes.length);
    this.keep(byte);
    return byte;
  }

  stop(): void {
    const { transfer, site } = this;
    this.transfer = undefined;
    if (!transfer) return;
    const { address, reads, answered, bytes } = transfer;
    if (this.devices.isSensor(address)) this.onSensor?.(site);
    this.devices.end(
      { address, kind: reads ? 'read' : 'write', bytes: Uint8Array.from(bytes), acknowledged: answered },
      site,
    );
  }

  private keep(byte: number): void {
    if (this.transfer && this.transfer.bytes.length < LONGEST_TRANSFER) this.transfer.bytes.push(byte);
  }
}
