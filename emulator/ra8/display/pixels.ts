/** The pixel formats that the GLCDC and the D/AVE share. A colour is 32 bits of alpha, red, green and blue. */

export interface PixelCodec {
  readonly bits: 1 | 2 | 4 | 8 | 16 | 32;
  decode(raw: number): number;
}

export const OPAQUE = 0xff000000 | 0;
export const RGB = 0x00ffffff;
/** Of each channel in a colour. */
export const CHANNEL_SHIFTS = [0, 8, 16, 24] as const;

export const channelOf = (colour: number, shift: number): number => (colour >>> shift) & 0xff;
export const alphaOf = (colour: number): number => colour >>> 24;

/** Takes `width` bits from position `low`, and widens them to 8 by repeating the top ones. */
function widen(raw: number, low: number, width: number): number {
  const value = ((raw >>> low) & ((1 << width) - 1)) << (8 - width);
  return value | (value >>> width);
}

const narrow = (colour: number, shift: number, width: number): number =>
  channelOf(colour, shift) >>> (8 - width);
const rgb = (red: number, green: number, blue: number): number => (red << 16) | (green << 8) | blue;

export const RGB565 = {
  bits: 16,
  decode: (raw: number) => OPAQUE | rgb(widen(raw, 11, 5), widen(raw, 5, 6), widen(raw, 0, 5)),
  encode: (colour: number) =>
    (narrow(colour, 16, 5) << 11) | (narrow(colour, 8, 6) << 5) | narrow(colour, 0, 5),
} as const;

export const ARGB4444 = {
  bits: 16,
  decode: (raw: number) =>
    (widen(raw, 12, 4) << 24) | rgb(widen(raw, 8, 4), widen(raw, 4, 4), widen(raw, 0, 4)),
  encode: (colour: number) =>
    CHANNEL_SHIFTS.reduce<number>((raw, shift) => raw | (narrow(colour, shift, 4) << (shift / 2)), 0),
} as const;

export const ARGB1555: PixelCodec = {
  bits: 16,
  decode: (raw) => (raw >>> 15 ? OPAQUE : 0) | rgb(widen(raw, 10, 5), widen(raw, 5, 5), widen(raw, 0, 5)),
};

export const ARGB8888 = {
  bits: 32,
  decode: (raw: number) => raw,
  encode: (colour: number) => colour,
} as const;
export const XRGB8888: PixelCodec = { bits: 32, decode: (raw) => OPAQUE | raw };
export const A8 = { bits: 8, decode: (raw: number) => Math.imul(raw, 0x01010101), encode: alphaOf } as const;

/** Pixels are little-endian. Those that share a byte start at its low end. */
export function rawPixel(bytes: Uint8Array, index: number, bits: PixelCodec['bits']): number {
  if (bits < 8) return ((bytes[(index * bits) >>> 3] ?? 0) >>> ((index * bits) & 7)) & ((1 << bits) - 1);
  let raw = 0;
  for (let at = ((index + 1) * bits) / 8 - 1; at >= (index * bits) / 8; at--)
    raw = (raw << 8) | (bytes[at] ?? 0);
  return raw;
}

export function setRawPixel(bytes: Uint8Array, index: number, bits: number, raw: number): void {
  const size = bits / 8;
  for (let byte = 0; byte < size; byte++) bytes[index * size + byte] = raw >>> (8 * byte);
}

/** Each channel of `a` times `aWeight`, plus that of `b` times `bWeight`. A weight of 255 is one. */
export function mix(a: number, aWeight: number, b: number, bWeight: number): number {
  let colour = 0;
  for (let shift = 0; shift < 32; shift += 8) {
    const sum = channelOf(a, shift) * aWeight + channelOf(b, shift) * bWeight;
    colour |= Math.min(255, Math.round(sum / 255)) << shift;
  }
  return colour;
}
