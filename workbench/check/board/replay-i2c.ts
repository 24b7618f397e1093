/** The I²C lines of a trace. */
import type { Board } from '../../../emulator/board.js';
import type { RecordedTransfer, Recording } from '../../../readers/registers/recording.js';
import { SENSOR_CHIPS } from '../../../sensors/chips/catalogue.js';
import { likelyChip } from '../../../sensors/chips/identify.js';
import type { SensorChip } from '../../../sensors/registers/chip.js';
import type { SensorWrite } from '../../../sensors/registers/write.js';

const isWrite = ({ kind, acknowledged }: RecordedTransfer): boolean => kind === 'write' && acknowledged;

function writesTo(
  { address, registerBytes }: SensorChip,
  transfers: readonly RecordedTransfer[],
): SensorWrite[] {
  return transfers
    .filter((transfer) => isWrite(transfer) && transfer.address === address)
    .flatMap(({ bytes }) => {
      const first = bytes.subarray(0, registerBytes).reduce((number, byte) => 256 * number + byte, 0);
      return Array.from(bytes.subarray(registerBytes), (value, index) => ({
        register: first + index,
        value,
      }));
    });
}

/** The name of the sensor that a recording programs: the one that it names, or that its writes give away. */
export function sensorProgrammedBy({ i2c = [], sensor }: Recording): string | undefined {
  if (!i2c.some(isWrite)) return undefined;
  return sensor ?? SENSOR_CHIPS.find((chip) => likelyChip(writesTo(chip, i2c)) === chip)?.name;
}

/** Puts the transfers on the bus as the replay passes their lines. Reads are not assertions. */
export class I2cReplay {
  private next = 0;
  private written = false;

  constructor(
    private readonly board: Board,
    private readonly transfers: readonly RecordedTransfer[],
  ) {}

  sendBefore(line: number): void {
    const { i2c } = this.board;
    for (let due = this.transfers[this.next]; due && due.line < line; due = this.transfers[++this.next]) {
      if (isWrite(due)) this.written = i2c.write(due.address, due.bytes) || this.written;
      else if (due.acknowledged) i2c.read(due.address, due.bytes.length);
    }
  }

  /** Software is given the benefit of the doubt about having waited for the sensor's next frame. */
  letSensorSettle(): void {
    if (this.written) this.board.setSensorStreaming(true);
    this.written = false;
  }
}
