/**
 * From bytes to text, and back to the same bytes. A file can change its encoding from one line to the next, as when
 * PowerShell appends to a log, so it is taken in parts.
 */
import { concatBytes, hasBytesAt, indexOfBytes } from '../../base/bytes.js';
import { decodeLegacy, encodeLegacy, type Spellings } from './code-pages.js';

type UnicodeForm = 'utf-8' | 'utf-16le' | 'utf-16be';

export interface TextPart {
  readonly form: UnicodeForm;
  readonly hasMark: boolean;
  /** Where the bytes are not valid UTF-8. */
  readonly spellings?: Spellings;
}

export interface DecodedText {
  /** With its own line ends. A byte-order mark, which every reader takes for a space, stands between two parts. */
  readonly text: string;
  readonly parts: readonly TextPart[];
}

const MARK = '\ufeff';
const MARKS = {
  'utf-8': [0xef, 0xbb, 0xbf],
  'utf-16le': [0xff, 0xfe],
  'utf-16be': [0xfe, 0xff],
} as const;
const FORMS = Object.keys(MARKS) as UnicodeForm[];
const [TAB, LF, CR, ESC, SPACE, ZERO, NINE, DEL] = [0x09, 0x0a, 0x0d, 0x1b, 0x20, 0x30, 0x39, 0x7f];
/** Far enough to get past a title in Chinese or Japanese. */
const LOOK_AHEAD = 512;
/** Fewer of the bytes of Chinese or Japanese in UTF-16 look like ASCII. */
const ASCII_SHARE = 0.7;
/** Of the characters at the start of a file in UTF-16, those that are ASCII at least. */
const LEAST_WIDE_ASCII = 1 / 3;
/** With its end. A shorter one may be Chinese in UTF-16, up to a character with the byte of a line end in it. */
const LEAST_TELLING_LINE = 10;

const isAscii = (byte = 0): boolean =>
  (byte >= SPACE && byte < DEL) || byte === TAB || byte === LF || byte === CR || byte === ESC;

const isLineEnd = (byte: number | undefined): boolean => byte === LF || byte === CR;

/** Whether the unit at `at` is an ASCII character in this form of UTF-16. */
const isWideAscii = (bytes: Uint8Array, at: number, form: UnicodeForm): boolean =>
  form === 'utf-16le' ? isAscii(bytes[at]) && bytes[at + 1] === 0 : bytes[at] === 0 && isAscii(bytes[at + 1]);

/** Whether a line of single bytes begins here. Chinese in UTF-16 can look like ASCII, but its line ends in a zero. */
function isNarrowLine(bytes: Uint8Array, at: number): boolean {
  const ahead = bytes.subarray(at, at + LOOK_AHEAD);
  const line = ahead.subarray(0, ahead.findIndex(isLineEnd) + 1 || ahead.length);
  // Kana have the digit 0 for their upper byte.
  const isKana =
    line.filter((byte, index) => byte === ZERO && index % 2 === 1).length > line.length / 4 &&
    line.some((byte) => byte > DEL);
  const isMostlyAscii = (some: Uint8Array): boolean =>
    !isKana && !some.includes(0) && some.filter(isAscii).length > ASCII_SHARE * some.length;
  const hasSpaceOrDigit = line.some((byte) => byte === SPACE || (byte >= ZERO && byte <= NINE));
  const isLongLine = line.length >= LEAST_TELLING_LINE && hasSpaceOrDigit && ahead[line.length] !== 0;
  return isMostlyAscii(ahead) || (isLongLine && isMostlyAscii(line));
}

/** The form of the line at `at`, where it shows one. */
function formOfLine(bytes: Uint8Array, at: number, current: UnicodeForm): UnicodeForm | undefined {
  const wide = FORMS.slice(1).find(
    (form) => isWideAscii(bytes, at, form) && isWideAscii(bytes, at + 2, form),
  );
  return wide ?? (current !== 'utf-8' && isNarrowLine(bytes, at) ? 'utf-8' : undefined);
}

