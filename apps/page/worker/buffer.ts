/** The jobs of the view "View a buffer". */

import { CeuError } from '../../../base/errors.js';
import { isFault } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import type { Checked } from '../../../base/options.js';
import { BOARD_OPTIONS } from '../../../emulator/board-options.js';
import { type FrameLayout, frameBytes, lineBytes, pixelFormat } from '../../../pipeline/formats.js';
import { formatSize, sizeOf } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import { checkProject } from '../../../workbench/check/check.js';
import { html } from '../../../workbench/report/html.js';
import { preview } from '../../../workbench/report/views/image.js';
import { factsView, problemsView } from '../../../workbench/report/views/summary.js';
import { describeReading, viewFacts } from '../../../workbench/text/view.js';
import { diagnoseJpeg } from '../../../workbench/view/jpeg.js';
import { ALL_SWAPS } from '../../../workbench/view/remedies.js';
import { VIEW_OPTIONS, type ViewResult, viewBuffer } from '../../../workbench/view/view.js';
import type { ViewGuess } from '../../../workbench/view/view-guess.js';
import { drawGuess } from '../../../workbench/view/view-guess.js';
import { bytePairs } from '../../../workbench/view/words.js';
import type { ViewSettings } from '../address.js';
import { loadParser } from './c-parser.js';
import { codecs } from './codecs.js';
import { readFlags } from './flags.js';

/** A reading that can be changed by hand. */
export type ChosenReading = Omit<ViewGuess, 'score' | 'remedies'>;

export interface Diagnosed {
  readonly bytes: Uint8Array;
  readonly range: FrameLayout['range'];
  readonly asRead: Picture;
  /** Undefined if it is no different. */
  readonly repaired: Picture | undefined;
  readonly reading: string;
  /** The JPEG as it was sent, so far as that can be restored. */
  readonly jpeg: Uint8Array | undefined;
  readonly findings: string;
  /** What the findings leave unsaid: what was noticed on the way, and what could not be checked. */
  readonly remarks: readonly string[];
  readonly facts: string;
  readonly guesses: readonly (ViewGuess & { readonly picture: Picture })[];
  /** Where a change by hand starts from. A JPEG has none, nor has a picture whose bytes are lost. */
  readonly likeliest: ChosenReading | undefined;
}

/** Why a lack of faults proves little: a frame of the wrong size or format can be a sound picture of another. */
function uncheckedIn(
  { picture, format, findings }: ViewResult,
  stated: Checked<typeof VIEW_OPTIONS>,
): string[] {
  if (findings.some(isFault)) return [];
  return [
    !stated.size &&
      `the size was not checked: the bytes make ${formatSize(picture)}; give the --size that your application expects`,
    !stated.format &&
      format !== 'JPEG' &&
      'the format was not checked; give the --format that your application reads',
  ].filter((remark) => typeof remark === 'string');
}

export async function diagnose({
  file,
  settings,
}: {
  file: { name: string; bytes: Uint8Array };
  settings: ViewSettings;
}): Promise<Diagnosed> {
  const stated = readFlags(VIEW_OPTIONS, { ...settings, binary: '' });
  const { size, range } = stated;
  const options = { ...stated, guess: true, binary: Boolean(settings.binary) };
  const result = await viewBuffer(file, options, codecs.decodeJpeg);
  const { bytes, picture, asRead, guesses, format, stride } = result;
  return {
    bytes,
    range,
    asRead,
    repaired: picture === asRead ? undefined : picture,
    reading: describeReading(result),
    findings: html`${problemsView([], result.findings)}`.source,
    jpeg: format === 'JPEG' ? diagnoseJpeg(bytes, size).stream : undefined,
    remarks: [...result.remarks, ...uncheckedIn(result, stated)],
    facts: html`${factsView(viewFacts({ ...result, remarks: [] }))}`.source,
    guesses: guesses.map((guess) => ({ ...guess, picture: preview(drawGuess(bytes, guess, range)) })),
    likeliest:
      format === 'JPEG' || result.findings.some(({ rule }) => rule === 'picture-inexact')
        ? undefined
        : (guesses[0] ?? { ...sizeOf(picture), format, stride, swaps: ALL_SWAPS, exchanged: false }),
  };
}

const WIDEST = 8192;

/** Another width or format has lines without padding, and as many of them as the bytes fill. */
export function redraw({
  bytes,
  range,
  from,
  to,
}: Pick<Diagnosed, 'bytes' | 'range'> & { from: ChosenReading; to: ChosenReading }): {
  picture: Picture;
} {
  if (to.width === from.width && to.format === from.format) return { picture: drawGuess(bytes, to, range) };
  if (!Number.isInteger(to.width) || to.width < 1 || to.width > WIDEST)
    throw new CeuError(`the width must be from 1 to ${WIDEST}`);
  const format = pixelFormat(to.format);
  const stride = lineBytes(format, to.width);
  const pairs = Math.floor(bytes.length / frameBytes({ format, stride, width: to.width, height: 2 }));
  if (pairs === 0) throw new CeuError(`the buffer has less than two lines of ${to.width} pixels`);
  return { picture: drawGuess(bytes, { ...to, stride, height: Math.min(2 * pairs, WIDEST) }, range) };
}

const ROW_BYTES = 16;

/** A frame that the emulator stores with this fault or this CDOCR, as a debugger would print it. */
export async function exampleBuffer({
  fault,
  CDOCR,
}: {
  fault?: string;
  CDOCR: number;
}): Promise<{ text: string }> {
  const registers = `CAMCR = 0x10\nCAPWR = 0x00c00200\nCFSZR = 0x00c00100\nCDWDR = 0x200\nCDOCR = ${hex(CDOCR)}`;
  const board = readFlags(BOARD_OPTIONS, {
    chip: 'ra8d1',
    signal: '256x192:RGB565_LE',
    expect: 'RGB565',
    fault: fault ?? '',
  });
  const { raw } = await checkProject([{ name: 'example', bytes: new TextEncoder().encode(registers) }], {
    board,
    codecs,
    loadParser,
  });
  const rows = Array.from({ length: raw.length / ROW_BYTES }, (_, row) => {
    const address = hex(0x22040000 + row * ROW_BYTES).slice(2);
    return `${address}: ${bytePairs(raw.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES))}\n`;
  });
  return { text: rows.join('') };
}
