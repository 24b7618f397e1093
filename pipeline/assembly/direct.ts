// Both interpolations in one pass over packed pixels, for ratios up to 5:3 across. Four output pixels then lie within
// one vector of the source, so swizzles pick just the samples that are needed, already in 16-bit lanes.
// Type arguments stand for counts, as in vertical.ts.
import { lumaOffset, permute, ZERO_BYTE } from './lanes';
import { between, HALFWAY, meanOfRows, vertical } from './vertical';

/** In 1/4096 of a sample. */
export const LONGEST_DIRECT_STEP = 6826;

// A table entry makes sixteen pixels, four at a time.
const NEAR: usize = 0;
const FAR: usize = 64;
const WEIGHTS: usize = 128;
const OFFSETS: usize = 192;
const ENTRY = 208;

/** The byte swap is folded in, and so is the right edge: an index past the end names the last sample. */
export function buildDirectTable(
  table: usize,
  blocks: i32,
  step: i32,
  width: i32,
  order: i32,
  swap: i32,
): void {
  const luma = lumaOffset(order);
  const lastPair = width / 2 - 1;
  for (let group = 0; group < 4 * blocks; group++) {
    const entry = table + (group >> 2) * ENTRY;
    const firstOutput = (4 * group) ^ (swap & 4);
    const start = 4 * min(((firstOutput / 2) * step) >> 12, lastPair);
    store<i32>(entry + (group & 3) * 4, start, OFFSETS);
    for (let lane = 0; lane < 8; lane++) {
      const output = (4 * group + (lane & 3)) ^ swap;
      const isLuma = lane < 4;
      const position = (isLuma ? output : output / 2) * step;
      const last = isLuma ? width - 1 : lastPair;
      const spacing = isLuma ? 2 : 4;
      const first = (isLuma ? luma : 2 * ((output ^ order) & 1) + 1 - luma) - start;
      const slot = entry + (group & 3) * 16 + lane * 2;
      store<u16>(slot, (ZERO_BYTE << 8) | (first + spacing * min(position >> 12, last)), NEAR);
      store<u16>(slot, (ZERO_BYTE << 8) | (first + spacing * min((position >> 12) + 1, last)), FAR);
      store<i16>(slot, (position % 4096) << 3, WEIGHTS);
    }
  }
}

/** As 16-bit lanes: [Y Y Y Y U V U V]. */
function fourPixels<Rows, Taps>(
  rows: usize,
  stride: usize,
  weight: v128,
  offset: i32,
  nearMask: v128,
  farMask: v128,
  weights: v128,
): v128 {
  const at = rows + offset;
  if (sizeof<Taps>() === 1 || isSigned<Taps>()) {
    const line = vertical<Rows, Taps>(at, stride, weight);
    return between(permute(line, nearMask), permute(line, farMask), weights);
  } else {
    const upper = meanOfRows<Rows>(at, stride);
    const lower = meanOfRows<Rows>(at + sizeof<Rows>() * stride, stride);
    const near = between(permute(upper, nearMask), permute(lower, nearMask), weight);
    return between(near, between(permute(upper, farMask), permute(lower, farMask), weight), weights);
  }
}

/** `Half` picks the first eight pixels of the entry, or the second. */
function eightPixels<Rows, Taps, Half>(entry: usize, rows: usize, stride: usize, weight: v128): v128 {
  return i8x16.narrow_i16x8_u(
    fourPixels<Rows, Taps>(
      rows,
      stride,
      weight,
      load<i32>(entry, OFFSETS + 8 * (sizeof<Half>() - 1)),
      v128.load(entry, NEAR + 32 * (sizeof<Half>() - 1)),
      v128.load(entry, FAR + 32 * (sizeof<Half>() - 1)),
      v128.load(entry, WEIGHTS + 32 * (sizeof<Half>() - 1)),
    ),
    fourPixels<Rows, Taps>(
      rows,
      stride,
      weight,
      load<i32>(entry, OFFSETS + 8 * sizeof<Half>() - 4),
      v128.load(entry, NEAR + 32 * sizeof<Half>() - 16),
      v128.load(entry, FAR + 32 * sizeof<Half>() - 16),
      v128.load(entry, WEIGHTS + 32 * sizeof<Half>() - 16),
    ),
  );
}

function directBlocks<Rows, Taps>(
  entry: usize,
  blocks: i32,
  rows: usize,
  stride: usize,
  fraction: i32,
  luma: usize,
  chroma: usize,
): void {
  const weight = i16x8.splat(<i16>(fraction << 3));
  const end = luma + 16 * blocks;
  do {
    const left = eightPixels<Rows, Taps, u8>(entry, rows, stride, weight);
    // V8 issues all loads up to the next store first, and so many would not fit the registers.
    v128.store(luma, left);
    const right = eightPixels<Rows, Taps, u16>(entry, rows, stride, weight);
    v128.store(luma, i32x4.shuffle(left, right, 0, 2, 4, 6));
    v128.store(chroma, i32x4.shuffle(left, right, 1, 3, 5, 7));
    entry += ENTRY;
    luma += 16;
    chroma += 16;
  } while (luma < end);
}

/** Makes output blocks `first` up to `end`, of sixteen pixels each. */
export function scaleDirectly<Rows>(
  table: usize,
  first: i32,
  end: i32,
  rows: usize,
  stride: usize,
  fraction: i32,
  luma: usize,
  chroma: usize,
): void {
  const entry = table + first * ENTRY;
  if (end <= first) return;
  if (fraction === 0) directBlocks<Rows, u8>(entry, end - first, rows, stride, fraction, luma, chroma);
  else if (fraction === HALFWAY)
    directBlocks<Rows, i16>(entry, end - first, rows, stride, fraction, luma, chroma);
  else directBlocks<Rows, u16>(entry, end - first, rows, stride, fraction, luma, chroma);
}
