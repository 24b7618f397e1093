/**
 * Ranks the ways to read a buffer. A right reading gives a picture whose neighbouring pixels are alike, whose
 * colours exist, and that accounts for the whole buffer.
 */
import { SWAP_EFFECTS } from '../../emulator/validator/byte-order.js';
import { decodeFrame } from '../../pipeline/decode.js';
import { readWord } from '../../pipeline/encodings.js';
import {
  type FrameLayout,
  frameBytes,
  lineBytes,
  PIXEL_FORMATS,
  type PixelFormat,
} from '../../pipeline/formats.js';
import { alignUp, type Size } from '../../pipeline/geometry.js';
import { bytesNeeded, type Reading, restored } from './reading.js';

/** Bands of lines that are looked at, and their height: even, for the sake of 4:2:0. */
const BANDS = 12;
const BAND_LINES = 4;
/** A share of the sample that leads to another band and another column. */
const FAR_OFF = 0.382;
const STRIDE_SAMPLES = 2000;
const STRIDES_TRIED = 2;
const MOST_STRIDE = 8192;

/** Costs, as factors on the roughness of the picture. They only settle what the pixels leave open. */
const COST = {
  unusedBuffer: 4,
  spareBits: 1,
  twoLines: 0.5,
  impossibleColour: 0.01,
  swap: 0.01,
  otherFormat: 0.05,
  coldColours: 0.03,
};

export interface Guess extends Reading {
  /** Lower is likelier. */
  readonly score: number;
}

/** The strides at which bytes are most like those a line further on. */
function likelyStrides(bytes: Uint8Array, least: number, most: number): number[] {
  const step = Math.max(1, Math.floor((bytes.length - most) / STRIDE_SAMPLES)) | 1;
  const scored: { stride: number; difference: number }[] = [];
  for (let stride = alignUp(least, 4); stride <= most; stride += 4) {
    let difference = 0;
    for (let at = 0; at + most < bytes.length; at += step)
      difference += Math.abs((bytes[at] ?? 0) - (bytes[at + stride] ?? 0));
    scored.push({ stride, difference });
  }
  return scored
    .sort((a, b) => a.difference - b.difference)
    .slice(0, STRIDES_TRIED)
    .map(({ stride }) => stride);
}

/** The luma and the chroma pair of each two pixels, if the format has them. */
function* ycbcrOf(
  bytes: Uint8Array,
  { format, width, height, stride }: FrameLayout,
): Generator<[number, number, number]> {
  const order = format.planar ? undefined : format.encoding.kind === 'ycbcr' ? format.encoding.order : null;
  if (order === null) return;
  const at = (index: number): number => bytes[index] ?? 0;
  for (let y = 0; y < height; y += 2) {
    for (let x = 0; x + 1 < width; x += 2) {
      if (format.planar) {
        const pair = (height + (format.halveChroma ? y / 2 : y)) * stride + x;
        yield [at(y * stride + x), at(pair + Number(format.redFirst)), at(pair + Number(!format.redFirst))];
      } else if (order) {
        const pair = y * stride + 2 * x;
        yield [at(pair + order.indexOf('Y')), at(pair + order.indexOf('U')), at(pair + order.indexOf('V'))];
      }
    }
  }
}

/** How far the colours lie outside what RGB can show, which decoding would hide, and whether blue prevails. */
function colourOf(bytes: Uint8Array, layout: FrameLayout): { impossible: number; cold: boolean } {
  const outside = (level: number): number => Math.max(0, -level, level - 255);
  let [excess, blue, count] = [0, 0, 0];
  for (const [luma, cb, cr] of ycbcrOf(bytes, layout)) {
    // BT.601 at full range, which holds limited range too.
    const [u, v] = [cb - 128, cr - 128];
    excess += outside(luma + 1.402 * v) + outside(luma - 0.344 * u - 0.714 * v) + outside(luma + 1.772 * u);
    blue += u - v;
    count++;
  }
  return { impossible: excess / Math.max(count, 1), cold: blue > 0 };
}

/** The share of words that have a bit set which the format leaves 0. */
function spareBitsSet(bytes: Uint8Array, format: PixelFormat): number {
  if (format.planar || !('encode' in format.encoding)) return 0;
  const { encoding } = format;
  const white = encoding.encode([255, 255, 255], 0, 0);
  let count = 0;
  for (let at = 0; at < bytes.length; at += encoding.bytes)
    count += Number(readWord(bytes, at, encoding) > white);
  return (count * encoding.bytes) / bytes.length;
}

/** About the bits that it takes to say a difference. Unlike its size, this lets a few sharp edges count for little. */
const BITS = Float32Array.from({ length: 256 }, (_, difference) => Math.log2(1 + difference));

