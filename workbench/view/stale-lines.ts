/**
 * Finds cache lines of old bytes in a frame: runs that fit neither the line above nor the line below. A picture has
 * thin streaks of its own, but they begin and end anywhere, while these begin and end at multiples of 32 bytes.
 */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import { type FrameLayout, frameBytes, lineBytes } from '../../pipeline/formats.js';
import { plural } from '../text/layout.js';
import type { BufferReading } from './reading.js';
import { BITS, type BufferSurvey, isBlank, scattered } from './survey.js';
import { bytePairs } from './words.js';

/** Of the Cortex-M85, the Cortex-A9 and the SH-4A alike. */
const CACHE_LINE = 32;
/** A buffer is aligned to this at least, so the cache's lines can lie in four ways over it. */
const CELL = 8;
const CELLS = CACHE_LINE / CELL;
const FEWEST_ROWS = 5;
const MOST_RUNS_AN_END = 8;
/** The mean difference, in levels, between a run of one value and a line that it does not belong to. */
const LEAST_CONTRAST = 12;
/** In bits of difference: how far a stale cell stands above the picture's own texture. */
const STANDS_OUT = 1.6;
/** In bits: what the cells beside a run must lie below its weakest, and the margin on any other comparison. */
const [EDGE_BITS, MARGIN_BITS] = [1, 0.5];
/** One phase must have this many times the rows of the others, and this many standard deviations more. */
const PHASE = { times: 2, deviations: 3 };
/** A cut jumps this many times as far as the lines beside it do, and this many levels more, over four bytes. */
const CUT = { times: 1.5, levels: 16 };
const MEDIAN_SAMPLES = 255;
/** A line with this share of misfits is an edge of the picture. */
const ACROSS = 0.4;

/** In a mosaic, the next line has other colours. */
const likeLineDistance = ({ format, stride }: FrameLayout): number =>
  !format.planar && format.encoding.kind === 'bayer' ? 2 * stride : stride;

/** For each cell, how far its bytes lie outside the range of those above and below them, in bits. */
function misfits(bytes: Uint8Array, end: number, reading: BufferReading): Float32Array {
  const { format, swap } = reading;
  const lane = tellingLane(format);
  const apart = likeLineDistance(reading);
  const cells = new Float32Array(Math.floor(end / CELL));
  for (let cell = Math.ceil(apart / CELL); cell < (end - apart) / CELL - 1; cell++) {
    let bits = 0;
    for (let at = cell * CELL + ((lane ^ swap) & 1); at < (cell + 1) * CELL; at += 2) {
      const above = (bytes[at] as number) - (bytes[at - apart] as number);
      const below = (bytes[at] as number) - (bytes[at + apart] as number);
      if (above * below > 0) bits += BITS[Math.min(Math.abs(above), Math.abs(below))] as number;
    }
    cells[cell] = bits / (CELL / 2);
  }
  return cells;
}

/** Where a streak begins or ends within a line: offsets, for each way that the cache's lines could lie. */
class Ends {
  private readonly offsets = new Set<number>();

  constructor(private readonly layout: FrameLayout) {}

  add(offset: number): void {
    this.offsets.add(offset);
  }

  at(phase: number): number[] {
    const { format, width, stride } = this.layout;
    const isInside = (x: number): boolean => x > 0 && x < lineBytes(format, width);
    return [...this.offsets].filter(
      (offset) => (offset / CELL) % CELLS === phase && isInside(offset % stride),
    );
  }

