// RGBA to packed 4:2:2.
import { highBytes, lowBytes, permute, splitMask } from './lanes';
import { spareVector } from './scratch';

/** BT.601 luma of four pixels, given as 16-bit lanes [R B] and [G A]. Coefficients are Q15. */
function luma(redBlue: v128, green: v128): v128 {
  const sum = i32x4.add(
    i32x4.dot_i16x8_s(redBlue, i16x8(8414, 3208, 8414, 3208, 8414, 3208, 8414, 3208)),
    i32x4.dot_i16x8_s(green, i16x8(16519, 0, 16519, 0, 16519, 0, 16519, 0)),
  );
  return i32x4.shr_u(i32x4.add(sum, i32x4.splat((16 << 15) + (1 << 14))), 15);
}

/** [Cb Cr Cb Cr] of the same four pixels, each from the sum of a pair. */
function chroma(redBlue: v128, green: v128): v128 {
  const pairRedBlue = i16x8.add(redBlue, i32x4.shuffle(redBlue, redBlue, 1, 0, 3, 2));
  const pairGreen = i16x8.add(green, i32x4.shuffle(green, green, 1, 0, 3, 2));
  const sum = i32x4.add(
    i32x4.dot_i16x8_s(pairRedBlue, i16x8(-4857, 14392, 14392, -2340, -4857, 14392, 14392, -2340)),
    i32x4.dot_i16x8_s(pairGreen, i16x8(-9535, 0, -12052, 0, -9535, 0, -12052, 0)),
  );
  return i32x4.shr_u(i32x4.add(sum, i32x4.splat((128 << 16) + (1 << 15))), 16);
}

/** Eight pixels a turn: [Y0..Y7 U0 V0 .. U3 V3], then one swizzle into the order of the bus. */
export function encodeLine(pixels: usize, width: i32, pack: v128, target: usize): void {
  const end = pixels + 4 * width;
  do {
    const leftRedBlue = lowBytes(v128.load(pixels));
    const leftGreen = highBytes(v128.load(pixels));
    const rightRedBlue = lowBytes(v128.load(pixels, 16));
    const rightGreen = highBytes(v128.load(pixels, 16));
    const split = i8x16.narrow_i16x8_u(
      i16x8.narrow_i32x4_s(luma(leftRedBlue, leftGreen), luma(rightRedBlue, rightGreen)),
      i16x8.narrow_i32x4_s(chroma(leftRedBlue, leftGreen), chroma(rightRedBlue, rightGreen)),
    );
    v128.store(target, permute(split, pack));
    pixels += 32;
    target += 16;
  } while (pixels < end);
}

/** The inverse of `splitMask`. */
export function packMask(order: i32): v128 {
  v128.store(spareVector(), splitMask(order), 16);
  for (let i = 0; i < 16; i++) store<u8>(spareVector() + load<u8>(spareVector() + i, 16), i);
  return v128.load(spareVector());
}
