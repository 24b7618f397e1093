/** Where the window lies on the signal. */

import { type Axis, alignDown } from '../../../pipeline/geometry.js';
import { pixelsNeeded, samplesNeeded, UNITY } from '../../../pipeline/scale.js';
import { dataClocks, lineClocks, linesPerField, type Signal } from '../../../sensors/bus/signal.js';
import { storedSize } from '../../ceu/capture/window-transfer.js';
import { MODES, unclippedSize, windowPixels } from '../../ceu/settings.js';
import { exceedsLargest } from '../largest-window.js';
import type { SetupRule } from '../rule.js';
import { type Change, effective, firstField, type Setup, withChange } from '../setup.js';

export const AXES = {
  width: {
    offset: 'HOFST',
    window: 'HWDTH',
    clip: 'HFCLP',
    whole: 'HMANT',
    fraction: 'HFRAC',
    unit: 'clocks',
  },
  height: {
    offset: 'VOFST',
    window: 'VWDTH',
    clip: 'VFCLP',
    whole: 'VMANT',
    fraction: 'VFRAC',
    unit: 'lines',
  },
} as const;

/** Joins what each axis has to change. */
export const onAxes = (setup: Setup, change: (axis: Axis) => Change | false): Change =>
  effective(setup, { ...change('width'), ...change('height') });

/** The signal and the window along one axis, in clocks or lines from the sync edge. */
interface Lie {
  readonly dataStart: number;
  readonly dataLength: number;
  /** From the start of the window to the end of the data. */
  readonly room: number;
  /** The step of the window's size. */
  readonly step: number;
}

/** The HD pulses between the edge of VD that the unit takes and the first line with data. */
export function linesAhead({ hd, vsync, vpulse, vback, vblank }: Signal, VDPOL: number): number {
  if (hd !== 'continuous') return 0;
  const agrees = VDPOL === Number(vsync === 'low');
  if (vpulse > 0) return agrees ? vpulse + vback : vback;
  return agrees ? 0 : vblank;
}

export function lieOf(setup: Setup, axis: Axis): Lie {
  const { signal, offset, field } = setup;
  const [dataStart, dataLength, step] =
    axis === 'width'
      ? [signal.lead, dataClocks(signal), (setup.isImage ? 8 : 4) / setup.bytesPerClock]
      : [linesAhead(signal, field('VDPOL')), linesPerField(signal), 4];
  return { dataStart, dataLength, room: dataStart + dataLength - offset[axis], step };
}

/** How much of the window the stored picture shows. An unused tail may run past the data. */
function shown(setup: Setup, axis: Axis): number {
  const { window, scale, bytesPerClock, isImage } = setup;
  const outputs = storedSize(setup)[axis];
  if (outputs === 0) return window[axis];
  if (axis === 'height') return samplesNeeded(window.height, scale.height, outputs);
  if (!isImage) return outputs / bytesPerClock;
  const pixels = scale.width === 0 ? outputs : Math.ceil(((outputs - 1) * scale.width) / UNITY) + 1;
  return (2 * Math.min(pixels, windowPixels(setup))) / bytesPerClock;
}

/** Whether the next HD comes before the last clock that the scaler reads. */
function missesLineEnd(setup: Setup): boolean {
  const { width } = storedSize(setup);
  const bytes = setup.isImage ? 2 * pixelsNeeded(windowPixels(setup), setup.scale.width, width) : width;
  return setup.offset.width + bytes / setup.bytesPerClock > lineClocks(setup.signal);
}

const overshoots = (setup: Setup, axis: Axis): boolean =>
  shown(setup, axis) > lieOf(setup, axis).room || (axis === 'width' && missesLineEnd(setup));

/** The lines from the start of the window to the next VD, blank ones included. */
function linesLeft(setup: Setup): number {
  const { room, dataStart } = lieOf(setup, 'height');
  return room + (setup.signal.hd === 'continuous' ? setup.signal.vblank - dataStart : 0);
}

/** Whether the next sync comes before the whole window has been taken, needed or not. */
const neverFills = (setup: Setup): boolean =>
  setup.window.height > linesLeft(setup) ||
  setup.offset.width + setup.window.width > lineClocks(setup.signal);

function overshootEffect(setup: Setup): string {
  if (missesLineEnd(setup) || shown(setup, 'height') > linesLeft(setup)) {
    return 'the frame never ends (VBP)';
  }
  return `the picture has a band of blanking ${overshoots(setup, 'width') ? 'on the right' : 'at the bottom'}`;
}

function describeSignal({ signal }: Setup): string {
  const lead = signal.lead > 0 ? `, from clock ${signal.lead}` : '';
  return `${linesPerField(signal)} lines${signal.fields ? ' a field' : ''} of ${dataClocks(signal)} clocks${lead}`;
}

export const describeWindow = ({ window }: Setup): string =>
  `${window.height} lines of ${window.width} clocks`;

