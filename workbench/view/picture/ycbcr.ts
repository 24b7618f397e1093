/** From a picture back to the YCbCr that it was drawn from, two pixels at a time. */

import { DATA_PINS } from '../../../emulator/data-pins.js';
import { NEUTRAL_CHROMA, type Range, YCBCR_MATRICES } from '../../../pipeline/colour.js';
import { clamp } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';

const ONE = 65536;
const WHITE = 255;
/** Enough for the levels behind a clipped colour to settle. */
const ROUNDS = 24;
/** Each round goes this much further than it must, and so settles sooner. */
const OVERSHOOT = 1.8;
/** In levels: converters round differently, and some have coefficients of only two or three digits. */
const ROUNDING = 1.6;
/** Of the bytes that are known exactly, those that must share a bit for its pin to be dead. Rounding spoils the rest. */
const DEAD_PIN = 0.97;
/** A pair with clipped colours fits almost any levels, so it says little about the format. */
const WEIGHT_OF_CLIPPED = 0.05;
const LEAST_EXACT = 256;

export interface Ycbcr {
  /** As YUYV. */
  readonly bytes: Uint8Array;
  /** For each pair, 1 if none of its colours is clipped. */
  readonly sure: Uint8Array;
  /** The share of pairs that give the picture's colours again. */
  readonly fit: number;
  /** The mean error of those pairs, in levels. */
  readonly error: number;
  /** The share of pairs with a clipped colour, whose levels are estimates. */
  readonly clipped: number;
}

/** Rounding hides that a bit never changes, so where the sure bytes show it, it is put back in all. */
function restoreDeadPins(bytes: Uint8Array, counts: Uint32Array): void {
  const total = counts.reduce((sum, count) => sum + count, 0);
  let [dead, levels] = [0, 0];
  for (let pin = 0; pin < DATA_PINS && total >= LEAST_EXACT; pin++) {
    const high = counts.reduce((sum, count, value) => sum + count * ((value >> pin) & 1), 0) / total;
    if (Math.max(high, 1 - high) >= DEAD_PIN) dead |= 1 << pin;
    if (high >= DEAD_PIN) levels |= 1 << pin;
  }
  if (dead === 0) return;
  const possible = [...counts.keys()].filter((value) => (value & dead) === levels);
  const nearest = Uint8Array.from(counts.keys(), (value) =>
    possible.reduce((best, other) => (Math.abs(other - value) < Math.abs(best - value) ? other : best)),
  );
  const isFar = (value: number): boolean => Math.abs((nearest[value] ?? 0) - value) > 1;
  // A few sure bytes that are far from any such level show that the pin does change, if seldom.
  if (counts.some((count, value) => count > 0 && isFar(value))) return;
  for (const [at, byte] of bytes.entries()) bytes[at] = nearest[byte] as number;
}

/** A last pixel without a partner is left out. */
export function toYcbcr({ width, height, data }: Picture, range: Range): Ycbcr {
  const [black, ...scaled] = YCBCR_MATRICES[range];
  const [gain = 0, red = 0, greenPerBlue = 0, greenPerRed = 0, blue = 0] = scaled.map(
    (factor) => factor / ONE,
  );
  const [redShare, blueShare] = [greenPerRed / red, greenPerBlue / blue];
  const lumaOf = (r: number, g: number, b: number): number =>
    (g + redShare * r + blueShare * b) / (1 + redShare + blueShare);
  const pairs = width >> 1;
  const bytes = new Uint8Array(4 * pairs * height);
  const sure = new Uint8Array(pairs * height);
  const exact = new Uint32Array(2 ** DATA_PINS);
  const [wanted, drawn, levels] = [new Float64Array(6), new Float64Array(6), new Float64Array(4)];
  const level = (index: number): number => levels[index] as number;
  const want = (index: number): number => wanted[index] as number;
  const draw = (): void => {
    const [u, v] = [level(1) - NEUTRAL_CHROMA, level(3) - NEUTRAL_CHROMA];
    for (let pixel = 0; pixel < 2; pixel++) {
      const luma = gain * (level(2 * pixel) - black);
      drawn[3 * pixel] = luma + red * v;
      drawn[3 * pixel + 1] = luma - greenPerBlue * u - greenPerRed * v;
      drawn[3 * pixel + 2] = luma + blue * u;
    }
  };
  const solve = (): void => {
    const [first, second] = [lumaOf(want(0), want(1), want(2)), lumaOf(want(3), want(4), want(5))];
    levels[0] = clamp(black + first / gain, 0, WHITE);
    levels[1] = clamp(NEUTRAL_CHROMA + (want(2) + want(5) - first - second) / (2 * blue), 0, WHITE);
    levels[2] = clamp(black + second / gain, 0, WHITE);
    levels[3] = clamp(NEUTRAL_CHROMA + (want(0) + want(3) - first - second) / (2 * red), 0, WHITE);
  };
  let [clipped, judged, fitting, errors] = [0, 0, 0, 0];
  for (let pair = 0; pair < pairs * height; pair++) {
    const at = 4 * (Math.floor(pair / pairs) * width + 2 * (pair % pairs));
    const seen = (index: number): number => data[at + index + Number(index > 2)] as number;
    let isClipped = false;
    for (let index = 0; index < 6; index++) {
      wanted[index] = seen(index);
      isClipped ||= seen(index) === 0 || seen(index) === WHITE;
    }
    solve();
    // A clipped component may lie anywhere beyond its limit.
    for (let round = 0; isClipped && round < ROUNDS; round++) {
      draw();
      for (let index = 0; index < 6; index++) {
        const beyond = want(index) + OVERSHOOT * ((drawn[index] as number) - want(index));
        if (seen(index) === 0) wanted[index] = Math.min(0, beyond);
        else if (seen(index) === WHITE) wanted[index] = Math.max(WHITE, beyond);
      }
      solve();
    }
    for (let index = 0; index < 4; index++)
      levels[index] = bytes[4 * pair + index] = Math.round(level(index));
    clipped += Number(isClipped);
    draw();
    let error = 0;
    for (let index = 0; index < 6; index++)
      error = Math.max(error, Math.abs(clamp(drawn[index] as number, 0, WHITE) - seen(index)));
    sure[pair] = Number(!isClipped);
    // An estimate may not have settled, so it counts only if it fits.
    if (isClipped && error > ROUNDING) continue;
    const weight = isClipped ? WEIGHT_OF_CLIPPED : 1;
    [judged, fitting, errors] = [
      judged + weight,
      fitting + weight * Number(error <= ROUNDING),
      errors + weight * error,
    ];
    for (let index = 0; index < 4 && !isClipped; index++) (exact[level(index)] as number)++;
  }
  restoreDeadPins(bytes, exact);
  return {
    bytes,
    sure,
    fit: fitting / Math.max(judged, 1),
    error: errors / Math.max(judged, 1),
    clipped: clipped / (pairs * height),
  };
}
