// The sensor's side: resizes RGBA by the filter tables of ../resample.ts and, if asked, encodes it as 4:2:2.
// A table is the number of taps, then for each output its first source index and that many 16-bit weights,
// which sum to 256. The number of taps is even. A table whose axis is not resized has no taps.
import { encodeLine, packMask } from './encode';
import { highBytes, lowBytes, permute } from './lanes';
import { workspace } from './scratch';
import { meanOfTwo, vertical } from './vertical';

/** Room for the widest output line; the source line takes the rest of the working space. */
const RESIZED_LINE: usize = 64 * 1024;

/** Two rows, which is all that a ratio of up to 2 usually needs, go as in the CEU's own vertical stage. */
function blendTwoRows(rows: usize, stride: usize, lowerWeight: i32, bytes: usize, target: usize): void {
  const weight = i16x8.splat(<i16>(lowerWeight << 7));
  const end = target + bytes;
  do {
    v128.store(target, vertical<u8, u16>(rows, stride, weight));
    v128.store(target, vertical<u8, u16>(rows + 16, stride, weight), 16);
    rows += 32;
    target += 32;
  } while (target < end);
}

/** Weighs any number of rows together. The even and the odd bytes are summed apart, in 16-bit lanes that 255 x 256 just fits. */
function blendRows(rows: usize, stride: usize, weights: usize, taps: i32, bytes: usize, target: usize): void {
  for (let i: usize = 0; i < bytes; i += 32) {
    let lowLeft = i16x8.splat(128);
    let highLeft = lowLeft;
    let lowRight = lowLeft;
    let highRight = lowLeft;
    let row = rows + i;
    for (let tap = 0; tap < taps; tap++, row += stride) {
      const weight = v128.load16_splat(weights + 2 * tap);
      const left = v128.load(row);
      const right = v128.load(row, 16);
      lowLeft = i16x8.add(lowLeft, i16x8.mul(lowBytes(left), weight));
      highLeft = i16x8.add(highLeft, i16x8.mul(highBytes(left), weight));
      lowRight = i16x8.add(lowRight, i16x8.mul(lowBytes(right), weight));
      highRight = i16x8.add(highRight, i16x8.mul(highBytes(right), weight));
    }
    v128.store(target + i, v128.or(highBytes(lowLeft), i16x8.shl(highBytes(highLeft), 8)));
    v128.store(target + i, v128.or(highBytes(lowRight), i16x8.shl(highBytes(highRight), 8)), 16);
  }
}

/** Two neighbouring pixels as 16-bit lanes [R R G G B B A A], times a pair of weights: 32-bit [R G B A]. */
function weighPair(pixels: usize, weights: usize, interleave: v128): v128 {
  return i32x4.dot_i16x8_s(permute(v128.load(pixels), interleave), v128.load32_splat(weights));
}

/** One output pixel, times 256. `Pairs` is u8 where every output has two taps, which needs no loop. */
function weighTaps<Pairs>(line: usize, entry: usize, weightBytes: usize, interleave: v128): v128 {
  const pixels = line + 4 * load<i32>(entry);
  let sum = weighPair(pixels, entry + 4, interleave);
  if (sizeof<Pairs>() > 1) {
    for (let done: usize = 4; done < weightBytes; done += 4) {
      sum = i32x4.add(sum, weighPair(pixels + 2 * done, entry + 4 + done, interleave));
    }
  }
  return sum;
}

/** Makes four output pixels a turn. */
function blendColumns<Pairs>(line: usize, filter: usize, first: i32, width: i32, target: usize): void {
  // An index of -1 gives 0, in relaxed SIMD too.
  const interleave = i8x16(0, -1, 4, -1, 1, -1, 5, -1, 2, -1, 6, -1, 3, -1, 7, -1);
  const half = i16x8.splat(128);
  const weightBytes = <usize>(sizeof<Pairs>() === 1 ? 4 : 2 * load<i32>(filter));
  const size = weightBytes + 4;
  const end = target + 4 * width;
  let entry = filter + 4 + <usize>first * size;
  do {
    const left = i16x8.narrow_i32x4_u(
      weighTaps<Pairs>(line, entry, weightBytes, interleave),
      weighTaps<Pairs>(line, entry + size, weightBytes, interleave),
    );
    const right = i16x8.narrow_i32x4_u(
      weighTaps<Pairs>(line, entry + size * 2, weightBytes, interleave),
      weighTaps<Pairs>(line, entry + size * 3, weightBytes, interleave),
    );
    v128.store(
      target,
      i8x16.narrow_i16x8_u(highBytes(i16x8.add(left, half)), highBytes(i16x8.add(right, half))),
    );
    target += 16;
    entry += size * 4;
  } while (target < end);
}

