/** Whether a picture fills its buffer, and is as large as was meant. */
import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { NEUTRAL_CHROMA } from '../../pipeline/colour.js';
import { frameBytes, lineBytes } from '../../pipeline/formats.js';
import { formatSize, type Size } from '../../pipeline/geometry.js';
import { plural } from '../text/layout.js';
import { type BufferReading, bytesNeeded } from './reading.js';
import { ABRUPT, type BufferSurvey, bitsBetween, FILL_PERIOD, isBlank, scattered } from './survey.js';
import { bytePairs, describeLayout } from './words.js';

const FEWEST_BYTES = 64;
const COLUMNS_SAMPLED = 64;
/** Of those, the share in which a picture must break off for the blank rest to be no part of it. */
const BREAKS_OFF = 0.25;
/** In levels from 128. */
const NEARLY_NEUTRAL = 4;
/** In pixels: a line that is out by no more is sheared, and not of another size. */
const SLIGHT = 4;
const STOPPED =
  'Read the buffer only after CPE. If CPE never comes, CETCR says why (ceu decode CETCR VALUE).';

function fillOf(bytes: Uint8Array, end: number): string {
  const word = bytes.subarray(Math.max(0, end - FILL_PERIOD), end);
  return bytePairs(word.every((byte) => byte === word[0]) ? word.subarray(0, 1) : word);
}

/** For a buffer with nothing in it to find lines by. */
export function judgeEmptiness({ bytes, filled, values }: BufferSurvey): Finding | undefined {
  const fill = fillOf(bytes, bytes.length);
  if (filled === 0) {
    const message = `All ${bytes.length} bytes are ${fill}: there is no picture. Either nothing was stored here, or the data pins never changed. Fill the buffer with another value and capture again to learn which. ${STOPPED}`;
    return createFinding('frame-incomplete', message);
  }
  if (filled > bytes.length / 2 || (values.length > 2 && filled >= FEWEST_BYTES)) return undefined;
  const start = values.length === 1 ? ` of ${bytePairs(values)}` : '';
  const message = `The buffer holds ${plural(filled, 'byte')}${start}, and then ${bytes.length - filled} of ${fill}: there is no picture. The capture stopped almost at once. ${STOPPED}`;
  return createFinding('frame-incomplete', message);
}

/** For a buffer without a picture whose greater part is blank. */
export function stoppedBeforePicture({ bytes, filled }: BufferSurvey): Finding | undefined {
  if (filled >= bytes.length / 2) return undefined;
  const message = `Only the first ${filled} of ${bytes.length} bytes were written, and they hold no picture; the rest are ${fillOf(bytes, bytes.length)}. ${STOPPED}`;
  return createFinding('frame-incomplete', message);
}

/** The lines of the first plane before a blank rest that is no part of the picture. */
function linesWritten({ bytes }: BufferSurvey, { format, width, height, stride }: BufferReading): number {
  const length = lineBytes(format, width);
  const last = (height - 1) * stride;
  const isLikeLast = (line: number): boolean =>
    isBlank(bytes, line * stride, line * stride + length) &&
    [0, 1, 2, 3].every(
      (x) =>
        bytes[line * stride + x] ===
        bytes[last + ((x + ((line * stride - last) % FILL_PERIOD) + FILL_PERIOD) % FILL_PERIOD)],
    );
  let lines = height;
  while (lines > 0 && isLikeLast(lines - 1)) lines--;
  if (height - lines < 2 || lines === 0) return height;
  // A picture fades into black or white, or has a band at its top to match.
  const above = Math.max(0, lines - 2) * stride;
  const xs = Array.from({ length: COLUMNS_SAMPLED }, (_, index) => 2 * scattered(index, (length >> 1) - 1));
  const differing = xs.filter((x) =>
    [0, 1].every((lane) => bitsBetween(bytes[above + x + lane], bytes[last + x + lane]) > ABRUPT),
  );
  const isLetterbox = isLikeLast(0) && isLikeLast(Math.floor((height - lines) / 2));
  const isClipped =
    bytes[last] !== 0 && !isBlank(bytes, last, last + length)
      ? true
      : differing.length < BREAKS_OFF * xs.length;
  return isLetterbox || isClipped ? height : lines;
}

export function judgeCompleteness(survey: BufferSurvey, reading: BufferReading): Finding | undefined {
  const { bytes, filled } = survey;
  const { format, height, stride } = reading;
  const needed = bytesNeeded(reading);
  if (bytes.length < needed) {
    const message = `The buffer has ${bytes.length} bytes, but ${describeLayout(reading)} needs ${needed}: it ends ${plural(Math.ceil((needed - bytes.length) / stride), 'line')} early. Dump all of it; if that is all, the sensor sends fewer lines.`;
    return createFinding('frame-incomplete', message);
  }
  const lines = linesWritten(survey, reading);
  if (lines < height) {
    const message = `Only ${lines} of ${height} lines hold a picture; the rest are ${fillOf(bytes, (height - 1) * stride + FILL_PERIOD)}. The capture stopped early or was still running, or the sensor sends fewer lines. ${STOPPED}`;
    return createFinding('frame-incomplete', message);
  }
  // Neutral chroma is flat by nature, and nothing else is.
  const isNeutral = Math.abs((bytes.at(-1) ?? 0) - NEUTRAL_CHROMA) < NEARLY_NEUTRAL;
  if (
    !format.planar ||
    isNeutral ||
    filled > frameBytes(reading) - 2 * stride ||
    bytes.at(-1) !== bytes.at(-2)
  )
    return undefined;
  const message = `The chroma plane stops after ${Math.max(0, Math.ceil(filled / stride) - height)} of ${frameBytes(reading) / stride - height} lines; the rest are ${fillOf(bytes, bytes.length)}. The capture stopped early, CDACR points elsewhere, or CDOCR.CDS stores half as many lines.`;
  return createFinding('frame-incomplete', message);
}

/** `evidence` says how the lines were measured. */
export function judgeSize(reading: BufferReading, stated: Size, evidence: string): Finding | undefined {
  const { width, format } = reading;
  if (width === stated.width) return undefined;
  const isSlight = Math.abs(width - stated.width) <= SLIGHT;
  const cause = isSlight
    ? `Each line ${width < stated.width ? 'loses' : 'gains'} ${plural(Math.abs(width - stated.width), 'pixel')}, which shears the picture. Check the sensor's output window, and that CAPWR.HWDTH and CDWDR are ${lineBytes(format, stated.width)} bytes.`
    : `The sensor sends ${formatSize(reading)}, or the window cuts it to that. Set the sensor's output size to ${formatSize(stated)}, or capture and read ${formatSize(reading)}.`;
  return createFinding(
    'size-differs',
    `Lines have ${width} pixels, not ${stated.width}: ${evidence}. ${cause}`,
  );
}
