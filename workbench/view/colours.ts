/** Whether the colours of a YCbCr reading are those of a real scene. */
import { NEUTRAL_CHROMA } from '../../pipeline/colour.js';
import { type BufferReading, storedLine, undoing } from './reading.js';
import { isBlank, scattered } from './survey.js';

const PAIRS = 192;
/** In levels: the mean by which Cb must exceed Cr for a picture to be cold. */
const COLD = 2;

export interface Colours {
  /** How far they lie outside what RGB can show, which decoding would hide, in levels. */
  readonly impossible: number;
  /** How far chroma lies from neutral, in levels. */
  readonly saturation: number;
  /** The mean of Cb and Cr. */
  readonly chroma: number;
  /** How far Cb lies from Cr. They are equal where grey pixels are taken for chroma. */
  readonly apart: number;
  /** Blue prevails over red. */
  readonly cold: boolean;
}

const outside = (level: number): number => Math.max(0, -level, level - 255);

/** Undefined for a format without chroma. */
export function coloursOf(
  bytes: Uint8Array,
  reading: BufferReading,
  sent = undoing(reading.wiring),
): Colours | undefined {
  const { format, width, height, stride, swap } = reading;
  const order = componentOrder(format);
  if (!order) return undefined;
  const [yAt, uAt, vAt] = [Math.max(0, order.indexOf('Y')), order.indexOf('U'), order.indexOf('V')];
  let [impossible, saturation, chroma, apart, blue, count] = [0, 0, 0, 0, 0, 0];
  for (let index = 0; index < PAIRS; index++) {
    const line = Math.floor(((index + 0.5) * height) / PAIRS);
    const x = order.length * scattered(index, width >> 1);
    const [lumaLine, chromaLine] = [
      stride * storedLine(reading, line, false),
      stride * storedLine(reading, line, true),
    ];
    const pair = chromaLine + x;
    if (pair + 8 > bytes.length || (bytes[pair] === 0 && isBlank(bytes, pair, pair + 8))) continue;
    const luma = sent[bytes[lumaLine + ((x + yAt) ^ swap)] ?? 0] ?? 0;
    const u = (sent[bytes[chromaLine + ((x + uAt) ^ swap)] ?? 0] ?? 0) - NEUTRAL_CHROMA;
    const v = (sent[bytes[chromaLine + ((x + vAt) ^ swap)] ?? 0] ?? 0) - NEUTRAL_CHROMA;
    // BT.601 at full range, which holds limited range too.
    impossible +=
      outside(luma + 1.402 * v) + outside(luma - 0.344 * u - 0.714 * v) + outside(luma + 1.772 * u);
    saturation += (Math.abs(u) + Math.abs(v)) / 2;
    chroma += NEUTRAL_CHROMA + (u + v) / 2;
    apart += Math.abs(u - v);
    blue += u - v;
    count++;
  }
  if (count === 0) return undefined;
  return {
    impossible: impossible / count,
    saturation: saturation / count,
    chroma: chroma / count,
    apart: apart / count,
    cold: blue > COLD * count,
  };
}

/** Of a packed YCbCr format, or of the chroma plane of a planar one. */
function componentOrder(format: BufferReading['format']): string | undefined {
  if (format.planar) return format.redFirst ? 'VU' : 'UV';
  return format.encoding.kind === 'ycbcr' ? format.encoding.order : undefined;
}
