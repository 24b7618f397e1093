/** The CEU's share of a negotiation: where its window lies in the sensor's frame, and what it makes of it. */
import { CeuError } from '../../../base/errors.js';
import {
  type Axis,
  alignDown,
  alignUp,
  atLeast,
  clamp,
  formatRect,
  formatSize,
  limitedTo,
  movedInside,
  type Rect,
  rectByAxis,
  type Size,
  sameRect,
  sameSize,
  sizeByAxis,
  spanOf,
} from '../../../pipeline/geometry.js';
import { LARGEST_REDUCTION } from '../../../pipeline/scale.js';
import type { Adjust } from './log.js';
import { dividedBy, quotient, type Ratio, ratioOf } from './ratio.js';
import type { SensorView } from './sensor-link.js';

/** What the CEU can do in one mode on one chip. */
export interface Abilities {
  /** Windows and outputs are multiples of this. */
  readonly unit: Size;
  readonly canCrop: boolean;
  readonly canScale: boolean;
}

/** What the application wants: this part of the array, at this size. */
export interface Goal {
  /** In array pixels. */
  readonly userCrop: Rect;
  readonly output: Size;
}

/** As much of a goal as the sensor's frame allows, and where it lies in that frame. */
export interface Placement extends Goal {
  readonly sensor: SensorView;
  /** In frame pixels. */
  readonly window: Rect;
}

/** A window starts on an even pixel and line, to keep pixel pairs, fields and Bayer cells in step. */
export const START_STEP = 2;

export const sensorScale = ({ crop, frame }: SensorView): Ratio => ratioOf(crop, frame);

/** How many pixels of the frame a part of the array becomes. */
export const framePixelsOf = (size: Size, view: SensorView, scale = sensorScale(view)): Size =>
  limitedTo(dividedBy(size, scale), view.frame);

/** A length in frame pixels, as array pixels. */
const arrayPixelsOf = (length: number, { crop, frame }: SensorView, axis: Axis): number =>
  Math.round((length * crop[axis]) / frame[axis]);

/** User crop / sensor scale, rounded down to what the CEU can take. */
export function alignedWindow(userCrop: Rect, view: SensorView, scale: Ratio, unit: Size): Rect {
  const size = framePixelsOf(userCrop, view, scale);
  return rectByAxis((axis) => {
    const length = Math.max(alignDown(size[axis], unit[axis]), unit[axis]);
    const start = quotient(spanOf(userCrop, axis).start - spanOf(view.crop, axis).start, scale[axis]);
    return { start: alignDown(clamp(start, 0, view.frame[axis] - length), START_STEP), length };
  });
}

/** A crop too small for the least window becomes that window, so that G_CROP tells the truth. */
function cropShownBy(window: Rect, userCrop: Rect, view: SensorView): Rect {
  return rectByAxis((axis) => {
    if (framePixelsOf(userCrop, view)[axis] >= window[axis]) return spanOf(userCrop, axis);
    const { start, length } = spanOf(window, axis);
    const first = arrayPixelsOf(start, view, axis);
    return {
      start: spanOf(view.crop, axis).start + first,
      length: arrayPixelsOf(start + length, view, axis) - first,
    };
  });
}

/** The nearest output that the scaler can make: no enlargement, and no less than a sixteenth. */
export function possibleOutput(window: Size, wanted: Size, { unit, canScale }: Abilities): Size {
  return sizeByAxis((axis) =>
    canScale
      ? clamp(wanted[axis], alignUp(window[axis] / LARGEST_REDUCTION, unit[axis]), window[axis])
      : window[axis],
  );
}

function whyNot(wanted: Size, window: Size, { canScale }: Abilities): string {
  const given = `the crop is ${formatSize(window)} pixels of the sensor's frame`;
  if (!canScale) return `${given}, and the CEU scales neither fetched data nor woven fields`;
  if (atLeast(window, wanted)) return `${given}, and the CEU reduces to no less than 1/16`;
  return `${given}, and the CEU cannot enlarge`;
}

/** Places the window in the frame that the sensor sends at `scale`. Where the goal does not fit, it gives way. */
export function place(
  goal: Goal,
  sensor: SensorView,
  scale: Ratio,
  abilities: Abilities,
  adjust?: Adjust,
): Placement {
  const { unit, canCrop } = abilities;
  if (!atLeast(sensor.frame, unit)) {
    throw new CeuError(
      `the sensor sends ${formatSize(sensor.frame)}, but the CEU needs at least ${formatSize(unit)}`,
    );
  }

  const covered = canCrop ? movedInside(goal.userCrop, sensor.readable) : sensor.readable;
  if (!sameRect(covered, goal.userCrop)) {
    const why = canCrop ? 'no setting of the sensor covers more of it' : 'the CEU cannot crop a stream';
    adjust?.('crop', `the crop became ${formatRect(covered)}: ${why}`);
  }

  const window = alignedWindow(covered, sensor, scale, unit);
  const userCrop = movedInside(cropShownBy(window, covered, sensor), sensor.readable);
  if (!sameRect(userCrop, covered))
    adjust?.('crop', `the crop became ${formatRect(userCrop)}, which is the CEU's least window`);

  const output = possibleOutput(window, goal.output, abilities);
  if (!sameSize(output, goal.output))
    adjust?.('size', `the output became ${formatSize(output)}: ${whyNot(goal.output, window, abilities)}`);
  return { userCrop, output, sensor, window };
}
