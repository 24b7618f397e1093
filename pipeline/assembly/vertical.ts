// The vertical stage. It treats all sixteen bytes of a vector alike, so it works on packed pixels.
//
// A type argument stands for a count, its size in bytes: u8 is 1, u16 is 2, u32 is 4 and u64 is 8. That is how
// AssemblyScript makes one copy of a loop for each count, with the choices between them compiled away.
import { highBytes, timesQ15 } from './lanes';

export const HALFWAY = 2048;

/** near + (far - near) x weight in each 16-bit lane, with the weight in Q15. */
export function between(near: v128, far: v128, weight: v128): v128 {
  return i16x8.add(near, timesQ15(i16x8.sub(far, near), weight));
}

export function meanOfTwo(at: usize, stride: usize): v128 {
  return i8x16.avgr_u(v128.load(at), v128.load(at + stride));
}

/** Averaging two averages rounds up twice. The result is 1 too high when both steps dropped a half. */
function meanOfFour(at: usize, stride: usize): v128 {
  const a = v128.load(at);
  const b = v128.load(at + stride);
  const c = v128.load(at + 2 * stride);
  const d = v128.load(at + 3 * stride);
  const upper = i8x16.avgr_u(a, b);
  const lower = i8x16.avgr_u(c, d);
  const roundedTwice = v128.and(v128.or(v128.xor(a, b), v128.xor(c, d)), v128.xor(upper, lower));
  return i8x16.sub(i8x16.avgr_u(upper, lower), v128.and(roundedTwice, i8x16.splat(1)));
}

function averageOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return i8x16.avgr_u(i8x16.avgr_u(a, b), i8x16.avgr_u(c, d));
}

function sumOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return i8x16.add(i8x16.add(a, b), i8x16.add(c, d));
}

/**
 * A tree of averages is right or 1 too high. The sum of the bytes overflows, but still has the right answer's lowest bit.
 */
function meanOfEight(at: usize, stride: usize): v128 {
  const a = v128.load(at);
  const b = v128.load(at + stride);
  const c = v128.load(at + 2 * stride);
  const d = v128.load(at + 3 * stride);
  const lower = at + 4 * stride;
  const e = v128.load(lower);
  const f = v128.load(lower + stride);
  const g = v128.load(lower + 2 * stride);
  const h = v128.load(lower + 3 * stride);
  const estimate = i8x16.avgr_u(averageOfFour(a, b, c, d), averageOfFour(e, f, g, h));
  const sum = i8x16.add(i8x16.add(sumOfFour(a, b, c, d), sumOfFour(e, f, g, h)), i8x16.splat(4));
  return i8x16.sub(estimate, v128.and(v128.xor(estimate, i16x8.shr_u(sum, 3)), i8x16.splat(1)));
}

export function meanOfRows<Rows>(at: usize, stride: usize): v128 {
  if (sizeof<Rows>() === 1) return v128.load(at);
  else if (sizeof<Rows>() === 2) return meanOfTwo(at, stride);
  else if (sizeof<Rows>() === 4) return meanOfFour(at, stride);
  else return meanOfEight(at, stride);
}

/**
 * near + (far - near) x weight for every byte, with the weight in Q15. Both results stay within 0..255, so
 * their signed steps can be added to the 16-bit lane at once.
 */
function blend(near: v128, far: v128, weight: v128): v128 {
  const high = i16x8.sub(highBytes(far), highBytes(near));
  const low = i16x8.sub(i16x8.sub(far, near), i16x8.shl(high, 8));
  const step = i16x8.add(timesQ15(low, weight), i16x8.shl(timesQ15(high, weight), 8));
  return i16x8.add(near, step);
}

/** (3 x heavy + light + 2) >> 2, which is the upward mean of `heavy` and the downward mean of both. */
function quarterWay(heavy: v128, light: v128): v128 {
  return i8x16.avgr_u(heavy, v128.not(i8x16.avgr_u(v128.not(heavy), v128.not(light))));
}

/**
 * Sixteen bytes of an output line, from one or two means of `Rows` rows each. `Taps` says how they weigh: u8 is the first
 * alone, i16 half way, i32 a quarter of the way, i64 three quarters, and u16 by `weight`.
 */
export function vertical<Rows, Taps>(at: usize, stride: usize, weight: v128): v128 {
  const near = meanOfRows<Rows>(at, stride);
  if (sizeof<Taps>() === 1) return near;
  else {
    const far = meanOfRows<Rows>(at + sizeof<Rows>() * stride, stride);
    if (sizeof<Taps>() === 4) return quarterWay(near, far);
    else if (sizeof<Taps>() === 8) return quarterWay(far, near);
    else return isSigned<Taps>() ? i8x16.avgr_u(near, far) : blend(near, far, weight);
  }
}
