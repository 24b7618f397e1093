/** A register-level sensor's picture path: resample, turn, lay bars, convert, and pack for the bus. */

import { element } from '../../base/errors.js';
import { arena } from '../../pipeline/arena.js';
import { type PixelEncoding, type WordEncoding, writeWord } from '../../pipeline/encodings.js';
import { type Axis, clamp, type Rect, rectByAxis, type Size, spanOf } from '../../pipeline/geometry.js';
import type { JobRunner } from '../../pipeline/jobs.js';
import { type Picture, pixelAt, setPixel } from '../../pipeline/picture.js';
import { type Raster, Resampler } from '../../pipeline/resample.js';
import { type Effects, fixChroma, fixesChroma, invert, toRgb } from './effects.js';
import type { JpegSettings } from './jpeg-framing.js';
import type { Signal } from './signal.js';

/** What the three channels hold. YCbCr lies in them as Cr, Y, Cb, which is what a packer set to RGB then sends. */
export type ColourSource = 'ycbcr' | 'rgb' | 'raw';

/** Eight upright bars from white to black. They enter ahead of the crop and the scaler. */
export interface Bars {
  /** Where the first begins and how wide each is, in pixels of the array. */
  readonly left: number;
  readonly width: number;
  readonly repeats?: boolean;
  readonly translucent?: boolean;
  readonly followsMirror?: boolean;
  /** As 0xRRGGBB and 0xYYBBRR, where they have been measured. */
  readonly rgb?: readonly number[];
  readonly ycbcr?: readonly number[];
}

/** All that registers decide about the picture, apart from the view and the signal. */
export interface Look {
  readonly mirror: boolean;
  readonly flip: boolean;
  readonly bars?: Bars | undefined;
  /** By default, what the signal's code needs. */
  readonly source?: ColourSource | undefined;
  readonly effects?: Effects | undefined;
  readonly jpeg?: JpegSettings | undefined;
  /** For each byte, what goes on the pins. */
  readonly pins?: readonly number[] | undefined;
}

export interface Shot {
  readonly signal: Signal;
  /** It may overhang the array, and fall between pixels. */
  readonly crop: Rect;
  readonly look: Look;
}

type Pixels = Picture & { readonly address: number };

const PURE_BARS = [0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0x000000];
const [RED, GREEN, BLUE] = [0, 1, 2];
const [CR, Y, CB] = [RED, GREEN, BLUE];

/** BT.601 in Q16: the weights of red, green and blue in Y, Cb and Cr, and the level of black. */
const MATRICES = {
  full: [19595, 38470, 7471, -11058, -21710, 32768, 32768, -27439, -5329, 0],
  limited: [16829, 33039, 6416, -9714, -19070, 28784, 28784, -24103, -4681, 16],
} as const;

const wordsOf = ({ data }: Picture): Uint32Array =>
  new Uint32Array(data.buffer, data.byteOffset, data.length / 4);

function resample(runner: JobRunner, source: Raster, region: Rect, target: Pixels, place: Rect): void {
  const resampler = new Resampler(region, place);
  const address = target.address + 4 * (place.top * target.width + place.left);
  resampler.run(runner, source, { address, stride: 4 * target.width }, 'RGBA');
  resampler.close();
}

/** Assumed: where the view overhangs the array, the edge repeats. */
function showScene(runner: JobRunner, array: Raster & Size, view: Rect, pixels: Pixels): void {
  const within = (start: number, end: number, length: number): { start: number; length: number } => {
    const first = clamp(Math.round(start), 0, length - 1);
    return { start: first, length: clamp(Math.round(end), first + 1, length) - first };
  };
  const startOf = (axis: Axis): number => spanOf(view, axis).start;
  const region = rectByAxis((axis) => within(startOf(axis), startOf(axis) + view[axis], array[axis]));
  const place = rectByAxis((axis) => {
    const scale = pixels[axis] / view[axis];
    return within(-startOf(axis) * scale, (array[axis] - startOf(axis)) * scale, pixels[axis]);
  });
  resample(runner, array, region, pixels, place);

  const { width, height } = pixels;
  const words = wordsOf(pixels);
  const [right, bottom] = [place.left + place.width, place.top + place.height];
  for (let y = place.top; y < bottom && place.width < width; y++) {
    const line = words.subarray(y * width, (y + 1) * width);
    line.fill(element(line, place.left), 0, place.left).fill(element(line, right - 1), right);
  }
  for (let y = 0; y < height; y++) {
    const from = clamp(y, place.top, bottom - 1);
    if (from !== y) words.copyWithin(y * width, from * width, (from + 1) * width);
  }
}

function turn(pixels: Picture, { mirror, flip }: Look): void {
  const words = wordsOf(pixels);
  if (flip) words.reverse();
  if (mirror === flip) return;
  for (let at = 0; at < words.length; at += pixels.width) words.subarray(at, at + pixels.width).reverse();
}

/** The bars are painted this many times finer than the output, since their edges fall between pixels. */
const BAR_DETAIL = 2;

