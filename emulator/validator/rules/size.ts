/** Whether the window, the scale, the clip and the stride agree and, if not, which of them is wrong. */
import { type Axis, alignDown, alignUp, formatSize } from '../../../pipeline/geometry.js';
import { fitScale, UNITY } from '../../../pipeline/scale.js';
import { takesBothFields, unclippedSize, windowPixels } from '../../ceu/settings.js';
import { tightStride } from '../footprint.js';
import type { SetupRule } from '../rule.js';
import { type Change, firstField, type Setup, withChange } from '../setup.js';
import { AXES, countsPixels, fitted, lieOf, onAxes } from './window.js';

/** A scaler that falls short by no more than this had its ratio rounded the wrong way. */
const NEAR_MISS = 2;

const scalerInput = (setup: Setup, axis: Axis): number =>
  axis === 'width' ? windowPixels(setup) : setup.window.height;

/** The scale that turns the window into the clip. */
export function rescaled(setup: Setup, axis: Axis): Change {
  const scale = setup.clip[axis] === 0 ? 0 : fitScale(scalerInput(setup, axis), setup.clip[axis]);
  return { [AXES[axis].whole]: Math.floor(scale / UNITY), [AXES[axis].fraction]: scale % UNITY };
}

/** The clip that keeps all there is. */
export function wholeClip(setup: Setup, axis: Axis): Change {
  const available = unclippedSize(setup)[axis];
  if (axis === 'height') return { VFCLP: alignDown(available, 4) };
  return { HFCLP: setup.isImage ? alignDown(available, setup.alignment) : alignUp(available / 2, 4) };
}

export const wholeClips = (setup: Setup): Change => ({
  ...wholeClip(setup, 'width'),
  ...wholeClip(setup, 'height'),
});

/** The whole clip, and no scale if that leaves too little for one. */
function someClip(setup: Setup, axis: Axis): Change {
  const whole = wholeClip(setup, axis);
  const unscaled = { [AXES[axis].whole]: 0, [AXES[axis].fraction]: 0 };
  return whole[AXES[axis].clip] ? whole : { ...wholeClip(withChange(setup, unscaled), axis), ...unscaled };
}

/** What CFSZR asks for, in bytes of a line or in lines, before the window limits it. */
const asked = ({ field, isImage }: Setup, axis: Axis): number =>
  axis === 'height' ? field('VFCLP') : field('HFCLP') * (isImage ? 1 : 2);

/** The window that would feed the clip, if the signal has that much. */
function widened(setup: Setup, axis: Axis): Change | false {
  const wanted = asked(setup, axis);
  const rounding = axis === 'width' && setup.isSyncFetch ? 4 : 0;
  if (unclippedSize(setup)[axis] + rounding >= wanted) return false;
  // If the stride is too small for the clip too, the clip is the wrong one, unless both were written in pixels.
  if (axis === 'width' && setup.stride < wanted && !countsPixels(setup)) return false;
  if (setup.scale[axis] === 0) {
    const window = axis === 'width' ? (wanted * (setup.isImage ? 2 : 1)) / setup.bytesPerClock : wanted;
    return window <= lieOf(setup, axis).room && { [AXES[axis].window]: window };
  }
  const whole = fitted(setup, axis);
  const excess = unclippedSize(withChange(setup, whole))[axis] - wanted;
  return excess >= 0 && excess < 8 && whole;
}

export const shortfall = (setup: Setup, axis: Axis): number => setup.clip[axis] - unclippedSize(setup)[axis];

/** Whether the layout in memory was made for this clip, so that it is not the clip that is wrong. */
function clipIsMeant(setup: Setup, axis: Axis): boolean {
  const { stride, clip, field } = setup;
  if (axis === 'width') return stride === tightStride(setup);
  return field('CACR') - field('CAYR') === stride * clip.height;
}

