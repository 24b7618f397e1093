import { atLeast, limitedTo, type Rect, type Size, sizeByAxis } from '../../../pipeline/geometry.js';
import type { Geometry } from '../../registers/chip.js';
import type { Field, Setting } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import { checkCorner, checkEnough, checkOnArray } from '../common.js';
import {
  HALVED,
  OFFSET,
  OUTPUT,
  PORT_DIVIDER,
  SCALE,
  SCALER_IN,
  SCALER_OUT,
  START,
  TOTAL,
  WINDOW,
} from './registers.js';

export const BOUNDS = { left: 0, top: 0, width: 2072, height: 1548 };
/** Where the array starts. Halved, rows are counted after skipping and columns before. */
export const originOf = (step: number): Size => ({ width: 285, height: step === 2 ? 6 : 10 });
const sizeIn = (r: Reading, fields: Record<keyof Size, Field>): Size =>
  sizeByAxis((axis) => r.get(fields[axis]));
const sized = (fields: Record<keyof Size, Field>, { width, height }: Size): Setting[] => [
  [fields.width, width],
  [fields.height, height],
];

export function geometry(r: Reading): Geometry {
  const size = sizeIn(r, OUTPUT);
  const step = r.is(HALVED) ? 2 : 1;
  const window = { width: Math.floor(r.get(WINDOW.width) / step), height: r.get(WINDOW.height) };
  const input = limitedTo(sizeIn(r, SCALER_IN), window);
  const scaled = r.is(SCALE) ? sizeIn(r, SCALER_OUT) : input;
  const [start, offset, origin] = [sizeIn(r, START), sizeIn(r, OFFSET), originOf(step)];
  const ratio = sizeByAxis((axis) => (step * input[axis]) / Math.max(scaled[axis], 1));
  const view = {
    left: start.width - origin.width + offset.width * ratio.width,
    top: (start.height - origin.height) * step + offset.height * ratio.height,
    ...sizeByAxis((axis) => size[axis] * ratio[axis]),
  };
  const needed = sizeByAxis((axis) => size[axis] + 2 * offset[axis]);
  const scaling = atLeast(input, needed)
    ? [[SCALE, 1] as const, ...sized(SCALER_OUT, needed)]
    : frame(size, BOUNDS);
  if (!atLeast(scaled, size)) checkEnough(r, OUTPUT.width, 'the output', size, scaled, scaling);
  else if (!atLeast(input, scaled))
    checkEnough(r, SCALER_OUT.width, "the scaler's output", scaled, input, scaling);
  else checkOnArray(r, START.width, view, BOUNDS, sized(START, origin));
  checkCorner(r, r.peek(SCALE) ? SCALER_OUT.width : SCALE, size, scaled, scaling);
  return { size, view, rows: view.height / step };
}

/** From the full array, with a pixel clock that keeps up with any width. */
export function frame(size: Size, view: Rect): Setting[] | undefined {
  if (!atLeast(view, size)) return undefined;
  const origin = originOf(1);
  return [
    [HALVED, 0],
    ...sized(START, { width: origin.width + view.left, height: origin.height + view.top }),
    ...sized(WINDOW, view),
    [TOTAL.line, 2376],
    [TOTAL.frame, 1568],
    [PORT_DIVIDER, Math.min(Math.floor((BOUNDS.width * view.height) / (size.width * size.height)), 4)],
    [SCALE, 1],
    ...sized(SCALER_IN, view),
    ...sized(SCALER_OUT, size),
    ...sized(OFFSET, { width: 0, height: 0 }),
    ...sized(OUTPUT, size),
  ];
}
