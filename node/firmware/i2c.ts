/** The program's I²C transfers. The sensor is on the board's bus; devices that have no model are answered here. */
import type { Board } from '../../emulator/board.js';
import type { Finding } from '../../emulator/validator/finding.js';
import { FIRMWARE_RULES } from '../../emulator/validator/rules/firmware.js';
import { plainFinding } from '../../emulator/validator/wording.js';
import { hex } from '../../pipeline/notation.js';
import { type Commands, numbersIn } from './commands.js';

/** Gives back what was written, whether its registers have addresses of one byte or of two. */
class PlainDevice {
  private readonly contents = new Map<string, Uint8Array>();
  private pointer = '';

  write(bytes: Buffer): boolean {
    for (const width of [1, 2])
      if (bytes.length > width) this.contents.set(bytes.toString('hex', 0, width), bytes.subarray(width));
    this.pointer = bytes.toString('hex', 0, 2);
    return true;
  }

  read(count: number): Uint8Array {
    return Buffer.concat([this.contents.get(this.pointer) ?? new Uint8Array()], count);
  }
}

export class I2cBridge {
  private readonly plain = new Map<number, PlainDevice>();

  /** `declared` are the addresses of the board's other devices. */
  constructor(
    private readonly board: Board,
    private readonly declared: readonly number[],
    commands: Commands,
  ) {
    commands.timed('ceu_i2c_send', ([word, digits = '']) => {
      const [address, bytes] = [Number(word), Buffer.from(digits, 'hex')];
      return this.plainAt(address)?.write(bytes) ?? false;
    });
    commands.timed('ceu_i2c_receive', (words) => {
      const [address = 0, count = 0] = numbersIn(words);
      const bytes = this.plainAt(address)?.read(count);
      if (bytes) commands.send(`I2C ${count}`, bytes);
      return bytes !== undefined;
    });
  }

  get findings(): Finding[] {
    const addresses = [...this.plain.keys()].filter((address) => !this.declared.includes(address));
    if (addresses.length === 0) return [];
    const message =
      `The program uses I²C address ${addresses.map((address) => hex(address, 2)).join(', ')}, but this camera has no ` +
      'registers, so it only got back what it wrote and changed nothing. To have a sensor listen, name it with --sensor.';
    return [plainFinding(FIRMWARE_RULES.plainI2c, message)];
  }

  private plainAt(address: number): PlainDevice | undefined {
    if (!this.board) return undefined;
    const device = this.plain.get(address) ?? new PlainDevice();
    this.plain.set(address, device);
    return device;
  }
}
