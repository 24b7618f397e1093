/**
 * Text that is not valid UTF-8. What matters is where its characters end: in Shift-JIS and GBK the second byte of one
 * can be a backslash or a brace. A byte that is part of no character is read as Latin-1.
 */
import { bytesOfCodes, textOfCodes } from './codes.js';

const CHARACTERS = {
  /** With line noise in it. */
  'utf-8': /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g,
  /** Half-width katakana have one byte. */
  shift_jis: /[\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]|[\xa1-\xdf]/g,
  /** Big5 and EUC-KR pair their bytes in the same way. */
  gbk: /[\x81-\xfe][\x40-\x7e\x80-\xfe]/g,
} as const;

type TextCodePage = keyof typeof CHARACTERS;

/** The bytes, as codes, of each character beyond Latin-1 that a file has. */
export type Spellings = ReadonlyMap<string, string>;

const WORDS = /[\x80-\xff][\x40-\xff]*/g;
const MOST_SAMPLED = 2000;
/** A private-use plane, for bytes whose character is unknown or has another spelling in the same file. */
const FIRST_STAND_IN = 0xf0000;

function codePageOf(codes: string): TextCodePage | undefined {
  let sample = '';
  for (const [word] of codes.matchAll(WORDS)) {
    sample += `${word.slice(0, MOST_SAMPLED)} `;
    if (sample.length > MOST_SAMPLED) break;
  }
  const highBytes = (text: string): number => text.replace(/[^\x80-\xff]/g, '').length;
  const explains = (pattern: RegExp): boolean =>
    highBytes(sample.replace(pattern, '')) < highBytes(sample) / 5;
  if (explains(CHARACTERS['utf-8'])) return 'utf-8';
  // Kana and the common kanji begin with 0x81 to 0x9f, which is rare in Chinese and is punctuation in Windows-1252.
  const pairs = sample.match(CHARACTERS.gbk) ?? [];
  const japanese = pairs.filter((pair) => /^[\x81-\x9f]/.test(pair) && !/^[\x91-\x94][a-z]/i.test(pair));
  if (japanese.length > pairs.length / 3 && explains(CHARACTERS.shift_jis)) return 'shift_jis';
  // An accented letter mostly stands between plain ones.
  const chinese = pairs.filter((pair) => /[\x80-\xff]$/.test(pair));
  return chinese.length >= pairs.length / 2 && explains(CHARACTERS.gbk) ? 'gbk' : undefined;
}

export function decodeLegacy(bytes: Uint8Array): { text: string; spellings: Spellings } {
  const codes = textOfCodes(bytes);
  const page = codePageOf(codes);
  const spellings = new Map<string, string>();
  if (!page) return { text: codes, spellings };
  const decoder = new TextDecoder(page, { ignoreBOM: true });
  const characters = new Map<string, string>();
  const characterOf = (spelling: string): string => {
    const decoded = decoder.decode(bytesOfCodes(spelling));
    const isOwn = /^[^\0-\xff\ufeff\ufffd]$/u.test(decoded) && !spellings.has(decoded);
    const character = isOwn ? decoded : String.fromCodePoint(FIRST_STAND_IN + (spellings.size % 2 ** 17));
    spellings.set(character, spelling);
    characters.set(spelling, character);
    return character;
  };
  const text = codes.replace(
    CHARACTERS[page],
    (spelling) => characters.get(spelling) ?? characterOf(spelling),
  );
  return { text, spellings };
}

/** A character that the file did not have becomes a question mark. */
export const encodeLegacy = (text: string, spellings: Spellings): Uint8Array =>
  bytesOfCodes(text.replace(/[^\0-\xff]/gu, (character) => spellings.get(character) ?? '?'));
