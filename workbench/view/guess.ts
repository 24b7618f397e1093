/**
 * Ranks the ways to read a buffer. A right reading gives a picture whose neighbouring pixels are alike, whose
 * colours exist, and that accounts for the whole buffer.
 */
import { SWAP_EFFECTS, withPairsExchanged } from '../../emulator/validator/byte-order.js';
import { type FrameLayout, frameBytes, type PackedFormat, type PixelFormat } from '../../pipeline/formats.js';
import { sameSize } from '../../pipeline/geometry.js';
import { chromaTwin, showsChromaOrder } from './chroma-order.js';
import { codeLength, Sample } from './code-length.js';
import { coloursOf } from './colours.js';
import { possibleLayouts, type StatedLayout } from './layouts.js';
import type { LineSpacing } from './line-length.js';
import { possibleShifts } from './pins.js';
import { type BufferReading, bytesNeeded, type PinWiring, undoing } from './reading.js';
import { ALL_PINS, type BufferSurvey } from './survey.js';
import { oddness } from './usual-sizes.js';

/** All readings are tried on a few runs, and the best of them on all. */
const RUNS = { few: 14, all: 96 };
const FINALISTS = 20;
/** Readings without a fault go on from further down, since findings say how much better the best one is. */
const PLAIN_FINALISTS = 100;
/** Added to the bits a byte, so that the costs below still count where a picture is flat. */
const FLOOR = 0.5;

/** As shares of the code length. They only settle what the pixels leave open. */
const COST = {
  otherFormat: 0.05,
  /** The mosaic of a grey scene is a grey picture. */
  otherThanMosaic: 0.5,
  /** A little more than the swap that looks the same in flat colours. */
  chromaExchanged: 0.025,
  otherSize: 0.04,
  oddSize: 0.012,
  unusedBuffer: 0.1,
  shortBuffer: 0.08,
  rareFormat: 0.04,
  swap: 0.015,
  exchanged: 0.02,
  reversed: 0.05,
  impossibleColour: 0.002,
  mostForColours: 0.25,
  greyAsChroma: 0.05,
  coldColours: 0.004,
};

/** In levels from neutral. Where Cb and Cr lie this far out and differ by less than that share of it, both are grey pixels. */
const [COLOURFUL, ALIKE] = [12, 1 / 3];
/** Scores are shown in tenths of a bit a byte. */
const SCORE_SCALE = 10;

export interface Guess extends BufferReading {
  /** Lower is likelier. */
  readonly score: number;
}

const ALL_SWAPS = [...SWAP_EFFECTS.keys()];
/** One of each two swaps that differ only in the order of a pair. */
const SWAPS_BUT_PAIRS = [0, 2, 4, 7];

/** UYVY with its pairs exchanged is YUYV, so only one way to say it is tried: by the stated format, if that is one. */
function swapsFor(format: PixelFormat, stated: PixelFormat | undefined): readonly number[] {
  const twin = format.planar ? undefined : withPairsExchanged(format)?.fourcc;
  if (twin === undefined || twin === format.fourcc || format === stated) return ALL_SWAPS;
  return twin === stated?.fourcc ? [] : SWAPS_BUT_PAIRS;
}

const kindOf = (format: PixelFormat): string => (format.planar ? 'ycbcr' : format.encoding.kind);

const packedCoding = ({ encoding, fourcc }: PackedFormat): string | number =>
  encoding.kind === 'ycbcr' ? encoding.order.indexOf('Y') : fourcc;

function formatCost(format: PixelFormat, stated: PixelFormat | undefined): number {
  if (stated === undefined || format === stated) return 0;
  if (format === chromaTwin(stated)) return COST.chromaExchanged;
  return kindOf(stated) === 'bayer' ? COST.otherThanMosaic : COST.otherFormat;
}

function layoutCost(
  layout: FrameLayout,
  { bytes, filled }: BufferSurvey,
  period: number | undefined,
  { size, format }: StatedLayout,
): number {
  const extent = period ? period * layout.stride : filled;
  const unused = Math.max(0, 1 - frameBytes(layout) / extent);
  const isStatedSize = size !== undefined && sameSize(size, layout);
  const isRare = kindOf(layout.format) === 'bayer' || /^(Y10|RGB[OQ])/.test(layout.format.fourcc);
  return (
    formatCost(layout.format, format) +
    COST.rareFormat * Number(isRare && layout.format !== format) +
    (isStatedSize ? 0 : COST.otherSize * Number(size !== undefined) + COST.oddSize * oddness(layout)) +
    COST.unusedBuffer * (isStatedSize && layout.format === format ? 0 : unused) +
    COST.shortBuffer * Number(bytesNeeded(layout) > bytes.length)
  );
}

