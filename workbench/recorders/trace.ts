import { hex } from '../../base/notation.js';
import type { Board } from '../../emulator/board.js';
import type { Access, CaptureStart, I2cTransfer } from '../../emulator/ceu/observer.js';
import { formatSignal } from '../../sensors/bus/signal.js';
import type { Recorder, TextSink } from './recorder.js';

/** Writes `W offset value`, `R offset value` `IRQ` and `I2C W address bytes`, one a line. Comments name the chip and the signal. */
export class TraceRecorder implements Recorder {
  private signal = '';
  private hasNamedSensor = false;

  constructor(
    private readonly board: Board,
    private readonly file: TextSink,
  ) {
    file.write(`# chip: ${board.chip.id}\n`);
  }

  access({ kind, offset, value, bytes }: Access): void {
    this.file.write(
      `${kind === 'read' ? 'R' : 'W'} ${hex(offset, 2)} ${hex(value)}${bytes === 4 ? '' : ` /${bytes}`}\n`,
    );
  }

  i2c({ kind, address, bytes, acknowledged }: I2cTransfer): void {
    const { device } = this.board.sensor;
    if (device && !this.hasNamedSensor)
      this.file.write(`# sensor: ${device.chip.name}\n# xclk: ${device.xclk}\n`);
    this.hasNamedSensor = true;
    const words = [
      'I2C',
      kind === 'read' ? 'R' : 'W',
      hex(address, 2),
      ...Array.from(bytes, (byte) => hex(byte, 2).slice(2)),
    ];
    this.file.write(`${words.join(' ')}${acknowledged ? '' : ' NAK'}\n`);
  }

  interrupt(): void {
    this.file.write('IRQ\n');
  }

  captureStarted({ frame }: CaptureStart): void {
    const signal = formatSignal(frame.signal);
    if (signal !== this.signal) this.file.write(`# signal: ${signal}\n`);
    this.signal = signal;
  }
}