  /**
   * The phase at which ends are far more frequent than at the others. A test pattern is aligned too, but it keeps to
   * a few rows, and is the same from the left as from the right.
   */
  get phase(): number | undefined {
    const { format, width, stride } = this.layout;
    const rowsOf = (ends: readonly number[]): number =>
      new Set(ends.map((offset) => Math.floor(offset / stride))).size;
    const hasNoTwin = (offset: number): boolean =>
      !this.offsets.has(offset + lineBytes(format, width) - 2 * (offset % stride));
    const counts = Array.from({ length: CELLS }, (_, phase) => rowsOf(this.at(phase)));
    const phase = counts.indexOf(Math.max(...counts));
    const others =
      counts.reduce((sum, count, index) => (index === phase ? sum : sum + count), 0) / (CELLS - 1);
    const rows = rowsOf(this.at(phase).filter(hasNoTwin));
    return rows >= FEWEST_ROWS && rows > PHASE.times * others + PHASE.deviations * Math.sqrt(others)
      ? phase
      : undefined;
  }
}

/** Whether the line changes at `offset` far more abruptly than those above and below it. A real streak fades out. */
function isCut(bytes: Uint8Array, offset: number, stride: number): boolean {
  const jump = (at: number): number =>
    [0, 1, 2, 3].reduce(
      (sum, lane) => sum + Math.abs((bytes[at + lane] ?? 0) - (bytes[at + lane - 4] ?? 0)),
      0,
    );
  return jump(offset) > CUT.times * Math.min(jump(offset - stride), jump(offset + stride)) + CUT.levels;
}

/** Lines of an older picture. */
function oldPicture(bytes: Uint8Array, end: number, reading: BufferReading): number[] {
  const cells = misfits(bytes, end, reading);
  const typical =
    Array.from({ length: MEDIAN_SAMPLES }, (_, index) => cells[scattered(index, cells.length)] ?? 0).sort(
      (a, b) => a - b,
    )[MEDIAN_SAMPLES >> 1] ?? 0;
  const high = typical + STANDS_OUT;
  const faint = typical + STANDS_OUT / 2;
  const cell = (index: number): number => cells[index] ?? 0;
  const mean = (first: number): number =>
    (cell(first) + cell(first + 1) + cell(first + 2) + cell(first + 3)) / CELLS;
  const perLine = Math.floor(lineBytes(reading.format, reading.width) / CELL);
  const crossesPicture = (first: number): boolean => {
    const start = Math.floor((Math.floor((first * CELL) / reading.stride) * reading.stride) / CELL);
    return cells.subarray(start, start + perLine).filter((bits) => bits >= faint).length > ACROSS * perLine;
  };
  const ends = new Ends(reading);
  for (let first = 2; first < cells.length - CELLS - 2; first++) {
    if ((cells[first] as number) < high) continue;
    const least = Math.min(cell(first), cell(first + 1), cell(first + 2), cell(first + 3));
    if (least < high) continue;
    const quiet = Math.min(least - EDGE_BITS, mean(first) - STANDS_OUT - MARGIN_BITS);
    const begins =
      Math.max(cell(first - 1), cell(first - 2)) < quiet && isCut(bytes, first * CELL, reading.stride);
    const stops =
      Math.max(cell(first + CELLS), cell(first + CELLS + 1)) < quiet &&
      isCut(bytes, (first + CELLS) * CELL, reading.stride);
    if (!(begins || stops) || crossesPicture(first)) continue;
    if (begins) ends.add(first * CELL);
    if (stops) ends.add((first + CELLS) * CELL);
  }
  const { phase } = ends;
  const starts: number[] = [];
  for (let first = phase ?? cells.length; first + CELLS <= cells.length; first += CELLS)
    if (mean(first) > high + MARGIN_BITS && Math.min(cell(first), cell(first + 3)) > typical + MARGIN_BITS)
      starts.push(first * CELL);
  // In a grating nearly everything misfits, and few of those runs have ends.
  return starts.length > MOST_RUNS_AN_END * ends.at(phase ?? 0).length ? [] : starts;
}

