/** Where a function's code lies, when that is in several pieces. */
import { type Cursor, MalformedBytes } from '../cursor.js';

export interface CodeRange {
  readonly start: number;
  readonly end: number;
}

const NEW_BASE = 0xffffffff;

/** `.debug_ranges`, before DWARF 5. */
export function pairedRanges(cursor: Cursor, unitBase: number): CodeRange[] {
  const ranges: CodeRange[] = [];
  for (let base = unitBase; ; ) {
    const [from, to] = [cursor.u32(), cursor.u32()];
    if (from === 0 && to === 0) return ranges;
    if (from === NEW_BASE) base = to;
    else ranges.push({ start: base + from, end: base + to });
  }
}

const KIND = {
  end: 0,
  indexedBase: 1,
  indexedPair: 2,
  indexedAndLength: 3,
  offsetPair: 4,
  base: 5,
  pair: 6,
  startAndLength: 7,
};

/** `.debug_rnglists`. */
export function listedRanges(
  cursor: Cursor,
  unitBase: number,
  addressAt: (index: number) => number,
): CodeRange[] {
  const ranges: CodeRange[] = [];
  const indexed = (): number => addressAt(cursor.uleb());
  const withLength = (start: number): CodeRange => ({ start, end: start + cursor.uleb() });
  for (let base = unitBase; ; ) {
    const kind = cursor.u8();
    if (kind === KIND.end) return ranges;
    if (kind === KIND.indexedBase) base = indexed();
    else if (kind === KIND.base) base = cursor.u32();
    else if (kind === KIND.indexedPair) ranges.push({ start: indexed(), end: indexed() });
    else if (kind === KIND.indexedAndLength) ranges.push(withLength(indexed()));
    else if (kind === KIND.offsetPair)
      ranges.push({ start: base + cursor.uleb(), end: base + cursor.uleb() });
    else if (kind === KIND.pair) ranges.push({ start: cursor.u32(), end: cursor.u32() });
    else if (kind === KIND.startAndLength) ranges.push(withLength(cursor.u32()));
    else throw new MalformedBytes(`range entry ${kind} is unknown`);
  }
}
