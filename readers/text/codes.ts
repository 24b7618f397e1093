/** Bytes as a string with one character for each, so that patterns and diffs can work on them. */

/** Few enough to pass as arguments. */
const PIECE = 8192;

export function textOfCodes(codes: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < codes.length; at += PIECE)
    text += Reflect.apply(String.fromCharCode, undefined, codes.subarray(at, at + PIECE));
  return text;
}

export const bytesOfCodes = (text: string): Uint8Array =>
  new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