/** For a file whose first characters do not show it. */
function formAtStart(bytes: Uint8Array): UnicodeForm {
  const units = Math.min(LOOK_AHEAD, bytes.length) >> 1;
  const count = (form: UnicodeForm): number =>
    Array.from({ length: units }).filter((_, unit) => isWideAscii(bytes, 2 * unit, form)).length;
  const [little, big] = [count('utf-16le'), count('utf-16be')];
  // UTF-16 that is appended begins after a line end, which is the upper byte of no Chinese or Japanese character.
  const zero = bytes.indexOf(0);
  const isAppended = zero > 1 && isLineEnd(bytes[zero - 2]);
  if (Math.max(little, big) <= LEAST_WIDE_ASCII * units || isAppended || isNarrowLine(bytes, 0))
    return 'utf-8';
  return little >= big ? 'utf-16le' : 'utf-16be';
}

/** Where the next line begins. */
function afterLine(bytes: Uint8Array, start: number, form: UnicodeForm): number {
  const [low, width] = [Number(form === 'utf-16be'), form === 'utf-8' ? 1 : 2];
  for (let at = start; at < bytes.length; at += width) {
    const byte = bytes[at + low];
    if (!isLineEnd(byte)) continue;
    if (width === 2 && bytes[at + 1 - low] !== 0) continue;
    if (byte === LF || bytes[at + width + low] !== LF) return at + width;
  }
  return bytes.length;
}

interface EncodedStretch extends TextPart {
  readonly start: number;
  end: number;
}

function stretchesOf(bytes: Uint8Array): EncodedStretch[] {
  const isOneStretch = !bytes.includes(0) && FORMS.every((form) => indexOfBytes(bytes, MARKS[form]) < 0);
  if (isOneStretch) return [{ form: 'utf-8', hasMark: false, start: 0, end: bytes.length }];
  const stretches: EncodedStretch[] = [];
  for (let at = 0; at < bytes.length; ) {
    let last = stretches.at(-1);
    // Line noise can look like the mark of UTF-16, but no zeros follow it.
    const marked = FORMS.find(
      (form) => hasBytesAt(bytes, at, MARKS[form]) && (form === 'utf-8' || !isNarrowLine(bytes, at + 2)),
    );
    const form = marked ?? formOfLine(bytes, at, last?.form ?? 'utf-8') ?? last?.form ?? formAtStart(bytes);
    if (marked) at += MARKS[marked].length;
    if (marked || form !== last?.form) {
      last = { form, hasMark: marked !== undefined, start: at, end: at };
      stretches.push(last);
    }
    at = last.end = afterLine(bytes, at, form);
  }
  return stretches;
}

function decodeStretch(bytes: Uint8Array, { form, hasMark }: TextPart): { text: string; part: TextPart } {
  try {
    const text = new TextDecoder(form, { fatal: form === 'utf-8', ignoreBOM: true }).decode(bytes);
    return { text, part: { form, hasMark } };
  } catch {
    const { text, spellings } = decodeLegacy(bytes);
    return { text, part: { form, hasMark, spellings } };
  }
}

export function decodeText(bytes: Uint8Array): DecodedText {
  const decoded = stretchesOf(bytes).map((stretch) =>
    decodeStretch(bytes.subarray(stretch.start, stretch.end), stretch),
  );
  // A mark in the middle of a line begins a part too, so that parts and marks stay in step.
  const parts = decoded.flatMap(({ text, part }) =>
    text.split(MARK).map((_, index) => (index === 0 ? part : { ...part, hasMark: true })),
  );
  return { text: decoded.map(({ text }) => text).join(MARK), parts };
}

function encodePart(text: string, { form, spellings }: TextPart): Uint8Array {
  if (spellings) return encodeLegacy(text, spellings);
  if (form === 'utf-8') return new TextEncoder().encode(text);
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let at = 0; at < text.length; at++) view.setUint16(2 * at, text.charCodeAt(at), form === 'utf-16le');
  return new Uint8Array(view.buffer);
}

/** The text may have been edited since it was decoded. */
export const encodeText = ({ text, parts }: DecodedText): Uint8Array =>
  concatBytes(
    text.split(MARK).flatMap((piece, index) => {
      const part = parts[index] ?? parts.at(-1) ?? { form: 'utf-8', hasMark: false };
      return [Uint8Array.from(part.hasMark ? MARKS[part.form] : []), encodePart(piece, part)];
    }),
  );
