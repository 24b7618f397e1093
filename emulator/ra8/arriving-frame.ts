import { alignDown, alignUp } from '../../pipeline/geometry.js';
import type { Board } from '../board.js';
import type { CaptureStart, CeuObserver, Stored } from '../ceu/observer.js';
import type { Core } from '../cpu/core.js';
import { endOfArea, extentOf } from '../validator/footprint.js';
import { areasOfCapture, WATCHED_PAGE } from './capture-areas.js';
import type { Memories } from './memories.js';
import { Delay } from './peripheral.js';

/**
 * The CEU makes its pixels only when someone looks. This looks for the CPU: once that touches a buffer in mid-frame,
 * memory is brought up to date on every line. Pages that a buffer shares are not watched, since the flag that the
 * firmware spins on may lie there. The first is kept up to date anyway, and the last fills as the frame ends.
 */
export class ArrivingFrame implements CeuObserver {
  private readonly nextLine: Delay;
  private readonly watches: (() => void)[] = [];
  private lineTime = 0;
  private isTouched = false;
  /** Bytes that are still to be stored before the shared first page is full. */
  private headLeft = 0;

  constructor(
    private readonly board: Board,
    private readonly core: Pick<Core, 'watch' | 'memoryChanged'>,
    private readonly memories: Memories,
  ) {
    this.nextLine = new Delay(board.clock);
  }

  captureStarted(capture: CaptureStart): void {
    const { frame } = capture;
    this.lineTime = (frame.end - frame.start) / Math.max(1, frame.waveform.rows.length);
    [this.isTouched, this.headLeft] = [false, 0];
    for (const area of areasOfCapture(this.board.chip, capture)) {
      // If memory has to move for this frame, it does so now and not in the middle of an instruction.
      this.memories.view(area.address, extentOf(area));
      const [start, end] = [alignUp(area.address, WATCHED_PAGE), alignDown(endOfArea(area), WATCHED_PAGE)];
      if (start > area.address) this.headLeft += 2 * WATCHED_PAGE;
      if (start < end) this.watches.push(this.core.watch(start, end - start, 'both', () => this.touched()));
    }
    if (this.headLeft > 0) this.keepUp();
  }

  stored(stored: Stored): void {
    this.headLeft -= stored.lines * stored.length;
    this.core.memoryChanged(stored.address, extentOf(stored));
  }

  captureEnded(): void {
    this.nextLine.cancel();
    this.stopWatching();
  }

  private touched(): void {
    this.isTouched = true;
    this.stopWatching();
    this.board.ceu.flush();
    this.keepUp();
  }

  private keepUp(): void {
    this.nextLine.start(this.lineTime, () => {
      this.board.ceu.flush();
      if (this.isTouched || this.headLeft > 0) this.keepUp();
    });
  }

  private stopWatching(): void {
    for (const stop of this.watches.splice(0)) stop();
  }
}
