/**
 * Finds the length of a line from the bytes alone. An edge that crosses one line crosses the next at the same place,
 * so the length is the distance at which the buffer's sharpest edges are met again.
 */
import { BITS, bitsBetween, scattered } from './survey.js';

export const SHORTEST_LINE = 16;
const LONGEST_LINE = 16384;
const FEWEST_LINES = 6;
/** A frame is taken to be at most this many times as wide, in bytes, as it is high. */
const WIDEST_SHAPE = 16;
const TALLEST_SHAPE = 8;
/** Nor are lines taken to be more than this many times shorter than the user says. */
const MOST_SHRINKAGE = 4.2;
const EDGES = 1024;
/** Every distance is tried on a few edges, and the best distances on all. */
const COARSE_EDGES = 80;
const SEAMS = 96;
/** In bits. */
const PLAIN_SEAM = 0.6;
const FINALISTS = 8;
/** The same component of the next pixels, in every format. */
const REACH = 4;

/** Shares of the gap between the best distance and an arbitrary one. */
const MARGIN = { expected: 0.06, usual: 0.03, fraction: 0.2, seam: 0.4, multiple: 0.7 };
/** Below this share of an arbitrary distance's cost, no distance stands out. */
const LEAST_DIP = 0.07;

/** Of an arbitrary distance's cost. A shorter line that matches no better does not overrule the user's. */
const CLOSE_MATCH = 0.35;
/** Of the picture, in a packed buffer and in the luma plane of 4:2:0 and of 4:2:2. */
const MIDDLES = [1 / 2, 1 / 3, 1 / 4];
/** Of an arbitrary distance's cost. A stride that costs more is not borne out by the data. */
const POOR_MATCH = 0.66;
/** Of the buffer, to each side of one of those middles. */
const HALF_BAND = 0.07;
/** In levels: added to each byte's jump, so that an edge in one byte of a pair still counts. */
const JUMP_FLOOR = 4;
/** Multiples of the best distance that are near no line's length. */
const ARBITRARY_SHARES = [0.29, 0.43, 0.57, 0.71, 1.37];
/** The best distance may span up to this many lines. */
const MOST_LINES_SPANNED = 16;
/** A distance this many times as long as another spans more lines. */
const LONGER = 1.5;
/** Lines may be this many times as long as the user says, whatever shape that gives. */
const MOST_GROWTH = 1.1;

/** How many frames a buffer may hold, and the fewest lines that one has. */
const [FRAME_COUNTS, SHORTEST_FRAME] = [[2, 3, 4, 5, 6, 8, 9, 16], 24];
/** Distances that are no frame: a few lines less than one, and a share of one. */
const NO_FRAME = { linesLess: 7, share: 0.61 };
/** The next frame costs at most these shares of the next line, and of a distance that is no frame. */
const NEXT_FRAME = { ofLine: 1.1, ofElsewhere: 0.75 };

function sharpestEdges(bytes: Uint8Array): number[] {
  const span = Math.max(SHORTEST_LINE, Math.floor(bytes.length / EDGES));
  const edges: number[] = [];
  for (let start = REACH; start + span + REACH < bytes.length; start += span) {
    let [best, sharpest, previous] = [0, 0, 0];
    for (let at = start; at < start + span; at++) {
      const jump = Math.abs((bytes[at] as number) - (bytes[at - REACH] as number));
      // Both bytes of a pixel count, since the low byte of RGB565 jumps at the least change.
      const sharpness = (jump + JUMP_FLOOR) * (previous + JUMP_FLOOR);
      if (sharpness > sharpest) {
        best = at - 1;
        sharpest = sharpness;
      }
      previous = jump;
    }
    if (sharpest > JUMP_FLOOR ** 2 && best >= REACH) edges.push(best);
  }
  return edges;
}

function coarseCosts(bytes: Uint8Array, edges: readonly number[], longest: number): Float32Array {
  const costs = new Float32Array(longest + 1);
  for (let index = 0; index < Math.min(COARSE_EDGES, edges.length); index++) {
    const edge = edges[scattered(index, edges.length)] ?? 0;
    for (const at of [edge - REACH, edge - REACH + 1, edge, edge + 1]) {
      const byte = bytes[at] as number;
      for (let lag = SHORTEST_LINE; lag <= longest; lag++)
        (costs[lag] as number) += BITS[Math.abs(byte - (bytes[at + lag] as number))] as number;
    }
  }
  return costs;
}

