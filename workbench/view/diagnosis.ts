/** From the bytes of a frame to the likeliest way to read them, and to what went wrong on their way into memory. */

import type { Finding } from '../../base/finding.js';
import { causeFirst } from '../../base/finding.js';
import { lineBytes } from '../../pipeline/formats.js';
import type { Dump } from '../../readers/buffers/dump.js';
import { chromaOrderRemarks } from './chroma-order.js';
import { judgeCompleteness, judgeEmptiness, judgeSize } from './extent.js';
import { type Guess, rankReadings } from './guess.js';
import { expectedStrides, type StatedLayout, usedBytes, usualStrides } from './layouts.js';
import { judgeLikeness, judgeLines } from './likeness.js';
import { findLines, type LineSpacing, SHORTEST_LINE } from './line-length.js';
import { judgePins } from './pins.js';
import { type BufferReading, undoing } from './reading.js';
import { findingFor, remediesFor } from './remedies.js';
import { judgePattern, judgeRepeats } from './repeats.js';
import { hasPairs, isBorneOut, type Realignment, realignments } from './slips.js';
import { concealed, findStaleLines } from './stale-lines.js';
import { type BufferSurvey, bitsBetween, scattered, survey } from './survey.js';
import { describeLayout, percent } from './words.js';

export interface BufferDiagnosis {
  /** The likeliest first. There are none if nothing looks like a picture. */
  readonly guesses: readonly Guess[];
  /** The likeliest, with what can be undone of the pins' faults. */
  readonly reading: BufferReading | undefined;
  /** With lost and stale bytes filled in from the line above. */
  readonly repaired: Uint8Array;
  /** The cause comes first. */
  readonly findings: readonly Finding[];
  readonly remarks: readonly string[];
}

const WIRING_SAMPLES = 2048;
/** Reversed bits must make neighbours this much more alike, as a share of what they differ by as they are. */
const REVERSED_ROUGHNESS = 0.9;
/** In bytes. A longer row of text may be a line of the picture. */
const WIDEST_PRINT = 64;

/** Lines are found by levels, so reversed bits are put back first if that makes neighbours much more alike. */
function likelyWiring({ bytes, filled }: BufferSurvey): Uint8Array {
  const [straight, reversed] = [undoing(undefined), undoing({ kind: 'bus-reversed' })];
  const roughness = (sent: Uint8Array): number => {
    let [near, far] = [1, 1];
    for (let index = 0; index < WIRING_SAMPLES; index++) {
      const at = scattered(index, filled - 4);
      const byte = sent[bytes[at] ?? 0];
      near += bitsBetween(byte, sent[bytes[at + 4] ?? 0]);
      far += bitsBetween(byte, sent[bytes[4 * scattered(7 * index, (filled >> 2) - 1) + (at % 4)] ?? 0]);
    }
    return near / far;
  };
  return roughness(reversed) < REVERSED_ROUGHNESS * roughness(straight) ? reversed : straight;
}

/** A stride that is given is kept. Where no distance stands out, the user's words or the buffer's length decide. */
function linesOf(
  found: BufferSurvey,
  sent: Uint8Array,
  stated: StatedLayout,
  rowBytes: number | undefined,
): LineSpacing[] {
  const assumed = (stride: number): LineSpacing => ({
    stride,
    period: undefined,
    isEvident: false,
    costAt: () => 0,
  });
  if (stated.stride !== undefined) return [assumed(stated.stride)];
  const expected = expectedStrides(stated);
  const usual = [
    ...usualStrides(found.bytes.length, stated),
    ...(rowBytes && rowBytes > WIDEST_PRINT ? [rowBytes] : []),
  ];
  const bytes = sent[1] === 1 ? found.bytes : found.bytes.map((byte) => sent[byte] as number);
  const lines = findLines(bytes.subarray(0, found.filled), bytes.length, { expected, usual });
  return lines ? [lines] : (expected.length > 0 ? expected : usual).map(assumed);
}

