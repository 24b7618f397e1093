/** The byte lanes of a 32-bit register that a narrower access reaches. */
import type { AccessWidth } from './observer.js';

const laneShift = (offset: number): number => 8 * (offset % 4);
const laneMask = (offset: number, bytes: AccessWidth): number =>
  (-1 >>> (32 - 8 * bytes)) << laneShift(offset);

export const readLanes = (word: number, offset: number, bytes: AccessWidth): number =>
  (word & laneMask(offset, bytes)) >>> laneShift(offset);

export function writeLanes(word: number, offset: number, bytes: AccessWidth, value: number): number {
  const lanes = laneMask(offset, bytes);
  return ((word & ~lanes) | ((value << laneShift(offset)) & lanes)) >>> 0;
}
