// Copies of source pixels, for the cases that the main loop cannot read in place.
import { lumaOffset } from './lanes';
import { vertical } from './vertical';

/** All ones in the luma bytes of packed pixels. */
function lumaBytes(order: i32): v128 {
  return i16x8.shl(i16x8.splat(0xff), 8 * lumaOffset(order));
}

/** Filters the luma bytes of a packed line and keeps the chroma. A pixel's left neighbour is two bytes back. */
export function lowPassLine(source: usize, target: usize, width: i32, order: i32): void {
  const luma = lumaOffset(order);
  const isLuma = lumaBytes(order);
  for (let i: usize = 0; i < <usize>(2 * width); i += 16) {
    const own = v128.load(source + i);
    const second = v128.load(source + i - 4);
    // (a + 2b + c + 2) >> 2 is the upward mean of b and the downward mean of a and c.
    const outer = i8x16.sub(i8x16.avgr_u(own, second), v128.and(v128.xor(own, second), i8x16.splat(1)));
    v128.store(target + i, v128.bitselect(i8x16.avgr_u(outer, v128.load(source + i - 2)), own, isLuma));
  }
  const y0 = <i32>load<u8>(source + luma);
  store<u8>(target + luma, y0);
  store<u8>(target + luma, (3 * y0 + <i32>load<u8>(source + luma, 2) + 2) >> 2, 2);
}

/**
 * The right edge of a line after the vertical stage: `bytes` real bytes from `at`, then the last luma and the
 * last chroma repeated up to `padded`. It starts one pair early, in case no real byte is left.
 */
export function stageRightEdge<Rows>(
  at: usize,
  stride: usize,
  fraction: i32,
  bytes: i32,
  padded: i32,
  order: i32,
  target: usize,
): void {
  const weight = i16x8.splat(<i16>(fraction << 3));
  for (let i = -4; i < bytes; i += 16) {
    const pixels =
      fraction === 0
        ? vertical<Rows, u8>(at + i, stride, weight)
        : vertical<Rows, u16>(at + i, stride, weight);
    v128.store(target + i, pixels);
  }
  const lastPair = v128.load32_splat(target + bytes - 4);
  const isLuma = lumaBytes(order);
  const lastPixel = v128.load16_splat(target + bytes - 2);
  const padding = v128.bitselect(lastPixel, lastPair, isLuma);
  for (let i = bytes; i < padded; i += 16) v128.store(target + i, padding);
}
