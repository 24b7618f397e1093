/** A user's file as text that can be changed and saved again with every other byte as it was. */
import type { Span } from '../base/place.js';
import { type DecodedText, decodeText, encodeText } from './text/encoding.js';

export { bytesOfCodes, textOfCodes } from './text/codes.js';

export interface SourceFile {
  readonly name: string;
  /** With its own line ends, and without a byte-order mark. */
  readonly text: string;
}

export interface DecodedFile extends SourceFile, DecodedText {}

export const decodeFile = (name: string, bytes: Uint8Array): DecodedFile => ({ name, ...decodeText(bytes) });

export const encodeFile = (file: DecodedFile): Uint8Array => encodeText(file);

/** Each line without its end, which may be LF, CRLF or CR. */
export function* linesOf({ name, text }: SourceFile): Generator<Span & { readonly text: string }> {
  let [start, line] = [0, 1];
  for (const { index, 0: ending } of text.matchAll(/\r?\r\n|\n|\r|$/g)) {
    yield { file: name, line: line++, start, end: index, text: text.slice(start, index) };
    start = index + ending.length;
  }
}

/** Gives a function from two offsets in the file to their span. */
export function spansIn(file: SourceFile): (start: number, end: number) => Span {
  const starts = Array.from(linesOf(file), ({ start }) => start);
  return (start, end) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= start) low = middle;
      else high = middle;
    }
    return { file: file.name, line: low + 1, start, end };
  };
}

export const lineStart = (text: string, at: number): number =>
  at === 0 ? 0 : Math.max(text.lastIndexOf('\n', at - 1), text.lastIndexOf('\r', at - 1)) + 1;

export function lineEnd(text: string, at: number): number {
  const ending = /[\r\n]|$/g;
  ending.lastIndex = at;
  return ending.exec(text)?.index ?? at;
}
