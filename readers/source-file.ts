/** A user's file as text that can be changed and saved again with every other byte as it was. */
import type { Span } from '../base/place.js';

export { formatPlace, type Place, type Replacement, type Span } from '../base/place.js';

export interface SourceFile {
  readonly name: string;
  /** With its own line ends, and without a byte-order mark. */
  readonly text: string;
}

/** `bytes` stands for any legacy code page: each byte is one character, so nothing is lost on the way back. */
type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'bytes';

export interface DecodedFile extends SourceFile {
  readonly encoding: Encoding;
  readonly hasMark: boolean;
}

const MARK = '\ufeff';
const PIECE = 8192;

/** One character for each code, whatever it is. */
export function textOfCodes(codes: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < codes.length; at += PIECE)
    text += Reflect.apply(String.fromCharCode, undefined, codes.subarray(at, at + PIECE));
  return text;
}

export const bytesOfCodes = (text: string): Uint8Array =>
  new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));

/** By the byte-order mark, or by where ASCII text in UTF-16 has its zeros. */
function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

export function decodeFile(name: string, bytes: Uint8Array): DecodedFile {
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: encoding === 'utf-8', ignoreBOM: true }).decode(bytes);
    const hasMark = text.startsWith(MARK);
    return { name, text: hasMark ? text.slice(1) : text, encoding, hasMark };
  } catch {
    const text = textOfCodes(bytes);
    const hasMark = text.startsWith('\xef\xbb\xbf');
    return { name, text: hasMark ? text.slice(3) : text, encoding: 'bytes', hasMark };
  }
}

export function encodeFile({ text, encoding, hasMark }: DecodedFile): Uint8Array {
  if (encoding === 'bytes') return bytesOfCodes(hasMark ? `\xef\xbb\xbf${text}` : text);
  const whole = hasMark ? MARK + text : text;
  if (encoding === 'utf-8') return new TextEncoder().encode(whole);
  const view = new DataView(new ArrayBuffer(2 * whole.length));
  for (let at = 0; at < whole.length; at++)
    view.setUint16(2 * at, whole.charCodeAt(at), encoding === 'utf-16le');
  return new Uint8Array(view.buffer);
}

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
