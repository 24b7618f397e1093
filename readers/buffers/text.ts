/** Tells text from pixels. */
import { decodeText } from '../text/encoding.js';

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

/** From all over the file. */
function probesOf(bytes: Uint8Array): string[] {
  const step = Math.max(PROBE_LENGTH, 2 * Math.floor(bytes.length / PROBES / 2));
  return Array.from({ length: Math.ceil(bytes.length / step) }, (_, index) => {
    const { text } = decodeText(bytes.subarray(index * step, index * step + PROBE_LENGTH));
    return /[\r\n]/.test(text) ? text.replace(PADDING, '') : text;
  });
}

/** Lines in Chinese or Japanese, in any encoding. */
const isProse = (probe: string): boolean =>
  /[\r\n]/.test(probe) &&
  (probe.match(/[^\s -~\u3000-\u9fff\uff00-\uffef]/g)?.length ?? 0) <= NOISE_SHARE * probe.length;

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
  const filled = probes.filter((probe) => /[^\0]/.test(probe));
  const codes = Array.from(filled.join(''), (character) => character.charCodeAt(0));
  const count = (holds: (code: number) => boolean): number => codes.filter(holds).length;
  const ends = count((code) => code === LF || code === CR);
  const controls = count((code) => code < SPACE && code !== TAB && code !== ESC) - ends;
  const foreign = count((code) => code >= DEL);
  const isPlain = controls + foreign <= NOISE_SHARE * codes.length;
  const isUnicode = controls === 0 && ends > 0 && (isUtf8(bytes) || filled.every(isProse));
  if (!(isPlain || isUnicode) || ends > LINE_END_SHARE * codes.length) return undefined;
  if (codes.every((code) => code === codes[0]) && bytes.every((byte) => byte === bytes[0])) return undefined;
  const jumps = codes.reduce((sum, code, at) => sum + Math.abs(code - (codes[at - 4] ?? code)), 0);
  const isRough =
    controls + foreign === 0 && jumps > ROUGHNESS_OF_TEXT * codes.length && codes.includes(SPACE);
  const surely = filled.length === probes.length && (ends > 2 * controls || isRough);
  return { text: decodeText(bytes).text, surely };
}
