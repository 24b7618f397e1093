import {
  PAIRS_EXCHANGED,
  SWAP_EFFECTS,
  swapFields,
  withPairsExchanged,
} from '../../emulator/validator/byte-order.js';
import { hasBytesAt } from '../../pipeline/bytes.js';
import { decodeFrame } from '../../pipeline/decode.js';
import { CeuError } from '../../pipeline/errors.js';
import { frameBytes, lineBytes, type PixelFormat, pixelFormat } from '../../pipeline/formats.js';
import { formatSize, type Size } from '../../pipeline/geometry.js';
import { type Checked, option } from '../../pipeline/options.js';
import type { Picture } from '../../pipeline/picture.js';
import * as values from '../../pipeline/values.js';
import { type Guess, rankReadings } from './guess.js';
import { bytesNeeded, type Reading, restored } from './reading.js';

export const VIEW_OPTIONS = {
  size: option('--size <WxH>', values.size, 'the size of the picture in pixels'),
  format: option('--format <FOURCC>', values.format, 'the pixel format that the application reads'),
  stride: option(
    '--stride <bytes>',
    values.whole(1, 2 ** 20),
    'bytes from one line to the next (default: no padding)',
  ),
  guess: option(
    '--guess',
    values.onOrOff,
    'rank the likely formats, byte swaps and strides, and use the likeliest',
  ),
};

export interface ViewGuess {
  readonly format: string;
  readonly stride: number;
  /** The CDOCR[2:0] that stores the format like this; 7 is the order of arrival. */
  readonly swaps: number;
  /** Lower is likelier. Only the order and the gaps mean anything. */
  readonly score: number;
  /** What would put the capture right. */
  readonly remedies: readonly string[];
}

export interface ViewResult {
  readonly picture: Picture;
  readonly format: string;
  readonly stride: number;
  readonly guesses: readonly ViewGuess[];
  readonly remarks: readonly string[];
}

const LARGEST_SIDE = 8192;
const GUESSES_SHOWN = 5;
const ALL_SWAPS = 7;
const JPEG_START = [0xff, 0xd8, 0xff];

function formatRemedy(found: PixelFormat, stated: PixelFormat): string {
  const read = `read it as ${found.fourcc.trim()}`;
  if (found.planar && stated.planar) {
    const changes = [
      found.redFirst !== stated.redFirst && 'invert bit 0 of CAMCR.DTARY (Cb and Cr are exchanged)',
      found.halveChroma !== stated.halveChroma && `set CDOCR.CDS to ${Number(found.halveChroma)}`,
    ];
    return `${changes.filter(Boolean).join(' and ')}, or ${read}`;
  }
  if (!found.planar && withPairsExchanged(found)?.fourcc === stated.fourcc)
    return `invert CDOCR.COBS, or ${read}`;
  const isYcbcr = (format: PixelFormat): boolean => format.planar || format.encoding.kind === 'ycbcr';
  if (found.planar !== stated.planar && isYcbcr(found) && isYcbcr(stated))
    return `set CAMCR.JPG to ${Number(found.planar)}, or ${read}`;
  return `change the sensor's output, or ${read}`;
}

function remediesFor(
  { format, width, stride, swap, exchanged }: Reading,
  stated: PixelFormat | undefined,
): string[] {
  const bits = Object.entries(swapFields(swap)).flatMap(([name, set]) => (set ? [] : [name]));
  const tight = lineBytes(format, width);
  return [
    swap !== 0 &&
      `${SWAP_EFFECTS[swap]}: invert CDOCR.${bits.join(', ')} (if CDOCR[2:0] is ${ALL_SWAPS ^ swap}, make it ${ALL_SWAPS})`,
    exchanged && 'luma and chroma are exchanged: invert bit 1 of CAMCR.DTARY',
    stated && format !== stated && formatRemedy(format, stated),
    stride !== tight && `lines are ${stride} bytes apart: read them so, or set CDWDR to ${tight}`,
  ].filter((remedy) => typeof remedy === 'string');
}