/** Whether HWDTH is the sensor's width in pixels, which is half of its clocks. */
export const countsPixels = ({ window, signal }: Setup): boolean =>
  window.width === signal.width && dataClocks(signal) === 2 * signal.width;

/** What the manual wants HWDTH to be a multiple of. */
export const windowUnit = (setup: Setup): number => lieOf(setup, 'width').step * (setup.alignment / 4);

/** The largest window that the data has room for. */
export function fitted(setup: Setup, axis: Axis): Change {
  const { room, step } = lieOf(setup, axis);
  return { [AXES[axis].window]: alignDown(room, axis === 'width' ? windowUnit(setup) : step) };
}

/** A signal that does not suit data enable fetch can be fetched by a window, unless it is JPEG. */
export const windowedInstead = ({ signal }: Setup): Change =>
  signal.code.encoding.kind === 'jpeg' ? {} : { JPG: MODES.indexOf('data synchronous fetch') };

/** A buffer for the sensor's whole frame shows that no crop was meant. */
const bufferFitsWholeFrame = ({ buffers, signal }: Setup): boolean =>
  buffers[0]?.length === signal.width * signal.height * signal.code.encoding.bytes;

function misplacement(setup: Setup): string {
  const { offset, signal } = setup;
  const firstLine = lieOf(setup, 'height').dataStart;
  if (offset.width < signal.lead)
    return `the data starts ${signal.lead} clocks after HD but HOFST skips ${offset.width}, so the picture is shifted right behind ${signal.lead - offset.width} clocks of blanking.`;
  if (offset.height < firstLine)
    return `the data starts ${firstLine} lines after VD but VOFST skips ${offset.height}, so the picture has a band of blanking at the top.`;
  return `the window skips ${offset.height} lines and ${offset.width} clocks, which leaves too little of the sensor's frame to fill it.`;
}

export const WINDOW_RULES: readonly SetupRule[] = [
  {
    id: 'window-offset',
    judge(setup) {
      const { offset, window, signal } = setup;
      if (setup.isStream) {
        const problem = `data enable fetch ignores CAMOR and stores the ${signal.lead} clocks between HD and the data of each line. It needs HD as a data-valid signal.`;
        return signal.lead > 0 ? { at: 'JPG', problem, change: windowedInstead(setup) } : undefined;
      }
      const change = onAxes(setup, (axis) => {
        const { dataStart, dataLength, room, step } = lieOf(setup, axis);
        const name = AXES[axis].offset;
        if (offset[axis] < dataStart || room <= 0) return { [name]: dataStart };
        const slack = dataLength - window[axis];
        if (slack < 0 && offset[axis] > dataStart && bufferFitsWholeFrame(setup))
          return { [name]: dataStart };
        return slack >= 0 && overshoots(setup, axis) && { [name]: dataStart + alignDown(slack, step / 2) };
      });
      const at = firstField(change);
      if (!at) return;
      return { at, problem: misplacement(setup), change, raises: ['VBP'] };
    },
  },
  {
    id: 'window-empty',
    judge(setup) {
      const change = onAxes(
        setup,
        (axis) => !setup.isStream && setup.window[axis] === 0 && fitted(setup, axis),
      );
      const at = firstField(change);
      if (!at) return;
      const problem = `the window is ${describeWindow(setup)}, so nothing is stored and the frame never ends (VBP).`;
      return { at, problem, change, raises: ['VBP'] };
    },
  },
  {
    id: 'window-exceeds-signal',
    atSensor: 'size',
    judge(setup) {
      if (setup.isStream) return;
      const change = onAxes(
        setup,
        (axis) => setup.window[axis] > lieOf(setup, axis).room && fitted(setup, axis),
      );
      const harmful = overshoots(setup, 'width') || overshoots(setup, 'height');
      const at = firstField(change) ?? (harmful ? 'HWDTH' : undefined);
      if (!at) return;
      const wrong = `the window takes ${describeWindow(setup)} and runs past what the sensor sends (${describeSignal(setup)})`;
      if (harmful) return { at, problem: `${wrong}, so ${overshootEffect(setup)}.`, change, raises: ['VBP'] };
      const left = unclippedSize(withChange(setup, change));
      const keepsClip = left.width >= setup.clip.width && left.height >= setup.clip.height;
      const discarded = `${wrong}. The clip discards that part, so the emulated frame ends all the same.`;
      // Linux programs such windows on the older chips, so only an RA8 is held to its manual.
      if (setup.chip.bus && neverFills(setup)) {
        const problem = `${discarded} But by the RA8P1's manual CPE comes once the size in CAPWR has been captured, so a board may never end the frame.`;
        return { at, problem, change };
      }
      return {
        at,
        problem: discarded,
        change: keepsClip ? change : undefined,
        // A window that the manual forbids has to shrink in any case.
        severity: exceedsLargest(setup) ? 'warning' : 'note',
      };
    },
  },
];
