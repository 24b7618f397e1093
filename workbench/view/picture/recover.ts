/** Works back from a picture to the bytes that an application drew it from, where the picture still shows them. */
import { concatBytes } from '../../../base/bytes.js';
import type { Range } from '../../../pipeline/colour.js';
import { type WordEncoding, writeWord } from '../../../pipeline/encodings.js';
import {
  type FrameLayout,
  frameBytes,
  lineBytes,
  type PixelFormat,
  pixelFormat,
} from '../../../pipeline/formats.js';
import { type Picture, pixelAt } from '../../../pipeline/picture.js';
import { scattered } from '../survey.js';
import { toYcbcr, type Ycbcr } from './ycbcr.js';

export interface Recovered {
  readonly layout: FrameLayout;
  readonly bytes: Uint8Array;
  /** The share of pixels whose colours were clipped, so that their bytes are estimates. */
  readonly estimated: number;
}

const SAMPLES = 8192;
/** Of the pixels, those that must fit a format. A mouse pointer or a caption may cover the rest. */
const NEARLY_ALL = 0.98;
const TRIAL_LINES = 96;
/** Pixels that do not share their chroma must fit this many times worse than those that do. */
const OTHER_PAIRS = 1.1;
const LEAST_EDGES = 64;
const RGB565_BITS = [5, 6, 5];

const sampledPixels = ({ width, height }: Picture): number[] =>
  Array.from({ length: SAMPLES }, (_, index) => 4 * scattered(index, width * height));

const isGrey = (picture: Picture): boolean =>
  sampledPixels(picture).filter(
    (at) => picture.data[at] === picture.data[at + 1] && picture.data[at] === picture.data[at + 2],
  ).length >=
  NEARLY_ALL * SAMPLES;

/** Programs widen five bits to eight in several ways, but each of them gives one level for each value. */
function isRgb565(picture: Picture): boolean {
  // Flat colours fit any format, and it is their edges that smoothing spoils.
  const all = sampledPixels(picture);
  const edges = all.filter((at) =>
    [0, 1, 2].some((channel) => picture.data[at + channel] !== picture.data[at + channel - 4]),
  );
  const pixels = edges.length >= LEAST_EDGES ? edges : all;
  return RGB565_BITS.every((bits, channel) => {
    const [counts, step] = [new Uint32Array(256), 2 ** (8 - bits)];
    for (const at of pixels) (counts[picture.data[at + channel] as number] as number)++;
    let fitting = 0;
    for (let level = 0; level < counts.length; level += step)
      fitting += Math.max(...counts.subarray(level, level + step));
    return fitting >= NEARLY_ALL * pixels.length;
  });
}

const layoutOf = ({ width, height }: Picture, format: PixelFormat): FrameLayout => ({
  width,
  height,
  format,
  stride: lineBytes(format, width),
});

function fromWords(picture: Picture, format: PixelFormat, encoding: WordEncoding): Recovered {
  const layout = layoutOf(picture, format);
  const bytes = new Uint8Array(frameBytes(layout));
  for (let y = 0; y < picture.height; y++)
    for (let x = 0; x < picture.width; x++)
      writeWord(
        bytes,
        y * layout.stride + x * encoding.bytes,
        encoding,
        encoding.encode(pixelAt(picture, x, y), x, y),
      );
  return { layout, bytes, estimated: 0 };
}

/** Whether each two lines of YUYV have the same chroma, though the next two have not. */
function hasHalvedChroma({ bytes, sure }: Ycbcr, width: number): boolean {
  const pairs = width / 2;
  const changes = (firstLine: number): number => {
    let [differing, compared] = [0, 1];
    for (let index = 0; index < SAMPLES; index++) {
      const pair =
        pairs * (2 * scattered(index, (sure.length / pairs - 2) >> 1) + firstLine) + (index % pairs);
      if (!sure[pair] || !sure[pair + pairs]) continue;
      differing += Number([1, 3].some((lane) => bytes[4 * pair + lane] !== bytes[4 * (pair + pairs) + lane]));
      compared++;
    }
    return differing / compared;
  };
  return changes(0) < changes(1) / 2;
}

