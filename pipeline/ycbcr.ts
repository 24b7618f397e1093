/** From lines of YCbCr, packed or planar, to a picture. Chroma is repeated, not interpolated. */

import { arena } from './arena.js';
import { type Range, YCBCR_MATRICES } from './colour.js';
import type { Size } from './geometry.js';
import { blankPicture, type Picture } from './picture.js';
import { collectBands, pictureKernels, withRoom } from './picture-kernels.js';

/** Where the first luma, Cb and Cr bytes of a line lie. */
export type LineStarts = (y: number) => readonly [luma: number, blue: number, red: number];

/** `step` is the distance from one luma byte to the next; chroma comes half as often. Bytes past the end read as 0. */
export function decodeYcbcr(
  bytes: Uint8Array,
  size: Size & { readonly range?: Range | undefined },
  step: number,
  startsOf: LineStarts,
): Picture {
  const { width, height, range = 'limited' } = size;
  const matrix = YCBCR_MATRICES[range];
  const picture = blankPicture(size);
  const { ycbcrLine } = pictureKernels();
  const lineBytes = step * (width + 1);
  const present = bytes.subarray(0, Math.max(0, ...startsOf(height - 1)) + lineBytes);
  withRoom([present.length + lineBytes], ([source]) => {
    arena.bytes.set(present, source);
    arena.bytes.fill(0, source + present.length, source + present.length + lineBytes);
    const at = (offset: number): number => source + Math.min(offset, present.length);
    collectBands(picture.data, height, (first, end, target) => {
      for (let y = first; y < end; y++) {
        const [luma, blue, red] = startsOf(y);
        ycbcrLine(at(luma), at(blue), at(red), step, target + 4 * width * (y - first), width, ...matrix);
      }
    });
  });
  return picture;
}
