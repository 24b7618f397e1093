import {
  alignDown,
  atLeast,
  formatSize,
  limitedTo,
  onBothAxes,
  type Rect,
  type Size,
  sameSize,
  sizeByAxis,
} from '../../../pipeline/geometry.js';
import type { Geometry } from '../../registers/chip.js';
import { type Field, type Setting, table } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import { checkEnough } from '../common.js';
import {
  BYPASS,
  COM7,
  CROP,
  DIVIDER,
  HREFEND,
  HREFST,
  INPUT,
  OFFSET,
  VEND,
  VSTRT,
  ZOOM,
} from './registers.js';

export const BOUNDS = { left: 0, top: 0, width: 1600, height: 1200 };
/** The corner is in counts of two pixels, and `back` in pixel periods from VSYNC to the first line. */
const UXGA = {
  code: 0,
  width: 1600,
  height: 1200,
  step: 1,
  x: 142,
  y: 7,
  line: 1922,
  frame: 1248,
  back: 27193,
  values: undefined,
};
const SVGA = {
  code: 4,
  width: 800,
  height: 600,
  step: 2,
  x: 137,
  y: 2,
  line: 1190,
  frame: 672,
  back: 7415,
  values: table('103=0a 118=43,00 132=09'),
};
export const CIF = {
  code: 2,
  width: 400,
  height: 296,
  step: 4,
  x: 137,
  y: 2,
  line: 595,
  frame: 336,
  back: 3707.5,
  values: table('103=06 118=43,00 132=09'),
};
type ReadoutMode = typeof UXGA | typeof SVGA;
export function modeFor(code: number): ReadoutMode {
  if (code === 0) return UXGA;
  return code >= 4 ? SVGA : CIF;
}

const sized = (fields: Record<keyof Size, Field>, { width, height }: Size, unit = 1): Setting[] => [
  [fields.width, width / unit],
  [fields.height, height / unit],
];
const cropped = (rect: Rect): Setting[] => [
  ...sized(CROP, rect, 4),
  ...sized(OFFSET, { width: rect.left, height: rect.top }),
];

export function geometry(r: Reading): Geometry {
  const mode = modeFor(r.get(COM7.mode));
  const spanned = { width: 2 * (r.get(HREFEND) - r.get(HREFST)), height: 2 * (r.get(VEND) - r.get(VSTRT)) };
  const window = limitedTo(spanned, mode);
  const corner = { width: 2 * (r.get(HREFST) - mode.x), height: 2 * (r.get(VSTRT) - mode.y) };
  const showing = (size: Size, part: Size, offset: Size): Geometry => ({
    size,
    view: {
      left: (corner.width + offset.width) * mode.step,
      top: (corner.height + offset.height) * mode.step,
      ...sizeByAxis((axis) => part[axis] * mode.step),
    },
    rows: part.height,
  });
  if (r.is(BYPASS)) return showing(window, window, { width: 0, height: 0 });

  const size = sizeByAxis((axis) => 4 * r.get(ZOOM[axis]));
  const crop = sizeByAxis((axis) => 4 * r.get(CROP[axis]));
  const offset = sizeByAxis((axis) => r.get(OFFSET[axis]));
  const input = sizeByAxis((axis) => r.peek(INPUT[axis]));
  const whole = cropped({ left: 0, top: 0, ...sizeByAxis((axis) => alignDown(window[axis], 4)) });
  if (!sameSize(input, window)) {
    const problem = `the DSP expects ${formatSize(input)}, but the sensor's mode and window give it ${formatSize(window)}.`;
    r.report('sensor-size', INPUT.width, problem, [...sized(INPUT, window), ...whole]);
  } else {
    checkEnough(
      r,
      CROP.width,
      'the crop with its offset',
      sizeByAxis((axis) => crop[axis] + offset[axis]),
      input,
      whole,
    );
  }
  const divided = sizeByAxis(
    (axis) => crop[axis] / (r.peek(DIVIDER.enable) ? 2 ** r.peek(DIVIDER[axis]) : 1),
  );
  const fix = atLeast(crop, size) ? sized(DIVIDER, dividerFor(crop, size)) : frame(size, BOUNDS);
  checkEnough(r, ZOOM.width, 'the output', size, divided, fix);
  return showing(size, crop, offset);
}

const dividerFor = (crop: Size, size: Size): Size =>
  sizeByAxis((axis) => Math.floor(Math.log2(crop[axis] / size[axis])));

/** At full resolution, which suits any size. */
export function frame(size: Size, view: Rect): Setting[] | undefined {
  const crop = { ...view, ...sizeByAxis((axis) => alignDown(view[axis], 4)) };
  if (!atLeast(crop, size) || !onBothAxes((axis) => size[axis] % 4 === 0)) return undefined;
  return [
    [COM7.mode, UXGA.code],
    [HREFST, UXGA.x],
    [HREFEND, UXGA.x + UXGA.width / 2],
    [VSTRT, UXGA.y],
    [VEND, UXGA.y + UXGA.height / 2],
    ...sized(INPUT, UXGA),
    ...cropped(crop),
    [DIVIDER.enable, 1],
    ...sized(DIVIDER, dividerFor(crop, size)),
    ...sized(ZOOM, size, 4),
  ];
}
