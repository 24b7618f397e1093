/**
 * Asking the sensor for more until its answer will do. Every loop here doubles a length that is at least 2 and
 * stops at the bounds, so it ends within a dozen turns whatever the sensor answers.
 */
import {
  type Axis,
  atLeast,
  endOf,
  limitedTo,
  onBothAxes,
  type Rect,
  raisedTo,
  rectByAxis,
  type Size,
  sameSize,
  sizeByAxis,
  sizeOf,
  spanOf,
} from '../../../pipeline/geometry.js';
import { dividedBy, type Ratio, ratioOf } from './ratio.js';
import type { SensorLink } from './sensor-link.js';
import { framePixelsOf, type Goal } from './window.js';

const LEAST_TRIAL = { width: 2, height: 2 };

/** Asks for ever larger crops until one covers `rect`, and last for the whole array. Gives the last answer. */
export function widenCrop(link: SensorLink, rect: Rect): Rect {
  const { bounds } = link;
  let trial = raisedTo(link.view.crop, LEAST_TRIAL);
  while (!link.covers(rect) && !atLeast(trial, bounds)) {
    trial = sizeByAxis((axis) => 2 * trial[axis]);
    link.askForCrop(
      rectByAxis((axis) => {
        const [present, wanted] = [spanOf(link.view.crop, axis), spanOf(rect, axis)];
        const start = present.start > wanted.start ? spanOf(bounds, axis).start : present.start;
        return { start, length: Math.max(trial[axis], endOf(wanted) - start) };
      }),
    );
  }
  return link.covers(rect) ? link.view.crop : link.askForCrop(bounds);
}

export function coverCrop(link: SensorLink, rect: Rect): Rect {
  link.askForCrop(rect);
  return widenCrop(link, rect);
}

/** A new frame size can make a sensor crop anew. If that loses part of the user's crop, it is covered again. */
function askKeepingCrop(link: SensorLink, frame: Size, userCrop: Rect): void {
  link.askForFrame(frame);
  if (!link.covers(userCrop)) coverCrop(link, userCrop);
}

/** Asks for `target`, then for more until the user's crop is at least `output` frame pixels or as many as it can be. */
function growFrame(link: SensorLink, target: Size, { userCrop, output }: Goal): void {
  const { bounds } = link;
  // Asking a cropped sensor for more than its crop would only make it give up that crop.
  const limit = sameSize(link.view.crop, bounds) ? raisedTo(bounds, output) : sizeOf(link.view.crop);
  const enough = (axis: Axis): boolean =>
    framePixelsOf(userCrop, link.view)[axis] >= output[axis] || link.view.frame[axis] >= link.view.crop[axis];
  let trial = limitedTo(raisedTo(target, LEAST_TRIAL), limit);
  const askFor = (longer: (length: number) => number): void => {
    const next = limitedTo(
      sizeByAxis((axis) => (enough(axis) ? trial[axis] : longer(trial[axis]))),
      limit,
    );
    if (!sameSize(next, trial)) askKeepingCrop(link, next, userCrop);
    trial = next;
  };

  askKeepingCrop(link, trial, userCrop);
  // A sensor that rounds down is often just a pixel or two short.
  askFor((length) => length + 2);
  while (!onBothAxes((axis) => enough(axis) || trial[axis] >= limit[axis])) askFor((length) => 2 * length);
  // A sensor with a list of sizes may step up only when both axes ask for it.
  if (!onBothAxes(enough) && !sameSize(trial, limit)) askKeepingCrop(link, limit, userCrop);
}

/** The last resort: the whole array, in the largest frame. Either call can undo part of the other. */
export function openFully(link: SensorLink): void {
  link.askForFrame(link.bounds);
  link.askForCrop(link.bounds);
  link.askForFrame(link.bounds);
}

/** Sensor crop / combined scale. Where the sensor's crop is the user's, that is the output, with no rounding. */
export const wantedFrame = (sensorCrop: Rect, combined: Ratio, { userCrop, output }: Goal): Size =>
  sameSize(sensorCrop, userCrop) ? output : dividedBy(sensorCrop, combined);

/** Asks for `target`, and for more until the sensor covers the user's crop with a frame that the CEU can take. */
export function askForEnough(link: SensorLink, target: Size, goal: Goal, unit: Size): void {
  growFrame(link, target, goal);
  if (!link.covers(goal.userCrop) || !atLeast(link.view.frame, unit)) openFully(link);
}

/** Steps 3 to 5 of S_FMT in one, for where another step has to grow the frame. */
export function refitFrame(link: SensorLink, goal: Goal, unit: Size): void {
  const combined = ratioOf(goal.userCrop, goal.output);
  askForEnough(link, wantedFrame(link.view.crop, combined, goal), goal, unit);
}
