/**
 * `--fit exact`. The window's start places the picture's near edge and the scale its far one. The window is then as
 * long as that scale needs, and CFSZR clips its tail.
 */
import {
  type Axis,
  alignDown,
  alignUp,
  atLeast,
  clamp,
  type Extent,
  endOf,
  type Rect,
  rectByAxis,
  sameRect,
  sameSize,
  sizeByAxis,
  spanOf,
} from '../../../pipeline/geometry.js';
import {
  fitScale,
  pixelsNeeded,
  predivisor,
  samplesNeeded,
  scaledLength,
  UNITY,
} from '../../../pipeline/scale.js';
import type { Fit } from './fit.js';
import type { Ratio } from './ratio.js';
import { coverCrop, openFully, refitFrame } from './search.js';
import type { SensorLink } from './sensor-link.js';
import { edgeError, inFrame, scaledSpan, shownBy, worstEdgeError } from './shown.js';
import { type Abilities, type Goal, type Placement, place, START_STEP, sensorScale } from './window.js';

const SCALE_STEP = 8;
/** The manual allows no scaled output above this, so a larger one is not scaled just to move an edge. */
const LARGEST_SCALED = { width: 640, height: 480 };
/** In output pixels. A larger frame costs bus time, so it is not asked for to get nearer than this. */
const NEAR_ENOUGH = 0.75;
/** In output pixels: more than the alignment of a window can cost. */
const MARGIN = 12;
/** How many frame pixels to an output pixel the sensor is asked for, in turn. */
const OVERSAMPLINGS = [1, 1.25, 1.5, 2, 3, 4];

/** The first of those with the least cost. */
const cheapest = <Choice>(choices: readonly Choice[], cost: (choice: Choice) => number): Choice =>
  choices.reduce((best, choice) => (cost(choice) < cost(best) ? choice : best));

/** The scale that brings `outputs` pixels from `room` nearest to `wanted`. */
function nearestScale(room: Extent, wanted: Extent, outputs: number): number {
  const largest = fitScale(room.length, outputs);
  const group = predivisor((UNITY * wanted.length) / outputs);
  const ideal = (UNITY * (endOf(wanted) - room.start - group / 2)) / (outputs - 0.5);
  const neighbours = [alignDown(ideal, SCALE_STEP), alignUp(ideal, SCALE_STEP)].filter(
    (scale) => scale > UNITY && scale < largest && scaledLength(room.length, scale) >= outputs,
  );
  return cheapest([0, ...neighbours, largest], (scale) =>
    edgeError(scaledSpan(room.start, scale, outputs), wanted, outputs),
  );
}

function exactSpan(
  { userCrop, sensor, output }: Placement,
  axis: Axis,
  unit: number,
  scales: boolean,
): Extent {
  const [wanted, outputs, frame] = [inFrame(userCrop, sensor, axis), output[axis], sensor.frame[axis]];
  const choices = [0, 1, -1, 2, -2].map((steps) => {
    const start = alignDown(clamp(wanted.start + steps * START_STEP, 0, frame - outputs), START_STEP);
    const room = scales ? alignDown(frame - start, unit) : outputs;
    return { start, room, scale: nearestScale({ start, length: room }, wanted, outputs) };
  });
  // Moving the start further than this would only trade error at the far edge for error at the near one.
  const near = choices.filter(
    ({ start, scale }, index) =>
      index === 0 || Math.abs(start - wanted.start) < Math.max(START_STEP, scale / UNITY),
  );
  const { start, room, scale } = cheapest(near, ({ start, scale }) =>
    edgeError(scaledSpan(start, scale, outputs), wanted, outputs),
  );
  let length = alignUp((axis === 'width' ? pixelsNeeded : samplesNeeded)(room, scale, outputs), unit);
  while (scaledLength(length, scale) < outputs) length += unit;
  return { start, length };
}

function exactWindow(aligned: Placement, { unit, canScale }: Abilities): Rect {
  const { window, output } = aligned;
  const scales = canScale && (!sameSize(window, output) || atLeast(LARGEST_SCALED, output));
  return rectByAxis((axis) => exactSpan(aligned, axis, unit[axis], scales));
}

const exactScale = ({ userCrop, sensor, window, output }: Placement): Ratio =>
  sizeByAxis((axis) => nearestScale(spanOf(window, axis), inFrame(userCrop, sensor, axis), output[axis]));

function errorOf(aligned: Placement, abilities: Abilities): number {
  const placement = { ...aligned, window: exactWindow(aligned, abilities) };
  return worstEdgeError(shownBy(placement, exactScale(placement), false), aligned.userCrop, aligned.output);
}

/** The goal with room for a longer window at its far edges, as far as the array goes, in more frame pixels. */
function enlarged({ userCrop, output }: Goal, bounds: Rect, oversampling: number): Goal {
  const wider = rectByAxis((axis) => {
    const { start, length } = spanOf(userCrop, axis);
    const wanted = length + Math.ceil((MARGIN * length) / output[axis]);
    return { start, length: Math.min(wanted, endOf(spanOf(bounds, axis)) - start) };
  });
  return {
    userCrop: wider,
    output: sizeByAxis((axis) => Math.ceil((oversampling * output[axis] * wider[axis]) / userCrop[axis])),
  };
}

/** Tries ever larger frames on copies of the sensor. It takes the first that is near enough, or else the nearest. */
function askForMore(link: SensorLink, goal: Goal, abilities: Abilities): void {
  const { unit, canScale } = abilities;
  if (!canScale || !atLeast(link.view.frame, unit)) return;
  const placeIn = ({ view }: SensorLink): Placement => place(goal, view, sensorScale(view), abilities);
  const granted = placeIn(link);
  const ways = OVERSAMPLINGS.map((oversampling) => (sensor: SensorLink): void => {
    const more = enlarged(granted, sensor.bounds, oversampling);
    coverCrop(sensor, more.userCrop);
    refitFrame(sensor, more, unit);
  });

  let least = errorOf(granted, abilities);
  let best: ((sensor: SensorLink) => void) | undefined;
  for (const ask of [...ways, openFully]) {
    if (least <= NEAR_ENOUGH) break;
    const rehearsal = link.rehearsal();
    ask(rehearsal);
    if (!atLeast(rehearsal.view.frame, unit)) continue;
    const tried = placeIn(rehearsal);
    if (!sameRect(tried.userCrop, granted.userCrop) || !sameSize(tried.output, granted.output)) continue;
    const error = errorOf(tried, abilities);
    if (error < least) [least, best] = [error, ask];
  }
  best?.(link);
}

export const EXACT_FIT: Fit = {
  windowRule: 'with a tail for the clip to take',
  scaleRule: 'user crop in frame pixels / output',
  finishSensor: askForMore,
  window: exactWindow,
  scaledPart: ({ userCrop, sensor }) =>
    sizeByAxis((axis) => Number(inFrame(userCrop, sensor, axis).length.toFixed(2))),
  scale: exactScale,
};
