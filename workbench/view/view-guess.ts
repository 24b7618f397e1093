/** A reading as plain data, for people and programs to choose among. */
import { type FrameLayout, pixelFormat } from '../../pipeline/formats.js';
import type { Picture } from '../../pipeline/picture.js';
import type { BufferDiagnosis } from './diagnosis.js';
import type { StatedLayout } from './layouts.js';
import { draw, type PinWiring } from './reading.js';
import { ALL_SWAPS, remediesFor } from './remedies.js';

const GUESSES_SHOWN = 5;

export interface ViewGuess {
  readonly format: string;
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  /** The CDOCR[2:0] that stores the format like this; 7 is the order of arrival. */
  readonly swaps: number;
  /** Each plane holds the other's samples. */
  readonly exchanged: boolean;
  /** The fault of the data pins that it undoes. */
  readonly wiring?: PinWiring | undefined;
  /** Lower is likelier. Only the order and the gaps mean anything. */
  readonly score: number;
  /** What would put the capture right. */
  readonly remedies: readonly string[];
}

/** The first carries every finding, so that it never says "nothing" of a damaged buffer. */
export function describeGuesses(
  { guesses, reading, findings }: BufferDiagnosis,
  stated: StatedLayout,
): ViewGuess[] {
  return guesses.slice(0, GUESSES_SHOWN).map((guess, index) => {
    const shown = index === 0 && reading ? reading : guess;
    const { format, width, height, stride, swap, exchanged, wiring } = shown;
    const own = remediesFor(shown, stated);
    const warnings = findings.filter(({ severity }) => severity !== 'note');
    const others =
      index > 0
        ? [wiring?.kind, stated.size && stated.size.width !== width && 'size-differs'].filter(
            (rule) => typeof rule === 'string',
          )
        : warnings.map(({ rule }) => rule).filter((rule) => !own.some((remedy) => remedy.rule === rule));
    return {
      format: format.fourcc.trim(),
      width,
      height,
      stride,
      swaps: ALL_SWAPS ^ swap,
      exchanged,
      wiring,
      score: Number(guess.score.toFixed(2)),
      remedies: [
        ...[...new Set(others)].map((rule) => SHORT_REMEDIES[rule] ?? rule),
        ...own.map(({ text }) => text),
      ],
    };
  });
}

const SHORT_REMEDIES: Readonly<Record<string, string>> = {
  'bus-shifted': 'move the data pins',
  'bus-reversed': 'reverse the data pins',
  'bus-stuck': 'free the stuck pin',
  'stale-cache-lines': 'invalidate the data cache',
  'frame-incomplete': 'let the frame finish',
  'lines-slipped': 'steady the pixel clock',
  'size-differs': "set the sensor's size",
};

/** The buffer by any reading, such as a guess with some of its values changed. */
export const drawGuess = (
  bytes: Uint8Array,
  guess: Omit<ViewGuess, 'score' | 'remedies'>,
  range?: FrameLayout['range'],
): Picture =>
  draw(bytes, { ...guess, range, format: pixelFormat(guess.format), swap: ALL_SWAPS ^ guess.swaps });