/** How unlike a pixel is to its neighbours, against how unlike it is to one far off, so that dullness wins nothing. */
function roughness(bytes: Uint8Array, layout: FrameLayout): number {
  const { data, width } = decodeFrame(bytes, layout);
  const farOff = 4 * Math.floor((data.length / 4) * FAR_OFF);
  const bits = (a: number, b: number): number => BITS[Math.abs((data[a] ?? 0) - (data[b] ?? 0))] ?? 0;
  let [near, far] = [1, 1];
  for (let at = 4; at < data.length; at++) {
    near += bits(at, at - 4);
    if (Math.floor(at / (4 * width)) % BAND_LINES !== 0) near += bits(at, at - 4 * width);
    far += 2 * bits(at, (at + farOff) % data.length);
  }
  // In a real picture an edge moves red, green and blue together far more than it moves them apart.
  const tint = (at: number, channel: number): number => (data[at + channel] ?? 0) - (data[at + 1] ?? 0);
  for (let at = 4; at < data.length; at += 4) {
    for (const channel of [0, 2])
      near += BITS[Math.min(255, Math.abs(tint(at, channel) - tint(at - 4, channel)))] ?? 0;
  }
  return near / far;
}

function sampleRows(height: number): number[] {
  if (height <= BANDS * BAND_LINES) return Array.from({ length: height }, (_, row) => row);
  const top = (band: number): number => 2 * Math.floor(((band + 0.5) * (height - BAND_LINES)) / BANDS / 2);
  return Array.from(
    { length: BANDS * BAND_LINES },
    (_, index) => top(Math.floor(index / BAND_LINES)) + (index % BAND_LINES),
  );
}

function scoreOf(bytes: Uint8Array, reading: Reading, stated: PixelFormat | undefined, line: number): number {
  const sample = restored(bytes, reading, sampleRows(reading.height));
  const { impossible, cold } = colourOf(sample.bytes, sample.layout);
  const unused = Math.max(0, 1 - frameBytes(reading) / bytes.length);
  // With half of each line left out, or two lines taken for one, a wrong reading can look as smooth as the right one.
  const padding = 1 - lineBytes(reading.format, reading.width) / reading.stride;
  const cost =
    COST.unusedBuffer * (unused + padding ** 2) +
    COST.impossibleColour * impossible +
    COST.spareBits * spareBitsSet(sample.bytes, reading.format) +
    COST.twoLines * Number(reading.stride === 2 * line) +
    COST.swap * (Number(reading.swap !== 0) + Number(reading.exchanged)) +
    COST.otherFormat * Number(stated !== undefined && reading.format !== stated) +
    COST.coldColours * Number(cold);
  return 100 * roughness(sample.bytes, sample.layout) * (1 + cost);
}

/** A mosaic is smoothed by decoding, which would make it win, so it is tried only when it is named. */
const isGuessable = (format: PixelFormat): boolean =>
  format.planar || !['jpeg', 'bayer'].includes(format.encoding.kind);

/** The likeliest first. A stride that is given is kept; a format that is given only breaks ties. */
export function rankReadings(
  bytes: Uint8Array,
  size: Size,
  stated: { format?: PixelFormat | undefined; stride?: number | undefined },
): Guess[] {
  const most = Math.min(MOST_STRIDE, Math.floor(bytes.length / Math.max(size.height - 1, 1)));
  const found = stated.stride === undefined ? likelyStrides(bytes, size.width, most) : [];
  const formats = PIXEL_FORMATS.filter(
    (format) => isGuessable(format) || (format === stated.format && format.fourcc !== 'JPEG'),
  );
  return formats
    .flatMap((format) => {
      const tight = lineBytes(format, size.width);
      const filling = bytes.length / frameBytes({ ...size, format, stride: 1 });
      const strides = stated.stride === undefined ? new Set([tight, filling, ...found]) : [stated.stride];
      return [...strides]
        .map((stride) => ({ ...size, format, stride }))
        .filter(
          (layout) =>
            Number.isInteger(layout.stride) && layout.stride >= tight && bytesNeeded(layout) <= bytes.length,
        );
    })
    .flatMap((layout) => SWAP_EFFECTS.map((_, swap) => ({ ...layout, swap })))
    .flatMap((layout) =>
      (layout.format.planar ? [false, true] : [false]).map((exchanged) => ({ ...layout, exchanged })),
    )
    .map((reading) => ({ ...reading, score: scoreOf(bytes, reading, stated.format, found[0] ?? 0) }))
    .sort((a, b) => a.score - b.score);
}
