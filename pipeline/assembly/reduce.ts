// One pass over the source: the vertical stage, the horizontal mean and the split into luma and chroma.
// Type arguments stand for counts, as in vertical.ts.
import { highHalves, lowHalves, permute, splitMask, swapMask, timesQ15, ZERO_BYTE } from './lanes';
import { spareVector } from './scratch';
import { between, HALFWAY, meanOfRows, vertical } from './vertical';

/** Puts the bytes of eight packed pixels that are to be summed next to each other. */
let gatherMask: v128 = i8x16.splat(0);
/** Sorts eight results into [Y0..Y7 U0 V0 .. U3 V3], through the byte swap. */
let arrangeMask: v128 = i8x16.splat(0);

/** For a weighted line of means of two: the first and the second samples of the pairs, as 16-bit lanes. */
let firstsMask: v128 = i8x16.splat(0);
let secondsMask: v128 = i8x16.splat(0);

export function prepareReduction(order: i32, columns: i32, swap: i32): void {
  const split = splitMask(order);
  let arrange = split;
  if (columns === 2) {
    gatherMask = permute(split, i8x16(0, 2, 4, 6, 8, 9, 12, 13, 1, 3, 5, 7, 10, 11, 14, 15));
    firstsMask = v128.or(i16x8.extend_low_i8x16_u(gatherMask), i16x8.splat(<i16>(ZERO_BYTE << 8)));
    secondsMask = v128.or(i16x8.extend_high_i8x16_u(gatherMask), i16x8.splat(<i16>(ZERO_BYTE << 8)));
    arrange = swapMask(0);
  } else if (columns > 2) {
    gatherMask = permute(split, i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 9, 11, 13, 15));
    arrange = i8x16(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
  }
  arrangeMask = permute(arrange, swapMask(swap));
}

/** Sums of two from eight pixels, as 16-bit lanes: [Y Y Y Y] and four of chroma. */
function sumsOfTwo<Rows, Taps>(at: usize, stride: usize, weight: v128, gather: v128): v128 {
  return i16x8.extadd_pairwise_i8x16_u(permute(vertical<Rows, Taps>(at, stride, weight), gather));
}

/** Sums of four from sixteen pixels, as 16-bit lanes: [Y Y U V Y Y U V]. */
function sumsOfFour<Rows, Taps>(at: usize, stride: usize, weight: v128, gather: v128): v128 {
  return i16x8.narrow_i32x4_s(
    i32x4.extadd_pairwise_i16x8_s(sumsOfTwo<Rows, Taps>(at, stride, weight, gather)),
    i32x4.extadd_pairwise_i16x8_s(sumsOfTwo<Rows, Taps>(at + 16, stride, weight, gather)),
  );
}

/** Sums of eight from sixteen pixels, as 32-bit lanes: [Y Y U V]. */
function sumsOfEight<Rows, Taps>(at: usize, stride: usize, weight: v128, gather: v128): v128 {
  const fours = sumsOfFour<Rows, Taps>(at, stride, weight, gather);
  const paired = permute(fours, i8x16(0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15));
  return i32x4.extadd_pairwise_i16x8_s(paired);
}

/** Four reduced pixels, as 16-bit lanes. */
function fourMeans<Rows, Taps, Columns>(at: usize, stride: usize, weight: v128, gather: v128): v128 {
  const share = i16x8.splat(<i16>(32768 / sizeof<Columns>()));
  if (sizeof<Columns>() === 4) {
    return timesQ15(sumsOfFour<Rows, Taps>(at, stride, weight, gather), share);
  } else {
    const sums = i16x8.narrow_i32x4_s(
      sumsOfEight<Rows, Taps>(at, stride, weight, gather),
      sumsOfEight<Rows, Taps>(at + 32, stride, weight, gather),
    );
    return timesQ15(sums, share);
  }
}

/** Eight reduced pixels, in the order that `arrangeMask` sorts. */
function eightMeans<Rows, Taps, Columns>(at: usize, stride: usize, weight: v128, gather: v128): v128 {
  if (sizeof<Columns>() === 1) {
    return vertical<Rows, Taps>(at, stride, weight);
  } else if (sizeof<Columns>() === 2) {
    // Each is [Y Y Y Y U V U V] of the first samples of the pairs, and then the same of the second.
    const left = permute(vertical<Rows, Taps>(at, stride, weight), gather);
    const right = permute(vertical<Rows, Taps>(at + 16, stride, weight), gather);
    return i8x16.avgr_u(i32x4.shuffle(left, right, 0, 4, 1, 5), i32x4.shuffle(left, right, 2, 6, 3, 7));
  } else {
    const left = fourMeans<Rows, Taps, Columns>(at, stride, weight, gather);
    // V8 issues all loads up to the next store first, and so many would not fit the registers.
    if (sizeof<Rows>() * sizeof<Taps>() * sizeof<Columns>() > 8) v128.store(spareVector(), left);
    const right = fourMeans<Rows, Taps, Columns>(at + 8 * sizeof<Columns>(), stride, weight, gather);
    return i8x16.narrow_i16x8_u(left, right);
  }
}

