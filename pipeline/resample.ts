/**
 * Resizing for everything ahead of the CEU: fitting a picture to the array, and a sensor's own scaling.
 * It is integer code of our own, so that golden images do not depend on an image library's version.
 */
import { arena, type Block } from './arena.js';
import { alignDown, alignUp, clamp, type Rect, rectByAxis, rectOf, type Size, spanOf } from './geometry.js';
import type { ComponentOrder, JobRunner } from './jobs.js';

const WHOLE_WEIGHT = 256;

/**
 * The filter of one axis, laid out as `assembly/resample.ts` reads it. Each output is the mean over a centred
 * box as wide as an output pixel, or as an input pixel if that is wider: an area mean going down, bilinear up.
 */
function buildFilter(input: number, output: number): Block {
  // Positions are in units of 1 / (2 x output) of an input pixel, which keeps every one of them whole.
  const pixel = 2 * output;
  const box = 2 * Math.max(input, output);
  const boxStart = (j: number): number => clamp((2 * j + 1) * input - box / 2, 0, input * pixel - box);
  const spanned = (j: number): number => Math.ceil(((boxStart(j) % pixel) + box) / pixel);

  // The kernel makes four outputs at a time.
  const entries = input === output ? 0 : alignUp(output, 4);
  let taps = 0;
  for (let j = 0; j < entries; j++) taps = Math.max(taps, alignUp(spanned(j), 2));

  const block = arena.allocate(4 + entries * (4 + 2 * taps));
  const table = new DataView(arena.bytes.buffer, block.address, block.length);
  table.setInt32(0, taps, true);
  for (let j = 0, at = 4; j < entries; j++, at += 4 + 2 * taps) {
    const start = boxStart(j);
    const first = Math.floor(start / pixel);
    const weightBefore = (tap: number): number =>
      Math.round((clamp((first + tap) * pixel - start, 0, box) * WHOLE_WEIGHT) / box);
    table.setInt32(at, first, true);
    for (let tap = 0; tap < taps; tap++) {
      table.setUint16(at + 4 + 2 * tap, weightBefore(tap + 1) - weightBefore(tap), true);
    }
  }
  return block;
}

/** Lines of pixels in the arena. */
export interface Raster {
  readonly address: number;
  readonly stride: number;
}

/** The stride that a 4:2:2 target needs, since the kernel stores eight pixels at a time. */
export const packedStride = (width: number): number => 2 * alignUp(width, 8);

/** Resizes one rectangle of RGBA pictures to one size, as often as asked. */
export class Resampler {
  private readonly columns: Block;
  private readonly rows: Block;

  constructor(
    private readonly region: Rect,
    private readonly size: Size,
  ) {
    this.columns = buildFilter(region.width, size.width);
    this.rows = buildFilter(region.height, size.height);
  }

  /** The lines of the source that output lines `first` up to `end` are made from. */
  sourceLines(first: number, end: number): [first: number, end: number] {
    const { top, height } = this.region;
    const ratio = height / this.size.height;
    const line = (output: number, margin: number): number =>
      top + clamp(Math.floor(output * ratio) + margin, 0, height);
    return [line(first, -1), line(end, 2)];
  }

  /** The part of the output that a rectangle of the source can affect. It starts on a multiple of eight pixels. */
  reachOf(changed: Rect): Rect {
    return rectByAxis((axis) => {
      const { start, length } = spanOf(changed, axis);
      const from = start - spanOf(this.region, axis).start;
      const output = (at: number): number =>
        clamp((at * this.size[axis]) / this.region[axis], 0, this.size[axis]);
      const first = alignDown(Math.floor(output(from - 2)), 8);
      return {
        start: first,
        length: Math.min(alignUp(Math.ceil(output(from + length + 2)), 8), this.size[axis]) - first,
      };
    });
  }

  /** Makes the whole output, or a `part` of it: whole lines, or what `reachOf` gives. */
  run(
    runner: JobRunner,
    source: Raster,
    target: Raster,
    order: ComponentOrder | 'RGBA',
    part = rectOf(this.size),
  ): void {
    if (part.width <= 0) return;
    runner.run({
      kind: 'resample',
      first: part.top,
      end: part.top + part.height,
      firstColumn: part.left,
      endColumn: part.left + part.width,
      source: source.address + this.region.top * source.stride + 4 * this.region.left,
      sourceStride: source.stride,
      target: target.address,
      targetStride: target.stride,
      width: this.region.width,
      outputWidth: this.size.width,
      columnFilter: this.columns.address,
      rowFilter: this.rows.address,
      order,
    });
  }

  close(): void {
    arena.free(this.columns);
    arena.free(this.rows);
  }
}