function sizeEvidence(
  { stride }: BufferReading,
  used: number,
  lines: LineSpacing,
  stated: StatedLayout,
): string {
  if (used < stride) return `the last ${stride - used} of each line's ${stride} bytes are blank`;
  const expected =
    expectedStrides(stated).toSorted((a, b) => Math.abs(a - stride) - Math.abs(b - stride))[0] ?? 0;
  const [near, far] = [stride, expected].map((lag) => lines.costAt(lag).toFixed(1));
  if (near === far) return `a line takes ${stride} bytes`;
  return `at edges, bytes differ by ${near} levels from those ${stride} further on, and by ${far} from those ${expected} further on`;
}

/** How much better the best reading explains the buffer than the best of those for which `holds`. */
function gainOver(guesses: readonly Guess[], holds: (guess: Guess) => boolean): number | undefined {
  const rival = guesses.find(holds);
  return rival && 1 - (guesses[0]?.score ?? 0) / rival.score;
}

interface Ranking {
  readonly lines: LineSpacing;
  /** The bytes of a line before a blank margin. */
  readonly used: number;
  readonly guesses: readonly Guess[];
}

const scoreOf = ({ guesses }: Ranking): number => guesses[0]?.score ?? Number.MAX_VALUE;

function rankingOf(found: BufferSurvey, lines: LineSpacing, stated: StatedLayout): Ranking {
  const used = usedBytes(found, lines.stride);
  return { lines, used, guesses: rankReadings(found, lines, used, stated) };
}

/** As a share of the score: where the pixels leave it open, the fewer lines are the ones that slipped. */
const COST_OF_MOVING = 0.02;
/** Shares of the stored buffer's score. A score is sampled, so a few lines put right may not show in it. */
const NO_WORSE = 1.05;
/** A line that is moved by a byte and read with another swap is nearly the line that it was, so that needs a gain. */
const CLEARLY_BETTER = 0.97;

/** The buffer with its slipped lines put back, if it has any. */
function realigned(
  found: BufferSurvey,
  asStored: Ranking,
  stated: StatedLayout,
): (Realignment & { ranking: Ranking }) | undefined {
  const { lines, guesses } = asStored;
  const format = stated.format ?? guesses[0]?.format;
  // With the pins out of order, levels say little of how well two lines match.
  if (guesses[0]?.wiring?.kind === 'bus-reversed') return undefined;
  const isMosaic = format?.planar === false && format.encoding.kind === 'bayer';
  if (!format || isMosaic || (stated.format && lineBytes(format, 1) !== 2) || !hasPairs(found))
    return undefined;
  // If every line loses a byte, they seem to be that much shorter.
  const [expected = lines.stride] = expectedStrides(stated).filter(
    (one) => lines.stride % 2 === 1 && Math.abs(one - lines.stride) === 1,
  );
  const hasChroma = format.planar || format.encoding.kind !== 'rgb';
  const costOf = ({ ranking, moved }: Realignment & { ranking: Ranking }): number =>
    scoreOf(ranking) * (1 + COST_OF_MOVING * moved);

  const suitsWhole = ({ ranking }: { ranking: Ranking }): boolean =>
    scoreOf(ranking) <
    scoreOf(asStored) * (ranking.guesses[0]?.swap === guesses[0]?.swap ? NO_WORSE : CLEARLY_BETTER);
  return realignments(found, expected, hasChroma)
    .map((way) => ({ ...way, ranking: rankingOf(survey(way.bytes), { ...lines, stride: expected }, stated) }))
    .filter(suitsWhole)
    .sort((a, b) => costOf(a) - costOf(b))
    .find((way) => way.ranking.guesses.slice(0, 1).some((reading) => isBorneOut(found.bytes, way, reading)));
}

