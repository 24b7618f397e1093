import { bytesPerClock } from '../../sensors/bus/signal.js';
import type { Chip } from '../ceu/chips.js';
import { ceuReaches } from '../ceu/memory-maps.js';
import type { CaptureStart } from '../ceu/observer.js';
import { areasOf, endOfArea, type PlaneArea } from '../validator/footprint.js';
import { setupOf } from '../validator/setup.js';

/** A core watches memory by pages of this size, and is slow in all of a page that it watches. */
export const WATCHED_PAGE = 4096;
export const CACHE_LINE = 32;

const known = new WeakMap<CaptureStart['registers'], readonly PlaneArea[]>();

/** The RAM that a capture is to write. What the CEU cannot reach is left out. */
export function areasOfCapture(chip: Chip, { registers, frame }: CaptureStart): readonly PlaneArea[] {
  let areas = known.get(registers);
  if (!areas) {
    const { signal, waveform } = frame;
    const streamBytes = waveform.rows.reduce((sum, { clocks }) => sum + clocks, 0) * bytesPerClock(signal);
    areas = areasOf(setupOf(registers, { chip, signal, streamBytes, expect: undefined, buffers: [] })).filter(
      (area) => area.length > 0 && ceuReaches(chip, area.address) && ceuReaches(chip, endOfArea(area) - 1),
    );
    known.set(registers, areas);
  }
  return areas;
}
