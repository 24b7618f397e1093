// The sensor's side: resizes RGBA by the filter tables of ../resample.ts and, if asked, encodes it as 4:2:2.
// A table is the number of taps, then for each output its first source index and that many 16-bit weights,
// which sum to 256. The number of taps is even. A table whose axis is not resized has no taps.
import { highBytes, lowBytes, permute, splitMask } from './lanes';
import { maskBytes, workspace } from './scratch';
import { vertical } from './vertical';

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
function blendColumns<Pairs>(line: usize, filter: usize, width: i32, target: usize): void {
  // An index of -1 gives 0, in relaxed SIMD too.
  const interleave = i8x16(0, -1, 4, -1, 1, -1, 5, -1, 2, -1, 6, -1, 3, -1, 7, -1);
  const half = i16x8.splat(128);
  const weightBytes = <usize>(sizeof<Pairs>() === 1 ? 4 : 2 * load<i32>(filter));
  const size = weightBytes + 4;
  const end = target + 4 * width;
  let entry = filter + 4;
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
function encodeLine(pixels: usize, width: i32, packMask: v128, target: usize): void {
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
    v128.store(target, permute(split, packMask));
    pixels += 32;
    target += 16;
  } while (pixels < end);
}

function packMask(order: i32): v128 {
  v128.store(maskBytes(), splitMask(order), 16);
  for (let i = 0; i < 16; i++) store<u8>(maskBytes() + load<u8>(maskBytes() + i, 16), i);
  return v128.load(maskBytes());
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
  columnFilter: usize,
  rowFilter: usize,
  order: i32,
): void {
  const pack = packMask(order);
  const rowTaps = load<i32>(rowFilter);
  const resized = workspace();
  const blended = resized + RESIZED_LINE;
  for (let line = first; line < end; line++) {
    let pixels = source + line * sourceStride;
    if (rowTaps > 0) {
      const entry = rowFilter + 4 + line * (4 + 2 * rowTaps);
      // Padding taps may lie below the picture, so they are not read.
      let taps = rowTaps;
      while (load<u16>(entry + 2 + 2 * taps) === 0) taps--;
      const rows = source + load<i32>(entry) * sourceStride;
      const lowerWeight = <i32>load<u16>(entry + 6);
      if (taps === 2 && lowerWeight < 256) blendTwoRows(rows, sourceStride, lowerWeight, 4 * width, blended);
      else blendRows(rows, sourceStride, entry + 4, taps, 4 * width, blended);
      pixels = blended;
    }
    if (load<i32>(columnFilter) > 0) {
      if (load<i32>(columnFilter) === 2) blendColumns<u8>(pixels, columnFilter, outputWidth, resized);
      else blendColumns<u16>(pixels, columnFilter, outputWidth, resized);
      pixels = resized;
    }

    const output = target + line * targetStride;
    if (order < 0) {
      memory.copy(output, pixels, 4 * outputWidth);
      continue;
    }
    if (outputWidth % 2 === 1) {
      // The last pixel has no partner, so it shares its chroma with a copy of itself.
      memory.copy(resized, pixels, 4 * outputWidth);
      store<u32>(resized + 4 * outputWidth, load<u32>(resized + 4 * outputWidth - 4));
      pixels = resized;
    }
    encodeLine(pixels, outputWidth, pack, output);
  }
}
