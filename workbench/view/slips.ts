/**
 * Finds bands of lines that are a byte out, where a clock was missed or counted twice. The two bytes of a pixel are
 * unlike each other, so such a line matches the one above far better when it is moved by one.
 */

import { concatBytes } from '../../base/bytes.js';
import { createFinding, type Finding } from '../../base/finding.js';
import { NEUTRAL_CHROMA } from '../../pipeline/colour.js';
import { plural } from '../text/layout.js';
import { codeLength, Sample } from './code-length.js';
import { coloursOf } from './colours.js';
import type { BufferReading } from './reading.js';
import { ALL_PINS, BITS, type BufferSurvey, bitsBetween, scattered, survey } from './survey.js';

/** The bytes of a line are judged in cells. */
const CELL = 8;
/** A shorter stretch could match by chance. Where one is missed, the next line shows it. */
const LEAST_SHARE_OF_LINE = 0.25;
const LEAST_CELLS = 6;
/** In bits a byte: what moving a stretch must gain. */
const LEAST_GAIN = 0.6;
/** What is left of its difference from the line above may be this share at most. */
const MOST_LEFT = 0.85;
/** In bits a byte: a line that differs from the one above by less cannot gain enough. */
const CLOSE_MATCH = 1.2;
/** In bits a byte: what one cell at the end of a line may lose by being moved, as it takes in a byte of the next. */
const STRAY_BITS = 2;
/** In bits: how much more the two bytes of a pixel differ than the same byte of two pixels. */
const UNLIKE_LANES = 0.5;
const PAIR_SAMPLES = 1024;
const QUICK_SAMPLES = 24;
/** A byte lost and a byte gained look much alike, so a return to the last offset is preferred by this much. */
const RETURNING = 1.25;
/** In place, a byte early and a byte late. With more, the slips add up. */
const MOST_OFFSETS = 3;
const JUDGED_RUNS = 64;
/** Put back, lines take at most this share of the bits, or have at most this share of the colour that luma feigned. */
const [SHORTER_CODE, PALER] = [0.92, 0.75];
const LANE_SAMPLES = 48;
/** The weight of chroma's distance from neutral, beside that of its changes. */
const NEAR_NEUTRAL = 0.5;
/** In bits a pixel: a line that leans this far the way of those above it has not slipped. */
const SAME_WAY = 0.15;
const MOST_LISTED = 4;

/** From `start` on, the byte that belongs at an offset lies `by` further on. */
interface Slip {
  readonly start: number;
  readonly by: number;
}

/** Whether the bytes of a pair are far less alike than the same byte of two pairs. */
export function hasPairs({ bytes, filled }: BufferSurvey): boolean {
  let [neighbours, pairs] = [0, 0];
  for (let index = 0; index < PAIR_SAMPLES; index++) {
    const at = scattered(index, filled - 4);
    neighbours += bitsBetween(bytes[at], bytes[at + 1]);
    pairs += bitsBetween(bytes[at], bytes[at + 4]);
  }
  return neighbours > pairs + PAIR_SAMPLES * UNLIKE_LANES;
}

/** For each cell of the line at `start`, its difference from `above` in bits. */
function cellCosts(bytes: Uint8Array, start: number, above: Uint8Array): Float32Array {
  const costs = new Float32Array(Math.floor(above.length / CELL));
  for (let x = 0; x < CELL * costs.length; x++)
    (costs[Math.floor(x / CELL)] as number) += BITS[
      Math.abs((bytes[start + x] ?? 0) - (above[x] as number))
    ] as number;
  return costs;
}

const sumOf = (costs: Float32Array, from: number, to: number): number =>
  costs.subarray(from, to).reduce((sum, bits) => sum + bits, 0);

interface MovedCells {
  readonly from: number;
  readonly to: number;
  readonly gain: number;
}

