/** One row of a memory display, taken apart: an address, cells of digits, and perhaps the same bytes as characters. */

const ROW_START =
  /(?<![\w.:])(0x)?([0-9a-f]{8}|0{8}[0-9a-f]{8}|(?<=0x)[0-9a-f]{1,4})\]?(?:\s{0,8}(?:<[^<>]{0,200}>|\(\w{1,40}\)))?(?:\s{0,40}[:=]|(?=\s))/gi;
const CELL = /^(0x|-)?([0-9a-f]+),?$/i;
/** No tool shows the characters of a longer row. */
const MOST_SHOWN_BYTES = 64;
export const UNIT_DIGITS = [2, 4, 8, 16];

export interface MemoryRow {
  readonly address: number;
  /** What follows the address. */
  readonly rest: string;
  /** A colon or an equals sign follows the address, so this is meant as a row whatever comes next. */
  readonly marked: boolean;
  readonly hasColon?: boolean;
  /** The address has `0x`, as in gdb, the one tool that prints cells in decimal. */
  readonly prefixed?: boolean;
}

/** Thrown at a row that is meant as one, and makes no sense. */
export class BadRow {
  constructor(readonly why: string) {}
}

/** Every place in a line where a row could begin. */
export function* possibleRows(text: string): Generator<MemoryRow> {
  for (const match of text.matchAll(ROW_START)) {
    yield {
      address: Number.parseInt(match[2] ?? '', 16),
      rest: text.slice(match.index + match[0].length),
      marked: /[:=]$/.test(match[0]),
      hasColon: match[0].endsWith(':'),
      prefixed: match[1] !== undefined,
    };
  }
}

/** `printed`: a cell's bytes lie in memory as they are printed, as in xxd. `little`: it is a little-endian number. */
export type CellOrder = 'printed' | 'little';

/** The bytes of hex cells, each filled up to `unit` bytes. */
export function hexBytes(cells: readonly string[], unit: number, order: CellOrder): number[] {
  const bytes: number[] = [];
  for (const cell of cells) {
    const digits = cell.padStart(2 * unit, '0');
    for (let index = 0; index < unit; index++) {
      const at = 2 * (order === 'printed' ? index : unit - 1 - index);
      bytes.push(Number.parseInt(digits.slice(at, at + 2), 16));
    }
  }
  return bytes;
}

/** Spaces, and the bars around the column, are lost or added on the way, so they do not count. */
const essence = (characters: string): string => characters.replace(/[\s|<>]/g, '').toLowerCase();

const shown = (bytes: readonly number[]): string =>
  essence(String.fromCharCode(...bytes.map((byte) => (byte >= 0x20 && byte < 0x7f ? byte : 0x2e))));

/** The orders in which `column` shows these cells as characters. */
function ordersShownBy(column: string, cells: readonly string[]): CellOrder[] {
  const unit = (cells[0]?.length ?? 0) / 2;
  if (!Number.isInteger(unit) || unit * cells.length > MOST_SHOWN_BYTES) return [];
  const characters = essence(column);
  return (['printed', 'little'] as const).filter((order) => {
    const bytes = cells.flatMap((cell) => hexBytes([cell], Math.ceil(cell.length / 2), order));
    return shown(bytes) === characters;
  });
}

export interface SplitRow {
  /** Without `0x`. A negative one keeps its sign. */
  readonly cells: readonly string[];
  readonly prefixed: boolean;
  readonly hasColumn: boolean;
  /** What the column of characters proves, if anything. */
  readonly order: CellOrder | undefined;
  /** The word that ended the cells, if it looks like a damaged one. */
  readonly damaged: string | undefined;
}

/** Parts the cells from what follows them. Characters such as `1234 abcd` can look like cells themselves. */
export function splitRow(rest: string): SplitRow {
  const words = rest
    .trim()
    .replace(/(?<=0x[0-9a-f]{4})_/gi, '')
    .split(/\s+/);
  const cells: string[] = [];
  for (const word of words) {
    const [, prefix, digits] = CELL.exec(word) ?? [];
    if (digits === undefined) break;
    cells.push(prefix === '-' ? word : digits);
  }
  const prefixed = /^0x/i.test(words[0] ?? '');
  const unitDigits = cells[0]?.length ?? 0;
  let characters = words.slice(cells.length).join('').length;
  // A column has no more characters than the row has bytes, and two bars.
  for (let count = cells.length; count > 0 && characters <= (count * unitDigits) / 2 + 3; count--) {
    const own = cells.slice(0, count);
    const worthTrying =
      characters > 0 && (unitDigits > 2 || count < cells.length || !/^\|/.test(words[count] ?? ''));
    const orders = worthTrying ? ordersShownBy(words.slice(count).join(''), own) : [];
    if (orders.length > 0) {
      const order = orders.length === 1 ? orders[0] : undefined;
      return { cells: own, prefixed, hasColumn: true, order, damaged: undefined };
    }
    if (/^\|/.test(words[count] ?? '')) break;
    characters += words[count - 1]?.length ?? 0;
  }
  const [next = '', afterNext = ''] = words.slice(cells.length);
  const hasColumn = /^[|>]/.test(next);
  const isDamaged = !hasColumn && (/^\d/.test(next) || CELL.test(afterNext));
  return { cells, prefixed, hasColumn, order: undefined, damaged: isDamaged ? next : undefined };
}
