/** A table with a heading, as a debugger's register view or a spreadsheet saves it. The heading says where the value is. */
import { firstNamed, locate, nameAt } from './addresses.js';

const DELIMITERS = [',', ';', '|', ' '];
const VALUE_HEADING =
  /^(?:(?:current|hex|read)[ _]?)?(?:value|val|data|contents?|hex|current|actual)(?: ?\(?hex\)?)?$/i;
const PLACE_HEADING = /^(?:name|reg|addr|offset)/i;

function cellsOf(text: string, delimiter: string): string[] {
  if (delimiter === ' ') return text.split(/ +/);
  const cell = new RegExp(`(?:^|\\${delimiter}) *(?:"([^"]*)"|([^\\${delimiter}]*))`, 'g');
  return Array.from(`${text.startsWith(delimiter) ? ' ' : ''}${text}`.matchAll(cell), ([, quoted, bare]) =>
    (quoted ?? bare ?? '').trim(),
  );
}

export class Columns {
  private constructor(
    private readonly delimiter: string,
    private readonly headings: readonly string[],
    private readonly value: number,
  ) {}

  /** Undefined unless the line is such a heading. */
  static headedBy(text: string): Columns | undefined {
    if (/\d/.test(text) || text.length > 200) return undefined;
    const delimiter = DELIMITERS.find((mark) => text.includes(mark)) ?? ' ';
    const headings = cellsOf(text, delimiter);
    const value = headings.findIndex((heading) => VALUE_HEADING.test(heading));
    const isTable = value >= 0 && headings.some((heading) => PLACE_HEADING.test(heading));
    // With spaces between the cells, a heading of two words would put all the later ones off by one.
    const isAligned =
      delimiter !== ' ' ||
      headings
        .slice(0, value)
        .every((heading) => /^(?:name|register|addr\w*|offset|size|access)$/i.test(heading));
    return isTable && isAligned ? new Columns(delimiter, headings, value) : undefined;
  }

  /** A row as `NAME = VALUE`, and anything else as it is. */
  plain(text: string): string {
    const cells = cellsOf(text, this.delimiter);
    const value = cells[this.value];
    const isWhole =
      this.delimiter === ' '
        ? /^(?:0x)?[0-9a-f_]+h?$/i.test(value ?? '') && !/[=:]/.test(text)
        : cells.length >= this.headings.length - 1;
    if (value === undefined || !isWhole) return text;
    const places = cells.filter((_, index) => PLACE_HEADING.test(this.headings[index] ?? ''));
    const offset =
      firstNamed(places.join(' ')) ??
      places.map((cell) => locate(Number.parseInt(cell, 16))?.offset).find((at) => at !== undefined);
    // A row for one field of a register says nothing new.
    if (
      offset === undefined ||
      places.some((cell) => /\.\w+$/.test(cell) && firstNamed(cell.replace(/.*\./, '')) === undefined)
    )
      return offset === undefined ? text : '';
    const isHex = /hex/i.test(this.headings[this.value] ?? '') && /^[0-9a-f]+$/i.test(value);
    return `${nameAt(offset) ?? ''} = ${isHex ? '0x' : ''}${value}`;
  }
}
