/** Numbers as a print loop writes them. One row leaves their base and width open, so many rows settle them together. */
import { commonest } from './dump.js';

/** The same bytes as characters, as Zephyr's log has them after each row. */
const COLUMN = /\s\|.{0,40}$/;
const SEPARATORS = /[\s,;:()[\]{}]+/;
const NUMBER = /^(?:0x)?[0-9a-f]+(?:u?l{0,2}|h)$/i;
const WIDEST_CELL = 8;

export const wordsIn = (text: string): string[] =>
  text
    .replace(COLUMN, '')
    .replace(/^b?['"]|['"],?$|"/g, '')
    .replaceAll('\\x', ' 0x')
    .replace(/(?<=[0-9a-f])(?=0x)/gi, ' ')
    .split(SEPARATORS)
    .filter(Boolean);

export const isNumber = (word: string): boolean => NUMBER.test(word);
const digitsOf = (word: string): string => word.replace(/^0x|[ulh]+$/gi, '');

export function digitBytes(digits: string): Uint8Array {
  const value = (code: number): number => (code <= 0x39 ? code - 0x30 : (code | 0x20) - 0x57);
  const bytes = new Uint8Array(digits.length >> 1);
  for (let at = 0; at < bytes.length; at++)
    bytes[at] = 16 * value(digits.charCodeAt(2 * at)) + value(digits.charCodeAt(2 * at + 1));
  return bytes;
}

export interface Notation {
  /** `unbroken` is hex digits with nothing between the cells. */
  readonly kind: 'hex' | 'decimal' | 'unbroken';
  /** The bytes of a cell. */
  readonly unit: number;
  /** Every cell has all its digits, so one that has not is damaged. */
  readonly padded: boolean;
}

const MOST_SAMPLED = 20000;
/** A banner's numbers and a few damaged cells must not decide. */
const STRAY_SHARE = 0.01;

export function notationOf(rows: readonly (readonly string[])[]): Notation {
  const all = rows.flat();
  const step = Math.ceil(all.length / MOST_SAMPLED) | 1;
  const words = all.filter((_, index) => index % step === 0);
  const share = (holds: (word: string) => boolean): number => words.filter(holds).length / words.length;
  const width =
    commonest(
      words.map((word) => digitsOf(word).length),
      (length) => length,
    ) ?? 0;
  if (width > WIDEST_CELL + 2) return { kind: 'unbroken', unit: 1, padded: false };

  const isUniform = share((word) => digitsOf(word).length !== width) <= STRAY_SHARE;
  const padded = isUniform && [2, 4, 8].includes(width) && share((word) => /^0./.test(digitsOf(word))) > 0;
  const isHex = padded || share((word) => /[a-fx]/i.test(word)) > STRAY_SHARE;
  const holds = (unit: number): boolean =>
    share((word) => (isHex ? digitsOf(word).length > 2 * unit : Number.parseInt(word, 10) >= 256 ** unit)) <=
    STRAY_SHARE / 10;
  return { kind: isHex ? 'hex' : 'decimal', unit: padded ? width / 2 : ([1, 2].find(holds) ?? 4), padded };
}

export function describeNotation({ kind, unit }: Notation): string {
  if (kind === 'unbroken') return 'unbroken hex digits';
  return unit === 1 ? `${kind} bytes` : `${kind} ${8 * unit}-bit words, little-endian`;
}

/** Cells are stored little-endian, as every chip with a CEU runs. Undefined if one does not fit. */
export function cellBytes(values: readonly number[], unit: number): Uint8Array | undefined {
  const bytes = new Uint8Array(values.length * unit);
  for (const [index, value] of values.entries()) {
    if (!(value < 256 ** unit && value >= -(256 ** unit) / 2)) return undefined;
    for (let place = 0; place < unit; place++) bytes[index * unit + place] = value >> (8 * place);
  }
  return bytes;
}

/** Undefined for a row with a word that the notation does not allow. */
export function rowBytes(words: readonly string[], { kind, unit, padded }: Notation): Uint8Array | undefined {
  if (!words.every(isNumber)) return undefined;
  const cells = words.map(digitsOf);
  if (kind === 'unbroken') {
    const digits = cells.join('');
    return digits.length % 2 === 0 ? digitBytes(digits) : undefined;
  }
  if (padded && cells.some(({ length }) => length !== 2 * unit)) return undefined;
  return cellBytes(
    cells.map((cell) => (kind === 'hex' ? Number.parseInt(cell, 16) : Number(cell))),
    unit,
  );
}
