/** What was lost on the way from the board's memory to the text. */

import { concatBytes } from '../../base/bytes.js';
import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import type { FrameLayout } from '../../pipeline/formats.js';
import { RAW_BYTES } from '../../readers/buffers/buffer.js';
import type { Dump } from '../../readers/buffers/dump.js';
import { plural } from '../text/layout.js';
import { bytesNeeded } from './reading.js';
import { describeLayout } from './words.js';

const MOST_LISTED = 3;
/** A text that lacks more than this share of a frame has not just lost a few rows. */
export const FEW_ROWS = 0.1;

/** Lines that looked like damaged rows were none, if they lie past the frame or the frame is whole without them. */
export function withoutFalseLosses(dump: Dump, needed: number): Dump {
  const { bytes, losses, address } = dump;
  const lost = losses.reduce((sum, { length }) => sum + length, 0);
  if (lost === 0 || address !== undefined || bytes.length - lost !== needed)
    return { ...dump, losses: losses.filter(({ offset }) => offset < needed) };
  const starts = [0, ...losses.map(({ offset, length }) => offset + length)];
  return {
    ...dump,
    losses: [],
    bytes: concatBytes(starts.map((start, index) => bytes.subarray(start, losses[index]?.offset))),
  };
}

export function lossFindings({ losses, address }: Dump, file: string): Finding[] {
  const [first] = losses;
  if (!first) return [];
  const places = losses.slice(0, MOST_LISTED).map(({ line, offset, length, why }) => {
    const place = address ? hex(address + offset) : `offset ${hex(offset, 1)}`;
    return `${length} at ${place}, ${why === 'damaged' ? `where line ${line} is damaged` : `before line ${line}`}`;
  });
  const more = losses.length > MOST_LISTED ? `; and ${losses.length - MOST_LISTED} more` : '';
  const total = losses.reduce((sum, { length }) => sum + length, 0);
  const message = `The text lacks ${total} bytes in ${plural(losses.length, 'gap')}: ${places.join('; ')}${more}. They read as 0, and the rest keeps its place. That is no fault of the capture: print more slowly, or dump it again.`;
  return [
    createFinding('dump-incomplete', message, { at: { file, line: first.line }, count: losses.length }),
  ];
}

/** Rows without addresses can be lost unseen, until they are counted. */
export function shortfallFinding(
  { form, bytes, rowBytes, address }: Dump,
  layout: FrameLayout,
): Finding | undefined {
  const missing = bytesNeeded(layout) - bytes.length;
  if (form === RAW_BYTES || missing > FEW_ROWS * bytesNeeded(layout)) return undefined;
  const rows =
    rowBytes && missing % rowBytes === 0 ? `, which is ${plural(missing / rowBytes, 'row')} of the text` : '';
  const where =
    address === undefined
      ? 'Whatever follows a lost row is out of place. Print an offset before each row to have the gaps found.'
      : 'Dump it to its end.';
  const message = `The text holds ${bytes.length} bytes, ${missing} fewer than ${describeLayout(layout)} needs${rows}. ${where}`;
  return createFinding('dump-incomplete', message);
}
