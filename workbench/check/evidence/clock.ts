/** Which of a project's timers is the sensor's XCLK. */
import type { Stated } from '../../../readers/fsp/instance.js';
import type { Project } from './project.js';

/** The clocks that a camera can take. */
export const XCLK = { least: 6e6, most: 54e6 };

export const suitsCamera = ({ value }: Stated<number>): boolean => value >= XCLK.least && value <= XCLK.most;

/** The one timer that could be the camera's. */
export function cameraClockOf({ clocks = [] }: Project): Stated<number> | undefined {
  const fitting = clocks.filter(suitsCamera);
  return new Set(fitting.map(({ value }) => value)).size === 1 ? fitting[0] : undefined;
}
