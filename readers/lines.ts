/** The lines of a text, however a terminal, a logger or an editor left it. Every reader of lines begins here. */

import type { Span } from '../base/place.js';
import { linesOf, type SourceFile } from './source-file.js';
import { prefixesOf } from './text/prefixes.js';
import { ESCAPES, hidesNothing, offsetsOfShown, shown } from './text/terminal.js';

export interface LogLine {
  /** From 1. */
  readonly number: number;
  /** As the terminal showed it, without the logger's prefix. */
  readonly text: string;
  readonly prefix: string;
  /** The prefix's words, such as the module's name. */
  readonly speaker: string;
  /** Where `data` first matches in the text, or -1. */
  readonly dataAt: number;
}

const LINE = /[^\r\n]+/g;
const LINE_END = /\r?\r\n|\n|\r/;

/** `data` matches at the start of anything that the reader must see, such as a number or a command. */
export function readLog(text: string, data: RegExp): LogLine[] {
  const lines = text.split(LINE_END).map(shown);
  const prefixOf = prefixesOf(lines, data);
  return lines.map((line, index) => {
    const { length, speaker, dataAt } = prefixOf(line);
    return {
      number: index + 1,
      text: line.slice(length),
      prefix: line.slice(0, length),
      speaker,
      dataAt: dataAt < 0 ? dataAt : dataAt - length,
    };
  });
}

/** From a stretch of a line's `text` to its place in the file. */
export type SpanOf = (from: number, to: number) => Span;

export function spansOfLog(file: SourceFile): (line: LogLine) => SpanOf {
  const written = [...linesOf(file)];
  return ({ number, prefix }) => {
    const { start = 0, text = '' } = written[number - 1] ?? {};
    const offsets = hidesNothing(text) ? undefined : offsetsOfShown(text);
    const offsetOf = (index: number): number => start + (offsets ? (offsets[index] ?? text.length) : index);
    return (from, to) => {
      const first = offsetOf(prefix.length + from);
      const end = to > from ? offsetOf(prefix.length + to - 1) + 1 : first;
      return { file: file.name, line: number, start: first, end };
    };
  };
}

export const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');

/** Code has no prefix unless nearly every line has it, as labels and casts recur too. */
const LOGGED_SHARE = 0.8;
const CODE = /[#{}"'*]|\/[/*]|[[(]\s*(?:0x|\w+\s*,\s*(?:0x|\d{1,3}\s*[\]),]))/;

/**
 * For a reader of code, which keeps its own places: the text with spaces for colours, line noise and a prefix that
 * nearly all lines have. Every other character stays where it is.
 */
export function withoutLogging(text: string): { text: string; isLogged: boolean } {
  const filled = (text.match(LINE) ?? []).map(shown).filter((line) => line.trim() !== '');
  const prefixOf = prefixesOf(filled, CODE, LOGGED_SHARE * filled.length);
  let isLogged = false;
  const plain = text.replace(LINE, (written) => {
    const { length } = prefixOf(shown(written));
    isLogged ||= length > 0;
    if (hidesNothing(written)) return ' '.repeat(length) + written.slice(length);
    const characters = new Array<string>(written.length).fill(' ');
    for (const offset of offsetsOfShown(written).slice(length)) characters[offset] = written.charAt(offset);
    return characters.join('');
  });
  return { text: plain, isLogged };
}

const countOf = ({ length }: readonly unknown[]): string => (length === 1 ? '1 line' : `${length} lines`);

/** In one line: the prefixes of the lines that were `used`, and the lines among them that were not. */
export function describeLeftOut(
  used: readonly Pick<LogLine, 'prefix'>[],
  skipped: readonly Pick<LogLine, 'number' | 'text'>[],
): string | undefined {
  const quoted = (text: string): string => `"${text.trim().replace(/\s+/g, ' ').slice(0, 60)}"`;
  const prefixed = used.filter(({ prefix }) => prefix.trim() !== '');
  const [[example], [first]] = [prefixed, skipped];
  const parts = [
    example && `a prefix such as ${quoted(example.prefix)} on ${countOf(prefixed)}`,
    first && `${countOf(skipped)} of other text, such as ${quoted(first.text)} on line ${first.number}`,
  ].filter(Boolean);
  return parts.length > 0 ? `left out ${parts.join(', and ')}` : undefined;
}

/** A serial log has the odd control character; a picture or a buffer is full of them. */
export function looksBinary(text: string): boolean {
  const controls = text.replace(ESCAPES, '').match(/(?![\s\0])\p{Cc}/gu)?.length ?? 0;
  return controls > 32 && controls > text.length / 20;
}
