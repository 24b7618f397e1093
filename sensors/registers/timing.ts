/**
 * From a sensor's rows and clocks to the signal on the wires. A sensor that scales sends a line on only some of
 * its rows. Assumed: those lines are evenly spaced, so a line of the signal lasts their average.
 */

import { formatHertz } from '../../base/notation.js';
import type { BusCode } from '../../pipeline/formats.js';
import { clamp } from '../../pipeline/geometry.js';
import { completeSignal, MOST_BLANKING, MOST_LINE_CLOCKS, PIXEL_CLOCKS, type Signal } from '../bus/signal.js';
import type { Clocks, Geometry, OutputFormat, Syncs } from './chip.js';
import type { Reading } from './reading.js';

/** Assumed: the least that a line which is squeezed, or holds JPEG, leaves idle. */
const LEAST_HBLANK = 32;

export interface Timing {
  readonly geometry: Geometry;
  readonly format: OutputFormat;
  readonly clocks: Clocks;
  readonly syncs: Syncs;
}

/** How many lines the frame lasts, and how many clocks each of them. */
function pace(
  r: Reading,
  { geometry, clocks }: Timing,
  dataClocks: number,
): { lines: number; period: number } {
  const { height } = geometry.size;
  const frameClocks = clocks.pixelClock / clocks.fps;
  const lines = clamp(
    Math.round((height * clocks.frameRows) / geometry.rows),
    height + 1,
    height + MOST_BLANKING,
  );
  const period = Math.round(frameClocks / lines);
  const squeezed = dataClocks + LEAST_HBLANK;
  if (period >= squeezed || (period > dataClocks && !clocks.elastic)) return { lines, period };
  const fitting = Math.floor(frameClocks / squeezed);
  if (clocks.elastic && fitting > height)
    return { lines: fitting, period: Math.round(frameClocks / fitting) };
  if (period > dataClocks) return { lines, period };
  const fix = clocks.roomier?.(squeezed / (frameClocks / lines));
  r.report(
    'sensor-line-time',
    fix?.[0]?.[0] ?? [],
    `a line needs ${dataClocks} clocks, but at ${formatHertz(clocks.pixelClock)} there is time for ${period}. ` +
      'Expect broken lines on a board; the emulator sends them whole, in a longer frame.',
    fix,
  );
  return { lines, period: squeezed };
}

export function signalOf(r: Reading, timing: Timing, code: BusCode): Signal {
  const { geometry, format, clocks, syncs } = timing;
  const { size } = geometry;
  const { bytes, kind } = code.encoding;
  const { lines, period } = pace(r, timing, kind === 'jpeg' ? 1 : size.width * bytes);
  const room = kind === 'jpeg' ? clamp(period - LEAST_HBLANK, 1, MOST_LINE_CLOCKS) : 0;
  const idle = Math.max(period - (room || size.width * bytes), 1);
  const lead = clamp(Math.round((syncs.continuous?.lead ?? 0) * bytes), 0, Math.min(idle - 1, MOST_BLANKING));
  const hblank = Math.min(idle - lead, MOST_LINE_CLOCKS);

  const inLines = (rows: number): number => Math.round((rows * lines) / clocks.frameRows);
  const vblank = lines - size.height;
  const vpulse = syncs.pulse ? clamp(inLines(syncs.pulse.rows), 1, vblank) : 0;
  return completeSignal(size, code, {
    pixelClock: clamp(Math.round(clocks.pixelClock), PIXEL_CLOCKS.least, PIXEL_CLOCKS.most),
    lead,
    room,
    hblank,
    tail: Math.min((syncs.continuous?.tail ?? 0) * bytes, hblank - 1),
    vblank,
    vpulse,
    vback: clamp(inLines(syncs.pulse?.back ?? 0), 0, vblank - vpulse),
    hsync: syncs.hsync,
    vsync: syncs.vsync,
    hd: syncs.continuous ? 'continuous' : 'valid',
    range: kind === 'ycbcr' ? (format.range ?? 'full') : 'limited',
  });
}
