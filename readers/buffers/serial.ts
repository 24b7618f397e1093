/** A buffer as firmware prints it to a serial port: rows of numbers with no address, among banners and other messages. */
import { concatBytes } from '../../base/bytes.js';
import { BadRow } from '../rows/row.js';
import { commonest, type Dump, type Loss, type TextLine } from './dump.js';
import { describeNotation, isNumber, type Notation, notationOf, rowBytes, wordsIn } from './numbers.js';

const LEAST_BYTES = 16;
/** Fewer bytes than this between two banners are a row, not a frame. */
const LEAST_FRAME = 4096;
const LONG_RUN = /[0-9a-f]{256,}/i;
const BASE64 = /^(?:data:\S+,)?([A-Za-z0-9+/]+={0,2})$/;

interface SerialRow extends TextLine {
  /** Undefined for a damaged row or a message. */
  readonly bytes: Uint8Array | undefined;
}

/** Numbers that follow words on their line, as in `Frame 1 FFD8FFE0...`, are still data if there are many. */
function dataWords(text: string): string[] {
  const words = wordsIn(text);
  if (words.every(isNumber)) return words;
  const run = LONG_RUN.exec(text)?.[0];
  if (run && text.length - run.length < 64 && text.length > LEAST_FRAME) return [run];
  const isBanner = (word: string, at: number): boolean =>
    !isNumber(word) && (at < 8 || at >= words.length - 8);
  if (words.length < LEAST_FRAME) return words;
  const start = words.slice(0, 8).findLastIndex(isBanner) + 1;
  const end = words.findIndex((word, at) => at >= start && isBanner(word, at));
  return words.slice(start, end < 0 ? undefined : end);
}

/** Firmware often prints frame after frame, each under the same banner. */
function framesIn(rows: readonly SerialRow[], first: number): SerialRow[][] {
  const gist = (row: SerialRow | undefined): string | undefined => row?.text.replace(/\d+/g, '');
  const banner = gist(rows.slice(0, first).findLast(({ bytes }) => !bytes));
  const frames: SerialRow[][] = [[]];
  for (const row of rows.slice(first)) {
    if (!row.bytes && gist(row) === banner) frames.push([]);
    else frames.at(-1)?.push(row);
  }
  return frames.some((frame) => bytesIn(frame) >= LEAST_FRAME) && frames.length < 32
    ? frames
    : [frames.flat()];
}

const bytesIn = (rows: readonly SerialRow[]): number =>
  rows.reduce((sum, { bytes }) => sum + (bytes?.length ?? 0), 0);

/** The lengths that rows are meant to have: the usual one, and any that recurs, as at the end of each line of pixels. */
function lengthsMeant(rows: readonly SerialRow[], usual: number): Set<number> | undefined {
  const counts = new Map<number, number>();
  for (const { bytes } of rows) if (bytes) counts.set(bytes.length, (counts.get(bytes.length) ?? 0) + 1);
  if ((counts.get(usual) ?? 0) < 3 || (counts.get(usual) ?? 0) * usual < 0.6 * bytesIn(rows))
    return undefined;
  const recurs = (count: number): boolean => count >= Math.max(12, rows.length / 50);
  return new Set([usual, ...[...counts].filter(([, count]) => recurs(count)).map(([length]) => length)]);
}

/** The share of a damaged row's characters that are still digits and their separators. Words have far fewer. */
const DIGIT_SHARE = 0.7;
const DIGITS = /[0-9a-fx]|[\s,](?=[0-9a-f])/gi;
const LEADING_CELLS = /^(?:(?:0x)?[0-9a-f]+[\s,]+){3,}/i;

/** Whether a line that cannot be read was meant as a row, whose text has the `typical` length. */
function wasRow(text: string, typical: number): boolean {
  const digits = text.match(DIGITS)?.length ?? 0;
  const isCutShort = (LEADING_CELLS.exec(text.slice(0, typical))?.[0].length ?? 0) >= typical / 4;
  return isCutShort || digits >= Math.max(DIGIT_SHARE * text.length, typical / 4);
}

