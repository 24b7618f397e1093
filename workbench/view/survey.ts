/** What one pass over a buffer tells, before anything is known of its layout. */
import { DATA_PINS } from '../../emulator/data-pins.js';

/** About the bits that it takes to say a difference. Unlike its size, this lets a few sharp edges count for little. */
export const BITS = Float32Array.from({ length: 256 }, (_, difference) => Math.log2(1 + difference));

export const bitsBetween = (a: number | undefined, b: number | undefined): number =>
  BITS[Math.abs((a ?? 0) - (b ?? 0))] ?? 0;

/** In bits: more than one step of any component of RGB565 makes in its high byte. */
export const ABRUPT = 3.4;

/** The reciprocals of the golden ratio and of the plastic number, whose multiples fall in step with nothing. */
const [GOLDEN, PLASTIC] = [0.6180339887, 0.7548776662];

/** Spreads `index` = 0, 1, 2... evenly over 0 to `length`, in step with no pattern of the picture. */
export const scattered = (index: number, length: number): number =>
  Math.floor((((index + 1) * GOLDEN) % 1) * length);

/** The same for a second coordinate, out of step with the first. */
export const scatteredAcross = (index: number, length: number): number =>
  Math.floor(((index * PLASTIC) % 1) * length);

export const ALL_PINS = 2 ** DATA_PINS - 1;

/** Memory is filled with one byte, or with a word such as 0xdeadbeef. */
export const FILL_PERIOD = 4;
const LEAST_TAIL = 64;
/** So few values can share a bit by chance. */
const FEW_LEVELS = 8;

export interface BufferSurvey {
  readonly bytes: Uint8Array;
  /** The bytes before a tail in which one word repeats. */
  readonly filled: number;
  /** How often each value occurs in those. */
  readonly counts: Uint32Array;
  /** The values that occur. */
  readonly values: readonly number[];
  /** The pins that change, as a mask. */
  readonly live: number;
}

function filledLength(bytes: Uint8Array): number {
  let end = bytes.length - FILL_PERIOD;
  while (end > 0 && bytes[end - 1] === bytes[end - 1 + FILL_PERIOD]) end--;
  return bytes.length - end >= Math.min(LEAST_TAIL, bytes.length) ? Math.max(end, 0) : bytes.length;
}

export function survey(bytes: Uint8Array): BufferSurvey {
  const filled = filledLength(bytes);
  const counts = new Uint32Array(2 ** DATA_PINS);
  for (let at = 0; at < filled; at++) (counts[bytes[at] as number] as number)++;
  const all = [...counts.keys()].filter((value) => counts[value] !== 0);
  // Zeros that the unit never wrote, in padding or in a gap, would hide a pin that is stuck high.
  const others = all.filter((value) => value !== 0);
  const values =
    others.reduce((high, value) => high & value, 255) !== 0 && others.length > FEW_LEVELS ? others : all;
  const live = values.reduce((mask, value) => mask | (value ^ (values[0] ?? 0)), 0);
  return { bytes, filled, counts, values, live };
}

/** Whether a stretch repeats one word. */
export function isBlank(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start + FILL_PERIOD; at < end; at++) if (bytes[at] !== bytes[at - FILL_PERIOD]) return false;
  return true;
}
