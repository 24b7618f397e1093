/** Slips that spoil the window and the clip alike. Mended a field at a time, they would end in a size that nobody meant. */
import { alignDown, type Size } from '../../../pipeline/geometry.js';
import { dataClocks, linesPerField } from '../../../sensors/bus/signal.js';
import type { FieldName } from '../../ceu/registers/fields.js';
import type { SetupRule } from '../rule.js';
import { amended, type Change, changed, effective, firstField, type Setup } from '../setup.js';
import { wholeClip } from './size.js';
import { windowUnit } from './window.js';

/** The halves of CAPWR may have been exchanged as they are, or as pixels before the width became clocks. */
export const exchangedWindows = ({ width, height }: Size, clocksPerPixel: number): Size[] => [
  { width: height, height: width },
  { width: height * clocksPerPixel, height: width / clocksPerPixel },
];

/** Whether a window yields the clip, but for rounding. */
export function feedsClip(setup: Setup, { width, height }: Size): boolean {
  const fed = amended(setup, { HWDTH: width, VWDTH: height });
  const whole = { ...wholeClip(fed, 'width'), ...wholeClip(fed, 'height') };
  return setup.field('VFCLP') > 0 && !firstField(effective(fed, whole));
}

/** The signal or the clip has to vouch for the exchange. VWDTH drops two bits, so a width may have lost them there. */
function windowRighted(setup: Setup): Change {
  const { window, signal } = setup;
  const [clocks, lines] = [dataClocks(signal), linesPerField(signal)];
  const isWhole = ({ width, height }: Size): boolean =>
    window.height > lines &&
    alignDown(height, 4) === alignDown(lines, 4) &&
    alignDown(width, 8) === alignDown(clocks, 8);
  const isClipped = (size: Size): boolean =>
    size.width <= clocks && size.height <= lines && feedsClip(setup, size) && !feedsClip(setup, window);
  const meant = exchangedWindows(window, clocks / signal.width).find(
    (size) => isWhole(size) || isClipped(size),
  );
  return meant ? { VWDTH: meant.height, HWDTH: alignDown(meant.width, windowUnit(setup)) } : {};
}

function clipRighted(setup: Setup): Change {
  const { HFCLP, VFCLP } = { ...wholeClip(setup, 'width'), ...wholeClip(setup, 'height') };
  if (!HFCLP || !VFCLP || setup.field('HFCLP') !== VFCLP || setup.field('VFCLP') !== HFCLP) return {};
  return { VFCLP, HFCLP };
}

export const SLIP_RULES: readonly SetupRule[] = [
  {
    id: 'size-exchanged',
    severity: 'error',
    summary: 'In CAPWR and CFSZR the height is the upper half, and the width the lower.',
    evidence: 'comparison',
    judge(setup) {
      if (setup.isStream) return;
      const window = windowRighted(setup);
      const change = effective(setup, { ...window, ...clipRighted(amended(setup, window)) });
      const at = firstField(change);
      if (!at) return;
      const problem =
        "width and height are in each other's places, so no whole frame is stored. The height is bits 27:16.";
      return { at, problem, change, raises: ['VBP'] };
    },
  },
  {
    id: 'size-minus-one',
    severity: 'warning',
    summary: 'CAPWR and CFSZR hold the sizes themselves, and not one less.',
    evidence: 'comparison',
    judge(setup) {
      const { signal, field } = setup;
      const whole = { HWDTH: dataClocks(signal), VWDTH: linesPerField(signal) };
      // The registers drop the low bits, so one less shows as one step less.
      const oneLess = changed(setup.registers, { HWDTH: whole.HWDTH - 1, VWDTH: whole.VWDTH - 1 });
      if (setup.isStream || whole.VWDTH % 4 !== 0 || oneLess.get('CAPWR') !== setup.registers.get('CAPWR'))
        return;
      const full = amended(setup, whole);
      const clip = Object.entries({ ...wholeClip(full, 'width'), ...wholeClip(full, 'height') }).filter(
        ([name, size]) => size === field(name as FieldName) + 4,
      );
      const problem = `the window is one step short of the signal both ways, as if the sizes were written minus one, so its right and bottom edges are lost.`;
      return { at: 'HWDTH', problem, change: { ...whole, ...Object.fromEntries(clip) } };
    },
  },
];
