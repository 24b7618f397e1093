// Means of many rows are made a line at a time, and kept: neighbouring output lines often share one.
import { scratchLine } from './scratch';
import { meanOfRows } from './vertical';

let latest = -1;

export function forgetRowMeans(): void {
  latest = -1;
}

function averageRows<Rows>(rows: usize, stride: usize, bytes: i32, target: usize): void {
  const end = target + bytes;
  do {
    v128.store(target, meanOfRows<Rows>(rows, stride));
    rows += 16;
    target += 16;
  } while (target < end);
}

/**
 * Gives where mean number `index` is, which is that of `count` (4 or 8) rows. Means are asked for in rising order, and
 * the last two stay in the scratch lines `slot` and `slot + 1`.
 */
export function rowMean(index: i32, count: i32, rows: usize, stride: usize, bytes: i32, slot: i32): usize {
  const target = scratchLine(slot + (index % 2));
  if (index <= latest) return target;
  latest = index;
  if (count === 4) averageRows<u32>(rows, stride, bytes, target);
  else averageRows<u64>(rows, stride, bytes, target);
  return target;
}