function layBars(
  runner: JobRunner,
  pixels: Pixels,
  { crop, look }: Shot,
  bars: Bars,
  colours: readonly number[],
): void {
  const fine = { left: 0, top: 0, width: BAR_DETAIL * pixels.width, height: 1 };
  const reversed = bars.followsMirror && look.mirror;
  const line = arena.borrow(4 * (fine.width + pixels.width), ({ address }) => {
    const source = { ...fine, data: arena.view({ address, length: 4 * fine.width }) };
    for (let x = 0; x < fine.width; x++) {
      const column = crop.left + ((reversed ? fine.width - x - 0.5 : x + 0.5) * crop.width) / fine.width;
      const bar = Math.max(Math.floor((column - bars.left) / Math.max(bars.width, 1)), 0);
      const colour = element(
        colours,
        bars.repeats ? bar % colours.length : Math.min(bar, colours.length - 1),
      );
      const [high, middle, low] = [colour >> 16, (colour >> 8) & 0xff, colour & 0xff];
      setPixel(source, x, 0, colours === bars.ycbcr ? [low, high, middle] : [high, middle, low]);
    }
    const target = { ...pixels, address: address + 4 * fine.width };
    resample(runner, { address, stride: 4 * fine.width }, fine, target, { ...fine, width: pixels.width });
    return arena.view({ address: target.address, length: 4 * pixels.width }).slice();
  });
  const { data } = pixels;
  for (let at = 0; at < data.length; at += line.length) {
    if (!bars.translucent) data.set(line, at);
    else for (let i = 0; i < line.length; i++) data[at + i] = ((data[at + i] ?? 0) + (line[i] ?? 0) + 1) >> 1;
  }
}

function toYcbcr({ data }: Picture, range: keyof typeof MATRICES): void {
  const [yr, yg, yb, br, bg, bb, rr, rg, rb, black] = MATRICES[range];
  const HALF = 1 << 15;
  for (let at = 0; at < data.length; at += 4) {
    const red = data[at] ?? 0;
    const green = data[at + 1] ?? 0;
    const blue = data[at + 2] ?? 0;
    data[at + Y] = black + ((yr * red + yg * green + yb * blue + HALF) >> 16);
    data[at + CB] = 128 + ((br * red + bg * green + bb * blue + HALF - 1) >> 16);
    data[at + CR] = 128 + ((rr * red + rg * green + rb * blue + HALF - 1) >> 16);
  }
}

/** Each pixel keeps only its own colour of a BGGR mosaic, in all three channels. */
function toMosaic({ data, width, height }: Picture): void {
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) data.fill(data[at + BLUE - (x % 2) - (y % 2)] ?? 0, at, at + 3);
  }
}

/** Gives the pixels as the sensor's packer gets them. `array` paints the scene, and is not called if bars hide it. */
export function withPixels<T>(
  runner: JobRunner,
  shot: Shot,
  array: () => Raster & Size,
  use: (pixels: Picture) => T,
): T {
  const { signal, look } = shot;
  const { width, height, code } = signal;
  const { kind } = code.encoding;
  const { bars, effects, source = kind === 'rgb' || kind === 'bayer' ? 'rgb' : 'ycbcr' } = look;
  return arena.borrow(4 * width * height, (block) => {
    const pixels = { width, height, address: block.address, data: arena.view(block) };
    if (!bars || bars.translucent) {
      showScene(runner, array(), shot.crop, pixels);
      turn(pixels, look);
    }
    const measured = source === 'ycbcr' ? bars?.ycbcr : undefined;
    if (bars) layBars(runner, pixels, shot, bars, measured ?? bars.rgb ?? PURE_BARS);
    if (effects?.negative) invert(pixels);
    if (source === 'ycbcr' && !measured) toYcbcr(pixels, kind === 'ycbcr' ? signal.range : 'full');
    if (source === 'raw') toMosaic(pixels);
    if (fixesChroma(effects)) {
      if (source === 'rgb') toYcbcr(pixels, 'full');
      fixChroma(pixels, effects);
      if (source === 'rgb') toRgb(pixels);
    }
    return use(pixels);
  });
}

export function packWords(pixels: Picture, encoding: WordEncoding, frame: Uint8Array, stride: number): void {
  for (let y = 0; y < pixels.height; y++) {
    for (let x = 0; x < pixels.width; x++)
      writeWord(
        frame,
        y * stride + x * encoding.bytes,
        encoding,
        encoding.encode(pixelAt(pixels, x, y), x, y),
      );
  }
}

/** Writes lines of `stride` bytes. Grey is the luma, and a pair of pixels shares the mean of its chroma. */
export function pack(pixels: Picture, encoding: PixelEncoding, frame: Uint8Array, stride: number): void {
  const { width, height, data } = pixels;
  if (encoding.kind === 'jpeg') return;
  if (encoding.kind !== 'ycbcr') {
    const luma: WordEncoding['encode'] = ([, level], x, y) => encoding.encode([level, level, level], x, y);
    packWords(pixels, encoding.kind === 'grey' ? { ...encoding, encode: luma } : encoding, frame, stride);
    return;
  }
  const [luma = 0, blue = 0, red = 0] = ['Y', 'U', 'V'].map((name) => encoding.order.indexOf(name));
  for (let y = 0; y < height; y++) {
    for (let x = 0, to = y * stride; x < width; x += 2, to += 4) {
      const left = 4 * (y * width + x);
      const right = x + 1 < width ? left + 4 : left;
      frame[to + luma] = data[left + Y] ?? 0;
      frame[to + luma + 2] = data[right + Y] ?? 0;
      frame[to + blue] = ((data[left + CB] ?? 0) + (data[right + CB] ?? 0) + 1) >> 1;
      frame[to + red] = ((data[left + CR] ?? 0) + (data[right + CR] ?? 0) + 1) >> 1;
    }
  }
}
