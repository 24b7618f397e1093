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

/** The whole pixels of a rectangle that lie within the picture. */
function pixelBounds(picture: Picture, rect: Rect): Record<'left' | 'top' | 'right' | 'bottom', number> {
  const across = (x: number): number => clamp(Math.round(x), 0, picture.width);
  const down = (y: number): number => clamp(Math.round(y), 0, picture.height);
  return {
    left: across(rect.left),
    top: down(rect.top),
    right: across(rect.left + rect.width),
    bottom: down(rect.top + rect.height),
  };
}

const wordsOf = ({ data }: Picture): Int32Array =>
  new Int32Array(data.buffer, data.byteOffset, data.length / 4);

/** The four bytes of a pixel, as the little-endian word that WebAssembly's machines all use. */
const wordOf = (colour: Rgb): number => colour[0] | (colour[1] << 8) | (colour[2] << 16) | (255 << 24);

export function fillRect(picture: Picture, rect: Rect, colour: Rgb): void {
  const { left, top, right, bottom } = pixelBounds(picture, rect);
  const [pixels, word] = [wordsOf(picture), wordOf(colour)];
  for (let row = top * picture.width; row < bottom * picture.width; row += picture.width)
    pixels.fill(word, row + left, row + right);
}

export function copyRect(picture: Picture, source: Picture, rect: Rect): void {
  const { left, top, right, bottom } = pixelBounds(picture, rect);
  const [pixels, original] = [wordsOf(picture), wordsOf(source)];
  for (let row = top * picture.width; row < bottom * picture.width; row += picture.width)
    pixels.set(original.subarray(row + left, row + right), row + left);
}

function squareAround({ x, y }: Point, radius: number): Rect {
  return { left: x - radius, top: y - radius, width: 2 * radius, height: 2 * radius };
}

/** One colour, or a picture of one line that gives each column its own. */
export type Stripe = Rgb | Picture;

/** A disc with a smooth edge, coloured line by line. */
export function fillDisc(
  picture: Picture,
  centre: Point,
  radius: number,
  stripeAt: (y: number) => Stripe,
): void {
  const { left, top, right, bottom } = pixelBounds(picture, squareAround(centre, radius + 1));
  const pixels = wordsOf(picture);
  for (let y = top; y < bottom; y++) {
    const stripe = stripeAt(y);
    const down = y + 0.5 - centre.y;
    /** Blends a pixel of the edge, and says whether it was one. */
    const blendEdge = (x: number): boolean => {
      const across = x + 0.5 - centre.x;
      const cover = radius + 0.5 - Math.sqrt(across * across + down * down);
      if (cover > 0 && cover < 1)
        setPixel(
          picture,
          x,
          y,
          mix(pixelAt(picture, x, y), 'data' in stripe ? pixelAt(stripe, x, 0) : stripe, cover),
        );
      return cover < 1;
    };
    const reach = Math.sqrt(Math.max((radius + 0.5) * (radius + 0.5) - down * down, 0)) + 1;
    let first = Math.max(left, Math.floor(centre.x - reach));
    let end = Math.min(right, Math.ceil(centre.x + reach));
    while (first < end && blendEdge(first)) first++;
    while (first < end && blendEdge(end - 1)) end--;
    const row = y * picture.width;
    if ('data' in stripe) pixels.set(wordsOf(stripe).subarray(first, end), row + first);
    else pixels.fill(wordOf(stripe), row + first, row + end);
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
  const [pixels, word] = [wordsOf(picture), wordOf(colour)];
  for (let column = 0; column < text.length * advance; column++) {
    if (column % advance === GLYPH_WIDTH) continue;
    const letter = text.charAt(Math.floor(column / advance));
    const first = clamp(left + column * size, 0, picture.width);
    const end = clamp(left + (column + 1) * size, 0, picture.width);
    for (let row = 0; row < GLYPH_HEIGHT; row++) {
      if (!hasDot(letter, column % advance, row)) continue;
      // A line outside the picture is outside the array too, where a write does nothing.
      for (let y = top + row * size; y < top + (row + 1) * size; y++) {
        for (let x = first; x < end; x++) pixels[y * picture.width + x] = word;
      }
    }
  }
}

/** A smooth wave from 0 up to 255 and back over one unit of `phase`. */
export function wave(phase: number): number {
  const rise = 1 - Math.abs(2 * (phase - Math.floor(phase)) - 1);
  return Math.round(255 * rise * rise * (3 - 2 * rise));
}

/** The eight colour bars in order of brightness, with their initials. */
export const BARS: readonly (readonly [name: string, colour: Rgb])[] = [
  ['W', WHITE],
  ['Y', [255, 255, 0]],
  ['C', [0, 255, 255]],
  ['G', [0, 255, 0]],
  ['M', [255, 0, 255]],
  ['R', [255, 0, 0]],
  ['B', [0, 0, 255]],
  ['K', BLACK],
];
