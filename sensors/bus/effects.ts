/** A sensor's special digital effects. They act in its colour processing, ahead of the packer. */
import { clamp } from '../../pipeline/geometry.js';
import type { Picture } from '../../pipeline/picture.js';

export interface Effects {
  readonly negative: boolean;
  /** The value that takes the place of the scene's. */
  readonly cb: number | undefined;
  readonly cr: number | undefined;
}

/** Full-range BT.601 in Q16: from Cb and Cr to red, green and blue. */
const [RED_OF_CR, GREEN_OF_CB, GREEN_OF_CR, BLUE_OF_CB] = [91881, -22554, -46802, 116130];
const HALF = 1 << 15;

export function invert({ data }: Picture): void {
  for (let at = 0; at < data.length; at++) if (at % 4 < 3) data[at] = 0xff - (data[at] ?? 0);
}

export const fixesChroma = (effects: Effects | undefined): effects is Effects =>
  (effects?.cb ?? effects?.cr) !== undefined;

/** Of pixels that lie as Cr, Y, Cb. */
export function fixChroma({ data }: Picture, { cb, cr }: Effects): void {
  for (let at = 0; at < data.length; at += 4) {
    if (cr !== undefined) data[at] = cr;
    if (cb !== undefined) data[at + 2] = cb;
  }
}

/** From full-range Cr, Y, Cb. */
export function toRgb({ data }: Picture): void {
  for (let at = 0; at < data.length; at += 4) {
    const cr = (data[at] ?? 0) - 128;
    const luma = data[at + 1] ?? 0;
    const cb = (data[at + 2] ?? 0) - 128;
    data[at] = clamp(luma + ((RED_OF_CR * cr + HALF) >> 16), 0, 0xff);
    data[at + 1] = clamp(luma + ((GREEN_OF_CB * cb + GREEN_OF_CR * cr + HALF) >> 16), 0, 0xff);
    data[at + 2] = clamp(luma + ((BLUE_OF_CB * cb + HALF) >> 16), 0, 0xff);
  }
}
