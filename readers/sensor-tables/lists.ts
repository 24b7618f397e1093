/** Tables as bracketed lists that are no C program: those of Python and JSON, and rows that were pasted without their declaration. */
import { readConstant } from '../c/constant.js';
import { type Defines, preprocess } from '../c/preprocess.js';
import { closerOf, spanOfTokens, splitAtCommas, type Token, tokensOf } from '../c/tokens.js';
import { numberOf, unknown, unknownName, type Value } from '../c/values.js';
import type { SourceFile } from '../source-file.js';
import { cellOf } from './c-arrays.js';
import { type Cell, flatRows, type Row, writeOf, writesOf } from './rows.js';
import { type Addressing, sequenceOfOnly, type Table, type Tables, type TableWrite } from './table.js';

export type Stretch = readonly [from: number, to: number];

const codeOf = (text: string): number | undefined => (text.length === 1 ? text.charCodeAt(0) : undefined);

export const OPENS = /^[([{]$/;
const WRAPPER = /^(?:const|bytes|bytearray|tuple|list)$/;

export class ListReader {
  private readonly constants = new Map<string, Value>();

  constructor(
    readonly tokens: readonly Token[],
    private readonly chip: Addressing | undefined,
    private readonly defines: Defines,
  ) {}

  /** Without `const(...)` and the like around it. */
  unwrapped([from, to]: Stretch): Stretch {
    const { tokens } = this;
    const isWrapped =
      WRAPPER.test(tokens[from]?.text ?? '') &&
      tokens[from + 1]?.text === '(' &&
      closerOf(tokens, from + 1, to) === to - 1;
    return isWrapped ? [from + 2, to - 1] : [from, to];
  }

  /** The items of a list, or undefined for what is none. */
  itemsOf([from, to]: Stretch): Stretch[] | undefined {
    const { tokens } = this;
    if (!OPENS.test(tokens[from]?.text ?? '') || closerOf(tokens, from, to) < to - 1) return undefined;
    const items = splitAtCommas(tokens, from + 1, closerOf(tokens, from, to));
    return tokens[from]?.text === '(' && items.length === 1 && tokens[to - 2]?.text !== ','
      ? undefined
      : items;
  }

  define(name: string, stretch: Stretch): void {
    this.constants.set(name, this.valueOf(stretch));
  }

  cell([start, to]: Stretch): Cell {
    const { tokens } = this;
    // `.reg = 0x12` in C, and `"reg": 18` in JSON.
    const keyTokens = tokens[start]?.kind === 'string' && tokens[start + 1]?.text === ':' ? 2 : 0;
    const skip = tokens[start]?.text === '.' ? 3 : keyTokens;
    const from = Math.min(start + skip, to - 1);
    return cellOf(
      { ...this.valueOf([from, to]), at: spanOfTokens(tokens, from, to) },
      skip ? tokens[start + skip - 2]?.text.replaceAll('"', '') : undefined,
    );
  }

  table(name: string, items: readonly Stretch[], at: number): Table {
    const { tokens, chip } = this;
    const { file, line } = spanOfTokens(tokens, at, at + 1);
    const rowOf = ([from, to]: Stretch): Row => {
      const colon = tokens.slice(from, to).findIndex(({ text }) => text === ':');
      const cells =
        this.itemsOf([from, to]) ??
        (colon > 0
          ? [[from, from + colon] as const, [from + colon + 1, to] as const]
          : [[from, to] as const]);
      const whole = spanOfTokens(tokens, from, to);
      return { file, line: whole.line, whole, cells: cells.map((cell) => this.cell(cell)) };
    };
    const read = (): TableWrite[] => {
      const rows = items.map(rowOf);
      return writesOf(
        rows.some(({ cells }) => cells.length > 1)
          ? rows
          : flatRows(
              rows.flatMap(({ cells }) => cells),
              { file, line },
              chip,
            ),
        chip,
      );
    };
    return { name, file, line, read };
  }

  /** A write of its own. Its numbers are no marks, whatever they are. */
  call(name: string, args: readonly Stretch[]): Table {
    const [from = 0, to = 0] = args[0] ?? [];
    const { file, line } = spanOfTokens(this.tokens, from, to);
    const [register, value] = args.map((argument) => this.cell(argument));
    return {
      name,
      file,
      line,
      read: () => [
        writeOf({ row: { file, line, cells: [] }, ...(register && { register }), ...(value && { value }) }),
      ],
    };
  }

  /** `b"\x12\x80"`, perhaps in several pieces. */
  bytesTable(name: string, [from, to]: Stretch): Table | undefined {
    const pieces = this.tokens
      .slice(from, to)
      .map((token, index) => ({ token, index }))
      .filter(({ token }) => !/^[()]$/.test(token.text));
    if (
      pieces.length === 0 ||
      !pieces.every(({ token }, index) => (index % 2 === 0 ? token.text === 'b' : token.kind === 'string'))
    )
      return undefined;
    const { file, line } = spanOfTokens(this.tokens, from, from + 1);
    const cells = pieces.flatMap(({ token, index }) => {
      const at =
        token.kind === 'string' ? spanOfTokens(this.tokens, from + index, from + index + 1) : undefined;
      const bytes = at ? [...token.text.slice(1, -1).matchAll(/\\x([\da-f]{2})|\\?./gi)] : [];
      return bytes.map(
        ([text, digits]): Cell => ({
          number: digits ? Number.parseInt(digits, 16) : codeOf(text),
          why: `${text} is not \\x and two digits`,
          text,
          line: at?.line,
        }),
      );
    });
    return { name, file, line, read: () => writesOf(flatRows(cells, { file, line }, this.chip), this.chip) };
  }

  private valueOf(stretch: Stretch): Value {
    const written = this.tokens.slice(...this.unwrapped(stretch));
    const tokens =
      written.length === 1 && written[0]?.kind === 'string'
        ? tokensOf(written[0].text.slice(1, -1))
        : written;
    const named = (name: string): Value => {
      const given = Object.hasOwn(this.defines, name) ? this.defines[name] : undefined;
      return given === undefined
        ? (this.constants.get(name) ?? unknownName(name))
        : readConstant(tokensOf(given), unknownName).value;
    };
    const { value, end } = readConstant(tokens, named);
    return end === tokens.length || numberOf(value) === undefined
      ? value
      : unknown('there is more after the number');
  }
}

/** Rows as they stand between the braces of a table, or one list of them. */
export function readPastedRows(
  file: SourceFile,
  chip: Addressing | undefined,
  defines: Defines = {},
): Tables {
  const { tokens } = preprocess(file, [], { defines });
  const reader = new ListReader(tokens, chip, defines);
  const end = tokens.findLastIndex(({ text }) => text !== ';') + 1;
  const outer = splitAtCommas(tokens, 0, end);
  const inner = outer.length === 1 ? reader.itemsOf([0, end]) : undefined;
  const tables = end > 0 ? [reader.table('the rows', inner ?? outer, 0)] : [];
  return { tables, sequence: () => sequenceOfOnly(tables) };
}
