import { atLeast, type Rect, type Size } from '../../../pipeline/geometry.js';
import type { Geometry } from '../../registers/chip.js';
import { type Field, rows, type Setting } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import { checkCorner, checkEnough } from '../common.js';
import { WINDOW } from './registers.js';

export const BOUNDS = { left: 0, top: 0, width: 2592, height: 1944 };
/** Where the picture starts, in the coordinates of the window. */
export const ORIGIN = { x: 16, y: 4 };
const stepOf = (r: Reading, [odd, even]: readonly [Field, Field]): number =>
  Math.max((r.get(odd) + r.get(even)) / 2, 1);

/** The window in pixels after skipping. */
function readout(r: Reading): { step: Size; input: Size } {
  const step = { width: stepOf(r, WINDOW.xStep), height: stepOf(r, WINDOW.yStep) };
  const width = Math.floor((r.get(WINDOW.x1) - r.get(WINDOW.x0) + 1) / step.width);
  const height = Math.floor((r.get(WINDOW.y1) - r.get(WINDOW.y0) + 1) / step.height);
  return { step, input: { width, height } };
}

export function geometry(r: Reading): Geometry {
  const size = { width: r.get(WINDOW.width), height: r.get(WINDOW.height) };
  const scales = r.is(WINDOW.scale);
  const { step, input } = readout(r);
  const [x, y] = [r.get(WINDOW.xOffset), r.get(WINDOW.yOffset)];
  const area = { width: input.width - 2 * x, height: input.height - 2 * y };
  const available = scales ? area : { width: input.width - x, height: input.height - y };
  checkEnough(r, WINDOW.width, 'the output', size, available, frame(size, BOUNDS));
  if (!scales) checkCorner(r, WINDOW.scale, size, area, [[WINDOW.scale, 1]]);
  if (scales && !atLeast({ width: 32 * size.width, height: 32 * size.height }, area))
    r.notModelled(WINDOW.width, 'scaling below 1/32', 'the emulator scales all the same');
  const shown = scales ? area : size;
  const view = {
    left: r.get(WINDOW.x0) + x * step.width - ORIGIN.x,
    top: r.get(WINDOW.y0) + y * step.height - ORIGIN.y,
    width: shown.width * step.width,
    height: shown.height * step.height,
  };
  return { size, view, rows: shown.height };
}

/** The window is the view with the offsets of reset around it. It skips where that leaves enough pixels. */
export function frame(size: Size, view: Rect): Setting[] | undefined {
  const step = atLeast(view, { width: 2 * size.width, height: 2 * size.height }) ? 2 : 1;
  if (
    !atLeast(view, size) ||
    !atLeast({ width: 32 * step * size.width, height: 32 * step * size.height }, view)
  )
    return undefined;
  return [
    [WINDOW.x0, view.left],
    [WINDOW.y0, view.top],
    [WINDOW.x1, view.left + view.width + 2 * ORIGIN.x - 1],
    [WINDOW.y1, view.top + view.height + 2 * ORIGIN.y - 1],
    [WINDOW.width, size.width],
    [WINDOW.height, size.height],
    ...rows(step === 2 ? '380c=07,68,03,d8 3814=31,31' : '380c=0b,1c,07,b0 3814=11,11'),
    [WINDOW.xOffset, ORIGIN.x / step],
    [WINDOW.yOffset, ORIGIN.y / step],
    [WINDOW.scale, 1],
  ];
}
