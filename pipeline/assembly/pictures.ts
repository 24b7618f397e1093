// Work on whole pictures, after the CEU: colour conversion, PNG's filter and comparison. ../picture-kernels.ts
// describes each. They do one line a call, and may read and write up to 32 bytes past its end.
import { highBytes, lowBytes, permute } from './lanes';

// An index of -1 gives 0, in relaxed SIMD too.

/** The swizzle mask from four pixels of three or four bytes to [R G B 0] each. */
function colourMask(channels: i32): v128 {
  const ofThree = i8x16(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1);
  const ofFour = i8x16(0, 1, 2, -1, 4, 5, 6, -1, 8, 9, 10, -1, 12, 13, 14, -1);
  return v128.bitselect(ofThree, ofFour, i32x4.splat(channels === 3 ? -1 : 0));
}

export function addAlpha(source: usize, target: usize, width: i32): void {
  const spread = colourMask(3);
  const opaque = i32x4.splat(255 << 24);
  const end = target + 4 * width;
  do {
    v128.store(target, v128.or(permute(v128.load(source), spread), opaque));
    v128.store(target, v128.or(permute(v128.load(source, 12), spread), opaque), 16);
    source += 24;
    target += 32;
  } while (target < end);
}

/** One component of eight pixels, as 16-bit lanes. A pair of pixels shares a lane of `chroma`. All are Q16. */
function component(evenLuma: v128, oddLuma: v128, chroma: v128): v128 {
  const even = i32x4.shr_s(i32x4.add(evenLuma, chroma), 16);
  const odd = i32x4.shr_s(i32x4.add(oddLuma, chroma), 16);
  return i16x8.narrow_i32x4_s(even, odd);
}

/** The swizzle mask that takes every `step`th byte from `first` on into a 32-bit lane. */
function samplesMask(first: i32, step: i32): v128 {
  const indices = i32x4.add(i32x4.splat(first), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(step)));
  return v128.or(indices, i32x4.splat(-1 << 8));
}

export function ycbcrLine(
  luma: usize,
  blue: usize,
  red: usize,
  step: i32,
  target: usize,
  width: i32,
  black: i32,
  lumaGain: i32,
  redGain: i32,
  greenPerBlue: i32,
  greenPerRed: i32,
  blueGain: i32,
): void {
  const even = samplesMask(0, 2 * step);
  const odd = samplesMask(step, 2 * step);
  const gain = i32x4.splat(lumaGain);
  const offset = i32x4.splat((1 << 15) - black * lumaGain);
  const neutral = i32x4.splat(128);
  // From the even pixels and then the odd ones of two components, to pairs of components pixel by pixel.
  const pairs = i8x16(0, 8, 4, 12, 1, 9, 5, 13, 2, 10, 6, 14, 3, 11, 7, 15);
  const end = target + 4 * width;
  do {
    const lumas = v128.load(luma);
    const evenLuma = i32x4.add(i32x4.mul(permute(lumas, even), gain), offset);
    const oddLuma = i32x4.add(i32x4.mul(permute(lumas, odd), gain), offset);
    const cb = i32x4.sub(permute(v128.load(blue), even), neutral);
    const cr = i32x4.sub(permute(v128.load(red), even), neutral);
    const greenShift = i32x4.add(
      i32x4.mul(cb, i32x4.splat(-greenPerBlue)),
      i32x4.mul(cr, i32x4.splat(-greenPerRed)),
    );
    const r = component(evenLuma, oddLuma, i32x4.mul(cr, i32x4.splat(redGain)));
    const g = component(evenLuma, oddLuma, greenShift);
    const b = component(evenLuma, oddLuma, i32x4.mul(cb, i32x4.splat(blueGain)));
    const redGreen = permute(i8x16.narrow_i16x8_u(r, g), pairs);
    const blueAlpha = permute(i8x16.narrow_i16x8_u(b, i16x8.splat(255)), pairs);
    v128.store(target, i16x8.shuffle(redGreen, blueAlpha, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(target, i16x8.shuffle(redGreen, blueAlpha, 4, 12, 5, 13, 6, 14, 7, 15), 16);
    luma += 8 * step;
    blue += 8 * step;
    red += 8 * step;
    target += 32;
  } while (target < end);
}

export function subtractLine(line: usize, above: usize, target: usize, width: i32): void {
  const dropAlpha = i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1);
  const end = line + 4 * width;
  do {
    v128.store(target, permute(i8x16.sub(v128.load(line), v128.load(above)), dropAlpha));
    line += 16;
    above += 16;
    target += 12;
  } while (line < end);
}

export function compareLine(
  a: usize,
  channelsOfA: i32,
  b: usize,
  channelsOfB: i32,
  width: i32,
  columns: usize,
  totals: usize,
): i32 {
  const maskOfA = colourMask(channelsOfA);
  const maskOfB = colourMask(channelsOfB);
  const zero = i32x4.splat(0);
  let remaining = i32x4.sub(i32x4.splat(width), i32x4(0, 1, 2, 3));
  let largest = zero;
  let differing = zero;
  let squares = zero;
  const end = columns + 4 * width;
  do {
    const left = permute(v128.load(a), maskOfA);
    const right = permute(v128.load(b), maskOfB);
    const distance = v128.or(i8x16.sub_sat_u(left, right), i8x16.sub_sat_u(right, left));
    const error = v128.and(distance, i32x4.gt_s(remaining, zero));
    const low = lowBytes(error);
    const high = highBytes(error);
    const sums = i32x4.add(i32x4.dot_i16x8_s(low, low), i32x4.dot_i16x8_s(high, high));
    squares = i64x2.add(squares, i64x2.add(i64x2.extend_low_i32x4_u(sums), i64x2.extend_high_i32x4_u(sums)));
    differing = i32x4.sub(differing, i32x4.gt_s(sums, zero));
    largest = i8x16.max_u(largest, error);
    v128.store(columns, v128.or(v128.load(columns), error));
    remaining = i32x4.sub(remaining, i32x4.splat(4));
    a += 4 * channelsOfA;
    b += 4 * channelsOfB;
    columns += 16;
  } while (columns < end);

  const counts = i64x2.add(i64x2.extend_low_i32x4_u(differing), i64x2.extend_high_i32x4_u(differing));
  store<f64>(
    totals,
    load<f64>(totals) + <f64>(i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1)),
  );
  store<f64>(
    totals,
    load<f64>(totals, 8) + <f64>(i64x2.extract_lane(squares, 0) + i64x2.extract_lane(squares, 1)),
    8,
  );
  largest = i8x16.max_u(largest, i64x2.shuffle(largest, largest, 1, 0));
  largest = i8x16.max_u(largest, i64x2.shr_u(largest, 32));
  largest = i8x16.max_u(largest, i64x2.shr_u(largest, 16));
  return max(i8x16.extract_lane_u(largest, 0), i8x16.extract_lane_u(largest, 1));
}