/** Four means of two from a weighted line, as 16-bit lanes: [Y Y Y Y U V U V]. They are never packed into bytes between. */
function fourWeightedMeans<Rows>(at: usize, stride: usize, weight: v128, firsts: v128, seconds: v128): v128 {
  const upper = meanOfRows<Rows>(at, stride);
  const lower = meanOfRows<Rows>(at + sizeof<Rows>() * stride, stride);
  return i16x8.avgr_u(
    between(permute(upper, firsts), permute(lower, firsts), weight),
    between(permute(upper, seconds), permute(lower, seconds), weight),
  );
}

function halveWeightedLine<Rows>(
  at: usize,
  stride: usize,
  fraction: i32,
  blocks: i32,
  luma: usize,
  chroma: usize,
): void {
  const weight = i16x8.splat(<i16>(fraction << 3));
  const firsts = firstsMask;
  const seconds = secondsMask;
  const arrange = permute(i8x16(0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15), arrangeMask);
  const end = luma + 16 * blocks;
  do {
    const left = fourWeightedMeans<Rows>(at, stride, weight, firsts, seconds);
    const right = fourWeightedMeans<Rows>(at + 16, stride, weight, firsts, seconds);
    const eight = permute(i8x16.narrow_i16x8_u(left, right), arrange);
    v128.store64_lane(luma, eight, 0);
    v128.store64_lane(chroma, eight, 1);
    at += 32;
    luma += 8;
    chroma += 8;
  } while (luma < end);
}

/** Makes `blocks` runs of sixteen luma bytes and sixteen chroma bytes. */
function reduceBlocks<Rows, Taps, Columns>(
  at: usize,
  stride: usize,
  fraction: i32,
  blocks: i32,
  luma: usize,
  chroma: usize,
): void {
  const weight = i16x8.splat(<i16>(fraction << 3));
  const gather = gatherMask;
  const arrange = arrangeMask;
  const half = 16 * sizeof<Columns>();
  const end = luma + 16 * blocks;
  do {
    const left = permute(eightMeans<Rows, Taps, Columns>(at, stride, weight, gather), arrange);
    if (sizeof<Rows>() * sizeof<Taps>() * sizeof<Columns>() > 4) {
      // V8 issues all the loads of a turn first, and those of a whole block would not fit the registers.
      v128.store64_lane(luma, left, 0);
      v128.store64_lane(chroma, left, 1);
      at += half;
      luma += 8;
      chroma += 8;
    } else {
      const right = permute(eightMeans<Rows, Taps, Columns>(at + half, stride, weight, gather), arrange);
      v128.store(luma, lowHalves(left, right));
      v128.store(chroma, highHalves(left, right));
      at += 2 * half;
      luma += 16;
      chroma += 16;
    }
  } while (luma < end);
}

function reduceColumns<Rows, Taps>(
  columns: i32,
  at: usize,
  stride: usize,
  fraction: i32,
  blocks: i32,
  luma: usize,
  chroma: usize,
): void {
  if (columns === 1) reduceBlocks<Rows, Taps, u8>(at, stride, fraction, blocks, luma, chroma);
  else if (columns === 2) reduceBlocks<Rows, Taps, u16>(at, stride, fraction, blocks, luma, chroma);
  else if (columns === 4) reduceBlocks<Rows, Taps, u32>(at, stride, fraction, blocks, luma, chroma);
  else reduceBlocks<Rows, Taps, u64>(at, stride, fraction, blocks, luma, chroma);
}

/** A line that falls exactly on a reduced row needs no second tap, and one on a half or a quarter no multiplication. */
export function reduce<Rows>(
  columns: i32,
  at: usize,
  stride: usize,
  fraction: i32,
  blocks: i32,
  luma: usize,
  chroma: usize,
): void {
  if (blocks === 0) return;
  if (fraction === 0) reduceColumns<Rows, u8>(columns, at, stride, fraction, blocks, luma, chroma);
  else if (fraction === HALFWAY)
    reduceColumns<Rows, i16>(columns, at, stride, fraction, blocks, luma, chroma);
  else if (columns !== 2) reduceColumns<Rows, u16>(columns, at, stride, fraction, blocks, luma, chroma);
  else if (fraction === HALFWAY / 2) reduceBlocks<Rows, i32, u16>(at, stride, fraction, blocks, luma, chroma);
  else if (fraction === HALFWAY + HALFWAY / 2)
    reduceBlocks<Rows, i64, u16>(at, stride, fraction, blocks, luma, chroma);
  else halveWeightedLine<Rows>(at, stride, fraction, blocks, luma, chroma);
}
