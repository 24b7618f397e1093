import type { FrameLayout } from '../../pipeline/formats.js';
import { formatSize } from '../../pipeline/geometry.js';

export const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

export const bytePairs = (bytes: ArrayLike<number>): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');

export const describeLayout = (layout: FrameLayout): string =>
  `${formatSize(layout)} ${layout.format.fourcc.trim()}`;
