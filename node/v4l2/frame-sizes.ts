/** The ioctls that list frame sizes and frame rates. */
import type { Driver } from '../../emulator/driver/driver.js';
import type { GrantedSizes } from '../../emulator/driver/granted-sizes.js';
import { onBothAxes, type Size, sameSize } from '../../pipeline/geometry.js';
import { frameClocks, type Signal } from '../../sensors/bus/signal.js';
import { type AnswerTo, type ArgumentOf, type Handlers, refuseUnless, requireCapture } from './call.js';

const FRMSIZE_TYPE = { DISCRETE: 1, STEPWISE: 3 };
const FRMIVAL_TYPE = { DISCRETE: 1, CONTINUOUS: 2 };
const CAP_TIMEPERFRAME = 0x1000;

/** Seconds a frame, in the smallest terms that are right to ten parts in a million: 1/30, or 1001/30000. */
export function frameInterval(signal: Signal): { readonly numerator: number; readonly denominator: number } {
  const rate = signal.pixelClock / frameClocks(signal);
  const fits = (numerator: number): boolean =>
    Math.abs(Math.round(rate * numerator) / (rate * numerator) - 1) < 1e-5;
  let numerator = fits(1) || !fits(1001) || Math.round(rate * 1001) % 1000 !== 0 ? 1 : 1001;
  while (!fits(numerator)) numerator++;
  return { numerator, denominator: Math.round(rate * numerator) };
}

const includes = (granted: GrantedSizes, size: Size): boolean =>
  granted.type === 'DISCRETE'
    ? granted.sizes.some((listed) => sameSize(listed, size))
    : onBothAxes((axis) => granted.least[axis] <= size[axis] && size[axis] <= granted.most[axis]);

function describeSize(granted: GrantedSizes, index: number): AnswerTo<'ENUM_FRAMESIZES'>['stepwise'] {
  if (granted.type === 'DISCRETE') {
    const size = granted.sizes[index];
    refuseUnless(size);
    // In the union, a discrete size lies over the first two members of a range.
    return { min_width: size.width, max_width: size.height };
  }
  refuseUnless(index === 0);
  const { least, most, step } = granted;
  return {
    min_width: least.width,
    max_width: most.width,
    step_width: step.width,
    min_height: least.height,
    max_height: most.height,
    step_height: step.height,
  };
}

export function frameSizeIoctls(driver: Driver): Handlers {
  const sizesOf = (pixelformat: string): GrantedSizes => {
    const formats = driver.enumFormats();
    refuseUnless(formats.includes(pixelformat));
    const granted = driver.grantedSizes(pixelformat);
    // v4l2-compliance fails a device that crops if the format that it starts in has discrete sizes. No range
    // would be true, so that format then lists nothing, and leaves it to the others.
    refuseUnless(granted.type === 'STEPWISE' || pixelformat !== formats[0] || formats.length === 1);
    return granted;
  };
  const parameters = ({ type }: ArgumentOf<'G_PARM'>): AnswerTo<'G_PARM'> => {
    requireCapture(type);
    const timeperframe = frameInterval(driver.configuration.signal);
    return { type, capture: { capability: CAP_TIMEPERFRAME, timeperframe } };
  };

  return {
    ENUM_FRAMESIZES({ index, pixel_format }) {
      const granted = sizesOf(pixel_format);
      return {
        index,
        pixel_format,
        type: FRMSIZE_TYPE[granted.type],
        stepwise: describeSize(granted, index),
      };
    },
    ENUM_FRAMEINTERVALS(asked) {
      const { index, pixel_format: pixelformat, width, height } = asked;
      const granted = sizesOf(pixelformat);
      refuseUnless(index === 0 && includes(granted, asked));
      const { signal } = driver.rehearseFormat({ width, height, pixelformat }).configuration;
      const size = { index, pixel_format: pixelformat, width, height };
      const [own, present] = [frameInterval(signal), frameInterval(driver.configuration.signal)];
      // Of a range, GStreamer asks about the largest size alone, and holds every size to the answer. So that one reaches to the present rate.
      const isRange =
        granted.type === 'STEPWISE' &&
        sameSize(asked, granted.most) &&
        own.numerator * present.denominator > present.numerator * own.denominator;
      return isRange
        ? {
            ...size,
            type: FRMIVAL_TYPE.CONTINUOUS,
            min: present,
            max: own,
            step: { numerator: 1, denominator: 1 },
          }
        : { ...size, type: FRMIVAL_TYPE.DISCRETE, min: own };
    },
    G_PARM: parameters,
    // A size has one rate, so that is the nearest to any that is asked for.
    S_PARM: parameters,
  };
}
