import { firstWhere } from '../../../base/search.js';
import { alignDown, type Size, sameSize } from '../../../pipeline/geometry.js';
import type { Raster } from '../../../pipeline/resample.js';
import { firstSampleOf, pixelsNeeded, samplesNeeded } from '../../../pipeline/scale.js';
import type { Parity } from '../../../sensors/bus/bus-frame.js';
import { type CeuSettings, unclippedSize, windowPixels } from '../settings.js';
import type { SyncedFrame } from '../sync-detector.js';
import { chromaLinesIn, type MakeLines, storeLines } from './line-store.js';
import { type Outlet, Transfer } from './transfer.js';
import { WindowLines } from './window-lines.js';
import type { WriteBuffer } from './write-buffer.js';

/** What is stored: bytes of a line, and lines. Assumed: a clip that asks for too much gets what there is. */
export function storedSize(settings: CeuSettings): Size {
  const { clip, mode } = settings;
  const available = unclippedSize(settings);
  const width = Math.min(
    clip.width,
    mode === 'image capture' ? alignDown(available.width, 4) : available.width,
  );
  return { width, height: width === 0 ? 0 : Math.min(clip.height, available.height) };
}

/** Image capture and data synchronous fetch: a window of the signal becomes lines in memory. */
export class WindowTransfer extends Transfer {
  private readonly output: Size;
  /** The bytes of each window line that the output depends on. */
  private readonly inputBytes: number;
  private readonly window: WindowLines;
  /** Output lines whose time of storing is known, and those of them that are in memory. */
  private planned = 0;
  private flushed = 0;
  /** The times of the lines that had to go through the write buffer. */
  private readonly bufferedUntil = new Map<number, number>();

  constructor(settings: CeuSettings, addressField: Parity, buffer: WriteBuffer, outlet: Outlet) {
    super(settings, addressField, buffer, outlet);
    this.output = storedSize(settings);
    this.inputBytes =
      settings.mode === 'image capture'
        ? 2 * pixelsNeeded(windowPixels(settings), settings.scale.width, this.output.width)
        : this.output.width;
    const clocks = this.inputBytes / settings.bytesPerClock;
    this.window = new WindowLines(settings, clocks, this.inputLinesFor(this.output.height));
    if (this.output.height === 0 || !sameSize(this.output, settings.clip)) this.obstacle = 'clip';
  }

  receive(synced: SyncedFrame, from: number, until: number): void {
    if (this.obstacle === 'overflow' || this.planned === this.output.height) return;
    this.window.receive(synced, from, until);
    if (this.window.cutShort && this.obstacle !== 'clip') this.obstacle = 'short line';

    const first = this.planned;
    const arrived = firstWhere(
      this.output.height,
      (line) => this.inputLinesFor(line + 1) > this.window.count,
    );
    this.planned = this.buffer.canLag ? this.passThroughBuffer(first, arrived) : arrived;

    // The bundle that ends the frame raises no flag of its own.
    const { bundleSize, clip } = this.settings;
    for (let bundle = Math.floor(first / bundleSize); ; bundle++) {
      const lines = (bundle + 1) * bundleSize;
      if (lines > this.planned || lines >= clip.height) break;
      this.expectBundle(this.storedAt(lines - 1), bundle);
    }
    if (this.planned === clip.height && this.obstacle === 'short frame')
      this.expectEnd(this.storedAt(this.planned - 1));
  }

  flush(now: number): void {
    const first = this.flushed;
    const end = firstWhere(this.planned, (line) => this.storedAt(line) > now);
    if (end <= first) return;
    this.flushed = end;
    this.window.withBytes(
      firstSampleOf(this.settings.scale.height, first),
      this.inputLinesFor(end),
      (source) => {
        this.bytesStored += storeLines(
          this.settings,
          this.outlet,
          this.output.width,
          first,
          end,
          this.maker(source),
        );
      },
    );
  }

  private inputLinesFor(outputLines: number): number {
    return samplesNeeded(this.settings.window.height, this.settings.scale.height, outputLines);
  }

  /** An output line is made while the last input line that it depends on goes by. */
  private storedAt(line: number): number {
    return this.bufferedUntil.get(line) ?? this.window.endTime(this.inputLinesFor(line + 1) - 1);
  }

  /** Gives the number of output lines that will reach memory. */
  private passThroughBuffer(first: number, end: number): number {
    for (let line = first; line < end; line++) {
      const input = this.inputLinesFor(line + 1) - 1;
      const planes = 1 + chromaLinesIn(this.settings, line + 1) - chromaLinesIn(this.settings, line);
      const time = this.deliver(
        this.window.startTime(input),
        this.window.endTime(input),
        planes * this.output.width,
      );
      if (time === undefined) return line;
      this.bufferedUntil.set(line, time);
    }
    return end;
  }

  private maker({ address: source, stride: sourceStride }: Raster): MakeLines {
    const { mode, swap, order, lowPass, scale, halveChroma, window } = this.settings;
    const { runner } = this.outlet;
    if (mode !== 'image capture') {
      return (first, end, target, _, targetStride) =>
        runner.run({
          kind: 'fetch',
          first,
          end,
          source,
          sourceStride,
          target,
          targetStride,
          swap,
          lineBytes: this.inputBytes,
        });
    }
    return (first, end, target, chromaTarget, targetStride) =>
      runner.run({
        kind: 'image',
        first,
        end,
        source,
        sourceStride,
        target,
        chromaTarget,
        targetStride,
        swap,
        width: this.inputBytes / 2,
        height: window.height,
        order,
        lowPass,
        horizontalScale: scale.width,
        verticalScale: scale.height,
        outputWidth: this.output.width,
        halveChroma,
      });
  }
}
