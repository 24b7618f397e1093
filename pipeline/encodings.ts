/** How pixels are spelt as bytes, on the bus and in a packed buffer alike. */
import { rgbToGrey } from './colour.js';
import type { ComponentOrder } from './jobs.js';
import type { Rgb } from './picture.js';

/** Formats in which each pixel is one word of its own. */
export interface WordEncoding {
  readonly kind: 'rgb' | 'grey' | 'bayer';
  readonly bytes: 1 | 2;
  readonly bigEndian: boolean;
  /** Of Bayer samples. Default: BGGR. */
  readonly mosaic?: Mosaic;
  encode(colour: Rgb, x: number, y: number): number;
  /** A Bayer word gives its one component in all three places. */
  decode(word: number): Rgb;
}

export type PixelEncoding =
  | WordEncoding
  | { readonly kind: 'ycbcr'; readonly bytes: 2; readonly order: ComponentOrder }
  /** A stream whose length is not known beforehand. `bytes` only sizes its lines and buffers. */
  | { readonly kind: 'jpeg'; readonly bytes: 2 };

type ByteOrder = 'LE' | 'BE';
/** The colours of the first two pixels of the first two lines. */
export type Mosaic = 'BGGR' | 'GBRG' | 'GRBG' | 'RGGB';

/** Repeats a value's top bits below it, so that full scale stays full scale. */
const widen = (value: number, from: number, to: number): number =>
  (value << (to - from)) | (value >> (2 * from - to));
const bitsAt = (word: number, shift: number, count: number): number => (word >> shift) & ((1 << count) - 1);

export const ycbcr = (order: ComponentOrder): PixelEncoding => ({ kind: 'ycbcr', bytes: 2, order });

/** Five bits each of red and blue around five or six of green. */
export function rgb(greenBits: 5 | 6, byteOrder: ByteOrder, top: 'red' | 'blue' = 'red'): WordEncoding {
  const [redShift, blueShift] = top === 'red' ? [5 + greenBits, 0] : [0, 5 + greenBits];
  return {
    kind: 'rgb',
    bytes: 2,
    bigEndian: byteOrder === 'BE',
    encode: (colour) =>
      ((colour[0] >> 3) << redShift) |
      ((colour[1] >> (8 - greenBits)) << 5) |
      ((colour[2] >> 3) << blueShift),
    decode: (word) => [
      widen(bitsAt(word, redShift, 5), 5, 8),
      widen(bitsAt(word, 5, greenBits), greenBits, 8),
      widen(bitsAt(word, blueShift, 5), 5, 8),
    ],
  };
}

/** The component that a mosaic has at a place: 0 red, 1 green, 2 blue. */
export function bayerComponent(x: number, y: number, mosaic: Mosaic = 'BGGR'): number {
  const colour = mosaic[(x % 2) + 2 * (y % 2)];
  if (colour === 'G') return 1;
  return colour === 'R' ? 0 : 2;
}

/** Eight bits a sample. */
export const bayer = (mosaic: Mosaic): WordEncoding => ({
  ...samples('bayer', 8),
  mosaic,
  encode: (colour, x, y) => colour[bayerComponent(x, y, mosaic)] ?? 0,
});

/** One sample a pixel, with `padding` zero bits below it. */
export function samples(
  kind: 'grey' | 'bayer',
  bits: 8 | 10,
  byteOrder: ByteOrder = 'LE',
  padding = 0,
): WordEncoding {
  return {
    kind,
    bytes: bits === 8 ? 1 : 2,
    bigEndian: byteOrder === 'BE',
    encode(colour, x, y) {
      const level = kind === 'grey' ? rgbToGrey(colour) : (colour[bayerComponent(x, y)] ?? 0);
      return widen(level, 8, bits) << padding;
    },
    decode(word) {
      const level = bitsAt(word, padding + bits - 8, 8);
      return [level, level, level];
    },
  };
}

export function writeWord(bytes: Uint8Array, at: number, encoding: WordEncoding, word: number): void {
  if (encoding.bytes === 1) bytes[at] = word;
  else {
    bytes[at] = encoding.bigEndian ? word >> 8 : word;
    bytes[at + 1] = encoding.bigEndian ? word : word >> 8;
  }
}

export function readWord(bytes: Uint8Array, at: number, encoding: WordEncoding): number {
  const first = bytes[at] ?? 0;
  if (encoding.bytes === 1) return first;
  const second = bytes[at + 1] ?? 0;
  return encoding.bigEndian ? (first << 8) | second : (second << 8) | first;
}