/** The cells that gain most by being moved, if that is beyond doubt. */
function bestStretch(staying: Float32Array, moved: Float32Array): MovedCells | undefined {
  const gainOf = (from: number, to: number): number => sumOf(staying, from, to) - sumOf(moved, from, to);
  let best: MovedCells = { from: 0, to: 0, gain: 0 };
  let [from, gain] = [0, 0];
  for (const [cell, bits] of staying.entries()) {
    if (gain <= 0) [from, gain] = [cell, 0];
    gain += bits - (moved[cell] ?? 0);
    if (gain > best.gain) best = { from, to: cell + 1, gain };
  }
  const cells = best.to - best.from;
  const isSure =
    cells >= Math.max(LEAST_CELLS, LEAST_SHARE_OF_LINE * staying.length) &&
    best.gain >= LEAST_GAIN * CELL * cells &&
    sumOf(moved, best.from, best.to) <= MOST_LEFT * sumOf(staying, best.from, best.to);
  if (!isSure) return undefined;
  // Where it makes little difference, a slip lasts from one end of the line to the other.
  const isIndifferent = (start: number, end: number): boolean =>
    gainOf(start, end) > -CELL * (STRAY_BITS + (LEAST_GAIN / 2) * (end - start));
  return {
    from: isIndifferent(0, best.from) ? 0 : best.from,
    to: isIndifferent(best.to, staying.length) ? staying.length : best.to,
    gain: best.gain,
  };
}

function matchesClosely(bytes: Uint8Array, start: number, above: Uint8Array): boolean {
  let bits = 0;
  for (let index = 0; index < QUICK_SAMPLES; index++) {
    const x = scattered(index, above.length - 1);
    bits += bitsBetween(bytes[start + x], above[x]) + bitsBetween(bytes[start + x + 1], above[x + 1]);
  }
  return bits < 2 * QUICK_SAMPLES * CLOSE_MATCH;
}

/**
 * How much more the first byte of each pair looks like luma, or like the high byte of RGB, than the second does. In bits
 * a pixel. Luma follows the pixel before it; chroma follows the pair before it, and stays near neutral.
 */
function leadOfFirstLane(bytes: Uint8Array, start: number, length: number, hasChroma: boolean): number {
  const likeLuma = (at: number): number =>
    (hasChroma
      ? bitsBetween(bytes[at], bytes[at + 4]) + NEAR_NEUTRAL * bitsBetween(bytes[at], NEUTRAL_CHROMA)
      : 0) - bitsBetween(bytes[at], bytes[at + 2]);
  let lead = 0;
  for (let index = 0; index < LANE_SAMPLES; index++) {
    const at = start + 2 * scattered(index, (length >> 1) - 3);
    lead += likeLuma(at) - likeLuma(at + 1);
  }
  return lead / LANE_SAMPLES;
}

/** The offsets are from that of the first line, which may itself be out. */
function trackSlips({ bytes, filled }: BufferSurvey, stride: number, hasChroma: boolean): Slip[] {
  const slips: Slip[] = [{ start: 0, by: 0 }];
  const above = bytes.slice(0, stride);
  let [by, leads] = [0, 0];
  for (let line = stride; line + stride <= filled; line += stride) {
    let found: (MovedCells & { readonly by: number }) | undefined;
    leads += leadOfFirstLane(above, 0, stride, hasChroma);
    if (!matchesClosely(bytes, line + by, above)) {
      const staying = cellCosts(bytes, line + by, above);
      // From a byte early to a byte late is a step of two, which exchanges Cb and Cr.
      for (const step of hasChroma && by !== 0 ? [-1, 1, -2, 2] : [-1, 1]) {
        const stretch = bestStretch(staying, cellCosts(bytes, line + by + step, above));
        const [from, to] = [CELL * (stretch?.from ?? 0), CELL * (stretch?.to ?? 0)];
        const lead =
          stretch && step % 2 !== 0 ? leadOfFirstLane(bytes, line + by + from, to - from, hasChroma) : 0;
        if (Math.sign(leads) * lead > SAME_WAY) continue;
        const gain = (stretch?.gain ?? 0) * (by + step === slips.at(-2)?.by ? RETURNING : 1);
        if (stretch && gain > (found?.gain ?? 0)) found = { ...stretch, gain, by: by + step };
      }
    }
    const copy = (from: number, to: number, offset: number): void =>
      above.set(bytes.subarray(Math.max(0, line + from + offset), line + to + offset), from);
    copy(0, stride, by);
    if (!found) continue;
    const lasts = found.to === Math.floor(stride / CELL);
    copy(CELL * found.from, lasts ? stride : CELL * found.to, found.by);
    slips.push({ start: line + CELL * found.from, by: found.by });
    if (lasts) by = found.by;
    else slips.push({ start: line + CELL * found.to, by });
  }
  return slips;
}

function undone(bytes: Uint8Array, slips: readonly Slip[], home: number): Uint8Array {
  const repaired = Uint8Array.from(bytes);
  for (const [index, { start, by }] of slips.entries()) {
    const [offset, end] = [by - home, slips[index + 1]?.start ?? bytes.length];
    const from = Math.max(start, -offset);
    repaired.set(bytes.subarray(from + offset, end + offset), from);
  }
  return repaired;
}

