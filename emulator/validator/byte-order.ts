/** What a run of bus bytes looks like once it is in memory. */
import type { PixelEncoding } from '../../pipeline/encodings.js';
import { BUS_CODES, type BusCode } from '../../pipeline/formats.js';
import type { FieldName } from '../ceu/registers/fields.js';
import type { Change } from './setup.js';

/** The `swap` that exchanges the two bytes of each pair. It alone turns one format into another. */
export const PAIRS_EXCHANGED = 1;

/** For each `swap`, which puts byte `i` at `i ^ swap`. */
export const SWAP_EFFECTS = [
  'bytes are stored in the order of arrival',
  'the two bytes of each pair are exchanged',
  'neighbouring 16-bit words are exchanged',
  'each 4 bytes are reversed',
  'neighbouring 32-bit words are exchanged',
  'byte pairs and 32-bit words are exchanged',
  'each four 16-bit words are reversed',
  'each 8 bytes are reversed',
] as const;

/** A set bit of CDOCR is what leaves bytes in place. */
export const swapFields = (swap: number): Change => ({
  COBS: 1 - (swap % 2),
  COWS: 1 - (Math.floor(swap / 2) % 2),
  COLS: 1 - Math.floor(swap / 4),
});

export const swapOf = (field: (name: FieldName) => number): number =>
  7 - field('COBS') - 2 * field('COWS') - 4 * field('COLS');

/** A key for comparing encodings: their bytes in order, after skipping some and swapping pairs. */
export function spelling(encoding: PixelEncoding, skipped = 0, swap = 0): string {
  if (encoding.kind === 'jpeg' || encoding.bytes === 1) return `${encoding.kind}${swap}`;
  if (encoding.kind === 'ycbcr')
    return [0, 1, 2, 3].map((i) => encoding.order[((i ^ swap) + skipped) % 4]).join('');
  // Half a pixel out, each word is made of two pixels.
  if (skipped % 2 === 1) return 'torn';
  const red = encoding.encode([255, 0, 0], 1, 1);
  return `${encoding.kind}${red}${encoding.bigEndian === (swap === 0) ? 'BE' : 'LE'}`;
}

/** The bus code that memory seems to hold when the bytes of each pair are exchanged, if there is one. */
export const withPairsExchanged = ({ encoding }: Pick<BusCode, 'encoding'>): BusCode | undefined =>
  BUS_CODES.find((code) => spelling(code.encoding) === spelling(encoding, 0, PAIRS_EXCHANGED));
