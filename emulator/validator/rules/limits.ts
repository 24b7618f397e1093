/** The manual's limits on sizes. The emulator makes a picture beyond them; a chip may not. */

import type { RuleId } from '../../../base/rules/catalogue.js';
import { alignDown, alignUp, atLeast, formatSize } from '../../../pipeline/geometry.js';
import { windowPixels } from '../../ceu/settings.js';
import { isWoven } from '../footprint.js';
import { exceedsLargest, largestWindow } from '../largest-window.js';
import type { SetupRule } from '../rule.js';
import type { Setup } from '../setup.js';
import { describeWindow, windowUnit } from './window.js';

const LEAST_WINDOW = { width: 128, height: 96 };

export const WINDOW_LIMIT_RULES: readonly SetupRule[] = [
  {
    id: 'window-width-unit',
    judge(setup) {
      const unit = windowUnit(setup);
      if (setup.isStream || setup.window.width % unit === 0) return;
      const problem = `HWDTH is ${setup.window.width} clocks, but in ${setup.mode} on ${setup.chip.id} it must be a multiple of ${unit}.`;
      return { at: 'HWDTH', problem, change: { HWDTH: alignDown(setup.window.width, unit) } };
    },
  },
  {
    id: 'window-too-large',
    judge(setup) {
      const { width: clocks, height } = largestWindow(setup);
      const at = exceedsLargest(setup);
      if (!at || setup.isStream) return;
      const problem = `the window is ${describeWindow(setup)}, but ${setup.mode} allows at most ${height} lines of ${clocks} clocks.`;
      return { at, problem };
    },
  },
  {
    id: 'window-too-small',
    judge({ isStream, window, bytesPerClock, signal }) {
      const size = {
        width: Math.floor((window.width * bytesPerClock) / signal.code.encoding.bytes),
        height: window.height,
      };
      const at = size.width < LEAST_WINDOW.width ? 'HWDTH' : 'VWDTH';
      if (isStream || atLeast(size, LEAST_WINDOW)) return;
      const problem = `the window is ${formatSize(size)} pixels, below the manual's least size of ${formatSize(LEAST_WINDOW)}. Shipping RA8 projects capture as little as 64x32.`;
      return { at, problem };
    },
  },
];

const LINE_MEMORY = { width: 640, height: 480 };
const MOST_STRIDE = 8188;
const LEAST_SCALED = { width: 128, height: 96 };
const isScaled = ({ scale }: Setup): boolean => scale.width !== 0 || scale.height !== 0;

function unitRule(id: RuleId, name: 'HFCLP' | 'CHDW', round: typeof alignUp): SetupRule {
  return {
    id,
    judge({ isImage, field, alignment, chip }) {
      if (!isImage || field(name) % alignment === 0) return;
      const problem = `${name} is ${field(name)}, but on ${chip.id} it must be a multiple of ${alignment} for this memory.`;
      return { at: name, problem, change: { [name]: round(field(name), alignment) } };
    },
  };
}

export const SIZE_LIMIT_RULES: readonly SetupRule[] = [
  unitRule('clip-unit', 'HFCLP', alignDown),
  unitRule('stride-unit', 'CHDW', (stride, unit) =>
    Math.min(alignUp(stride, unit), alignDown(MOST_STRIDE, unit)),
  ),
  {
    id: 'scaled-output-too-large',
    judge(setup) {
      if (!isScaled(setup) || atLeast(LINE_MEMORY, setup.clip)) return;
      const problem = `the scaled output is ${formatSize(setup.clip)}, but the manual allows at most ${formatSize(LINE_MEMORY)}.`;
      return { at: 'CFSZR', problem };
    },
  },
  {
    id: 'scaled-output-too-small',
    judge(setup) {
      const input = { width: windowPixels(setup), height: setup.window.height };
      if (!isScaled(setup) || atLeast(LINE_MEMORY, input) || atLeast(setup.clip, LEAST_SCALED)) return;
      const problem = `the scaled output is ${formatSize(setup.clip)}, but from ${formatSize(input)} the manual allows no less than ${formatSize(LEAST_SCALED)}.`;
      return { at: 'CFSZR', problem };
    },
  },
  {
    id: 'woven-fields-scaled',
    judge(setup) {
      if (!isScaled(setup) || !isWoven(setup)) return;
      return {
        at: 'CFLCR',
        problem: 'the manual does not allow scaling when two fields are woven into a frame.',
      };
    },
  },
];
