import type { Size } from './geometry.js';

/** Four bytes a pixel, red, green, blue and alpha, row by row from the top. Alpha is always 255. */
export interface Picture extends Size {
  readonly data: Uint8Array;
}

/** A picture that may still be as a decoder gave it, with three bytes a pixel. Adding alpha costs a pass over it. */
export interface Decoded extends Picture {
  readonly channels?: 3 | 4;
  /** @internal Its file has more than 8 bits a sample. */
  readonly lostBits?: true;
}

export type Rgb = readonly [red: number, green: number, blue: number];

export function blankPicture({ width, height }: Size): Picture {
  return { width, height, data: new Uint8Array(4 * width * height) };
}

export function setPixel(picture: Picture, x: number, y: number, colour: Rgb): void {
  const at = 4 * (y * picture.width + x);
  picture.data[at] = colour[0];
  picture.data[at + 1] = colour[1];
  picture.data[at + 2] = colour[2];
  picture.data[at + 3] = 255;
}

export function pixelAt({ data, width }: Picture, x: number, y: number): Rgb {
  const at = 4 * (y * width + x);
  return [data[at] ?? 0, data[at + 1] ?? 0, data[at + 2] ?? 0];
}

export function fillPicture(picture: Picture, colourAt: (x: number, y: number) => Rgb): Picture {
  for (let y = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++) setPixel(picture, x, y, colourAt(x, y));
  }
  return picture;
}

export const drawPicture = (size: Size, colourAt: (x: number, y: number) => Rgb): Picture =>
  fillPicture(blankPicture(size), colourAt);
