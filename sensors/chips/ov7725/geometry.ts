import { atLeast, type Rect, type Size, sameRect } from '../../../pipeline/geometry.js';
import type { Geometry } from '../../registers/chip.js';
import type { Setting } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import { checkCorner, checkEnough, checkOnArray } from '../common.js';
import { ACROSS, COM7, DOWN, HOUTSIZE, HSIZE, HSTART, SCALER, VOUTSIZE, VSIZE, VSTART } from './registers.js';

export const BOUNDS = { left: 0, top: 0, width: 640, height: 480 };
const LARGEST_SCALED = { width: 352, height: 288 };
/** The picture's corner and the totals in timing counts; the idle rows after VSYNC; HSYNC around the data. */
export const VGA = { step: 1, x: 140, y: 14, line: 784, frame: 510, back: 18, lead: 37, tail: 13 };
export const QVGA = { step: 2, x: 252, y: 6, line: 576, frame: 278, back: 22, lead: 149, tail: 43 };
export const modeOf = (r: Reading): typeof VGA => (r.is(COM7.qvga) ? QVGA : VGA);

/** Pixels of the window for each pixel of the output. */
function ratioOf(r: Reading, axis: typeof ACROSS, window: number, output: number): number {
  const [decimates, zooms] = [r.is(axis.decimate), r.is(axis.zoom)];
  if ((decimates || zooms) && r.get(SCALER.automatic) === 3) return Math.max(window / Math.max(output, 1), 1);
  return (decimates ? 2 ** r.get(axis.decimation) : 1) * (zooms ? Math.max(r.get(axis.divisor) / 64, 1) : 1);
}

const windowIn = (mode: typeof VGA, { left, top, width, height }: Rect): Setting[] => [
  [HSTART, mode.x + left / mode.step],
  [VSTART, mode.y + top / mode.step],
  [HSIZE, width / mode.step],
  [VSIZE, height / mode.step],
];
const SCALING: Setting[] = [
  [SCALER.enables, 0xf],
  [SCALER.automatic, 3],
];

export function frame(size: Size, view: Rect): Setting[] | undefined {
  const mode = sameRect(view, BOUNDS) && atLeast({ width: 320, height: 240 }, size) ? QVGA : VGA;
  const scales = view.width !== size.width * mode.step || view.height !== size.height * mode.step;
  if (!atLeast(view, size) || (scales && !atLeast(LARGEST_SCALED, size))) return undefined;
  return [
    [COM7.qvga, Number(mode === QVGA)],
    ...windowIn(mode, view),
    [HOUTSIZE, size.width],
    [VOUTSIZE, size.height],
    ...(scales ? SCALING : [[SCALER.enables, 0] as const]),
  ];
}

export function geometry(r: Reading): Geometry {
  const size = { width: r.get(HOUTSIZE), height: r.get(VOUTSIZE) };
  const mode = modeOf(r);
  const window = { width: r.get(HSIZE), height: r.get(VSIZE) };
  const across = ratioOf(r, ACROSS, window.width, size.width);
  const down = ratioOf(r, DOWN, window.height, size.height);
  const view = {
    left: (r.get(HSTART) - mode.x) * mode.step,
    top: (r.get(VSTART) - mode.y) * mode.step,
    width: size.width * across * mode.step,
    height: size.height * down * mode.step,
  };
  const scaled = { width: Math.round(window.width / across), height: Math.round(window.height / down) };
  const whole = frame(size, BOUNDS);
  if (mode === VGA && r.peek(HSTART) === QVGA.x && r.peek(VSTART) === QVGA.y && size.height <= 240)
    r.report(
      'sensor-window',
      COM7.qvga,
      'the window is the one for QVGA, but the readout is VGA, so only part of the view shows.',
      [[COM7.qvga, 1]],
    );
  else checkOnArray(r, HSTART, view, BOUNDS, whole);
  checkEnough(r, HOUTSIZE, 'the output', size, scaled, whole);
  checkCorner(
    r,
    SCALER.enables,
    size,
    scaled,
    atLeast(LARGEST_SCALED, size)
      ? SCALING
      : [
          [HSIZE, size.width],
          [VSIZE, size.height],
        ],
  );
  return { size, view, rows: size.height * down };
}