/** Lines of what the buffer was cleared to. These show even among fine detail. */
function oldFill(bytes: Uint8Array, end: number, reading: BufferReading): number[] {
  const stride = likeLineDistance(reading);
  const isFlat = (start: number, length: number, value: number | undefined): boolean =>
    bytes[start] === value &&
    bytes[start + 1] === value &&
    bytes[start + 2] === value &&
    bytes[start + 3] === value &&
    isBlank(bytes, start, start + length);
  const runs = new Map<number, { start: number; stop: number }[]>();
  for (let start = 0; start + CACHE_LINE <= end; start += CELL) {
    const value = bytes[start] as number;
    if (bytes[start + CACHE_LINE - 1] !== value || !isFlat(start, CACHE_LINE, value)) continue;
    let stop = start + CACHE_LINE;
    while (stop + CELL <= end && isFlat(stop, CELL, value)) stop += CELL;
    const isThin = !isFlat(start - stride, CACHE_LINE, value) || !isFlat(start + stride, CACHE_LINE, value);
    if (isThin && stop - start < stride)
      runs
        .set(value, runs.get(value) ?? [])
        .get(value)
        ?.push({ start, stop });
    start = stop - CELL;
  }
  for (const [value, found] of runs) {
    const ends = new Ends(reading);
    for (const { start, stop } of found) {
      const contrast = (from: number): number =>
        bytes
          .subarray(Math.max(0, from), from + CACHE_LINE)
          .reduce((sum, byte) => sum + Math.abs(byte - value), 0) / CACHE_LINE;
      if (Math.min(contrast(start - stride), contrast(start + stride)) < LEAST_CONTRAST) continue;
      for (const offset of [start, stop]) if (isCut(bytes, offset, stride)) ends.add(offset);
    }
    const { phase } = ends;
    if (phase === undefined) continue;
    return found.flatMap(({ start, stop }) => {
      const first = start + ((phase * CELL - (start % CACHE_LINE) + CACHE_LINE) % CACHE_LINE);
      return Array.from(
        { length: Math.floor((stop - first) / CACHE_LINE) },
        (_, line) => first + line * CACHE_LINE,
      );
    });
  }
  return [];
}

export interface Hole {
  readonly offset: number;
  readonly length: number;
}

export function findStaleLines(
  { bytes, filled }: BufferSurvey,
  reading: BufferReading,
): { holes: Hole[]; findings: Finding[] } {
  const end = Math.min(filled, frameBytes(reading));
  const cleared = oldFill(bytes, end, reading);
  const starts = cleared.length > 0 ? cleared : oldPicture(bytes, end, reading);
  const [first] = starts;
  if (first === undefined) return { holes: [], findings: [] };
  const content =
    cleared.length > 0
      ? `hold nothing but ${bytePairs(bytes.subarray(first, first + 1))}`
      : 'fit neither the line above nor the line below';
  const message = `${plural(starts.length, 'aligned run')} of ${CACHE_LINE} bytes ${content}, the first at offset ${hex(first, 1)}. They are old lines of the data cache, which does not see what the CEU writes. Invalidate the buffer before the capture starts and again after it ends (SCB_InvalidateDCache_by_Addr), and align its start and its length to ${CACHE_LINE} bytes; or put it in memory that is not cached.`;
  return {
    holes: starts.map((offset) => ({ offset, length: CACHE_LINE })),
    findings: [createFinding('stale-cache-lines', message)],
  };
}

/** A copy in which each hole is filled from the line above it, or else from the line below. */
export function concealed(bytes: Uint8Array, holes: readonly Hole[], stride: number): Uint8Array {
  if (holes.length === 0) return bytes;
  const repaired = Uint8Array.from(bytes);
  for (const { offset, length } of holes)
    for (let at = offset; at < offset + length; at++)
      repaired[at] = repaired[at < stride ? at + stride : at - stride] ?? 0;
  return repaired;
}

/** Luma tells most, and of RGB the high byte, since the low one jumps at the least change. */
function tellingLane(format: BufferReading['format']): number {
  if (format.planar || format.encoding.bytes === 1) return 0;
  if (format.encoding.kind === 'ycbcr') return format.encoding.order.indexOf('Y');
  return Number('bigEndian' in format.encoding && !format.encoding.bigEndian);
}
