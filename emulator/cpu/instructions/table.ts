/** Every instruction, and the decoder that the table makes. */
import { BITS } from './bits.js';
import { BRANCHES } from './branches.js';
import { DATA_PROCESSING } from './data-processing.js';
import { DSP } from './dsp.js';
import {
  type DecodeContext,
  type Encoding,
  layoutOf,
  type Operation,
  type PatternLayout,
} from './encoding.js';
import { EXCLUSIVE } from './exclusive.js';
import { FLOAT_ARITHMETIC } from './float/arithmetic.js';
import { FLOAT_CONVERSIONS } from './float/conversions.js';
import { FLOAT_TRANSFERS } from './float/transfers.js';
import { LOAD_STORE } from './load-store.js';
import { LONG_SHIFTS } from './long-shifts.js';
import { MULTIPLY } from './multiply.js';
import { SYSTEM } from './system.js';
import { VECTOR_ARITHMETIC } from './vector/arithmetic.js';
import { VECTOR_COMPARES } from './vector/compares.js';
import { VECTOR_FLOAT } from './vector/float.js';
import { VECTOR_LOAD_STORE } from './vector/load-store.js';
import { VECTOR_MOVES } from './vector/moves.js';
import { VECTOR_PAIRS } from './vector/pairs.js';
import { VECTOR_REDUCTIONS } from './vector/reductions.js';
import { VECTOR_SHIFTS } from './vector/shifts.js';

/** No two encodings accept the same instruction, so their order means nothing. */
export const ENCODINGS: readonly Encoding[] = [
  DATA_PROCESSING,
  BITS,
  MULTIPLY,
  DSP,
  LONG_SHIFTS,
  LOAD_STORE,
  EXCLUSIVE,
  BRANCHES,
  SYSTEM,
  FLOAT_ARITHMETIC,
  FLOAT_CONVERSIONS,
  FLOAT_TRANSFERS,
  VECTOR_ARITHMETIC,
  VECTOR_SHIFTS,
  VECTOR_PAIRS,
  VECTOR_REDUCTIONS,
  VECTOR_MOVES,
  VECTOR_COMPARES,
  VECTOR_FLOAT,
  VECTOR_LOAD_STORE,
].flat();

const FIRST_WIDE_HALFWORD = 0xe800;

export const lengthOf = (firstHalfword: number): number => (firstHalfword >= FIRST_WIDE_HALFWORD ? 4 : 2);

type DecoderEntry = Encoding & PatternLayout;

const INDEX_SHIFT = 20;
let candidates: readonly DecoderEntry[] | undefined;
const byTopBits: (readonly DecoderEntry[])[] = [];

function candidatesFor(word: number): readonly DecoderEntry[] {
  candidates ??= ENCODINGS.map((encoding) => ({ ...encoding, ...layoutOf(encoding.pattern) }));
  const index = word >>> INDEX_SHIFT;
  byTopBits[index] ??= candidates.filter(
    ({ fixedMask, fixedBits }) => ((word & fixedMask) ^ fixedBits) >>> INDEX_SHIFT === 0,
  );
  return byTopBits[index];
}

export function decodeAs(
  { decode, fields, fixedMask, fixedBits }: DecoderEntry,
  word: number,
  context: DecodeContext,
): Operation | undefined {
  if ((word & fixedMask) !== fixedBits) return undefined;
  const values: Record<string, number> = {};
  for (const { name, position, width } of fields) values[name] = (word >>> position) % 2 ** width;
  return decode(values, context);
}

/** `word` has the first halfword in its upper half. There is no operation for an instruction that the table lacks. */
export function decode(word: number, context: DecodeContext): Operation | undefined {
  for (const candidate of candidatesFor(word)) {
    const operation = decodeAs(candidate, word, context);
    if (operation) return operation;
  }
  return undefined;
}
