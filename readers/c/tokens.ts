/** C's preprocessing tokens, each with the place that it came from. */
import { element } from '../../base/errors.js';
import { type CodeSpan, type SourceFile, spanOf, type TextRange } from './source.js';

export interface Token {
  readonly kind: 'name' | 'number' | 'string' | 'character' | 'mark';
  readonly text: string;
  /** Where it is spelt, which may be in a `#define`. */
  readonly spelt: TextRange;
  /** What stands for it in the code: itself, or the use of the macro whose body it is from. */
  readonly written: TextRange;
  /** The outermost use of a macro that it came through, be it as an argument. */
  readonly outer: TextRange | undefined;
  /** The macros that it came out of, which may not be expanded in it again. */
  readonly hidden: ReadonlySet<string> | undefined;
  readonly startsLine: boolean;
  readonly spaced: boolean;
}

const SPLICE = String.raw`\\[ \t]*(?:\r?\r\n|\n|\r)`;
const LEXEME = new RegExp(
  [
    String.raw`([\r\n]+)`,
    String.raw`([^\S\r\n]+|[\p{Cf}\0\x1a]|${SPLICE}|//(?:[^\r\n\\]+|${SPLICE}|\\)*)`,
    String.raw`(/\*)`,
    String.raw`((?:u8|[LuU])?"(?:[^"\\\r\n]|${SPLICE}|\\.){0,20000}")`,
    String.raw`([LuU]?'(?:[^'\\\r\n]|\\.){1,4}')`,
    String.raw`([A-Za-z_$][\w$]*)`,
    String.raw`(\.?\d(?:[eEpP][+-]|[\w.]){0,200})`,
    String.raw`\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|::|[-+*/%&|^<>=!]=|[^]`,
  ].join('|'),
  'uy',
);

/** By the groups of that pattern, from its fourth. */
const KINDS = ['string', 'character', 'name', 'number'] as const;
const FIRST_KIND = 4;

export interface Lexed {
  readonly tokens: readonly Token[];
  /** The start of a comment that is never closed. */
  readonly openComment: TextRange | undefined;
}

/** Numbers for longer than any sensor's table or firmware goes on are a picture, a font or a model. */
const LEAST_DATA = 100_000;
/** What stands for those: an initialiser of which no element is known. */
const DATA = ['[', '__data', ']', '=', '0'];

/** The closing brace, if there is only data from `start` to it. */
function endOfData(source: string, start: number): number | undefined {
  if (source.length - start < LEAST_DATA || !/^\s*[-\d/]/.test(source.slice(start, start + 200)))
    return undefined;
  const end = source.indexOf('}', start);
  if (end - start < LEAST_DATA) return undefined;
  return /[;{#"]/.test(source.slice(start, end).replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, '')) ? undefined : end;
}

/** `skipsData` leaves out what is between the braces of a very long list of numbers. */
export function tokenize(file: SourceFile, skipsData = false): Lexed {
  const { text: source } = file;
  const tokens: Token[] = [];
  let [startsLine, spaced] = [true, false];
  for (let start = 0; start < source.length; ) {
    LEXEME.lastIndex = start;
    const match = LEXEME.exec(source) as RegExpExecArray;
    let end = LEXEME.lastIndex;
    if (match[3]) {
      end = source.indexOf('*/', end) + 2;
      if (end === 1) return { tokens, openComment: { file, start, end: start + 2 } };
    }
    if (match[1] || match[2] || match[3]) {
      startsLine ||= match[1] !== undefined;
      spaced = true;
    } else {
      const kind = KINDS.find((_, index) => match[FIRST_KIND + index]) ?? 'mark';
      const spelt = { file, start, end };
      tokens.push({
        kind,
        text: match[0],
        spelt,
        written: spelt,
        outer: undefined,
        hidden: undefined,
        startsLine,
        spaced,
      });
      startsLine = spaced = false;
      const data = skipsData && match[0] === '{' ? endOfData(source, end) : undefined;
      for (const text of data ? DATA : []) {
        const [token] = tokensOf(text);
        if (token) tokens.push({ ...token, spelt, written: spelt, startsLine });
      }
      end = data ?? end;
    }
    start = end;
  }
  return { tokens, openComment: undefined };
}

export const tokensOf = (text: string, name = 'the command line'): readonly Token[] =>
  tokenize({ name, text }).tokens;

export const spell = (tokens: readonly Token[]): string =>
  tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');

/** The text that the user wrote for the tokens `from` up to `to`. */
export function spanOfTokens(tokens: readonly Token[], from: number, to: number): CodeSpan {
  const [first, last] = [element(tokens, from), element(tokens, Math.max(from, to - 1))];
  const [before, after] = [tokens[from - 1], tokens[to]];
  const joined = (start: TextRange, end: TextRange): TextRange =>
    start.file === end.file && start.start < end.end ? { ...start, end: end.end } : start;
  const isCut =
    (before?.outer && before.outer === first.outer) || (after?.outer && after.outer === last.outer);
  if (!isCut) return spanOf(joined(first.outer ?? first.written, last.outer ?? last.written));
  const isArgument =
    first.outer === last.outer &&
    before?.written !== first.written &&
    after?.written !== last.written &&
    tokens.slice(from, to).every(({ written, outer }) => written !== outer);
  return isArgument
    ? spanOf(joined(first.written, last.written))
    : spanOf(joined(first.outer ?? first.written, last.outer ?? last.written), false);
}

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

/** The index of the bracket that closes the one at `open`, or else `end`. */
export function closerOf(tokens: readonly Token[], open: number, end = tokens.length): number {
  const opener = element(tokens, open).text;
  const closer = CLOSERS[opener];
  for (let [index, depth] = [open, 0]; index < end; index++) {
    const { text } = element(tokens, index);
    if (text === opener) depth++;
    else if (text === closer && --depth === 0) return index;
  }
  return end;
}

/** The stretches between the commas that are outside all brackets. Empty ones are left out. */
export function splitAtCommas(tokens: readonly Token[], from: number, to: number): [number, number][] {
  const parts: [number, number][] = [];
  let start = from;
  for (let index = from; index < to; index++) {
    const { kind, text } = element(tokens, index);
    if (kind !== 'mark') continue;
    if (text in CLOSERS) index = closerOf(tokens, index, to);
    if (text !== ',') continue;
    if (index > start) parts.push([start, index]);
    start = index + 1;
  }
  return start < to ? [...parts, [start, to]] : parts;
}
