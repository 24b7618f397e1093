/** The errors between two pictures of one size. */
import { arena } from './arena.js';
import type { Rect } from './geometry.js';
import type { Decoded } from './picture.js';
import { bandsOf, linesPerBand, pictureKernels, stageLines, withRoom } from './picture-kernels.js';

export interface Errors {
  readonly maxError: number;
  readonly differingPixels: number;
  /** Over red, green and blue. */
  readonly squares: number;
  /** The least rectangle around all differences. */
  readonly region: Rect | null;
  /** The first pixel that differs by `maxError`. */
  readonly worst: { readonly x: number; readonly y: number } | null;
}

/** The most that a channel of the pixel with this index differs by. */
export function errorAt(a: Decoded, b: Decoded, index: number): number {
  const [inA, inB] = [index * (a.channels ?? 4), index * (b.channels ?? 4)];
  const error = (channel: number): number =>
    Math.abs((a.data[inA + channel] ?? 0) - (b.data[inB + channel] ?? 0));
  return Math.max(error(0), error(1), error(2));
}

export function errorsBetween(a: Decoded, b: Decoded): Errors {
  const { width, height } = a;
  const [ofA, ofB] = [a.channels ?? 4, b.channels ?? 4];
  const band = linesPerBand(4 * width, height);
  const { compareLine } = pictureKernels();
  return withRoom(
    [band * width * ofA, band * width * ofB, 4 * width, 16],
    ([bandOfA, bandOfB, columnsAt, totalsAt]) => {
      const columns = new Int32Array(arena.bytes.buffer, columnsAt, width).fill(0);
      const totals = new Float64Array(arena.bytes.buffer, totalsAt, 2).fill(0);
      const lines = new Uint8Array(height);
      for (const [first, end] of bandsOf(height, band)) {
        stageLines(a, first, end, bandOfA);
        stageLines(b, first, end, bandOfB);
        for (let y = first, done = 0; y < end; y++, done += width)
          lines[y] = compareLine(
            bandOfA + done * ofA,
            ofA,
            bandOfB + done * ofB,
            ofB,
            width,
            columnsAt,
            totalsAt,
          );
      }

      const [differingPixels = 0, squares = 0] = totals;
      const maxError = lines.reduce((most, error) => Math.max(most, error), 0);
      if (maxError === 0) return { maxError, differingPixels, squares, region: null, worst: null };
      const [left, top] = [columns.findIndex(Boolean), lines.findIndex(Boolean)];
      const [right, bottom] = [columns.findLastIndex(Boolean), lines.findLastIndex(Boolean)];
      const worst = { x: left, y: lines.indexOf(maxError) };
      while (errorAt(a, b, worst.y * width + worst.x) < maxError) worst.x++;
      const region = { left, top, width: right - left + 1, height: bottom - top + 1 };
      return { maxError, differingPixels, squares, region, worst };
    },
  );
}
