/** Zoom, a new crop for the same output: whether the sensor can stay as it is, and how to adjust a crop that cannot be met. */
import {
  alignDown,
  atLeast,
  clamp,
  contains,
  movedInside,
  type Rect,
  resizedAboutCentre,
  sameSize,
  sizeByAxis,
} from '../../../pipeline/geometry.js';
import { LARGEST_REDUCTION } from '../../../pipeline/scale.js';
import { coverCrop, refitFrame } from './search.js';
import type { SensorLink, SensorView } from './sensor-link.js';
import {
  type Abilities,
  alignedWindow,
  framePixelsOf,
  type Goal,
  possibleOutput,
  sensorScale,
} from './window.js';

/** Whether this frame will do. Where the CEU cannot scale, a larger output will too, unless `exactly`. */
export function suits(
  view: SensorView,
  { userCrop, output }: Goal,
  abilities: Abilities,
  exactly: boolean,
): boolean {
  if (!contains(view.crop, userCrop) || !atLeast(framePixelsOf(userCrop, view), output)) return false;
  const window = alignedWindow(userCrop, view, sensorScale(view), abilities.unit);
  return sameSize(possibleOutput(window, output, abilities), output) || (!abilities.canScale && !exactly);
}

/** The user's crop, widened or narrowed about its centre until this frame makes exactly the output of it. */
function resized(view: SensorView, { userCrop, output }: Goal, { unit, canScale }: Abilities): Rect {
  const present = framePixelsOf(userCrop, view);
  const size = sizeByAxis((axis) => {
    const most = canScale ? LARGEST_REDUCTION * output[axis] : output[axis];
    if (present[axis] >= output[axis] && alignDown(present[axis], unit[axis]) <= most) return userCrop[axis];
    return Math.ceil((clamp(present[axis], output[axis], most) * view.crop[axis]) / view.frame[axis]);
  });
  return resizedAboutCentre(userCrop, size);
}

/** The crop nearest to the user's from which the CEU can make exactly the output, as it could `before`. */
export function cropThatFills(link: SensorLink, goal: Goal, abilities: Abilities, before: SensorView): Rect {
  const { output } = goal;
  if (!atLeast(link.view.frame, output)) {
    const larger = movedInside(resized(link.view, goal, abilities), link.bounds);
    coverCrop(link, larger);
    refitFrame(link, { userCrop: larger, output }, abilities.unit);
  }
  if (!atLeast(link.view.frame, output)) {
    link.askForCrop(before.crop);
    link.askForFrame(before.frame);
  }
  return movedInside(resized(link.view, goal, abilities), link.view.readable);
}
