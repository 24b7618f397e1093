/** The program's I²C transfers. The sensor is on the board's bus; devices that have no model are answered here. */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import type { Board } from '../../emulator/board.js';
import { PlainI2cDevice } from '../../emulator/plain-i2c-device.js';
import { SENSOR_CHIPS } from '../../sensors/chips/catalogue.js';
import { firstFew } from '../../workbench/text/layout.js';
import { type Commands, numbersIn } from './commands.js';

const LAST_ADDRESS = 0x7f;
const MOST_LISTED = 4;

function listOf(addresses: readonly number[]): string {
  const written = addresses.map((address) => hex(address, 2));
  return firstFew(written, MOST_LISTED);
}

/** Such as "--sensor ov5640 or --sensor ov3640"; empty if no model answers at any of these. */
const sensorsAt = (addresses: readonly number[]): string =>
  SENSOR_CHIPS.filter(({ address }) => addresses.includes(address))
    .map(({ name }) => `--sensor ${name}`)
    .join(' or ');

export class I2cBridge {
  private readonly plain = new Map<number, PlainI2cDevice>();
  private readonly unanswered = new Set<number>();
  private sensorAnswered = false;

  /** `declared` are the addresses of the board's other devices. */
  constructor(
    private readonly board: Board,
    private readonly declared: readonly number[],
    commands: Commands,
  ) {
    commands.timed('ceu_i2c_send', ([address, digits = '']) =>
      this.write(Number(address), Buffer.from(digits, 'hex')),
    );
    commands.timed('ceu_i2c_receive', (words) => {
      const [address = 0, count = 0] = numbersIn(words);
      const bytes = this.read(address, count);
      if (bytes) commands.send(`I2C ${count}`, bytes);
      return bytes !== undefined;
    });
  }

  get findings(): Finding[] {
    const guessed = [...this.plain.keys()].filter((address) => !this.declared.includes(address));
    const notModelled =
      `The program uses I²C address ${listOf(guessed)}, but this camera has no registers, so it only got back what it ` +
      `wrote and changed nothing. To have a sensor listen, give ${sensorsAt(guessed) || 'one with --sensor'}.`;
    return [
      ...(this.unanswered.size > 0 ? [this.noAnswer([...this.unanswered])] : []),
      ...(guessed.length > 0 ? [createFinding('i2c-not-modelled', notModelled)] : []),
    ];
  }

  /** For an application that is expected to set its sensor up. */
  get silence(): Finding[] {
    if (!this.board.sensor.device || this.sensorAnswered || this.unanswered.size > 0) return [];
    const message =
      'The program sent the sensor nothing through an I²C driver, so the sensor is as after reset. If it drives the ' +
      'pins itself, give its table with --sensor-init FILE.';
    return [createFinding('i2c-not-modelled', message)];
  }

  private write(address: number, bytes: Buffer): boolean {
    const device = this.plainAt(address);
    if (!device) return this.noted(address, address <= LAST_ADDRESS && this.board.i2c.write(address, bytes));
    device.write(bytes);
    this.tell(address, 'write', bytes);
    return true;
  }

  private read(address: number, count: number): Uint8Array | undefined {
    const plain = this.plainAt(address)?.read(count);
    if (plain) this.tell(address, 'read', plain);
    const bytes = plain ?? (address <= LAST_ADDRESS ? this.board.i2c.read(address, count) : undefined);
    if (!plain) this.noted(address, bytes !== undefined);
    return bytes;
  }

  /** A camera without registers stands for any sensor, so then every address is answered. */
  private plainAt(address: number): PlainI2cDevice | undefined {
    const { device } = this.board.sensor;
    const isPlain = device
      ? this.declared.includes(address) && address !== device.address
      : address <= LAST_ADDRESS;
    if (isPlain && !this.plain.has(address)) this.plain.set(address, new PlainI2cDevice());
    return this.plain.get(address);
  }

  private tell(address: number, kind: 'read' | 'write', bytes: Uint8Array): void {
    this.board.i2c.tell({ address, kind, bytes, acknowledged: true });
  }

  private noted(address: number, acknowledged: boolean): boolean {
    if (acknowledged) this.sensorAnswered = true;
    else this.unanswered.add(address);
    return acknowledged;
  }

  private noAnswer(addresses: readonly number[]): Finding {
    const { device } = this.board.sensor;
    const opening = `Nothing answered at I²C address ${listOf(addresses)}.`;
    const another = `If the board has another device there, give --i2c-device ${hex(addresses[0] ?? 0, 2)}.`;
    // Programs probe for several sensors.
    if (this.sensorAnswered)
      return createFinding('i2c-no-answer', `${opening} ${another}`, { severity: 'note' });
    const others = sensorsAt(addresses);
    const otherwise = others ? `If the board has the sensor that answers there, give ${others}.` : another;
    const advice = addresses.some((address) => address > LAST_ADDRESS || address >> 1 === device?.address)
      ? 'An address has 7 bits here: datasheets often give it doubled, with the write bit.'
      : otherwise;
    const own = device ? ` The ${device.chip.name.toUpperCase()} is at ${hex(device.address, 2)}.` : '';
    return createFinding('i2c-no-answer', `${opening}${own} ${advice}`);
  }
}
