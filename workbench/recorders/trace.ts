import type { Board } from '../../emulator/board.js';
import type { Access, CaptureStart } from '../../emulator/ceu/observer.js';
import { hex } from '../../pipeline/notation.js';
import { formatSignal } from '../../sensors/bus/signal.js';
import type { Recorder, TextSink } from './recorder.js';

/** Writes `W offset value`, `R offset value` and `IRQ`, one a line. Comments name the chip and the signal. */
export class TraceRecorder implements Recorder {
  private signal = '';

  constructor(
    board: Board,
    private readonly file: TextSink,
  ) {
    file.write(`# chip: ${board.chip.id}\n`);
  }

  access({ kind, offset, value, bytes }: Access): void {
    this.file.write(
      `${kind === 'read' ? 'R' : 'W'} ${hex(offset, 2)} ${hex(value)}${bytes === 4 ? '' : ` /${bytes}`}\n`,
    );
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