/** The same samples, laid out as another YCbCr format has them. */
function relaid(yuyv: Uint8Array, { format, width, height, stride }: FrameLayout): Uint8Array {
  if (!format.planar) {
    const order = format.encoding.kind === 'ycbcr' ? format.encoding.order : 'YUYV';
    const sources = [...order].map((letter, at) => (letter === 'Y' ? at & 2 : 'YUYV'.indexOf(letter)));
    return yuyv.map((_, at) => yuyv[at - (at % 4) + (sources[at % 4] as number)] as number);
  }
  return new Uint8Array(frameBytes({ format, width, height, stride })).map((_, at) => {
    if (at < width * height) return yuyv[2 * at] as number;
    const [line, x] = [Math.floor(at / width) - height, at % width];
    return yuyv[
      2 * ((format.halveChroma ? 2 * line : line) * width + (x ^ Number(format.redFirst))) + 1
    ] as number;
  });
}

/** Lines from all over the picture, without their first `skipped` pixels. */
function someLines({ width, height, data }: Picture, skipped: number): Picture {
  const lines = Array.from({ length: Math.min(height, TRIAL_LINES) }, (_, index) => {
    const start = 4 * width * scattered(index, height);
    return data.subarray(start + 4 * skipped, start + 4 * width);
  });
  return { width: width - skipped, height: lines.length, data: concatBytes(lines) };
}

const isYcbcr = (format: PixelFormat): boolean => format.planar || format.encoding.kind === 'ycbcr';

function fromYcbcr(
  picture: Picture,
  stated: PixelFormat | undefined,
  given: Range | undefined,
): Recovered | undefined {
  const ranges: readonly Range[] = given ? [given] : ['limited', 'full'];
  const [trial] = ranges
    .map((range) => ({ range, ...toYcbcr(someLines(picture, 0), range) }))
    .sort((a, b) => a.error - b.error);
  if (!trial || trial.fit < NEARLY_ALL || picture.width % 2 === 1) return undefined;
  // Where chroma was smoothed, any two pixels seem to share it.
  if (toYcbcr(someLines(picture, 1), trial.range).error <= OTHER_PAIRS * trial.error) return undefined;
  const best = { range: trial.range, ...toYcbcr(picture, trial.range) };
  const { range, bytes, clipped } = best;
  const shown = pixelFormat(hasHalvedChroma(best, picture.width) ? 'NV12' : 'YUYV');
  const layout = { ...layoutOf(picture, stated && isYcbcr(stated) ? stated : shown), range };
  return { layout, bytes: relaid(bytes, layout), estimated: clipped };
}

/** Undefined if the picture has lost the bytes. `stated` says which of the formats that look alike it was drawn from. */
export function recoverBytes(
  picture: Picture,
  stated: PixelFormat | undefined,
  range: Range | undefined,
): Recovered | undefined {
  const asWords = (kind: WordEncoding['kind'], otherwise?: string): Recovered | undefined => {
    const isStated =
      stated?.planar === false &&
      stated.encoding.kind === kind &&
      (kind === 'rgb' || stated.encoding.bytes === 1);
    const format = isStated ? stated : otherwise && pixelFormat(otherwise);
    return format && !format.planar && 'encode' in format.encoding
      ? fromWords(picture, format, format.encoding)
      : undefined;
  };
  // Colour bars fit every format.
  const drawnAsYcbcr = stated && isYcbcr(stated) ? fromYcbcr(picture, stated, range) : undefined;
  if (drawnAsYcbcr) return drawnAsYcbcr;
  if (isGrey(picture)) return asWords('bayer') ?? asWords('grey', 'GREY');
  if (isRgb565(picture)) return asWords('rgb', 'RGB565');
  // A mosaic's own samples are kept when the other colours are filled in.
  return asWords('bayer') ?? (stated && isYcbcr(stated) ? undefined : fromYcbcr(picture, stated, range));
}
