/** How a sensor puts a JPEG file on the bus. */
import { indexOfBytes } from '../../base/bytes.js';
import { alignUp } from '../../pipeline/geometry.js';

export interface JpegSettings {
  /** Of the quantiser, in sixteenths of the standard tables. */
  readonly scale: number;
  /** The length of a line on the bus. By default the file is spread evenly over the frame's lines. */
  readonly lineBytes?: number | undefined;
  /** A fixed number of lines, whatever the file's length. */
  readonly lines?: number | undefined;
  /** What fills the last line. By default it is left short. */
  readonly padding?: number | undefined;
  /** Each line says in two bytes how many of its bytes are data. */
  readonly count?: 'first' | 'last' | undefined;
}

/** Data enable fetch takes whole words. */
const WORD = 4;
const COUNT_BYTES = 2;

function paddedToWords(file: Uint8Array): Uint8Array {
  const padded = new Uint8Array(alignUp(file.length, WORD));
  padded.set(file);
  return padded;
}

/** The same length from fill bytes before the end marker, as JPEG allows, so that the marker is still the end. */
export function filledToWords(file: Uint8Array): Uint8Array {
  const filled = paddedToWords(file).fill(0xff, file.length - 1);
  filled.set(file.subarray(-1), filled.length - 1);
  return filled;
}

/** The bytes of one frame. What does not fit its lines, or the `most` that it has time for, is cut off. */
export function framed(file: Uint8Array, settings: JpegSettings, most: number): Uint8Array {
  const { lineBytes = 0, padding, count } = settings;
  const payload = lineBytes - (count ? COUNT_BYTES : 0);
  if (padding === undefined || payload <= 0)
    return paddedToWords(file).subarray(0, Math.max(most - (most % WORD), 1));
  const lines = Math.max(
    Math.min(settings.lines ?? Math.ceil(file.length / payload), Math.floor(most / lineBytes)),
    1,
  );
  const stream = new Uint8Array(lines * lineBytes).fill(padding);
  for (let line = 0; line < lines; line++) {
    const data = file.subarray(line * payload, (line + 1) * payload);
    const at = line * lineBytes;
    stream.set(data, count === 'first' ? at + COUNT_BYTES : at);
    if (count) stream.set([data.length >> 8, data.length], count === 'first' ? at : at + payload);
  }
  return stream.subarray(0, most);
}

/** The file again, from lines that say how much of them is data. */
export function withoutCounts(stream: Uint8Array, { lineBytes = 0, count }: JpegSettings): Uint8Array {
  if (!count || lineBytes <= COUNT_BYTES) return stream;
  const first = count === 'first' ? 0 : lineBytes - COUNT_BYTES;
  return stream.filter((_, at) => at % lineBytes < first || at % lineBytes >= first + COUNT_BYTES);
}

const END_OF_IMAGE = [0xff, 0xd9] as const;

export const isWhole = (stream: Uint8Array, settings: JpegSettings): boolean =>
  indexOfBytes(withoutCounts(stream, settings), END_OF_IMAGE) >= 0;