export const SIZE_RULES: readonly SetupRule[] = [
  {
    id: 'scale-enlarges',
    judge(setup) {
      const enlarges = (axis: Axis): boolean =>
        setup.scale[axis] === 0 && setup.field(AXES[axis].fraction) !== 0;
      const change = onAxes(setup, (axis) => setup.isImage && enlarges(axis) && rescaled(setup, axis));
      if (!firstField(change)) return;
      const problem =
        'a ratio below 0x1000 would enlarge, which the unit cannot do; it is emulated as no scaling. The ratio is input over output.';
      return { at: enlarges('width') ? 'HMANT' : 'VMANT', problem, change };
    },
  },
  {
    id: 'clip-empty',
    judge(setup) {
      const change = onAxes(
        setup,
        (axis) => !setup.isStream && asked(setup, axis) === 0 && someClip(setup, axis),
      );
      const at = firstField(change);
      if (!at) return;
      const size = `${setup.field('HFCLP')} pixels wide and ${setup.field('VFCLP')} lines high`;
      const problem = `the clip is ${size}, so nothing is stored and the frame never ends (VBP).`;
      return { at, problem, change, raises: ['VBP'] };
    },
  },
  {
    id: 'window-short-of-clip',
    judge(setup) {
      const change = onAxes(setup, (axis) => !setup.isStream && widened(setup, axis));
      const at = firstField(change);
      if (!at) return;
      const axis = at === 'HWDTH' ? 'width' : 'height';
      const hint = change.HWDTH === 2 * setup.window.width ? ' HWDTH counts clocks, not pixels.' : '';
      const effect =
        setup.isSyncFetch && !change.VWDTH ? 'each line is cut short' : 'the frame never ends (VBP)';
      const problem = `${at} takes ${setup.window[axis]} ${AXES[axis].unit} where CFSZR needs ${change[at]}, so ${effect}.${hint}`;
      return { at, problem, change, raises: ['VBP'] };
    },
  },
  {
    id: 'scale-short-of-clip',
    judge(setup) {
      const misses = (axis: Axis): boolean =>
        shortfall(setup, axis) > 0 &&
        (shortfall(setup, axis) <= NEAR_MISS ||
          (clipIsMeant(setup, axis) && setup.clip[axis] <= scalerInput(setup, axis)));
      const change = onAxes(
        setup,
        (axis) => setup.scale[axis] !== 0 && misses(axis) && rescaled(setup, axis),
      );
      const at = firstField(change);
      if (!at) return;
      const problem = `the scaler yields ${formatSize(unclippedSize(setup))}, which is short of the clip size ${formatSize(setup.clip)}, so the frame never ends (VBP).`;
      return { at, problem, change, raises: ['VBP'] };
    },
  },
  {
    id: 'clip-too-large',
    judge(setup) {
      const change = onAxes(
        setup,
        (axis) => !setup.isStream && shortfall(setup, axis) > 0 && wholeClip(setup, axis),
      );
      const at = firstField(change);
      if (!at) return;
      const scaled = setup.scale.width !== 0 || setup.scale.height !== 0;
      const problem = setup.isImage
        ? `the clip size is ${formatSize(setup.clip)} but the ${scaled ? 'scaler' : 'window'} yields only ${formatSize(unclippedSize(setup))}, so the frame never ends (VBP).${scaled ? ' If the clip is right, CFLCR reduces too much.' : ''}`
        : `VFCLP asks for ${setup.clip.height} lines of a window of ${setup.window.height}, so the frame never ends (VBP).`;
      return { at, problem, change, raises: ['VBP'] };
    },
  },
  {
    id: 'fetch-clip',
    judge(setup) {
      const { window, clip, stride } = setup;
      const change = onAxes(setup, (axis) => setup.isSyncFetch && wholeClip(setup, axis));
      const at = firstField(change);
      if (!at) return;
      const line = unclippedSize(setup).width;
      if (line === 0 || clip.width === 0) return;
      if (clip.width < line && stride === tightStride(setup)) {
        const problem = `the window takes ${line} bytes a line, but CFSZR and CDWDR agree on ${clip.width}; the manual wants all three alike.`;
        const change = {
          HWDTH: clip.width / setup.bytesPerClock,
          VWDTH: Math.min(window.height, clip.height),
        };
        return { at: 'HWDTH', problem, change };
      }
      const cut = clip.width < line;
      const effect = cut
        ? `only ${clip.width} bytes of each line are stored`
        : 'by the manual the data is fetched wrongly';
      const problem = `the clip does not match the window, so ${effect}. A fetch of ${window.height} lines of ${line} bytes needs HFCLP ${alignUp(line / 2, 4)} and VFCLP ${window.height}.`;
      // Linux crops a fetch with the clip alone, in both directions.
      const crops = clip.height < window.height;
      return { at, problem, change, severity: cut && !crops ? 'error' : 'warning' };
    },
  },
  {
    id: 'stride-too-small',
    judge(setup) {
      const { stride, clip, field } = setup;
      const apart = Math.abs(field('CBYR') - field('CAYR'));
      // Fields one line apart, with a stride that steps one line and not two.
      const forgetsField = takesBothFields(setup.registers) && apart === stride && apart >= clip.width;
      if (setup.isStream || (stride >= clip.width && !forgetsField)) return;
      const weaves = takesBothFields(setup.registers) && apart >= clip.width && apart < 2 * clip.width;
      const hint = forgetsField ? ' Woven fields step two lines at a time.' : ' CDWDR is in bytes.';
      return {
        at: 'CHDW',
        problem: `the stride is ${stride} bytes for lines of ${clip.width}, so lines overwrite one another.${hint}`,
        change: { CHDW: forgetsField || weaves ? 2 * apart : clip.width },
      };
    },
  },
  {
    id: 'fetch-stride',
    judge(setup) {
      const { stride, clip } = setup;
      if (!setup.isSyncFetch || clip.width === 0 || stride <= tightStride(setup)) return;
      if (takesBothFields(setup.registers) && stride === 2 * clip.width) return;
      const problem = `the stride is ${stride} bytes, but a fetch wants ${tightStride(setup)}, with no gaps. A reader that steps by the width sees a sheared picture.`;
      return { at: 'CHDW', problem, change: { CHDW: tightStride(setup) } };
    },
  },
];