/** The mean difference between the bytes at the edges and those `lag` further on. */
function costAt(bytes: Uint8Array, edges: readonly number[], lag: number): number {
  let [sum, count] = [0, 0];
  for (const edge of edges) {
    if (edge + lag + REACH > bytes.length) break;
    for (let at = edge - REACH; at < edge + REACH; at++)
      sum += Math.abs((bytes[at] as number) - (bytes[at + lag] as number));
    count += 2 * REACH;
  }
  return count > 0 ? sum / count : Number.POSITIVE_INFINITY;
}

/** The lags with the lowest costs, of those that no neighbour beats. */
function deepestDips(costs: Float32Array, shortest: number): number[] {
  const dips: number[] = [];
  for (let lag = shortest; lag < costs.length; lag++) {
    const beats = (other: number): boolean =>
      other >= SHORTEST_LINE && (costs[other] ?? Number.POSITIVE_INFINITY) < (costs[lag] ?? 0);
    if (![1, 2, 4].some((step) => beats(lag - step) || beats(lag + step))) dips.push(lag);
  }
  return dips.sort((a, b) => (costs[a] ?? 0) - (costs[b] ?? 0)).slice(0, FINALISTS);
}

const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;

export interface LineSpacing {
  /** From the start of one line to the start of the next, in bytes. */
  readonly stride: number;
  /** The data bears it out. If not, it is what the user or the buffer's length says. */
  readonly isEvident: boolean;
  /** How unlike bytes are at a distance, in levels. */
  costAt(lag: number): number;
  /** The lines after which the picture begins again, if the buffer holds several frames. */
  readonly period: number | undefined;
}

/** The stride at whose multiples the bytes jump far more than at the others', as the right edge of a picture gives way to the left. */
function plainestSeam(bytes: Uint8Array, strides: readonly number[]): number | undefined {
  const seams = strides.map((stride) => {
    let jump = 0;
    for (let index = 0; index < SEAMS; index++) {
      const start = stride * (1 + scattered(index, Math.floor(bytes.length / stride) - 1));
      for (let at = start; at < start + REACH; at++) jump += bitsBetween(bytes[at], bytes[at - REACH]);
    }
    return { stride, bits: jump / SEAMS / REACH };
  });
  const [first, second] = seams.sort((a, b) => b.bits - a.bits);
  return first && second && first.bits > second.bits + PLAIN_SEAM ? first.stride : undefined;
}

function periodOf(cost: (lag: number) => number, stride: number, lines: number): number | undefined {
  const periods = FRAME_COUNTS.map((frames) => Math.round(lines / frames)).filter(
    (rows) => rows >= SHORTEST_FRAME,
  );
  return periods.findLast((rows) => {
    const elsewhere = Math.min(
      cost((rows - NO_FRAME.linesLess) * stride),
      cost(Math.round(NO_FRAME.share * rows) * stride),
    );
    return (
      elsewhere > 0 &&
      cost(rows * stride) <= Math.min(NEXT_FRAME.ofLine * cost(stride), NEXT_FRAME.ofElsewhere * elsewhere)
    );
  });
}

/** The strides that the user's words allow, and those that the buffer's length suggests. */
export interface StrideHints {
  readonly expected: readonly number[];
  readonly usual: readonly number[];
}

interface Match extends LineSpacing {
  /** The cost of the stride, as a share of that of an arbitrary distance. */
  readonly quality: number;
}

