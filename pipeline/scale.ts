/** The arithmetic of sizes under the CEU's scaler. A scale is input over output in 1/4096; 0 means unscaled. */
import { alignDown } from './geometry.js';

export const FRACTION_BITS = 12;
export const UNITY = 1 << FRACTION_BITS;
const SCALE_STEP = 8;
export const LARGEST_REDUCTION = 16;
const LARGEST_SCALE = LARGEST_REDUCTION * UNITY - SCALE_STEP;

/** The manual's MANTpre: the power of two that the input is reduced by before it is interpolated. */
export function predivisor(scale: number): number {
  return scale < UNITY ? 1 : 1 << (31 - Math.clz32(scale >> FRACTION_BITS));
}

/** How many samples the scaler makes of `input` samples. */
export function scaledLength(input: number, scale: number): number {
  if (scale === 0) return input;
  const by = predivisor(scale);
  const reduced = Math.floor((2 * (input - 1) + by) / (2 * by));
  return reduced < 1 ? 0 : Math.floor(((reduced - 1) * by * UNITY) / scale) + 1;
}

/** The manual's choice of scale: the largest that still yields `output` samples. The clip takes the excess. */
export function fitScale(input: number, output: number): number {
  if (output >= input) return 0;
  let scale = Math.min(alignDown((UNITY * input) / output, SCALE_STEP), LARGEST_SCALE);
  while (scale > UNITY && scaledLength(input, scale) < output) scale -= SCALE_STEP;
  return scale;
}

/** The first input sample that result number `output` depends on. */
export function firstSampleOf(scale: number, output: number): number {
  return scale === 0 ? output : alignDown((output * scale) / UNITY, predivisor(scale));
}

/** How many of the `input` samples, counted from the first, the first `outputs` results depend on. */
export function samplesNeeded(input: number, scale: number, outputs: number): number {
  if (scale === 0 || outputs === 0) return Math.min(outputs, input);
  const by = predivisor(scale);
  const lastReduced = Math.ceil(((outputs - 1) * scale) / (by * UNITY));
  return Math.min((lastReduced + 1) * by, input);
}

/** The same for a line of 4:2:2 pixels, whose chroma can reach further than its luma. Always even. */
export function pixelsNeeded(input: number, scale: number, outputs: number): number {
  const lumaPairs = Math.ceil(samplesNeeded(input, scale, outputs) / 2);
  return 2 * Math.max(lumaPairs, samplesNeeded(input / 2, scale, outputs / 2));
}
