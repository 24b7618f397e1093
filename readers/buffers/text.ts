/** Tells text from pixels. */

import { textOfCodes } from '../text/codes.js';
import { decodeText } from '../text/encoding.js';
import { ESCAPES } from '../text/terminal.js';

const PROBES = 8;
const PROBE_LENGTH = 1024;
const [TAB, LF, CR, ESC, SPACE, DEL] = [0x09, 0x0a, 0x0d, 0x1b, 0x20, 0x7f];
/** Letters jump about; neighbouring pixels do not. */
const ROUGHNESS_OF_TEXT = 16;
/** A board's reset leaves a little line noise in a serial log. */
const NOISE_SHARE = 1 / 16;
/** Even a digit to a line, with CR LF, has no more line ends than this. */
const LINE_END_SHARE = 2 / 3;
/** A serial port gives zeros while a board is reset, and a logger may fill its file with them. */
const PADDING = /(?<=^|[\r\n])\0+|(?<!\0)\0+(?=[\r\n]|$)/g;

/** ASCII in UTF-16, of either order and wherever it begins. */
const WIDE = /\0?(?:[^\0]\0){4,}/g;
const FOREIGN_TO_PROSE = /[^\s -~\u2000-\u9fff\uff00-\uffef]/g;

/** From all over the file. */
function probesOf(bytes: Uint8Array): Uint8Array[] {
  const step = Math.max(PROBE_LENGTH, 2 * Math.floor(bytes.length / PROBES / 2));
  return Array.from({ length: Math.ceil(bytes.length / step) }, (_, index) =>
    bytes.subarray(index * step, index * step + PROBE_LENGTH),
  );
}

function withoutZeros(probe: Uint8Array): string {
  const text = textOfCodes(probe).replace(WIDE, (wide) => wide.replaceAll('\0', ''));
  return /[\r\n]/.test(text) ? text.replace(PADDING, '') : text;
}

/** Lines in Chinese or Japanese, in any encoding. */
function isProse(probe: Uint8Array): boolean {
  const text = decodeText(probe).text.replace(ESCAPES, '').replace(PADDING, '');
  return /[\r\n]/.test(text) && (text.match(FOREIGN_TO_PROSE)?.length ?? 0) <= NOISE_SHARE * text.length;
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
  const probes = probesOf(bytes);
  const filled = probes.filter((probe) => probe.some(Boolean));
  const codes = Array.from(filled.map(withoutZeros).join(''), (character) => character.charCodeAt(0));
  const count = (holds: (code: number) => boolean): number => codes.filter(holds).length;
  const ends = count((code) => code === LF || code === CR);
  const controls = count((code) => code < SPACE && code !== TAB && code !== ESC) - ends;
  const foreign = count((code) => code >= DEL);
  const isPlain = controls + foreign <= NOISE_SHARE * codes.length;
  const isUnicode =
    ends > 0 && ((controls === 0 && isUtf8(bytes)) || filled.filter(isProse).length > filled.length / 2);
  if (!(isPlain || isUnicode) || ends > LINE_END_SHARE * codes.length) return undefined;
  if (codes.every((code) => code === codes[0]) && bytes.every((byte) => byte === bytes[0])) return undefined;
  const jumps = codes.reduce((sum, code, at) => sum + Math.abs(code - (codes[at - 4] ?? code)), 0);
  const isRough =
    controls + foreign === 0 && jumps > ROUGHNESS_OF_TEXT * codes.length && codes.includes(SPACE);
  const surely = filled.length > probes.length / 2 && (ends > 2 * controls || isRough);
  return { text: decodeText(bytes).text, surely };
}
