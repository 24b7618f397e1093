/** BT.601 in integers. RGB to limited-range YCbCr is part of the sensor's kernel, `assembly/resample.ts`. */
import { clamp } from './geometry.js';
import type { Rgb } from './picture.js';

export const BLACK_LUMA = 0x10;
export const NEUTRAL_CHROMA = 0x80;

/** Luma runs from 16 to 235, or from 0 to 255 as in JPEG. */
export type Range = 'limited' | 'full';

/** The luma of black, then the coefficients in 1/65536. Those of green are subtracted. */
type YcbcrMatrix = readonly [
  black: number,
  luma: number,
  red: number,
  greenPerBlue: number,
  greenPerRed: number,
  blue: number,
];

export const YCBCR_MATRICES: Readonly<Record<Range, YcbcrMatrix>> = {
  limited: [BLACK_LUMA, 76309, 104597, 25675, 53279, 132201],
  full: [0, 65536, 91881, 22553, 46802, 116130],
};

const OPAQUE = 255 << 24;

const fromQ16 = (value: number): number => clamp((value + 32768) >> 16, 0, 255);

/** The four bytes of a pixel as one little-endian word, which spares an array for each pixel. */
export function ycbcrToRgba(y: number, cb: number, cr: number, matrix = YCBCR_MATRICES.limited): number {
  const luma = matrix[1] * (y - matrix[0]);
  const blue = cb - NEUTRAL_CHROMA;
  const red = cr - NEUTRAL_CHROMA;
  const green = fromQ16(luma - matrix[3] * blue - matrix[4] * red);
  return fromQ16(luma + matrix[2] * red) | (green << 8) | (fromQ16(luma + matrix[5] * blue) << 16) | OPAQUE;
}

/** Full-range grey, as a monochrome sensor sees a colour. */
export const rgbToGrey = (colour: Rgb): number =>
  fromQ16(19595 * colour[0] + 38470 * colour[1] + 7471 * colour[2]);
