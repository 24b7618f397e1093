import { type Rect, type Size, sizeByAxis } from '../../../pipeline/geometry.js';
import { fitScale } from '../../../pipeline/scale.js';
import type { Ratio } from './ratio.js';
import type { SensorLink } from './sensor-link.js';
import type { Abilities, Goal, Placement } from './window.js';

/** How the steps round to what the hardware can do. */
export interface Fit {
  /** For the titles of the steps. */
  readonly windowRule: string;
  readonly scaleRule: string;
  /** Has the last word with the sensor, once its frame is large enough. */
  finishSensor(link: SensorLink, goal: Goal, abilities: Abilities): void;
  /** Given the aligned window, the one to use. */
  window(aligned: Placement, abilities: Abilities): Rect;
  /** How many frame pixels the output is meant to show. */
  scaledPart(placement: Placement): Size;
  /** As CFLCR takes it. */
  scale(placement: Placement): Ratio;
}

/** As Linux and the manual do it: the window is rounded down, and the scale is the largest that fills the output. */
export const ALIGNED_FIT: Fit = {
  windowRule: 'aligned',
  scaleRule: 'CEU window / output',
  finishSensor: () => {},
  window: ({ window }) => window,
  scaledPart: ({ window }) => window,
  scale: ({ window, output }) => sizeByAxis((axis) => fitScale(window[axis], output[axis])),
};
