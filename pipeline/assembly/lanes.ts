// Small vector operations that the kernels share.
import { spareVector } from './scratch';

// Relaxed SIMD leaves open only cases that never arise here: an index from 16 to 127, and -32768 x -32768. Guarding against
// them takes five instructions for the multiply on x86, and two for the swizzle, in place of one.

/** As a swizzle's index, it gives 0. */
export const ZERO_BYTE = 0x80;

export function permute(v: v128, indices: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return i8x16.relaxed_swizzle(v, indices);
  else return v128.swizzle(v, indices);
}

/** (v x weights + 16384) >> 15, in each 16-bit lane. */
export function timesQ15(v: v128, weights: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return i16x8.relaxed_q15mulr_s(v, weights);
  else return i16x8.q15mulr_sat_s(v, weights);
}

/** The even bytes, as eight 16-bit lanes. */
export function lowBytes(v: v128): v128 {
  return v128.and(v, i16x8.splat(0xff));
}

/** The odd bytes, as eight 16-bit lanes. */
export function highBytes(v: v128): v128 {
  return i16x8.shr_u(v, 8);
}

/** [a0..a7 b0..b7] */
export function lowHalves(a: v128, b: v128): v128 {
  return i64x2.shuffle(a, b, 0, 2);
}

/** [a8..a15 b8..b15] */
export function highHalves(a: v128, b: v128): v128 {
  return i64x2.shuffle(a, b, 1, 3);
}

/** The swizzle mask that moves byte `i` to `i ^ swap`. */
export function swapMask(swap: i32): v128 {
  return v128.xor(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(<i8>swap));
}

/** Where a group of four 4:2:2 bytes has its first luma. Bit 1 of the order puts luma first. */
export function lumaOffset(order: i32): i32 {
  return order & 2 ? 0 : 1;
}

/** The swizzle mask from eight packed pixels to [Y0..Y7 U0 V0 U1 V1 U2 V2 U3 V3]. Bit 0 of the order puts V first. */
export function splitMask(order: i32): v128 {
  const luma = lumaOffset(order);
  for (let i = 0; i < 8; i++) {
    store<u8>(spareVector() + i, 2 * i + luma);
    store<u8>(spareVector() + 8 + i, 2 * (i ^ (order & 1)) + 1 - luma);
  }
  return v128.load(spareVector());
}

/** Stores the end of a line from bytes that are already swapped. What the swap took from past the end is 0. */
export function storeTail(target: usize, swapped: usize, count: i32, swap: i32): void {
  for (let i = 0; i < count; i++) store<u8>(target + i, (i ^ swap) < count ? load<u8>(swapped + i) : 0);
}
