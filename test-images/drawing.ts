/** Drawing for the patterns. It uses only arithmetic that every machine rounds alike: no sine, no power. */
import { clamp, type Rect } from '../pipeline/geometry.js';
import { type Picture, pixelAt, type Rgb, setPixel } from '../pipeline/picture.js';
import { GLYPH_HEIGHT, GLYPH_WIDTH, hasDot } from './font.js';

export const WHITE: Rgb = [255, 255, 255];
export const BLACK: Rgb = [0, 0, 0];
export const grey = (level: number): Rgb => [level, level, level];

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** The whole pixels of a rectangle that lie within the picture, as left, top, right and bottom. */
function pixelBounds(picture: Picture, rect: Rect): [number, number, number, number] {
  const across = (x: number): number => clamp(Math.round(x), 0, picture.width);
  const down = (y: number): number => clamp(Math.round(y), 0, picture.height);
  return [across(rect.left), down(rect.top), across(rect.left + rect.width), down(rect.top + rect.height)];
}

/** A word a pixel. On shared memory a plain loop over these is quicker than `fill` or `set`. */
const wordsOf = ({ data }: Picture): Int32Array =>
  new Int32Array(data.buffer, data.byteOffset, data.length / 4);

export function fillRect(picture: Picture, rect: Rect, colour: Rgb): void {
  const [left, top, right, bottom] = pixelBounds(picture, rect);
  const pixels = wordsOf(picture);
  const [word = 0] = new Int32Array(Uint8Array.of(...colour, 255).buffer);
  for (let row = top * picture.width; row < bottom * picture.width; row += picture.width) {
    for (let at = row + left; at < row + right; at++) pixels[at] = word;
  }
}

export function copyRect(picture: Picture, source: Picture, rect: Rect): void {
  const [left, top, right, bottom] = pixelBounds(picture, rect);
  const [pixels, original] = [wordsOf(picture), wordsOf(source)];
  for (let row = top * picture.width; row < bottom * picture.width; row += picture.width) {
    for (let at = row + left; at < row + right; at++) pixels[at] = original[at] ?? 0;
  }
}

function squareAround({ x, y }: Point, radius: number): Rect {
  return { left: x - radius, top: y - radius, width: 2 * radius, height: 2 * radius };
}

/** A disc with a smooth edge, coloured by position. */
export function fillDisc(
  picture: Picture,
  centre: Point,
  radius: number,
  colourAt: (x: number, y: number) => Rgb,
): void {
  const [left, top, right, bottom] = pixelBounds(picture, squareAround(centre, radius + 1));
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) {
      const across = x + 0.5 - centre.x;
      const down = y + 0.5 - centre.y;
      const cover = radius + 0.5 - Math.sqrt(across * across + down * down);
      if (cover >= 1) setPixel(picture, x, y, colourAt(x, y));
      else if (cover > 0) setPixel(picture, x, y, mix(pixelAt(picture, x, y), colourAt(x, y), cover));
    }
  }
}

function mix(under: Rgb, over: Rgb, share: number): Rgb {
  const channel = (index: 0 | 1 | 2): number =>
    Math.round(under[index] + (over[index] - under[index]) * share);
  return [channel(0), channel(1), channel(2)];
}

/** Centred text. `dot` is the size of one dot of the font, in pixels. */
export function drawText(picture: Picture, text: string, centre: Point, dot: number, colour: Rgb): void {
  const size = Math.max(1, Math.round(dot));
  const advance = GLYPH_WIDTH + 1;
  const left = Math.round(centre.x - ((text.length * advance - 1) * size) / 2);
  const top = Math.round(centre.y - (GLYPH_HEIGHT * size) / 2);
  for (let column = 0; column < text.length * advance; column++) {
    for (let row = 0; row < GLYPH_HEIGHT; row++) {
      const letter = text.charAt(Math.floor(column / advance));
      if (column % advance === GLYPH_WIDTH || !hasDot(letter, column % advance, row)) continue;
      fillRect(
        picture,
        { left: left + column * size, top: top + row * size, width: size, height: size },
        colour,
      );
    }
  }
}

/** A smooth wave from 0 up to 255 and back over one unit of `phase`. */
export function wave(phase: number): number {
  const rise = 1 - Math.abs(2 * (phase - Math.floor(phase)) - 1);
  return Math.round(255 * rise * rise * (3 - 2 * rise));
}

/** The eight colour bars in order of brightness, with their initials. */
export const BARS: readonly (readonly [string, Rgb])[] = [
  ['W', WHITE],
  ['Y', [255, 255, 0]],
  ['C', [0, 255, 255]],
  ['G', [0, 255, 0]],
  ['M', [255, 0, 255]],
  ['R', [255, 0, 0]],
  ['B', [0, 0, 255]],
  ['K', BLACK],
];
