/** One way to read a buffer: a layout, and the mistakes of the wiring and of the capture that are undone first. */
import { type PinFault, pinTable } from '../../emulator/data-pins.js';
import { decodeFrame } from '../../pipeline/decode.js';
import { chromaLines, type FrameLayout, frameBytes, lineBytes } from '../../pipeline/formats.js';
import type { Picture } from '../../pipeline/picture.js';

/** The faults of the pins that move bits, and so can be undone. */
export type PinWiring = Exclude<PinFault, { kind: 'bus-stuck' }>;

export interface BufferReading extends FrameLayout {
  /** Byte `i` of each group of eight in a line was stored at `i ^ swap`. */
  readonly swap: number;
  /** Image capture took luma for chroma and chroma for luma, so each plane holds the other's samples. */
  readonly exchanged: boolean;
  readonly wiring?: PinWiring | undefined;
}

export const asStored = (layout: FrameLayout): BufferReading => ({
  ...layout,
  swap: 0,
  exchanged: false,
  wiring: undefined,
});

/** The last line needs no padding. */
export const bytesNeeded = (layout: FrameLayout): number =>
  frameBytes(layout) - layout.stride + lineBytes(layout.format, layout.width);

/** From the byte that was stored to the byte that was sent, with 0 for the bits that were lost. */
export const undoing = (wiring: PinWiring | undefined): Uint8Array =>
  pinTable(wiring?.kind === 'bus-reversed' ? wiring : { kind: 'bus-shifted', pins: -(wiring?.pins ?? 0) });

/** The line of the buffer that holds the luma, or the chroma, of a line of the picture. */
export function storedLine(
  { format, height, exchanged }: BufferReading,
  line: number,
  chroma: boolean,
): number {
  if (!format.planar || chroma === exchanged) return line;
  return height + (format.halveChroma ? line >> 1 : line);
}

/** The picture as it should have been stored. Bytes past the end of the buffer read as 0. */
export function draw(bytes: Uint8Array, reading: BufferReading): Picture {
  const { format, width, height, stride, swap, exchanged, wiring } = reading;
  if (swap === 0 && !exchanged && !wiring) return decodeFrame(bytes, reading);
  const length = lineBytes(format, width);
  const step = format.planar && format.halveChroma ? 2 : 1;
  const sources = [
    ...Array.from({ length: height }, (_, line) => storedLine(reading, line, false)),
    ...Array.from({ length: chromaLines(format, height) }, (_, line) =>
      storedLine(reading, step * line, true),
    ),
  ];
  const sent = undoing(wiring);
  const lines = new Uint8Array(sources.length * length);
  for (const [line, source] of sources.entries()) {
    for (let x = 0; x < length; x++)
      lines[line * length + x] = sent[bytes[source * stride + (x ^ swap)] ?? 0] ?? 0;
  }
  return decodeFrame(lines, { ...reading, stride: length });
}
