/** An image in Intel HEX or S-records. Unlike a dump of a buffer, it is of no use unless every record is sound. */
import { CeuError } from '../../base/errors.js';
import { INTEL_HEX, type RecordFormat, S_RECORDS } from '../records.js';
import { decodeFile, linesOf } from '../source-file.js';
import type { Segment } from './segments.js';

const COMMENT = /^(;|#|\/\/)/;
/** DOS tools close a text with Ctrl-Z, and a serial transfer may pad it with zeros. */
const PADDING = /^[\s\p{Cc}]+|[\s\p{Cc}]+$/gu;
/** Room for a few lines of comment ahead of the records. */
const HEAD_BYTES = 4096;

function* recordLines(bytes: Uint8Array): Generator<{ readonly line: number; readonly text: string }> {
  for (const { line, text } of linesOf(decodeFile('', bytes))) {
    const record = /^[!-~]*$/.test(text) ? text : text.replace(PADDING, '');
    if (record !== '' && !COMMENT.test(record)) yield { line, text: record };
  }
}

/** By any line near the start, so that a damaged first record is reported as that. */
export function recordFormatOf(bytes: Uint8Array): RecordFormat | undefined {
  const lines = [...recordLines(bytes.subarray(0, HEAD_BYTES))].slice(0, 3);
  return [INTEL_HEX, S_RECORDS].find(({ pattern }) => lines.some(({ text }) => pattern.test(text)));
}

/** Files that were joined, such as a boot loader and its application, have an end record each. */
export function readRecordFile(bytes: Uint8Array, format: RecordFormat): Segment[] {
  const read = format.reader();
  const pieces: Segment[] = [];
  let isClosed = false;
  for (const { line, text } of recordLines(bytes)) {
    const record = read(text);
    if (record.kind === 'damaged')
      throw new CeuError(`the record on line ${line} ${record.why}; build or copy the file again`);
    if (record.kind === 'data') pieces.push(record);
    if (record.kind !== 'other') isClosed = record.kind === 'end';
  }
  if (!isClosed)
    throw new CeuError('it is cut short, for it has no end record; build or copy the file again');
  return pieces;
}
