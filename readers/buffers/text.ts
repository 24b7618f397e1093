/** Tells text from pixels, and takes off what terminals and loggers add. */
import type { TextLine } from './dump.js';

const PROBES = 8;
const PROBE_LENGTH = 512;
const [TAB, LF, CR, ESC, SPACE, DEL] = [0x09, 0x0a, 0x0d, 0x1b, 0x20, 0x7f];
/** Letters jump about; neighbouring pixels do not. */
const ROUGHNESS_OF_TEXT = 16;

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Characters from all over the file. */
function probe(bytes: Uint8Array, encoding: Encoding): number[] {
  const width = encoding === 'utf-8' ? 1 : 2;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = Math.floor(bytes.length / width);
  const step = Math.max(PROBE_LENGTH, Math.floor(length / PROBES));
  const codes: number[] = [];
  for (let start = 0; start < length; start += step) {
    for (let at = start; at < Math.min(length, start + PROBE_LENGTH); at++)
      codes.push(width === 1 ? view.getUint8(at) : view.getUint16(2 * at, encoding === 'utf-16le'));
  }
  return codes;
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes.subarray(0, PROBES * PROBE_LENGTH), {
      stream: true,
    });
    return true;
  } catch {
    return false;
  }
}

export interface Text {
  readonly text: string;
  /** If not, it may be a dull picture whose bytes all happen to be characters. */
  readonly surely: boolean;
}

/** Undefined for bytes that cannot be text in any encoding. */
export function asText(bytes: Uint8Array): Text | undefined {
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be'] as const) {
    const codes = probe(bytes, encoding);
    const count = (holds: (code: number) => boolean): number => codes.filter(holds).length;
    const ends = count((code) => code === LF || code === CR);
    const controls = count((code) => code < SPACE && code !== TAB && code !== ESC) - ends;
    const foreign = count((code) => code >= DEL);
    // A board's reset leaves a little line noise in a serial log.
    const isPlain = controls + foreign <= codes.length / 16;
    const isUnicode = encoding === 'utf-8' && controls === 0 && ends > 0 && isUtf8(bytes);
    if (!(isPlain || isUnicode) || ends > codes.length / 1.5) continue;
    if (codes.every((code) => code === codes[0]) && bytes.every((byte) => byte === bytes[0])) continue;
    const jumps = codes.reduce((sum, code, at) => sum + Math.abs(code - (codes[at - 4] ?? code)), 0);
    const isRough =
      controls + foreign === 0 && jumps > ROUGHNESS_OF_TEXT * codes.length && codes.includes(SPACE);
    return { text: new TextDecoder(encoding).decode(bytes), surely: ends > 2 * controls || isRough };
  }
  return undefined;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colours, and line noise
const INVISIBLE = /\x1b\[[0-?]*[ -/]*[@-~]|[\0-\x08\x0e-\x1f\x7f\ufffd\p{Cf}]/gu;

const DECORATIONS = [
  /\[[^[\],]{0,40}(?:,\d{3})?\]:?/, // [00:00:01.234,000], [  3.14], [I]
  /\d{4}-\d\d-\d\d[T ]?/,
  /\d\d?:\d\d:\d\d(?:[.,:]\d{3,9})?Z?(?: ?->| ?>|:?(?= ))/,
  /<\w{1,8}>/, // Zephyr's level
  /[EWIDV] \(\d+\)/, // ESP-IDF's
  /\d\d>/, // SEGGER RTT's channel
  /(?![0-9a-f]+:|0x|(?:row|line)\s?\d)[a-z_][\w./-]{0,40}(?: [a-z_]{1,20}){0,3}:(?!:)/, // a module's name
  /(?:row|line)\s?(?=\d+\s?[:=])/,
  />(?= )/, // quoted in a mail
];
const DECORATED = new RegExp(`^(?:\\s*(?:${DECORATIONS.map(({ source }) => source).join('|')})){1,8}`, 'i');

/** A line that is nothing but decoration is a banner, and is kept. Empty ones are left out. */
export function linesOf(text: string): TextLine[] {
  return text
    .replace(INVISIBLE, '')
    .split(/\r*\n|\r/)
    .map((line, index) => ({ number: index + 1, text: line.replace(DECORATED, '').trim() || line.trim() }))
    .filter((line) => line.text !== '');
}
