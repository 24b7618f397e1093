// The horizontal interpolation. After the reduction the step is below two samples, so eight neighbouring
// outputs lie within sixteen bytes: one load, one swizzle into (near, far) pairs, one Q15 multiply.
import { highBytes, lowBytes, permute } from './lanes';
import { between } from './vertical';

// A table entry makes sixteen output bytes, in two halves of eight.
const MASKS: usize = 0;
const WEIGHTS: usize = 32;
const OFFSETS: usize = 64;
const ENTRY = 80;

/**
 * `step` is the distance between outputs in 1/4096 of a sample. A sample is `components` bytes: 1 for luma,
 * 2 for interleaved chroma. The byte swap is folded in, since it only reorders the eight lanes of a half.
 */
export function buildTable(table: usize, blocks: i32, step: i32, components: i32, swap: i32): void {
  for (let half = 0; half < 2 * blocks; half++) {
    const entry = table + (half >> 1) * ENTRY;
    const start = ((((half * 8) / components) * step) >> 12) * components;
    store<i32>(entry + (half & 1) * 4, start, OFFSETS);
    for (let lane = 0; lane < 8; lane++) {
      const output = half * 8 + (lane ^ swap);
      const position = (output / components) * step;
      const near = (position >> 12) * components + (output % components) - start;
      const slot = entry + (half & 1) * 16 + lane * 2;
      store<u8>(slot, near, MASKS);
      store<u8>(slot, near + components, MASKS + 1);
      store<i16>(slot, (position % 4096) << 3, WEIGHTS);
    }
  }
}

function eightOutputs(samples: v128, mask: v128, weights: v128): v128 {
  const pairs = permute(samples, mask);
  return between(lowBytes(pairs), highBytes(pairs), weights);
}

/** Makes output blocks `first` up to `end`, sixteen bytes each, starting at `target`. */
export function interpolate(table: usize, samples: usize, first: i32, end: i32, target: usize): void {
  const last = table + end * ENTRY;
  let entry = table + first * ENTRY;
  if (entry >= last) return;
  do {
    const left = v128.load(samples + load<i32>(entry, OFFSETS));
    const right = v128.load(samples + load<i32>(entry, OFFSETS + 4));
    const outputs = i8x16.narrow_i16x8_u(
      eightOutputs(left, v128.load(entry, MASKS), v128.load(entry, WEIGHTS)),
      eightOutputs(right, v128.load(entry, MASKS + 16), v128.load(entry, WEIGHTS + 16)),
    );
    v128.store(target, outputs);
    entry += ENTRY;
    target += 16;
  } while (entry < last);
}
