/** Cb and Cr look alike to every measure of smoothness. Only colours that cannot exist show which is which. */
import { PIXEL_FORMATS, type PixelFormat } from '../../pipeline/formats.js';
import { coloursOf } from './colours.js';
import type { BufferReading } from './reading.js';

/** In levels outside what RGB can show. A sensor's own colours stray less, and exchanged colour bars far more. */
const LEAST_IMPOSSIBLE = 12;
/** The right order leaves at most this share of that. */
const MOST_LEFT = 0.25;

const orderOf = (format: PixelFormat): string | undefined => {
  if (format.planar) return `${format.halveChroma} ${format.redFirst ? 'VU' : 'UV'}`;
  return format.encoding.kind === 'ycbcr' ? format.encoding.order : undefined;
};

/** The format with Cb and Cr exchanged, such as YVYU for YUYV. */
export function chromaTwin(format: PixelFormat): PixelFormat | undefined {
  const order = orderOf(format)?.replace(/[UV]/g, (letter) => (letter === 'U' ? 'V' : 'U'));
  return order === undefined ? undefined : PIXEL_FORMATS.find((other) => orderOf(other) === order);
}

/** Whether the picture shows that this reading has Cb and Cr in the right order. */
export function showsChromaOrder(bytes: Uint8Array, reading: BufferReading): boolean {
  const twin = chromaTwin(reading.format);
  const impossible = (format: PixelFormat): number =>
    coloursOf(bytes, { ...reading, format })?.impossible ?? 0;
  const otherwise = twin ? impossible(twin) : 0;
  return otherwise >= LEAST_IMPOSSIBLE && impossible(reading.format) <= MOST_LEFT * otherwise;
}

export function chromaOrderRemarks(bytes: Uint8Array, reading: BufferReading): string[] {
  const twin = chromaTwin(reading.format);
  if (!twin || showsChromaOrder(bytes, reading)) return [];
  return [
    `the picture does not show whether it is ${reading.format.fourcc} or ${twin.fourcc}; if red and blue are exchanged, it is ${twin.fourcc}`,
  ];
}