function colourCost({ bytes, live }: BufferSurvey, reading: BufferReading, sent: Uint8Array): number {
  const colours = coloursOf(bytes, reading, sent);
  // With dead pins the levels are not the sensor's, and say nothing.
  if (!colours || live !== ALL_PINS) return colours?.cold ? COST.coldColours : 0;
  return (
    Math.min(COST.mostForColours, COST.impossibleColour * colours.impossible) +
    COST.greyAsChroma * Number(colours.saturation > COLOURFUL && colours.apart < ALIKE * colours.saturation) +
    COST.coldColours * Number(colours.cold)
  );
}

/** The order of Cb and Cr is the one that the picture shows, and failing that the one that was stated. */
function withChromaSettled(ranked: Guess[], { bytes, live }: BufferSurvey, stated: StatedLayout): Guess[] {
  const [best, ...rest] = ranked;
  const format = best && chromaTwin(best.format);
  if (!best || !format || live !== ALL_PINS) return ranked;
  const twin = { ...best, format };
  if (!showsChromaOrder(bytes, twin) && (format !== stated.format || showsChromaOrder(bytes, best)))
    return ranked;
  const isTwin = (guess: Guess): boolean =>
    guess.format === format &&
    guess.swap === best.swap &&
    guess.exchanged === best.exchanged &&
    guess.wiring === best.wiring;
  return [twin, ...rest.map((guess) => (isTwin(guess) ? { ...guess, format: best.format } : guess))];
}

/** The likeliest first. A format and a size that are stated only break ties. */
export function rankReadings(
  survey: BufferSurvey,
  lines: Pick<LineSpacing, 'stride' | 'period'>,
  used: number,
  stated: StatedLayout,
): Guess[] {
  const sample = new Sample(survey, lines.stride, used, RUNS.all);
  const reversed: PinWiring = { kind: 'bus-reversed' };
  const shifts = possibleShifts(survey);
  const candidates = possibleLayouts(survey, lines, used, stated).flatMap((layout) => {
    const { format } = layout;
    const base = layoutCost(layout, survey, lines.period, stated);
    // A shift moves bits between the components of RGB. Other samples it only scales, which this measure cannot see.
    const wirings = [undefined, reversed, ...(kindOf(format) === 'rgb' ? shifts : [])];
    return wirings.flatMap((wiring) =>
      (format.planar ? [false, true] : [false]).flatMap((exchanged) =>
        swapsFor(format, stated.format).map((swap) => ({
          reading: { ...layout, swap, exchanged, wiring },
          cost:
            base +
            COST.swap * Number(swap !== 0) +
            COST.exchanged * Number(exchanged) +
            COST.reversed * Number(wiring === reversed),
        })),
      ),
    );
  });
  // The order of Cb and Cr makes no difference to the code.
  const known = new Map<string, number>();
  const lengthOf = (reading: BufferReading, runs: number): number => {
    const { format, height, swap, exchanged, wiring } = reading;
    const coding = format.planar ? `${height} ${exchanged}` : packedCoding(format);
    const key = `${coding} ${swap} ${wiring ? [reversed, ...shifts].indexOf(wiring) : ''} ${runs}`;
    if (!known.has(key)) known.set(key, FLOOR + codeLength(sample, reading, runs));
    return known.get(key) ?? 0;
  };
  const byScore = (a: { score: number }, b: { score: number }): number => a.score - b.score;
  const [straight, backwards] = [undoing(undefined), undoing(reversed)];
  const ranked = candidates
    .map(({ reading, cost }) => ({ reading, cost, score: lengthOf(reading, RUNS.few) * (1 + cost) }))
    .sort(byScore)
    .filter(
      ({ reading }, rank) =>
        rank < FINALISTS ||
        (reading.swap === 0 && !reading.wiring && !reading.exchanged && rank < PLAIN_FINALISTS),
    )
    .map(({ reading, cost }) => {
      const colours = colourCost(survey, reading, reading.wiring ? backwards : straight);
      return { ...reading, score: SCORE_SCALE * lengthOf(reading, RUNS.all) * (1 + cost + colours) };
    })
    .sort(byScore);
  return withChromaSettled(ranked, survey, stated);
}
