/** Scales between sizes: input over output for each axis, in 1/4096, rounded as Linux rounds them. */
import { type Size, sizeByAxis } from '../../../pipeline/geometry.js';
import { UNITY } from '../../../pipeline/scale.js';

export type Ratio = Size;

/** Makes a scale from two lengths, or a length from a length and a scale. */
export function quotient(a: number, b: number): number {
  const divisor = Math.max(b, 1);
  return Math.floor((UNITY * a + Math.floor(divisor / 2)) / divisor);
}

export const ratioOf = (input: Size, output: Size): Ratio =>
  sizeByAxis((axis) => quotient(input[axis], output[axis]));
export const dividedBy = (size: Size, ratio: Ratio): Size => ratioOf(size, ratio);

export function formatRatio(ratio: Ratio): string {
  const figure = (scale: number): number => Number((Math.max(scale || UNITY, 1) / UNITY).toFixed(4));
  return `${figure(ratio.width)} x ${figure(ratio.height)}`;
}
