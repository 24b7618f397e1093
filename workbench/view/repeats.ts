/** Bytes that recur exactly, as a sensor's never do: one pattern all through a buffer, or each block several times. */
import { createFinding, type Finding } from '../../base/finding.js';
import { commonest } from '../../readers/buffers/dump.js';
import { type BufferSurvey, FILL_PERIOD, isBlank, scattered } from './survey.js';
import { bytePairs } from './words.js';

const SAMPLES = 2048;
const PATTERN_SAMPLES = 128;
const LONGEST_PATTERN = 64;
const MOST_SHOWN = 8;
/** Of the bytes, those that follow a pattern. Pins that merely toggle lose their step now and then. */
const STEADY = 0.9;
/** What programs fill memory with, besides one byte. */
const FILL_WORDS = /deadbeef|deadc0de|cafebabe|cafef00d|baadf00d|deadbabe|deaddead|12345678|a55a|beefbeef/;

/** The share of bytes that equal the one `lag` before them. */
function recurring(bytes: Uint8Array, end: number, lag: number): number {
  let equal = 0;
  for (let index = 0; index < PATTERN_SAMPLES; index++) {
    const at = lag + scattered(index, end - lag);
    equal += Number(bytes[at] === bytes[at - lag]);
  }
  return equal / PATTERN_SAMPLES;
}

function isFillWord(word: Uint8Array): boolean {
  const spelt = (order: Uint8Array): string => bytePairs(order).replaceAll(' ', '');
  return FILL_WORDS.test(spelt(word)) || FILL_WORDS.test(spelt(word.toReversed()));
}

/** For a buffer that holds a few bytes over and over. One byte, or a well-known word, is memory that was never written. */
export function judgePattern({ bytes }: BufferSurvey): Finding | undefined {
  const { length } = bytes;
  if (length < 4 * LONGEST_PATTERN || recurring(bytes, length, 1) > STEADY) return undefined;
  const isFlat = recurring(bytes, length, FILL_PERIOD) > STEADY / 2;
  const isExact = (lag: number): boolean => bytes.every((byte, at) => at < lag || byte === bytes[at - lag]);
  // A picture of flat colours or of a checkerboard repeats too, but not without a break.
  const period = Array.from({ length: LONGEST_PATTERN - 1 }, (_, index) => index + 2).find(
    (lag) => recurring(bytes, length, lag) > STEADY && ((!isFlat && lag % FILL_PERIOD !== 0) || isExact(lag)),
  );
  if (period === undefined || isFillWord(bytes.subarray(0, FILL_PERIOD))) return undefined;
  const pattern = bytes.subarray(length >> 1, (length >> 1) + period);
  const shown =
    period > MOST_SHOWN ? `${bytePairs(pattern.subarray(0, MOST_SHOWN))} ...` : bytePairs(pattern);
  return createFinding(
    'no-picture',
    `The buffer holds the same ${period} bytes over and over (${shown}): there is no picture. Unless the program filled it so, the data pins carry a clock or a test pattern, or are sampled by the wrong signal. Check that PCLK is on VIO_CLK and XCLK is not, and that the data pins are the sensor's.`,
  );
}

/** So many bytes of a picture with detail in it are never met again by chance. */
const WINDOW = 8;
const LONGEST_BLOCK = 8192;
const MOST_COPIES = 64;
const PROBES = 48;
const MOST_FOLDED = 192;
const LEAST_GROUPS = 8;
/** Of the bytes that differ from the block before, those that lie in the first block of a group. */
const IN_FIRST_BLOCK = 0.97;

/** How far away the same window is met again, in either direction. */
function nearestCopy(bytes: Uint8Array, at: number): number | undefined {
  const isCopy = (other: number): boolean => {
    for (let index = 0; index < WINDOW; index++) if (bytes[other + index] !== bytes[at + index]) return false;
    return true;
  };
  const first = bytes[at] ?? 0;
  let after = bytes.indexOf(first, at + WINDOW);
  while (after >= 0 && after <= at + LONGEST_BLOCK && !isCopy(after)) after = bytes.indexOf(first, after + 1);
  const before = (end: number): number => (end < 0 ? -1 : bytes.lastIndexOf(first, end));
  let earlier = before(at - WINDOW);
  while (earlier >= 0 && earlier >= at - LONGEST_BLOCK && !isCopy(earlier)) earlier = before(earlier - 1);
  const lag = Math.min(
    ...[after, earlier].filter((other) => other >= 0).map((other) => Math.abs(other - at)),
  );
  return lag <= LONGEST_BLOCK ? lag : undefined;
}

function blockLength({ bytes, filled }: BufferSurvey): number | undefined {
  const lags: (number | undefined)[] = [];
  for (let index = 0; index < SAMPLES && lags.length < PROBES; index++) {
    const at = scattered(index, filled - WINDOW);
    if (isBlank(bytes, at, at + WINDOW)) continue;
    lags.push(nearestCopy(bytes, at));
    if (lags.filter((lag) => lag === undefined).length > PROBES / 2) return undefined;
  }
  return commonest(lags.filter((lag) => lag !== undefined));
}

/** The largest share of `offsets` that any stretch of `block` bytes has, when they are folded onto one group. */
function mostInOneBlock(offsets: readonly number[], block: number, group: number): number {
  const folded = Int32Array.from(offsets, (offset) => offset % group).sort();
  const twice = [...folded, ...folded.map((offset) => offset + group)];
  let [most, end] = [0, 0];
  for (const [index, start] of folded.entries()) {
    while ((twice[end] ?? Number.POSITIVE_INFINITY) < start + block) end++;
    most = Math.max(most, end - index);
  }
  return most / offsets.length;
}

/** For a buffer in which each block stands several times, in place of those that should follow it. */
export function judgeRepeats(survey: BufferSurvey): Finding | undefined {
  const { bytes, filled } = survey;
  const block = blockLength(survey);
  if (block === undefined || filled < 2 * LEAST_GROUPS * block) return undefined;
  const fresh = Array.from(
    { length: 4 * SAMPLES },
    (_, index) => block + scattered(index, filled - block),
  ).filter((at) => bytes[at] !== bytes[at - block]);
  const some = fresh.slice(0, MOST_FOLDED);
  const copies = Array.from({ length: MOST_COPIES - 1 }, (_, index) => MOST_COPIES - index).find(
    (count) => fresh.length > 0 && mostInOneBlock(some, block, count * block) >= IN_FIRST_BLOCK,
  );
  if (copies === undefined) return undefined;
  const group = copies * block;
  // A test pattern has few different blocks, and an enlarged picture has each pixel twice as well as each line.
  const starts = new Set(fresh.map((at) => at - (at % group)));
  const different = new Set([...starts].map((at) => bytes.subarray(at, at + block).join()));
  const hasDetail = fresh.filter(
    (at) =>
      bytes[at] !== bytes[at - 2] &&
      bytes[at] !== bytes[at + 2] &&
      bytes[at] !== bytes[at - 1] &&
      bytes[at] !== bytes[at + 1],
  );
  if (different.size < Math.max(LEAST_GROUPS, starts.size / 2) || hasDetail.length === 0) return undefined;
  return createFinding(
    'blocks-repeated',
    `Every ${group} bytes are one block of ${block}, ${copies} times over, so ${copies - 1} parts in ${copies} of the picture are lost. The CEU does not do that: the fault is in the memory or in a copy. Look for a loop or a DMA transfer whose source address does not advance, or for external RAM whose bursts wrap at ${block} bytes or whose address lines are open. Write a counter through the same path, and read it back.`,
  );
}
