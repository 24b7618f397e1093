/** What leaves part of the picture out, or makes the buffer other than a reader might assume. */
import { type Axis, alignDown, formatSize } from '../../../pipeline/geometry.js';
import { dataClocks } from '../../../sensors/bus/signal.js';
import { FIELD } from '../../ceu/registers/fields.js';
import { unclippedSize } from '../../ceu/settings.js';
import { frameBytes, tightStride } from '../footprint.js';
import type { SetupRule } from '../rule.js';
import { effective, firstField, type Setup, withChange } from '../setup.js';
import { rescaled, shortfall, wholeClip } from './size.js';
import { countsPixels, fitted, lieOf, onAxes } from './window.js';

const FRACTIONS: Readonly<Record<number, string>> = { 2: 'half', 4: 'quarter', 8: 'eighth' };

/** How many times the window goes into the line, if that looks like a width in pixels or in units of 4 or 8 bytes. */
function timesTooNarrow(setup: Setup): number | undefined {
  const { window, signal, offset } = setup;
  const times = dataClocks(signal) / window.width;
  if (setup.isStream || !FRACTIONS[times] || (times === 2 && !countsPixels(setup))) return undefined;
  // With a shortfall no frame is taken at all, and another rule says so.
  if (offset.width !== signal.lead || shortfall(setup, 'width') > 0) return undefined;
  return window.height >= alignDown(lieOf(setup, 'height').room, 4) ? times : undefined;
}

export const FRAMING_RULES: readonly SetupRule[] = [
  {
    id: 'window-in-pixels',
    judge(setup) {
      const { window, signal, field, expect, buffers } = setup;
      const times = timesTooNarrow(setup);
      if (!times) return;
      const change = {
        HWDTH: times * window.width,
        HFCLP: times * field('HFCLP'),
        CHDW: Math.max(setup.stride, times * tightStride(setup)),
      };
      const fills = (candidate: Setup): boolean =>
        buffers.some(({ length }) => length === frameBytes(candidate));
      // FSP and its like put the width that they were given in HCYL.
      const isMeant = fills(setup) && field('HCYL') !== signal.width;
      const isWrong = fills(withChange(setup, change)) || (expect !== undefined && !isMeant);
      const hint = countsPixels(setup)
        ? 'HWDTH counts clocks, not pixels.'
        : 'HWDTH counts single clocks, and is not divided by its unit.';
      return {
        at: 'HWDTH',
        problem: `the window takes ${window.width} of a line's ${dataClocks(signal)} clocks, so only the left ${FRACTIONS[times]} of the picture is stored. ${hint}`,
        change,
        severity: isWrong ? 'error' : 'warning',
      };
    },
  },
  {
    id: 'clip-crops',
    judge(given) {
      if (!given.isImage) return;
      // What the sensor never sends is not cropped away.
      const setup = withChange(
        given,
        onAxes(given, (axis) => given.window[axis] > lieOf(given, axis).room && fitted(given, axis)),
      );
      const crops = (axis: Axis): boolean =>
        -shortfall(setup, axis) >= (axis === 'width' ? setup.alignment : 4);
      const whole = onAxes(setup, (axis) => crops(axis) && wholeClip(setup, axis));
      if (!firstField(whole)) return;
      // If the stride matches the clip, the clip is deliberate, and it is the scale that is missing.
      const meant = crops('width') && setup.stride === tightStride(setup);
      const change = meant ? onAxes(setup, (axis) => crops(axis) && rescaled(setup, axis)) : whole;
      const at = firstField(change) ?? 'HFCLP';
      const problem = `CFSZR keeps the top left ${formatSize(setup.clip)} of ${formatSize(unclippedSize(setup))}. It crops; only CFLCR scales.`;
      return { at: FIELD[at].register, problem, change };
    },
  },
  {
    id: 'window-crops',
    judge(setup) {
      const { window, offset } = setup;
      const [across, down] = [lieOf(setup, 'width'), lieOf(setup, 'height')];
      const moved = offset.width > across.dataStart || offset.height > down.dataStart;
      const smaller =
        across.dataLength - window.width >= across.step || down.dataLength - window.height >= down.step;
      if (setup.isStream || !(moved || smaller)) return;
      const problem = `the window crops the picture. It takes ${window.height} of the ${down.dataLength} lines, from line ${offset.height}, and ${window.width} of the ${across.dataLength} clocks, from clock ${offset.width - across.dataStart}.`;
      return { at: moved ? 'CAMOR' : 'CAPWR', problem };
    },
  },
  {
    id: 'stride-padded',
    judge(setup) {
      if (!setup.isImage || setup.stride <= tightStride(setup)) return;
      const problem = `the stride is ${setup.stride} bytes for lines of ${setup.clip.width}. A reader that steps by the width sees a sheared picture.`;
      return { at: 'CHDW', problem, change: effective(setup, { CHDW: tightStride(setup) }) };
    },
  },
];