/** A row that lost characters keeps its place, so that the rest of the picture keeps its own. */
function joined(
  frame: readonly SerialRow[],
  usual: number,
): Pick<Dump, 'bytes' | 'lines' | 'losses' | 'rowBytes'> {
  const typical = frame.find(({ bytes }) => bytes?.length === usual)?.text.length ?? 0;
  const isDamaged = (row: SerialRow): boolean => !row.bytes && !row.isMessage && wasRow(row.text, typical);
  const lastLong = frame.findLastIndex((row) => (row.bytes?.length ?? 0) >= usual / 4 || isDamaged(row));
  const follows = frame[lastLong + 1]?.number === (frame[lastLong]?.number ?? 0) + 1;
  const rows = frame.slice(0, lastLong + (follows && frame[lastLong]?.bytes?.length === usual ? 2 : 1));
  const meant = lengthsMeant(rows, usual);
  const [parts, losses]: [Uint8Array[], Loss[]] = [[], []];
  const lines: number[] = [];
  let offset = 0;
  const lengthAt = (index: number): number => rows[index]?.bytes?.length ?? Number.NaN;
  /** A logger or a message may break a row in two. */
  const isHalf = (index: number): boolean =>
    [-2, -1, 1, 2].some(
      (step) =>
        lengthAt(index) + lengthAt(index + step) === usual &&
        (Math.abs(step) === 1 || !rows[index + step / 2]?.bytes),
    );
  for (const [index, row] of rows.entries()) {
    const { bytes, text, number: line } = row;
    if (!bytes && !isDamaged(row)) continue;
    const isSound =
      bytes &&
      (!meant ||
        meant.has(bytes.length) ||
        bytes.length % usual === 0 ||
        index === rows.length - 1 ||
        isHalf(index));
    const part = isSound
      ? bytes
      : new Uint8Array(usual * Math.max(1, Math.round(text.length / typical - 0.3)));
    if (!isSound) losses.push({ line, offset, length: part.length, why: 'damaged' });
    parts.push(part);
    lines.push(line);
    offset += part.length;
  }
  return { bytes: concatBytes(parts), lines, losses, rowBytes: meant && usual };
}

function readRows(rows: readonly SerialRow[], form: string, notation?: Notation): Dump | undefined {
  const usual =
    commonest(
      rows.map(({ bytes }) => bytes?.length ?? 0),
      (length) => length,
    ) ?? 0;
  const first = rows.findIndex(({ bytes }) => bytes && bytes.length >= usual / 4);
  if (bytesIn(rows) < LEAST_BYTES) return undefined;
  const frames = framesIn(rows, first);
  const most = Math.max(...frames.map(bytesIn));
  const frame = frames.findLast((one) => bytesIn(one) === most) ?? [];
  const count = frames.filter((one) => bytesIn(one) > 0).length;
  return {
    form,
    ...joined(frame, usual),
    pairsOpen: notation?.kind === 'unbroken',
    remarks:
      count > 1
        ? [`the text holds ${count} dumps; the last of the longest was read, from line ${frame[0]?.number}`]
        : [],
  };
}

export function readSerial(lines: readonly TextLine[]): Dump | undefined {
  const words = lines.map(({ text, isMessage }) => (isMessage ? [] : dataWords(text)));
  const numeric = words.filter((row) => row.length > 0 && row.every(isNumber));
  if (numeric.length === 0) return undefined;
  const notation = notationOf(numeric);
  const rows = lines.map((line, index) => {
    const row = words[index] ?? [];
    return { ...line, bytes: row.length > 0 ? rowBytes(row, notation) : undefined };
  });
  const digits = numeric.reduce((sum, row) => sum + row.join('').length, 0);
  if (notation.kind === 'unbroken' && 2 * bytesIn(rows) < 0.75 * digits)
    throw new BadRow('its rows have odd numbers of hex digits, so some were lost; print each byte with %02x');
  return readRows(rows, `a print of ${describeNotation(notation)}`, notation);
}

export function readBase64(lines: readonly TextLine[]): Dump | undefined {
  const codes = lines.map(({ text, isMessage }) => (isMessage ? '' : (BASE64.exec(text)?.[1] ?? '')));
  const isData = (code = ''): boolean => code.length >= 60 && code.length % 4 === 0;
  const data = codes.filter(isData).join('');
  if (data.length < 256 || (data.match(/[g-zG-Z+/]/g)?.length ?? 0) < data.length / 4) return undefined;
  const rows = lines.map((line, index) => {
    const code = codes[index] ?? '';
    const belongs = isData(code) || (isData(codes[index - 1]) && code !== '' && code.length % 4 === 0);
    return {
      ...line,
      bytes: belongs ? Uint8Array.from(atob(code), (letter) => letter.charCodeAt(0)) : undefined,
    };
  });
  return readRows(rows, 'base64');
}
