/** The flags of S_SELECTION, which say which way a crop may be rounded. */
import { contains, endOf, type Rect, rectByAxis, sameSize, spanOf } from '../../pipeline/geometry.js';

const SEL_FLAG = { GE: 1, LE: 2 };

/** By how many pixels each edge is moved, in turn. The last reaches the bounds of any sensor. */
const MARGINS = [0, ...Array.from({ length: 13 }, (_, power) => 2 ** power)];

/** Each edge moved outwards, or inwards by a negative margin, and cut off at the bounds. */
const withMargin = (rect: Rect, margin: number, bounds: Rect): Rect =>
  rectByAxis((axis) => {
    const [span, room] = [spanOf(rect, axis), spanOf(bounds, axis)];
    const start = Math.max(span.start - margin, room.start);
    return { start, length: Math.min(endOf(span) + margin, endOf(room)) - start };
  });

/**
 * What to ask the driver for, so that it grants a crop that holds `wanted` (GE), lies inside it (LE), or has just its
 * size (both). Nothing if there is none. `rehearse` gives the crop that a request would be granted.
 */
export function cropRequest(
  wanted: Rect,
  flags: number,
  bounds: Rect,
  rehearse: (request: Rect) => Rect,
): Rect | undefined {
  const [mayNotShrink, mayNotGrow] = [flags & SEL_FLAG.GE, flags & SEL_FLAG.LE];
  if (!mayNotShrink && !mayNotGrow) return wanted;
  if (mayNotShrink && mayNotGrow) return sameSize(rehearse(wanted), wanted) ? wanted : undefined;
  return MARGINS.map((margin) => withMargin(wanted, mayNotShrink ? margin : -margin, bounds))
    .filter(({ width, height }) => width > 0 && height > 0)
    .find((request) =>
      mayNotShrink ? contains(rehearse(request), wanted) : contains(wanted, rehearse(request)),
    );
}
