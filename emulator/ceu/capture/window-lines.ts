import { element } from '../../../base/errors.js';
import { firstIndex } from '../../../base/search.js';
import { arena } from '../../../pipeline/arena.js';
import type { Raster } from '../../../pipeline/resample.js';
import type { BusFrame } from '../../../sensors/bus/bus-frame.js';
import { bytesPerClock } from '../../../sensors/bus/signal.js';
import type { CeuSettings } from '../settings.js';
import type { SyncedFrame } from '../sync-detector.js';
import { lineLength } from '../sync-view.js';

/** Consecutive lines of the window that came in one frame. There is more than one run only if a VD was missed. */
interface LineRun {
  readonly frame: BusFrame;
  readonly edges: readonly number[];
  /** Window line `n` begins at `edges[n + shift]`. */
  readonly shift: number;
  readonly end: number;
}

/** The capture window: counts HD edges and clocks, and knows where and when each of its lines was on the bus. */
export class WindowLines {
  /** The next HD came before the end of a line, so no more will be taken. */
  cutShort = false;
  private readonly runs: LineRun[] = [];
  private linesToSkip: number;

  /** Only `clocks` by `lines` of the window are taken: the part that the output depends on. */
  constructor(
    private readonly settings: CeuSettings,
    private readonly clocks: number,
    private readonly lines: number,
  ) {
    this.linesToSkip = settings.offset.height;
  }

  get count(): number {
    return this.runs.at(-1)?.end ?? 0;
  }

  receive({ frame, view }: SyncedFrame, from: number, until: number): void {
    if (this.cutShort) return;
    const edges = view.events.HD;
    const firstSeen = firstIndex(edges, (edge) => edge >= from);
    const endSeen = firstIndex(edges, (edge) => edge >= until);
    const first = Math.min(firstSeen + this.linesToSkip, endSeen);
    this.linesToSkip -= first - firstSeen;

    let end = Math.min(endSeen, first + this.lines - this.count);
    const reach = this.settings.offset.width + this.clocks;
    if (reach > view.shortestLine) {
      const short = edges.findIndex(
        (_, i) => i >= first && i < end && lineLength(edges, i, frame.waveform) < reach,
      );
      this.cutShort = short >= 0;
      if (this.cutShort) end = short;
    }
    if (end > first)
      this.runs.push({ frame, edges, shift: first - this.count, end: this.count + end - first });
  }

  startTime(line: number): number {
    return this.runOf(line).frame.timeOf(this.startClock(line));
  }

  endTime(line: number): number {
    return this.runOf(line).frame.timeOf(this.startClock(line) + this.clocks);
  }

  /** Lends the bytes of lines `first` up to `end`, addressed as if line 0 were there too. */
  withBytes(first: number, end: number, use: (source: Raster) => void): void {
    const inPlace = this.inPlace();
    if (inPlace) {
      use(inPlace);
      return;
    }
    const { bytesPerClock } = this.settings;
    const stride = this.clocks * bytesPerClock;
    arena.borrow((end - first) * stride, ({ address }) => {
      for (let line = first; line < end; line++) {
        const bytes = this.runOf(line).frame.sample(this.startClock(line), this.clocks, bytesPerClock);
        arena.bytes.set(bytes, address + (line - first) * stride);
      }
      use({ address: address - first * stride, stride });
    });
  }

  /** A window that lies wholly on the picture is read from the camera's own buffer. */
  private inPlace(): Raster | undefined {
    const { frame } = element(this.runs, 0);
    if (this.runs.length > 1 || !frame.waveform.regular) return undefined;
    if (bytesPerClock(frame.signal) !== this.settings.bytesPerClock) return undefined;
    const top = frame.locate(this.startClock(0), this.clocks);
    const bottom = frame.locate(this.startClock(this.count - 1), this.clocks);
    if (top === undefined || bottom === undefined) return undefined;
    return { address: frame.bytes() + top, stride: (bottom - top) / Math.max(this.count - 1, 1) };
  }

  private runOf(line: number): LineRun {
    return element(
      this.runs,
      firstIndex(this.runs, (run) => run.end > line),
    );
  }

  private startClock(line: number): number {
    const { edges, shift } = this.runOf(line);
    return element(edges, line + shift) + this.settings.offset.width;
  }
}