/** UYVY with its pairs exchanged is YUYV, so only the likelier way to say it is kept. */
function distinct(guesses: readonly Guess[]): Guess[] {
  const twins = (a: Guess, b: Guess): boolean =>
    a.stride === b.stride &&
    (a.swap ^ b.swap) === PAIRS_EXCHANGED &&
    !a.format.planar &&
    withPairsExchanged(a.format)?.fourcc === b.format.fourcc;
  return guesses.filter((guess, index) => !guesses.slice(0, index).some((earlier) => twins(earlier, guess)));
}

function plainReading(size: Size, format: PixelFormat | undefined, stride: number | undefined): Reading {
  if (!format) throw new CeuError('give the --format of the buffer, or --guess');
  const tight = lineBytes(format, size.width);
  if (stride !== undefined && stride < tight)
    throw new CeuError(`a stride of ${stride} is less than a line of ${tight} bytes`);
  return { ...size, format, stride: stride ?? tight, swap: 0, exchanged: false };
}

/** Turns a buffer from a board into a picture. */
export async function viewBuffer(
  { bytes, name }: { readonly bytes: Uint8Array; readonly name: string },
  options: Checked<typeof VIEW_OPTIONS>,
  decodeJpeg: (bytes: Uint8Array) => Promise<Picture>,
): Promise<ViewResult> {
  const format = options.format === undefined ? undefined : pixelFormat(options.format);
  const { size, stride, guess } = options;
  if (bytes.length === 0) throw new CeuError(`${name} is empty`);
  if (format?.fourcc === 'JPEG' || (guess && hasBytesAt(bytes, 0, JPEG_START))) {
    return { picture: await decodeJpeg(bytes), format: 'JPEG', stride: 0, guesses: [], remarks: [] };
  }
  if (!size) throw new CeuError('give the --size of the picture, such as 320x240');
  if (
    ![size.width, size.height].every((side) => Number.isInteger(side) && side >= 1 && side <= LARGEST_SIDE)
  ) {
    throw new CeuError(
      `the size must be from 1x1 to ${LARGEST_SIDE}x${LARGEST_SIDE}, not ${formatSize(size)}`,
    );
  }

  const guesses = guess
    ? distinct(rankReadings(bytes, size, { format, stride }).slice(0, 2 * GUESSES_SHOWN)).slice(
        0,
        GUESSES_SHOWN,
      )
    : [];
  const reading = guess ? guesses[0] : plainReading(size, format, stride);
  if (!reading || bytes.length < bytesNeeded(reading)) {
    const wanted = reading
      ? `${formatSize(size)} ${reading.format.fourcc.trim()} needs ${bytesNeeded(reading)}`
      : `no format fits ${formatSize(size)} into that`;
    throw new CeuError(
      `${name} has ${bytes.length} bytes, but ${wanted}; check the size, the format and the stride`,
    );
  }
  const frame = restored(
    bytes,
    reading,
    Array.from({ length: size.height }, (_, row) => row),
  );
  const spare = bytes.length - frameBytes(reading);
  return {
    picture: decodeFrame(frame.bytes, frame.layout),
    format: reading.format.fourcc.trim(),
    stride: reading.stride,
    guesses: guesses.map((entry) => ({
      format: entry.format.fourcc.trim(),
      stride: entry.stride,
      swaps: ALL_SWAPS ^ entry.swap,
      score: Number(entry.score.toFixed(2)),
      remedies: remediesFor(entry, format),
    })),
    remarks: [
      guess &&
        format &&
        bytes.length < bytesNeeded(plainReading(size, format, undefined)) &&
        `the file is too short for ${formatSize(size)} ${format.fourcc.trim()}: it was cut off, or CDWDR is smaller than a line`,
      spare > 0 && `the last ${spare} bytes are not part of the frame`,
      bytes.every((byte) => byte === bytes[0]) && `every byte is ${bytes[0]}, so no frame was stored here`,
    ].filter((remark) => typeof remark === 'string'),
  };
}
