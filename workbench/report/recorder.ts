import type { Board } from '../../emulator/board.js';
import type { CaptureEnd, CaptureStart, I2cTransfer } from '../../emulator/ceu/observer.js';
import { arena } from '../../pipeline/arena.js';
import type { Rect } from '../../pipeline/geometry.js';
import { bytesPerClock } from '../../sensors/bus/signal.js';
import { History } from './history.js';

/** A capture, with what is needed to go through it again once the board is closed. */
export interface CaptureSnapshot {
  readonly capture: CaptureStart;
  /** Nothing while it is still under way. */
  readonly outcome: CaptureEnd['outcome'] | undefined;
  readonly sensorCrop: Rect;
  /** A copy of the camera's frame buffer. */
  readonly bytes: Uint8Array;
}

export interface ReportRecording {
  readonly board: Board;
  readonly history: History;
  readonly i2c: { readonly first: I2cTransfer[]; count: number; refused: number };
  /** Of the last finished frame or, if none finished, of the last attempt. */
  snapshot: CaptureSnapshot | undefined;
}

/** Enough for the longest tables that sensors are set up with. */
const TRANSFERS_KEPT = 2000;

function takeSnapshot(
  board: Board,
  capture: CaptureStart,
  outcome?: CaptureSnapshot['outcome'],
): CaptureSnapshot {
  const { frame } = capture;
  const width = bytesPerClock(frame.signal);
  const length = frame.waveform.rows.reduce((end, row) => Math.max(end, row.offset + row.clocks * width), 0);
  const bytes = new Uint8Array(arena.view({ address: frame.bytes(), length }));
  return { capture, outcome, sensorCrop: board.sensor.getCrop(), bytes };
}

/** Keeps what a report shows of one board, in the same amount of memory however long the board runs. */
export class ReportRecorder {
  recording: ReportRecording | undefined;

  /** Call before anything happens on the board. */
  watch(board: Board): void {
    const recording: ReportRecording = {
      board,
      history: new History(board),
      i2c: { first: [], count: 0, refused: 0 },
      snapshot: undefined,
    };
    this.recording = recording;
    board.observe(recording.history);
    board.observe({
      i2c(transfer) {
        const { i2c } = recording;
        if (i2c.count++ < TRANSFERS_KEPT) i2c.first.push(transfer);
        if (!transfer.acknowledged) i2c.refused++;
      },
      captureStarted(capture) {
        recording.snapshot ??= takeSnapshot(board, capture);
      },
      captureEnded(capture) {
        const { outcome } = capture;
        if (outcome === 'frame' || (outcome !== 'CPKIL' && recording.snapshot?.outcome !== 'frame'))
          recording.snapshot = takeSnapshot(board, capture, outcome);
      },
    });
  }
}
