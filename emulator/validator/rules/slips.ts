/** Slips that spoil the window and the clip alike. Mended a field at a time, they would end in a size that nobody meant. */
import { dataClocks, linesPerField } from '../../../sensors/bus/signal.js';
import type { FieldName } from '../../ceu/registers/fields.js';
import type { SetupRule } from '../rule.js';
import { amended, type Change, changed, effective, firstField, type Setup } from '../setup.js';
import { wholeClip } from './size.js';

/** The halves of CAPWR may have been exchanged as they are, or as pixels before the width became clocks. */
function windowRighted({ window, signal }: Setup): Change {
  const [clocks, lines] = [dataClocks(signal), linesPerField(signal)];
  const asWritten = window.height === clocks && window.width === lines;
  const asPixels = window.height === signal.width && window.width * signal.width === lines * clocks;
  return window.height > lines && (asWritten || asPixels) ? { VWDTH: lines, HWDTH: clocks } : {};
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
