/** BT.601 in integers. RGB to limited-range YCbCr is part of the sensor's kernel, `assembly/resample.ts`. */
import { clamp } from './geometry.js';
import type { Rgb } from './picture.js';

export const BLACK_LUMA = 0x10;
export const NEUTRAL_CHROMA = 0x80;

/** Luma runs from 16 to 235, or from 0 to 255 as in JPEG. */
export type Range = 'limited' | 'full';

const OPAQUE = 255 << 24;

const fromQ16 = (value: number): number => clamp((value + 32768) >> 16, 0, 255);

/** The four bytes of a pixel as one little-endian word, which spares an array for each pixel. */
export function ycbcrToRgba(y: number, cb: number, cr: number): number {
  const luma = 76309 * (y - BLACK_LUMA);
  const blue = cb - NEUTRAL_CHROMA;
  const red = cr - NEUTRAL_CHROMA;
  const green = fromQ16(luma - 25675 * blue - 53279 * red);
  return fromQ16(luma + 104597 * red) | (green << 8) | (fromQ16(luma + 132201 * blue) << 16) | OPAQUE;
}

export function fullYcbcrToRgba(y: number, cb: number, cr: number): number {
  const luma = y << 16;
  const blue = cb - NEUTRAL_CHROMA;
  const red = cr - NEUTRAL_CHROMA;
  const green = fromQ16(luma - 22553 * blue - 46802 * red);
  return fromQ16(luma + 91881 * red) | (green << 8) | (fromQ16(luma + 116130 * blue) << 16) | OPAQUE;
}

/** Full-range grey, as a monochrome sensor sees a colour. */
export const rgbToGrey = (colour: Rgb): number =>
  fromQ16(19595 * colour[0] + 38470 * colour[1] + 7471 * colour[2]);
