export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Size {
  readonly left: number;
  readonly top: number;
}

/** A rectangle's extent along one axis. */
export interface Extent {
  readonly start: number;
  readonly length: number;
}

export type Axis = keyof Size;
const AXES: readonly Axis[] = ['width', 'height'];

export const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(value, most));
export const alignDown = (value: number, step: number): number => Math.floor(value / step) * step;
export const alignUp = (value: number, step: number): number => Math.ceil(value / step) * step;
export const alignNearest = (value: number, step: number): number => Math.round(value / step) * step;

export const onBothAxes = (holds: (axis: Axis) => boolean): boolean => AXES.every(holds);

export function sizeByAxis(length: (axis: Axis) => number): Size {
  return { width: length('width'), height: length('height') };
}

export function rectByAxis(span: (axis: Axis) => Extent): Rect {
  const across = span('width');
  const down = span('height');
  return { left: across.start, top: down.start, width: across.length, height: down.length };
}

export function spanOf(rect: Rect, axis: Axis): Extent {
  return { start: axis === 'width' ? rect.left : rect.top, length: rect[axis] };
}

export const endOf = (span: Extent): number => span.start + span.length;
export const sizeOf = ({ width, height }: Size): Size => ({ width, height });
export const rectOf = ({ width, height }: Size): Rect => ({ left: 0, top: 0, width, height });

export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;
export const sameRect = (a: Rect, b: Rect): boolean => sameSize(a, b) && a.left === b.left && a.top === b.top;
export const atLeast = (size: Size, least: Size): boolean => onBothAxes((axis) => size[axis] >= least[axis]);
export const limitedTo = (size: Size, most: Size): Size =>
  sizeByAxis((axis) => Math.min(size[axis], most[axis]));
export const raisedTo = (size: Size, least: Size): Size =>
  sizeByAxis((axis) => Math.max(size[axis], least[axis]));

export function contains(outer: Rect, inner: Rect): boolean {
  return onBothAxes((axis) => {
    const [around, within] = [spanOf(outer, axis), spanOf(inner, axis)];
    return around.start <= within.start && endOf(within) <= endOf(around);
  });
}

/** The nearest rectangle that lies inside `bounds`. It shrinks only if it is the larger one. */
export function movedInside(rect: Rect, bounds: Rect): Rect {
  return rectByAxis((axis) => {
    const room = spanOf(bounds, axis);
    const length = Math.min(rect[axis], room.length);
    return { start: clamp(spanOf(rect, axis).start, room.start, endOf(room) - length), length };
  });
}

export function resizedAboutCentre(rect: Rect, size: Size): Rect {
  return rectByAxis((axis) => ({
    start: spanOf(rect, axis).start + Math.trunc((rect[axis] - size[axis]) / 2),
    length: size[axis],
  }));
}

export const formatSize = (size: Size): string => `${size.width}x${size.height}`;

export function formatRect(rect: Rect): string {
  const signed = (value: number): string => (value < 0 ? `${value}` : `+${value}`);
  return `${formatSize(rect)}${signed(rect.left)}${signed(rect.top)}`;
}