function bestMatch(
  bytes: Uint8Array,
  least: number,
  most: number,
  { expected, usual }: StrideHints,
  startsWithLine: boolean,
): Match | undefined {
  const edges = sharpestEdges(bytes);
  const few = edges.filter((_, index) => index % 4 === 0);
  const longest = Math.floor(Math.min(most, bytes.length / FEWEST_LINES));
  const early = edges.filter((edge) => edge + longest + REACH < bytes.length);
  if (longest < least || early.length === 0) return undefined;
  const known = new Map<number, number>();
  const quickCost = (lag: number): number => costAt(bytes, few, lag);
  const cost = (lag: number): number =>
    known.get(lag) ?? (known.set(lag, costAt(bytes, edges, lag)).get(lag) as number);
  const possible = (lags: readonly number[]): number[] =>
    lags.filter((lag) => Number.isInteger(lag) && lag >= least && lag <= bytes.length / 3);
  const cheapest = (lags: readonly number[]): number | undefined =>
    possible(lags).sort((a, b) => cost(a) - cost(b) || a - b)[0];

  const rough =
    cheapest([...deepestDips(coarseCosts(bytes, early, longest), least), ...expected, ...usual]) ?? longest;
  const best = cheapest([0, -4, -2, -1, 1, 2, 4].map((step) => rough + step)) ?? rough;
  const arbitrary = median(
    ARBITRARY_SHARES.map((share) => quickCost(REACH * Math.round((share * best) / REACH))),
  );
  const gap = arbitrary - cost(best);
  if (gap <= LEAST_DIP * arbitrary) return undefined;

  const within = (lags: readonly number[], of: number, margin: number): number[] =>
    possible(lags).filter((lag) => cost(lag) <= cost(of) + margin * gap);
  // In bars, and in a mosaic, the line after next is as like as the next.
  const parts = Array.from(
    { length: MOST_LINES_SPANNED - 1 },
    (_, index) => best / (MOST_LINES_SPANNED - index),
  );
  const shortest = within(parts, best, MARGIN.fraction)[0] ?? best;
  const isNear = (lag: number): boolean =>
    lag < LONGER * shortest || cost(shortest) > CLOSE_MATCH * arbitrary;
  const divides = (lag: number): boolean =>
    shortest > LONGER * lag && Math.abs(shortest - lag * Math.round(shortest / lag)) <= REACH;
  // Slanting detail can favour a distance that is a pixel or two out. Only the right one keeps to the lines' ends.
  const close = within(
    [-8, -4, -2, -1, 0, 1, 2, 4, 8].map((step) => shortest + step),
    shortest,
    MARGIN.seam,
  );
  const stride =
    (startsWithLine ? plainestSeam(bytes, close) : undefined) ??
    cheapest(within(expected.filter(isNear), shortest, MARGIN.expected)) ??
    cheapest(within(expected.filter(divides), shortest, MARGIN.multiple)) ??
    cheapest(within(usual.filter(isNear), shortest, MARGIN.usual)) ??
    shortest;
  const quality = cost(best) / arbitrary;
  return {
    stride,
    costAt: cost,
    period: periodOf(quickCost, stride, bytes.length / stride),
    quality,
    isEvident: quality <= POOR_MATCH,
  };
}

/** `bytes` end where the blank rest of a buffer of `length` bytes begins. Undefined if no distance stands out. */
export function findLines(bytes: Uint8Array, length: number, hints: StrideHints): LineSpacing | undefined {
  const { expected, usual } = hints;
  const least = Math.ceil(
    Math.max(
      SHORTEST_LINE,
      expected.length > 0 ? Math.min(...expected) / MOST_SHRINKAGE : Math.sqrt(bytes.length / TALLEST_SHAPE),
    ),
  );
  const most = Math.min(
    LONGEST_LINE,
    Math.max(Math.sqrt(WIDEST_SHAPE * length), ...expected.map((stride) => MOST_GROWTH * stride)),
  );
  const whole = bestMatch(bytes, least, most, hints, true);
  if (whole?.isEvident) return whole;
  // Fine rings and gratings meet themselves again at odd distances, though never closely. The middle may be calmer.
  const [middle] = MIDDLES.flatMap((centre) => {
    const band = bytes.subarray(
      Math.floor((centre - HALF_BAND) * bytes.length),
      Math.floor((centre + HALF_BAND) * bytes.length),
    );
    return bestMatch(band, least, most, hints, false) ?? [];
  }).sort((a, b) => a.quality - b.quality);
  if (middle?.isEvident) return { ...middle, period: undefined };
  return expected.length > 0 || (whole && usual.length > 0 && !usual.includes(whole.stride))
    ? undefined
    : whole;
}
