/** What a drag, or an arrow key, does to the crop. */
import {
  type Axis,
  clamp,
  type Extent,
  endOf,
  type Rect,
  rectByAxis,
  spanOf,
} from '../../../pipeline/geometry.js';

/** What is held on one axis: an edge, both of them, or neither. */
export type Hold = 'start' | 'end' | 'both' | 'none';
export type Grip = Readonly<Record<Axis, Hold>>;

/** In array pixels. */
export type Offset = Readonly<Record<Axis, number>>;

const SHORTEST = 16;

function draggedSpan(span: Extent, hold: Hold, by: number, bounds: Extent): Extent {
  if (hold === 'none') return span;
  if (hold === 'both') {
    const length = Math.min(span.length, bounds.length);
    return { start: clamp(span.start + by, bounds.start, endOf(bounds) - length), length };
  }
  // The held edge may cross the other one.
  const [fixed, held] = hold === 'start' ? [endOf(span), span.start] : [span.start, endOf(span)];
  const [a, b] = [fixed, held + by].map((edge) => clamp(edge, bounds.start, endOf(bounds))) as [
    number,
    number,
  ];
  const length = Math.max(Math.abs(a - b), SHORTEST);
  return { start: clamp(b < a ? a - length : a, bounds.start, endOf(bounds) - length), length };
}

export const dragged = (rect: Rect, grip: Grip, offset: Offset, bounds: Rect): Rect =>
  rectByAxis((axis) =>
    draggedSpan(spanOf(rect, axis), grip[axis], Math.round(offset[axis]), spanOf(bounds, axis)),
  );