export function diagnose(dump: Dump, stated: StatedLayout): BufferDiagnosis {
  const nothing = (finding: Finding | undefined): BufferDiagnosis => ({
    guesses: [],
    reading: undefined,
    repaired: dump.bytes,
    findings: finding ? [finding] : [],
    remarks: [],
  });
  const stored = survey(dump.bytes);
  const hopeless = judgePattern(stored) ?? judgeEmptiness(stored) ?? judgeRepeats(stored);
  if (hopeless) return nothing(hopeless);

  const sent = likelyWiring(stored);
  const possible = linesOf(stored, sent, stated, dump.rowBytes).filter(
    ({ stride }) => stride >= SHORTEST_LINE / 2 && stride <= stored.filled,
  );
  const [first] = possible;
  const noise = first?.isEvident ? undefined : judgeLikeness(stored, first?.stride, sent);
  const strides = possible.map(({ stride }) => stride);
  if (noise || !first) return nothing(noise);

  const found = dump.losses.length > 0 ? survey(concealed(dump.bytes, dump.losses, first.stride)) : stored;
  const [best] = possible
    .map((lines) => rankingOf(found, lines, stated))
    .sort((a, b) => scoreOf(a) - scoreOf(b));
  const slipped = best && realigned(found, best, stated);
  const aligned = slipped ? survey(slipped.bytes) : found;
  const unrelated = first.isEvident ? undefined : judgeLines(aligned, strides, sent);
  if (unrelated || !best) return nothing(unrelated);
  const diagnosis = explain(aligned, slipped?.ranking ?? best, stated);
  if (!diagnosis || !slipped) return diagnosis ?? nothing(undefined);
  // The seams of the repair look like stale lines, and the other readings would only suggest swaps.
  const others = diagnosis.findings.filter(({ rule }) => rule !== 'stale-cache-lines');
  return {
    ...diagnosis,
    guesses: diagnosis.guesses.slice(0, 1),
    findings: [slipped.finding, ...others].sort(causeFirst),
  };
}

/** What the likeliest reading shows of the pins, the size and the order of bytes. */
function explain(found: BufferSurvey, best: Ranking, stated: StatedLayout): BufferDiagnosis | undefined {
  const [likeliest] = best.guesses;
  if (!likeliest) return undefined;
  const pins = judgePins(found, likeliest, gainOver(best.guesses, ({ wiring }) => !wiring) ?? 0);
  const isPlain = ({ swap, exchanged, format }: Guess): boolean =>
    swap === 0 && !exchanged && format === (stated.format ?? format);
  const guesses = best.guesses;
  const reading = { ...likeliest, wiring: pins.wiring };
  const stale = findStaleLines(found, reading);
  const gain = gainOver(guesses, isPlain);
  const evidence = `Read so, as ${describeLayout(reading)}, neighbouring pixels ${gain === undefined ? 'are far more alike' : `differ by ${percent(gain)} fewer bits`}.`;
  const misplaced = pins.lossy
    ? []
    : remediesFor(reading, stated).map((remedy) => {
        if (remedy.rule !== 'fetch-stride') return findingFor(remedy, evidence, 'warning');
        return findingFor(
          remedy,
          'What lies between them is no part of the picture.',
          stated.size ? 'warning' : 'note',
        );
      });
  const size =
    stated.size &&
    !(pins.lossy && expectedStrides(stated).includes(reading.stride)) &&
    judgeSize(reading, stated.size, sizeEvidence(reading, best.used, best.lines, stated));
  const findings = [
    ...pins.findings,
    size || judgeCompleteness(found, reading),
    ...misplaced,
    ...stale.findings,
  ];
  return {
    guesses,
    reading,
    repaired: concealed(found.bytes, stale.holes, reading.stride),
    findings: findings.filter((finding) => typeof finding === 'object').sort(causeFirst),
    remarks: [
      ...pins.remarks,
      ...(pins.lossy || stated.format ? [] : chromaOrderRemarks(found.bytes, reading)),
    ],
  };
}
