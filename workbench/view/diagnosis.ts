/** From the bytes of a frame to the likeliest way to read them, and to what went wrong on their way into memory. */

import type { Finding } from '../../base/finding.js';
import { causeFirst } from '../../base/finding.js';
import type { Dump } from '../../readers/buffers/dump.js';
import { judgeCompleteness, judgeEmptiness, judgeLikeness, judgeSize } from './extent.js';
import { type Guess, rankReadings } from './guess.js';
import { expectedStrides, type StatedLayout, usedBytes, usualStrides } from './layouts.js';
import { findLines, type LineSpacing, SHORTEST_LINE } from './line-length.js';
import { judgePins } from './pins.js';
import { type BufferReading, undoing } from './reading.js';
import { findingFor, remediesFor } from './remedies.js';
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

/** Lines are found by levels, so reversed bits are put back first if that makes neighbours much more alike. */
function likelyWiring({ bytes, filled }: BufferSurvey): Uint8Array {
  const [straight, reversed] = [undoing(undefined), undoing({ kind: 'bus-reversed' })];
  const roughness = (sent: Uint8Array): number => {
    let [near, far] = [1, 1];
    for (let index = 0; index < 2048; index++) {
      const at = scattered(index, filled - 4);
      const byte = sent[bytes[at] ?? 0];
      near += bitsBetween(byte, sent[bytes[at + 4] ?? 0]);
      far += bitsBetween(byte, sent[bytes[4 * scattered(7 * index, (filled >> 2) - 1) + (at % 4)] ?? 0]);
    }
    return near / far;
  };
  return roughness(reversed) < 0.9 * roughness(straight) ? reversed : straight;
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
    ...(rowBytes && rowBytes > 64 ? [rowBytes] : []),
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

export function diagnose(dump: Dump, stated: StatedLayout): BufferDiagnosis {
  let found = survey(dump.bytes);
  const nothing = (finding: Finding | undefined): BufferDiagnosis => ({
    guesses: [],
    reading: undefined,
    repaired: dump.bytes,
    findings: finding ? [finding] : [],
    remarks: [],
  });
  const empty = judgeEmptiness(found);
  if (empty) return nothing(empty);

  const sent = likelyWiring(found);
  const possible = linesOf(found, sent, stated, dump.rowBytes).filter(
    ({ stride }) => stride >= SHORTEST_LINE / 2 && stride <= found.filled,
  );
  const noPicture = possible[0]?.isEvident ? undefined : judgeLikeness(found, possible[0]?.stride, sent);
  if (noPicture || !possible[0]) return nothing(noPicture);
  if (dump.losses.length > 0) found = survey(concealed(dump.bytes, dump.losses, possible[0].stride));

  const [best] = possible
    .map((lines) => {
      const used = usedBytes(found, lines.stride);
      return { lines, used, guesses: rankReadings(found, lines, used, stated) };
    })
    .sort((a, b) => (a.guesses[0]?.score ?? 1e9) - (b.guesses[0]?.score ?? 1e9));
  const likeliest = best?.guesses[0];
  if (!best || !likeliest) return nothing(undefined);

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
    remarks: pins.remarks,
  };
}
