/** A buffer between braces or brackets: a C array, gdb's `print`, or a list of Python or JSON. */
import { CeuError } from '../../base/errors.js';
import type { Dump } from './dump.js';
import { cellBytes } from './numbers.js';

const COMMENTS = /\/\*[\s\S]*?\*\/|\/\/.*|^\s*#.*/gm;
const OPENING = /(?:=|^)\s*(?:\w{1,20}\()?(?=[{[][\s{[]*-?\d\w*(?: <repeats \d+ times>)?\s*,)/gm;
const ITEM =
  /(-?(?:0x[0-9a-f]+|\d+))[ul]*(?: <repeats (\d{1,8}) times>)?(?=[\s,}\].]|$)|([{[])|([}\]])|([^\s,]+)/giy;
const UNITS: readonly [type: RegExp, bytes: number][] = [
  [/\b(?:u?int8_t|[us]8|char|byte)\b/, 1],
  [/\b(?:u?int16_t|[us]16|short)\b/, 2],
  [/\b(?:u?int32_t|[us]32|long)\b/, 4],
];
const MOST_VALUES = 2 ** 26;

interface List {
  readonly values: number[];
  /** The declaration before it. */
  readonly head: string;
  /** Of the first inner list, in an array of lines. */
  inner?: number;
  /** The most hex digits in a value. */
  digits: number;
  /** Where it ends, and what ended it if that was not its closing brace. */
  end: number;
  stray?: string;
}

function listAt(text: string, start: number): List {
  const head = text.slice(Math.max(0, start - 200), start).replace(/^[\s\S]*[;}]/, '');
  const list: List = { values: [], head, digits: 0, end: start, stray: 'the end of the text' };
  for (let depth = 0; list.values.length < MOST_VALUES; ) {
    while (/[\s,]/.test(text.charAt(list.end))) list.end++;
    ITEM.lastIndex = list.end;
    const [all, number, times = '1', open, close, stray] = ITEM.exec(text) ?? [];
    if (all === undefined) break;
    if (stray) return { ...list, stray: `"${stray.slice(0, 20)}"` };
    list.end += all.length;
    if (open) depth++;
    else if (close && --depth === 0) return { ...list, stray: undefined };
    else if (close) list.inner ??= list.values.length;
    else if (number) {
      const value = number.startsWith('-') ? -Number(number.slice(1)) : Number(number);
      if (/x/i.test(number)) list.digits = Math.max(list.digits, number.length - 2);
      for (let count = Number(times); count > 0; count--) list.values.push(value);
    }
  }
  return list;
}

export function readArray(source: string): Dump | undefined {
  // Comments give way to their own line ends, so that lines keep their numbers.
  const text = source.replace(COMMENTS, (comment) => comment.replace(/[^\n]+/g, ' '));
  const lists: List[] = [];
  for (const { index, 0: opening } of text.matchAll(OPENING))
    if (index >= (lists.at(-1)?.end ?? 0)) lists.push(listAt(text, index + opening.length));
  const [list, second] = lists.sort((a, b) => b.values.length - a.values.length);
  // Many lists of one length are the rows of a print.
  if (!list || (lists.length > 8 && second?.values.length === list.values.length)) return undefined;
  const { values, head, inner, digits, end, stray } = list;
  if (values.length < 16 || (!head.includes('=') && stray)) return undefined;

  const largest = values.reduce((most, value) => Math.max(most, value), digits > 0 ? 16 ** (digits - 1) : 0);
  const unit =
    UNITS.find(([type]) => type.test(head))?.[1] ?? [1, 2].find((bytes) => largest < 256 ** bytes) ?? 4;
  const bytes = cellBytes(values, unit);
  const line = text.slice(0, end).split('\n').length;
  if (!bytes)
    throw new CeuError(`the array that ends on line ${line} has a value that does not fit ${8 * unit} bits`);
  if (stray?.startsWith('"...'))
    throw new CeuError(
      `gdb cut the array off after ${values.length} values; use its "dump binary memory FILE START END"`,
    );
  if (stray?.startsWith('"')) throw new CeuError(`line ${line}: ${stray} in the array is not a number`);
  const declared = Number(/\w\s*\[(\d+)\][^[]*$/.exec(head)?.[1] ?? 0);
  return {
    form: `an array of ${unit === 1 ? 'bytes' : `${8 * unit}-bit words, little-endian`}`,
    bytes,
    rowBytes: inner && inner * unit,
    losses: [],
    remarks: [
      stray && 'the array has no closing brace, so it may have been cut off',
      declared > values.length && `the array is declared with ${declared} values, and has ${values.length}`,
      second && second.values.length >= 16 && `the text holds ${lists.length} arrays; the longest was read`,
    ].filter((remark) => typeof remark === 'string'),
  };
}
