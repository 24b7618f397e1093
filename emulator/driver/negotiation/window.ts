/** The CEU's share of a negotiation: where its window lies in the sensor's frame, and what it makes of it. */
import {
  type Axis,
  alignDown,
  alignUp,
  clamp,
  limitedTo,
  type Rect,
  rectByAxis,
  type Size,
  sizeByAxis,
  spanOf,
} from '../../../pipeline/geometry.js';
import { fitScale, LARGEST_REDUCTION } from '../../../pipeline/scale.js';
import { dividedBy, quotient, type Ratio, ratioOf } from './ratio.js';
import type { SensorView } from './sensor-link.js';

/** What the CEU can do in one mode on one chip. */
export interface Abilities {
  /** Windows and outputs are multiples of this. */
  readonly unit: Size;
  readonly canCrop: boolean;
  readonly canScale: boolean;
}

/** The outcome of a negotiation. */
export interface Geometry {
  /** In array pixels. */
  readonly userCrop: Rect;
  readonly sensor: SensorView;
  /** The user's crop in frame pixels. */
  readonly window: Rect;
  /** As CFLCR takes it. */
  readonly scale: Ratio;
  readonly output: Size;
}

export const sensorScale = ({ crop, frame }: SensorView): Ratio => ratioOf(crop, frame);

/** How many pixels of the frame a part of the array becomes. */
export const framePixelsOf = (size: Size, view: SensorView): Size =>
  limitedTo(dividedBy(size, sensorScale(view)), view.frame);

/** A length in frame pixels, as array pixels. */
const arrayPixelsOf = (length: number, { crop, frame }: SensorView, axis: Axis): number =>
  Math.round((length * crop[axis]) / frame[axis]);

/** The start is even, to keep pixel pairs, fields and Bayer cells in step. */
export function placeWindow(userCrop: Rect, view: SensorView, unit: Size): Rect {
  return rectByAxis((axis) => {
    const length = Math.max(alignDown(framePixelsOf(userCrop, view)[axis], unit[axis]), unit[axis]);
    const start = quotient(
      spanOf(userCrop, axis).start - spanOf(view.crop, axis).start,
      sensorScale(view)[axis],
    );
    return { start: alignDown(clamp(start, 0, view.frame[axis] - length), 2), length };
  });
}

/** A crop too small for the least window becomes that window, so that G_CROP tells the truth. */
export function cropShownBy(window: Rect, userCrop: Rect, view: SensorView): Rect {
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
export function fitOutput(window: Size, wanted: Size, { unit, canScale }: Abilities): Size {
  return sizeByAxis((axis) =>
    canScale
      ? clamp(wanted[axis], alignUp(window[axis] / LARGEST_REDUCTION, unit[axis]), window[axis])
      : window[axis],
  );
}

export const fitScales = (window: Size, output: Size): Ratio =>
  sizeByAxis((axis) => fitScale(window[axis], output[axis]));