/**
 * Exactly half the size both ways, as when a sensor bins: what the two blends above would give, in one pass.
 * A 32-bit lane is a pixel, so the even lanes of two vectors are averaged with the odd ones.
 */
function binTwoRows(rows: usize, stride: usize, width: i32, target: usize): void {
  const end = target + 4 * width;
  do {
    const left = meanOfTwo(rows, stride);
    const right = meanOfTwo(rows + 16, stride);
    v128.store(
      target,
      i8x16.avgr_u(i32x4.shuffle(left, right, 0, 2, 4, 6), i32x4.shuffle(left, right, 1, 3, 5, 7)),
    );
    rows += 32;
    target += 16;
  } while (target < end);
}

// What stays the same from line to line: the output columns that are made, and the source columns that they need.
let firstOutput = 0;
let outputCount = 0;
let firstInput = 0;
let inputCount = 0;
let halvesWidth = false;

function prepare(width: i32, outputWidth: i32, firstColumn: i32, endColumn: i32, columnFilter: usize): void {
  const taps = load<i32>(columnFilter);
  const size = 4 + 2 * taps;
  firstOutput = firstColumn;
  outputCount = endColumn - firstColumn;
  firstInput = taps === 0 ? firstColumn : load<i32>(columnFilter + 4 + firstColumn * size);
  const endInput = taps === 0 ? endColumn : load<i32>(columnFilter + 4 + (endColumn - 1) * size) + taps;
  inputCount = min(endInput, width) - firstInput;
  halvesWidth = width === 2 * outputWidth;
}

/** Resizes one output line, and gives where the first of its pixels is. */
function resizeLine(line: i32, source: usize, stride: i32, columnFilter: usize, rowFilter: usize): usize {
  const resized = workspace();
  const blended = resized + RESIZED_LINE;
  const skipped = 4 * firstInput;
  let pixels = source + line * stride + skipped;
  let taps = load<i32>(rowFilter);
  if (taps > 0) {
    const entry = rowFilter + 4 + line * (4 + 2 * taps);
    // Padding taps may lie below the picture, so they are not read.
    while (load<u16>(entry + 2 + 2 * taps) === 0) taps--;
    const rows = source + load<i32>(entry) * stride + skipped;
    const lowerWeight = <i32>load<u16>(entry + 6);
    if (taps === 2 && lowerWeight === 128 && halvesWidth) {
      binTwoRows(rows, stride, outputCount, resized);
      return resized;
    }
    if (taps === 2 && lowerWeight < 256) blendTwoRows(rows, stride, lowerWeight, 4 * inputCount, blended);
    else blendRows(rows, stride, entry + 4, taps, 4 * inputCount, blended);
    pixels = blended;
  }
  const columnTaps = load<i32>(columnFilter);
  if (columnTaps === 0) return pixels;
  if (columnTaps === 2) blendColumns<u8>(pixels - skipped, columnFilter, firstOutput, outputCount, resized);
  else blendColumns<u16>(pixels - skipped, columnFilter, firstOutput, outputCount, resized);
  return resized;
}

export function resample(
  first: i32,
  end: i32,
  source: usize,
  sourceStride: i32,
  target: usize,
  targetStride: i32,
  width: i32,
  outputWidth: i32,
  firstColumn: i32,
  endColumn: i32,
  columnFilter: usize,
  rowFilter: usize,
  order: i32,
): void {
  prepare(width, outputWidth, firstColumn, endColumn, columnFilter);
  const pack = packMask(order);
  const resized = workspace();
  const count = outputCount;
  for (let line = first; line < end; line++) {
    let pixels = resizeLine(line, source, sourceStride, columnFilter, rowFilter);
    const output = target + line * targetStride;
    if (order < 0) {
      memory.copy(output + 4 * firstColumn, pixels, 4 * count);
      continue;
    }
    if (count % 2 === 1) {
      // The last pixel has no partner, so it shares its chroma with a copy of itself.
      memory.copy(resized, pixels, 4 * count);
      store<u32>(resized + 4 * count, load<u32>(resized + 4 * count - 4));
      pixels = resized;
    }
    encodeLine(pixels, count, pack, output + 2 * firstColumn);
  }
}
