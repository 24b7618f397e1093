import { permute, storeTail, swapMask } from './lanes';
import { scratchLine } from './scratch';

/** One swizzle swaps two groups of eight bytes. */
function copyLine(source: usize, target: usize, count: i32, swap: i32): void {
  const mask = swapMask(swap);
  const end = source + count;
  for (; source + 64 <= end; source += 64, target += 64) {
    v128.store(target, permute(v128.load(source), mask));
    v128.store(target, permute(v128.load(source, 16), mask), 16);
    v128.store(target, permute(v128.load(source, 32), mask), 32);
    v128.store(target, permute(v128.load(source, 48), mask), 48);
  }
  for (; source + 16 <= end; source += 16, target += 16) {
    v128.store(target, permute(v128.load(source), mask));
  }
  v128.store(scratchLine(0), permute(v128.load(source), mask));
  storeTail(target, scratchLine(0), <i32>(end - source), swap);
}

export function fetch(
  first: i32,
  end: i32,
  source: usize,
  sourceStride: i32,
  target: usize,
  targetStride: i32,
  lineBytes: i32,
  swap: i32,
): void {
  if (sourceStride === lineBytes && targetStride === lineBytes && lineBytes % 8 === 0) {
    // Without gaps the lines are one long one.
    copyLine(source + first * lineBytes, target + first * lineBytes, (end - first) * lineBytes, swap);
    return;
  }
  for (let line = first; line < end; line++) {
    copyLine(source + line * sourceStride, target + line * targetStride, lineBytes, swap);
  }
}
