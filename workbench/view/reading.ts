/** One way to read a buffer: a layout, and the mistakes of the capture that are undone first. */
import { chromaLines, type FrameLayout, frameBytes, lineBytes } from '../../pipeline/formats.js';

export interface Reading extends FrameLayout {
  /** Byte `i` of each group of eight in a line was stored at `i ^ swap`. */
  readonly swap: number;
  /** Image capture took luma for chroma and chroma for luma, so each plane holds the other's samples. */
  readonly exchanged: boolean;
}

/** The last line needs no padding. */
export const bytesNeeded = (layout: FrameLayout): number =>
  frameBytes(layout) - layout.stride + lineBytes(layout.format, layout.width);

/** Some lines of the frame as they should have been stored, and their layout as a frame of their own. */
export function restored(
  bytes: Uint8Array,
  reading: Reading,
  rows: readonly number[],
): { bytes: Uint8Array; layout: FrameLayout } {
  const { format, width, height, stride, swap, exchanged } = reading;
  const length = lineBytes(format, width);
  const halved = format.planar && format.halveChroma;
  const chromaRow = (row: number): number => height + (halved ? row >> 1 : row);
  const withChroma = rows
    .filter((_, index) => !halved || index % 2 === 0)
    .slice(0, chromaLines(format, rows.length));
  const sources = exchanged
    ? [...rows.map(chromaRow), ...withChroma]
    : [...rows, ...withChroma.map(chromaRow)];

  const lines = new Uint8Array(sources.length * length);
  for (const [line, source] of sources.entries()) {
    for (let x = 0; x < length; x++) lines[line * length + x] = bytes[source * stride + (x ^ swap)] ?? 0;
  }
  return { bytes: lines, layout: { format, width, height: rows.length, stride: length } };
}
