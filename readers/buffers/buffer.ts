/** A buffer as people get one off a board: its raw bytes, or any of the ways that tools and firmware print them. */
import { CeuError, naming } from '../../base/errors.js';
import { describeLeftOut, readLog } from '../lines.js';
import { BadRow } from '../rows/row.js';
import { readAddressed } from './addressed.js';
import { readArray } from './array.js';
import type { Dump, TextLine } from './dump.js';
import { DATA, rowsOfLog } from './log.js';
import { readPythonBytes } from './python-bytes.js';
import { readIntelHex, readSRecords } from './records.js';
import { readBase64, readSerial } from './serial.js';
import { asText } from './text.js';

const LARGEST_TEXT = 128 * 2 ** 20;
/** A dump of all the registers is smaller. */
const LEAST_FRAME = 1024;

export const RAW_BYTES = 'raw bytes';

export const rawDump = (bytes: Uint8Array, address?: number): Dump => ({
  form: RAW_BYTES,
  bytes,
  address,
  losses: [],
  remarks: [],
});

/** Of the forms that find something, the one that finds most: a log may show a few registers before its frame. */
function readForms(text: string, lines: readonly TextLine[]): Dump | undefined {
  const exact = readIntelHex(lines) ?? readSRecords(lines);
  if (exact) return exact;
  let best: Dump | undefined;
  for (const read of [
    () => readPythonBytes(text),
    () => readArray(text),
    () => readAddressed(lines),
    () => readBase64(lines),
    () => readSerial(lines),
  ]) {
    const dump = read();
    if (dump && dump.bytes.length > 4 * (best?.bytes.length ?? 0)) best = dump;
    if (best && best.bytes.length >= LEAST_FRAME) break;
  }
  return best;
}

function readText(text: string): Dump | undefined {
  const log = readLog(text, DATA);
  const rows = rowsOfLog(log);
  const dump = readForms(log.map((line) => line.text).join('\n'), rows);
  if (!dump) return undefined;
  const used = new Set([...(dump.lines ?? []), ...dump.losses.map(({ line }) => line)]);
  const isUsed = ({ number }: TextLine): boolean => !dump.lines || used.has(number);
  // What comes before the first row is a banner or a command, as anyone would expect.
  const isTalk = (row: TextLine): boolean =>
    !isUsed(row) && row.number > (dump.lines?.[0] ?? 0) && (row.isMessage || /[g-wyz]/i.test(row.text));
  return { ...dump, leftOut: describeLeftOut(rows.filter(isUsed), rows.filter(isTalk)) };
}

export function readBuffer(file: Uint8Array, name: string): Dump {
  const { text, surely } = asText(file) ?? {};
  if (text === undefined) return rawDump(file);
  const refusal = (why: string): CeuError =>
    new CeuError(`${name} is text, but ${why}; if its characters are pixels after all, add --binary`);
  if (surely && file.length > LARGEST_TEXT) throw refusal(`larger than ${LARGEST_TEXT / 2 ** 20} MiB`);
  try {
    const dump = naming(name, () => readText(text));
    // Digits make up most of a dump, and only odd scraps of a dull picture.
    if (dump && (surely || dump.bytes.length > text.length / 16)) return dump;
  } catch (error) {
    if (!(error instanceof BadRow)) throw error;
    throw refusal(error.why);
  }
  if (surely)
    throw refusal('no buffer was found in it: no hex dump, HEX or S-records, array or rows of numbers');
  return rawDump(file);
}

/** Whether a text prints at least this many bytes. */
export function holdsBuffer(text: string, least = LEAST_FRAME): boolean {
  try {
    return (readText(text)?.bytes.length ?? 0) >= least;
  } catch (error) {
    if (error instanceof CeuError || error instanceof BadRow) return false;
    throw error;
  }
}
