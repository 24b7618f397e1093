/** Which part of the array an output really shows. The rounding of the window and the scale moves it off the crop. */
import {
  type Axis,
  type Extent,
  endOf,
  type Rect,
  rectByAxis,
  type Size,
  spanOf,
} from '../../../pipeline/geometry.js';
import { predivisor, UNITY } from '../../../pipeline/scale.js';
import type { Ratio } from './ratio.js';
import type { SensorView } from './sensor-link.js';
import type { Placement } from './window.js';

/** The low-pass filter is centred on the pixel before the one that it replaces. */
const LOW_PASS_DELAY: Size = { width: 1, height: 0 };

/**
 * What `outputs` pixels cover, in frame pixels. The scaler centres the first on the group of samples that it averages,
 * which is narrower than an output pixel unless the scale is a power of two.
 */
export function scaledSpan(windowStart: number, scale: number, outputs: number): Extent {
  const pitch = (scale || UNITY) / UNITY;
  return { start: windowStart + (predivisor(scale) - pitch) / 2, length: outputs * pitch };
}

/** Part of the array in frame pixels, unrounded. */
export function inFrame(rect: Rect, { readable, frame }: SensorView, axis: Axis): Extent {
  const density = frame[axis] / readable[axis];
  return {
    start: (spanOf(rect, axis).start - spanOf(readable, axis).start) * density,
    length: rect[axis] * density,
  };
}

/** In array pixels, to a thousandth. */
export function shownBy({ sensor, window, output }: Placement, scale: Ratio, lowPass: boolean): Rect {
  const rounded = (value: number): number => Math.round(value * 1000) / 1000 + 0;
  return rectByAxis((axis) => {
    const { start, length } = scaledSpan(spanOf(window, axis).start, scale[axis], output[axis]);
    const delay = lowPass ? LOW_PASS_DELAY[axis] : 0;
    const pixel = sensor.readable[axis] / sensor.frame[axis];
    return {
      start: rounded(spanOf(sensor.readable, axis).start + (start - delay) * pixel),
      length: rounded(length * pixel),
    };
  });
}

/** How far the worse end of `shown` lies from that of `wanted`, in output pixels. */
export const edgeError = (shown: Extent, wanted: Extent, outputs: number): number =>
  (Math.max(Math.abs(shown.start - wanted.start), Math.abs(endOf(shown) - endOf(wanted))) * outputs) /
  wanted.length;

/** The same for the worst of a rectangle's four edges. */
export function worstEdgeError(shown: Rect, wanted: Rect, output: Size): number {
  const along = (axis: Axis): number => edgeError(spanOf(shown, axis), spanOf(wanted, axis), output[axis]);
  return Math.max(along('width'), along('height'));
}
