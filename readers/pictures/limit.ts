import { formatSize, type Size } from '../../pipeline/geometry.js';

export const MOST_MEGAPIXELS = 120;

/** Every decoder calls this with the size in the header, before it touches a pixel. */
export function checkPictureSize(size: Size): void {
  if (!(size.width >= 1 && size.height >= 1)) throw new Error(`its size is ${formatSize(size)}`);
  if (size.width * size.height <= MOST_MEGAPIXELS * 1e6) return;
  throw new Error(
    `${formatSize(size)} is over the limit of ${MOST_MEGAPIXELS} megapixels; scale it down first`,
  );
}