/** One way to undo the slips: by taking the lines with one of the offsets to be in place. */
export interface Realignment {
  readonly bytes: Uint8Array;
  /** The share of the buffer that it moves. */
  readonly moved: number;
  readonly finding: Finding;
  /** Those that are a byte out. */
  readonly lines: readonly number[];
}

interface Band {
  readonly first: number;
  last: number;
}

function bandsOf(
  slips: readonly Slip[],
  isOut: (by: number) => boolean,
  stride: number,
  length: number,
): Band[] {
  const bands: Band[] = [];
  for (const [index, { start, by }] of slips.entries()) {
    if (!isOut(by)) continue;
    const end = slips[index + 1]?.start ?? length;
    const [first, last, latest] = [Math.floor(start / stride), Math.ceil(end / stride) - 1, bands.at(-1)];
    if (latest && first <= latest.last + 1) latest.last = last;
    else bands.push({ first, last });
  }
  return bands;
}

function findingOf(bands: readonly Band[]): Finding {
  const listed = bands
    .slice(0, MOST_LISTED)
    .map(({ first, last }) => (first === last ? `${first}` : `${first} to ${last}`));
  const more = bands.length > MOST_LISTED ? `, and ${bands.length - MOST_LISTED} more` : '';
  return createFinding(
    'lines-slipped',
    `${plural(bands.length, 'band')} of lines ${bands.length === 1 ? 'is' : 'are'} a byte out: lines ${listed.join(', ')}${more}. Moved back, they match the lines beside them. A pixel clock is missed or counted twice, or a line begins on the wrong clock, so no swap will help. Sample on the other edge of PCLK, lower it, or shorten the wires of PCLK and HSYNC. If the buffer came over a serial port, bytes may have been lost there.`,
    { count: bands.length },
  );
}

/** Empty if no line is out. `hasChroma` says that the pixels may be YCbCr. */
export function realignments(found: BufferSurvey, stride: number, hasChroma: boolean): Realignment[] {
  const { bytes } = found;
  const slips = trackSlips(found, stride, hasChroma);
  const lengths = new Map<number, number>();
  for (const [index, { start, by }] of slips.entries())
    lengths.set(by, (lengths.get(by) ?? 0) + (slips[index + 1]?.start ?? bytes.length) - start);
  const [longest = 0] = [...lengths.values()].sort((a, b) => b - a);
  if (bytes.length - longest < stride) return [];
  // Slips add up where a stream loses bytes, and then the first lines are the ones in place.
  const homes = [...lengths]
    .sort((a, b) => b[1] - a[1])
    .slice(0, 2)
    .map(([by]) => by);
  // After so many bytes the components come round again.
  const period = hasChroma ? 4 : 2;
  return [...new Set([...homes, 0])].map((home) => {
    const bands = bandsOf(slips, (by) => (by - home) % period !== 0, stride, bytes.length);
    return {
      bytes: undone(bytes, slips, home),
      moved: lengths.size > MOST_OFFSETS ? Number(home !== 0) : 1 - (lengths.get(home) ?? 0) / bytes.length,
      finding: findingOf(bands),
      lines: bands.flatMap(({ first, last }) =>
        Array.from({ length: last + 1 - first }, (_, line) => first + line),
      ),
    };
  });
}

/** Whether the moved lines are a better picture by themselves. An edge right across a test pattern can feign a slip. */
export function isBorneOut(
  stored: Uint8Array,
  { bytes, lines }: Realignment,
  reading: BufferReading,
): boolean {
  const { stride } = reading;
  if (lines.length === 0) return false;
  const [before, after] = [stored, bytes].map((source) => {
    const own = concatBytes(lines.map((line) => source.subarray(line * stride, (line + 1) * stride)));
    const alone = { ...reading, height: lines.length };
    const sample = new Sample(
      { ...survey(own), filled: own.length, live: ALL_PINS },
      stride,
      stride,
      JUDGED_RUNS,
    );
    return {
      bits: codeLength(sample, alone, JUDGED_RUNS),
      saturation: coloursOf(own, alone)?.saturation ?? 0,
    };
  });
  if (!before || !after) return false;
  return after.bits < SHORTER_CODE * before.bits || after.saturation < PALER * before.saturation;
}
