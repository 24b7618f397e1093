/**
 * File names that are not UTF-8, as an archive from a Japanese or Chinese Windows leaves them. Each byte that is no part
 * of a character is held as a lone surrogate, as Python does, so that the name can be spelt again.
 */
import { concatBytes } from './bytes.js';

const FIRST_ESCAPE = 0xdc00;
const ESCAPE = /([\udc80-\udcff])/u;
const LONGEST_CHARACTER = 4;

export const isUnicodeName = (name: string): boolean => !ESCAPE.test(name);

function strictly(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export function nameOfBytes(bytes: Uint8Array): string {
  let name = strictly(bytes);
  if (name !== undefined) return name;
  name = '';
  for (let at = 0; at < bytes.length; ) {
    let length = 1;
    while (length <= LONGEST_CHARACTER && strictly(bytes.subarray(at, at + length)) === undefined) length++;
    const character = strictly(bytes.subarray(at, at + length));
    name += character ?? String.fromCharCode(FIRST_ESCAPE + (bytes[at] ?? 0));
    at += character === undefined ? 1 : length;
  }
  return name;
}

export const bytesOfName = (name: string): Uint8Array =>
  concatBytes(
    name
      .split(ESCAPE)
      .map((piece) =>
        isUnicodeName(piece)
          ? new TextEncoder().encode(piece)
          : Uint8Array.of(piece.charCodeAt(0) - FIRST_ESCAPE),
      ),
  );
