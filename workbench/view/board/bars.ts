/** Holds the emulator's model of a sensor against a real one's colour bars, which need no scene. */
import type { Finding } from '../../../base/finding.js';
import { createFinding } from '../../../base/finding.js';
import { sameSize } from '../../../pipeline/geometry.js';
import { type Picture, pixelAt, type Rgb } from '../../../pipeline/picture.js';
import { percent } from '../words.js';

/** In levels. Neighbouring bars differ by more, and a bar's own pixels by less. */
const STEP = 20;
const [FEWEST_BARS, MOST_BARS] = [5, 12];

export interface BarsFrame {
  readonly raw: Uint8Array;
  readonly picture: Picture;
}

export interface BarsMatch {
  /** The share of bytes that are the same on the board and in the emulator. */
  readonly identical: number;
  /** The largest difference of red, green or blue at the middle of a bar, in levels. */
  readonly levels: number;
  /** How far the furthest edge between bars is out, in pixels; null if there are not equally many. */
  readonly edges: number | null;
}

const distance = (a: Rgb, b: Rgb): number =>
  Math.max(...a.map((level, index) => Math.abs(level - (b[index] ?? 0))));
const middleOf = (picture: Picture, x: number): Rgb => pixelAt(picture, x, picture.height >> 1);

/** The flat stretches of the middle line, if they run from the top of the picture to its bottom. */
function barsIn(picture: Picture): { start: number; centre: number }[] {
  const { width, height } = picture;
  const bars: { start: number; centre: number }[] = [];
  for (let [start, x] = [0, 1]; x <= width; x++) {
    if (x < width && distance(middleOf(picture, x), middleOf(picture, start)) <= STEP) continue;
    if (x - start >= width / 24) bars.push({ start, centre: (start + x) >> 1 });
    start = x;
  }
  const isUpright = ({ centre }: { centre: number }): boolean =>
    [1, 3, 5, 7].every(
      (eighth) =>
        distance(pixelAt(picture, centre, (eighth * height) >> 3), middleOf(picture, centre)) <= STEP,
    );
  return bars.length >= FEWEST_BARS && bars.length <= MOST_BARS && bars.every(isUpright) ? bars : [];
}

/** `modelled` says whether the table that was given turns the sensor's bars on. */
export function compareBars(
  board: BarsFrame,
  emulator: BarsFrame,
  modelled: boolean,
): { match?: BarsMatch; findings: Finding[] } {
  const note = (message: string): Finding[] => [createFinding('colour-bars', message)];
  const seen = barsIn(board.picture);
  if (seen.length === 0)
    return {
      findings: modelled
        ? note(
            "The sensor's table turns its colour bars on, but the board's buffer holds none. The table may not have reached the sensor.",
          )
        : [],
    };
  if (!modelled || !sameSize(board.picture, emulator.picture))
    return {
      findings: note(
        "The board's buffer holds colour bars, but the sensor's table does not turn them on. Add that write with another --sensor-init to have them compared with the model's.",
      ),
    };

  const meant = barsIn(emulator.picture);
  const match = {
    identical:
      board.raw.reduce((same, byte, at) => same + Number(byte === emulator.raw[at]), 0) / board.raw.length,
    levels: Math.max(
      ...seen.map(({ centre }) =>
        distance(middleOf(board.picture, centre), middleOf(emulator.picture, centre)),
      ),
    ),
    edges:
      meant.length === seen.length
        ? Math.max(...seen.map(({ start }, index) => Math.abs(start - (meant[index]?.start ?? 0))))
        : null,
  };
  const edges =
    match.edges === null
      ? `the board has ${seen.length} bars and the model ${meant.length}`
      : `their edges by up to ${match.edges} pixels`;
  const share = match.identical > 0.99 ? 'over 99%' : percent(match.identical);
  const message =
    match.identical === 1
      ? `The board's colour bars match the model's: all ${board.raw.length} bytes are identical.`
      : `The board's colour bars match the model's in ${share} of their bytes. The bars' colours differ by up to ${match.levels} of 255 levels, and ${edges}. If the board is sound, the model is wrong: --board-raw saves the evidence.`;
  return { match, findings: note(message) };
}
