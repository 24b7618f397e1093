/** Ways of adjusting a request that several sensors share. */
import { busCode } from '../pipeline/formats.js';
import {
  alignDown,
  alignNearest,
  alignUp,
  atLeast,
  clamp,
  endOf,
  type Rect,
  rectByAxis,
  type Size,
  sizeByAxis,
  spanOf,
} from '../pipeline/geometry.js';
import { parseSize } from '../pipeline/geometry-notation.js';

/** The Linux names of a space-separated list of bus codes. */
export const codes = (list: string): string[] => list.split(' ').map((name) => busCode(name).name);
export const sizes = (list: string): Size[] => list.split(' ').map(parseSize);

/** Linux's way of fitting a crop. It reads the start as unsigned, so a negative one lands on the far edge. */
export function sideRule(request: Rect, bounds: Rect, least: Size): Rect {
  return rectByAxis((axis) => {
    const room = spanOf(bounds, axis);
    const length = clamp(request[axis], least[axis], room.length);
    return { start: clamp(spanOf(request, axis).start >>> 0, room.start, endOf(room) - length), length };
  });
}

/** The nearest multiple of `step` within the range. */
export function boundToStep(request: Size, least: Size, most: Size, step: number): Size {
  return sizeByAxis((axis) =>
    alignNearest(clamp(request[axis], alignUp(least[axis], step), alignDown(most[axis], step)), step),
  );
}

/** On a tie, the one listed first. */
export function nearestSize(listed: readonly Size[], request: Size): Size {
  const distance = (size: Size): number =>
    Math.abs(size.width - request.width) + Math.abs(size.height - request.height);
  return listed.reduce((best, size) => (distance(size) < distance(best) ? size : best));
}

/** The first size that is large enough on both axes, else the last. */
export function firstLargeEnough(rising: readonly Size[], request: Size): Size {
  return rising.reduce((found, size) => (atLeast(found, request) ? found : size));
}
