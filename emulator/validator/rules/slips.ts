/** Slips that spoil the window and the clip alike. Fixed a field at a time, they would end in a size that nobody meant. */
import { alignDown, type Size } from '../../../pipeline/geometry.js';
import { dataClocks, linesPerField } from '../../../sensors/bus/signal.js';
import { unclippedSize } from '../../ceu/settings.js';
import type { SetupRule, Verdict } from '../rule.js';
import { type Change, changed, effective, firstField, only, type Setup, withChange } from '../setup.js';
import { wholeClips } from './size.js';
import { windowUnit } from './window.js';

/** The halves of CAPWR may have been exchanged as they are, or as pixels before the width became clocks. */
export const exchangedWindows = ({ width, height }: Size, clocksPerPixel: number): Size[] => [
  { width: height, height: width },
  { width: height * clocksPerPixel, height: width / clocksPerPixel },
];

/** Whether a window yields the clip, but for rounding. */
function feedsClip(setup: Setup, { width, height }: Size): boolean {
  const fed = withChange(setup, { HWDTH: width, VWDTH: height });
  const whole = wholeClips(fed);
  return setup.field('VFCLP') > 0 && !firstField(effective(fed, whole));
}

/** Whether the clip matches a window of this size, while neither it nor the stride matches CAPWR. */
export function clipVouchesFor(setup: Setup, size: Size): boolean {
  const strideDissents = setup.stride === unclippedSize(setup).width;
  return feedsClip(setup, size) && !feedsClip(setup, setup.window) && !strideDissents;
}

/** The window with its halves put back, if that matches the signal or the clip. VWDTH drops two low bits. */
function windowRighted(setup: Setup): Change {
  const { window, signal } = setup;
  const [clocks, lines] = [dataClocks(signal), linesPerField(signal)];
  const isWhole = ({ width, height }: Size): boolean =>
    window.height > lines &&
    alignDown(height, 4) === alignDown(lines, 4) &&
    alignDown(width, 8) === alignDown(clocks, 8);
  const isClipped = (size: Size): boolean =>
    size.width <= clocks && size.height <= lines && clipVouchesFor(setup, size);
  const meant = exchangedWindows(window, clocks / signal.width).find(
    (size) => isWhole(size) || isClipped(size),
  );
  return meant ? { VWDTH: meant.height, HWDTH: alignDown(meant.width, windowUnit(setup)) } : {};
}

function clipRighted(setup: Setup): Change {
  const { HFCLP, VFCLP } = wholeClips(setup);
  if (!HFCLP || !VFCLP || setup.field('HFCLP') !== VFCLP || setup.field('VFCLP') !== HFCLP) return {};
  return { VFCLP, HFCLP };
}

/** The registers drop their low bits, so a size written minus one reads back a whole step smaller. */
function windowOneLess(setup: Setup): Verdict | undefined {
  const { signal, field, registers } = setup;
  const whole = { HWDTH: dataClocks(signal), VWDTH: linesPerField(signal) };
  const oneLess = changed(registers, { HWDTH: whole.HWDTH - 1, VWDTH: whole.VWDTH - 1 });
  if (whole.VWDTH % 4 !== 0 || oneLess.get('CAPWR') !== registers.get('CAPWR')) return;
  const clip = wholeClips(withChange(setup, whole));
  return {
    at: 'HWDTH',
    problem:
      'the window is one step short of the signal both ways, as if the sizes were written minus one, so its right and bottom edges are lost.',
    change: { ...whole, ...only(clip, (name) => clip[name] === field(name) + 4) },
  };
}

function clipOneLess(setup: Setup): Verdict | undefined {
  const change = wholeClips(setup);
  const isShort = change.HFCLP === setup.field('HFCLP') + 4 && change.VFCLP === setup.field('VFCLP') + 4;
  if (!isShort || setup.stride !== withChange(setup, change).clip.width) return;
  const problem =
    'the clip is one step short of the picture both ways, as if the sizes were written minus one, so its right and bottom edges are lost.';
  return { at: 'HFCLP', problem, change };
}

export const SLIP_RULES: readonly SetupRule[] = [
  {
    id: 'size-exchanged',
    judge(setup) {
      if (setup.isStream) return;
      const window = windowRighted(setup);
      const change = effective(setup, { ...window, ...clipRighted(withChange(setup, window)) });
      const at = firstField(change);
      if (!at) return;
      const problem =
        "width and height are in each other's places, so no whole frame is stored. The height is bits 27:16.";
      return { at, problem, change, raises: ['VBP'] };
    },
  },
  {
    id: 'size-minus-one',
    judge: (setup) => (setup.isStream ? undefined : (windowOneLess(setup) ?? clipOneLess(setup))),
  },
];
