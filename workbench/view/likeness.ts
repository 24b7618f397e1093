/** Whether a buffer holds a picture at all. In one, a byte is like its neighbours, and a line is like the next. */
import { createFinding, type Finding } from '../../base/finding.js';
import { NEUTRAL_CHROMA } from '../../pipeline/colour.js';
import { stoppedBeforePicture } from './extent.js';
import { type BufferSurvey, scattered, scatteredAcross } from './survey.js';
import { percent } from './words.js';

const PATCHES = 96;
/** Pairs of bytes. */
const PATCH = 32;
/** Shares of the difference between bytes far apart: those between neighbours in a picture, and in a smooth patch. */
const [MOST_UNLIKE, SMOOTH] = [0.72, 0.5];
/** Even the busiest picture has this share of smooth patches. */
const LEAST_SMOOTH = 0.1;
/** Bytes far apart that differ by fewer levels than this are one level with noise. */
const FLAT = 9;
/** The difference from the line below, as a share of that from other parts of that line. Above it, lines are unrelated. */
const UNRELATED_LINES = 0.8;
/** In levels from neutral: where the mean of a scene's chroma lies. */
const CHROMA_RANGE = 36;
const LINE_SAMPLES = 4096;

interface Likeness {
  /** How unlike neighbours are, against bytes far apart. */
  readonly ratio: number;
  /** The share of patches that are smooth, and not merely blank. */
  readonly smooth: number;
  /** The difference between bytes far apart. */
  readonly far: number;
}

/** In whichever direction, and whichever byte of a pair, does best. */
function likeness(
  { bytes, filled, live }: BufferSurvey,
  stride: number | undefined,
  sent: Uint8Array,
): Likeness {
  const between = (a: number, b: number): number => {
    const difference = Math.abs((sent[bytes[a] ?? 0] ?? 0) - (sent[bytes[b] ?? 0] ?? 0));
    // Levels wrap round if the data lies too high, which leaves D0 dead.
    return live % 2 === 0 ? Math.min(difference, 256 - difference) : difference;
  };
  const lags = [1, 2, 4, ...(stride ? [stride] : [])];
  const places = Math.max(1, Math.floor((filled - (stride ?? 0)) / 4) - PATCH);
  const patches = Array.from({ length: PATCHES }, (_, index) => 4 * scattered(index, places) + (index % 2));
  const differenceIn = (start: number, lag: number): number => {
    let levels = 0;
    for (let at = start; at < start + 2 * PATCH; at += 2) levels += between(at, at + lag);
    return levels / PATCH;
  };
  const mean = (levels: readonly number[]): number =>
    levels.reduce((sum, one) => sum + one, 0) / levels.length;
  const lanes = [0, 1].map((lane) => {
    const own = patches.filter((start) => start % 2 === lane);
    const far = mean(
      own.map((start) => differenceIn(start, 4 * scatteredAcross(start, places) + lane - start)),
    );
    const near = own.map((start) => Math.min(...lags.map((lag) => differenceIn(start, lag))));
    const smooth = near.filter((levels) => levels > 0 && levels < SMOOTH * far).length / near.length;
    return { ratio: far === 0 ? 1 : mean(near) / far, smooth, far };
  });
  const of = (key: keyof Likeness): number[] => lanes.map((lane) => lane[key]);
  return { ratio: Math.min(...of('ratio')), smooth: Math.max(...of('smooth')), far: Math.max(...of('far')) };
}

/** Undefined for what looks like a picture. `sent` undoes the wiring. */
export function judgeLikeness(
  survey: BufferSurvey,
  stride: number | undefined,
  sent: Uint8Array,
): Finding | undefined {
  const { ratio, smooth, far } = likeness(survey, stride, sent);
  if (ratio < MOST_UNLIKE || (smooth > LEAST_SMOOTH && far >= FLAT)) return undefined;
  const stopped = stoppedBeforePicture(survey);
  if (stopped) return stopped;
  if (far < FLAT) {
    const message =
      'The buffer holds one level with a little noise, as from a covered lens or a blank wall. That says nothing of its format: capture a scene with edges in it.';
    return createFinding('no-picture', message, { severity: 'note' });
  }
  const message = `No reading looks like a picture: neighbouring bytes differ by ${percent(Math.min(1, ratio))} as much as bytes far apart. This may be memory that was never written, the wrong address, the middle of a JPEG, or data sampled on the wrong clock edge. Have the sensor send its colour bars, and capture again.`;
  return createFinding('no-picture', message);
}

/** The difference from the line below, as a share of that from elsewhere in it. Undefined for a lane with nothing to show. */
function lineUnlikeness(
  { bytes, filled }: BufferSurvey,
  stride: number,
  lane: number,
  sent: Uint8Array,
): number | undefined {
  const level = (at: number): number => sent[bytes[at] ?? 0] ?? 0;
  let [below, elsewhere, mean] = [0, 0, 0];
  for (let index = 0; index < LINE_SAMPLES; index++) {
    const at = 2 * scattered(index, (filled - 2 * stride) >> 1) + lane;
    const aside = 4 * (scatteredAcross(index, stride >> 2) - (stride >> 3));
    below += Math.abs(level(at) - level(at + stride)) / LINE_SAMPLES;
    elsewhere += Math.abs(level(at) - level(at + stride + aside)) / LINE_SAMPLES;
    mean += level(at) / LINE_SAMPLES;
  }
  if (elsewhere >= FLAT) return below / elsewhere;
  // Chroma is flat by nature. Any other flat lane is a dull picture, whose other lane may be all noise.
  return Math.abs(mean - NEUTRAL_CHROMA) < CHROMA_RANGE ? undefined : 0;
}

/** For a buffer whose neighbouring bytes are alike, though no length of line stands out. */
export function judgeLines(
  survey: BufferSurvey,
  strides: readonly number[],
  sent: Uint8Array,
): Finding | undefined {
  // In a mosaic it is the line after next that is alike.
  const shares = strides
    .flatMap((stride) => [stride, 2 * stride])
    .filter((stride) => 4 * stride < survey.filled)
    .flatMap((stride) => [0, 1].flatMap((lane) => lineUnlikeness(survey, stride, lane, sent) ?? []));
  if (shares.length === 0 || Math.min(...shares) < UNRELATED_LINES) return undefined;
  return (
    stoppedBeforePicture(survey) ??
    createFinding(
      'no-picture',
      "No line resembles the next, at any length of line: there is no picture. The bytes were not taken in step with the sensor. Check that the sensor's PCLK, and no other clock, is on VIO_CLK, and that HSYNC is on VIO_HD. Then have the sensor send its colour bars, and capture again.",
    )
  );
}
