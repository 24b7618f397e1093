/** What leaves part of the picture out, or makes the buffer other than a reader might assume. */
import { type Axis, alignDown, formatSize } from '../../../pipeline/geometry.js';
import { FIELD } from '../../ceu/registers/fields.js';
import { unclippedSize } from '../../ceu/settings.js';
import { tightStride } from '../footprint.js';
import type { SetupRule } from '../rule.js';
import { effective, firstField } from '../setup.js';
import { rescaled, shortfall, wholeClip } from './size.js';
import { countsPixels, lieOf, onAxes } from './window.js';

export const FRAMING_RULES: readonly SetupRule[] = [
  {
    id: 'window-in-pixels',
    severity: 'warning',
    summary:
      'A window that starts at the left edge is not exactly half the line, as if HWDTH counted pixels.',
    evidence: 'comparison',
    guessesIntent: true,
    judge(setup) {
      const { window, signal, offset } = setup;
      if (setup.isStream || !countsPixels(setup) || offset.width !== signal.lead) return;
      // Then no frame is taken at all.
      if (shortfall(setup, 'width') > 0) return;
      if (window.height < alignDown(lieOf(setup, 'height').room, 4)) return;
      const problem = `HWDTH is ${window.width}, the sensor's width in pixels, but it counts clocks: only the left half of the picture is taken.`;
      const doubled = { HWDTH: 2 * window.width, HFCLP: 2 * setup.field('HFCLP') };
      return {
        at: 'HWDTH',
        problem,
        change: { ...doubled, CHDW: Math.max(setup.stride, 2 * tightStride(setup)) },
      };
    },
  },
  {
    id: 'clip-crops',
    severity: 'note',
    summary: "The clip keeps the scaler's output, but for rounding.",
    evidence: 'manual',
    guessesIntent: true,
    judge(setup) {
      if (!setup.isImage) return;
      const crops = (axis: Axis): boolean =>
        -shortfall(setup, axis) >= (axis === 'width' ? setup.alignment : 4);
      const whole = onAxes(setup, (axis) => crops(axis) && wholeClip(setup, axis));
      if (!firstField(whole)) return;
      // A stride that fits the clip says that the size is meant, and so the scale is not.
      const meant = crops('width') && setup.stride === tightStride(setup);
      const change = meant ? onAxes(setup, (axis) => crops(axis) && rescaled(setup, axis)) : whole;
      const at = firstField(change) ?? 'HFCLP';
      const problem = `CFSZR keeps the top left ${formatSize(setup.clip)} of ${formatSize(unclippedSize(setup))}. It crops; only CFLCR scales.`;
      return { at: FIELD[at].register, problem, change };
    },
  },
  {
    id: 'window-crops',
    severity: 'note',
    summary: 'The window takes all that the sensor sends.',
    evidence: 'comparison',
    guessesIntent: true,
    judge(setup) {
      const { window, offset } = setup;
      const [across, down] = [lieOf(setup, 'width'), lieOf(setup, 'height')];
      const moved = offset.width > across.dataStart || offset.height > down.dataStart;
      const smaller =
        across.dataLength - window.width >= across.step || down.dataLength - window.height >= down.step;
      if (setup.isStream || !(moved || smaller)) return;
      const problem = `the window takes ${window.height} of ${down.dataLength} lines from line ${offset.height}, and ${window.width} of ${across.dataLength} clocks from clock ${offset.width - across.dataStart} of the data.`;
      return { at: moved ? 'CAMOR' : 'CAPWR', problem };
    },
  },
  {
    id: 'stride-padded',
    severity: 'note',
    summary: 'Lines follow one another without padding, unless the reader steps by the same stride.',
    evidence: 'manual',
    guessesIntent: true,
    judge(setup) {
      if (!setup.isImage || setup.stride <= tightStride(setup)) return;
      const problem = `the stride is ${setup.stride} bytes for lines of ${setup.clip.width}. A reader that steps by the width sees a sheared picture.`;
      return { at: 'CHDW', problem, change: effective(setup, { CHDW: tightStride(setup) }) };
    },
  },
];
