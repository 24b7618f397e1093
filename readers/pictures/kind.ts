/** Tells the file of a picture from a buffer. */
import { hasBytesAt } from '../../base/bytes.js';

export type PictureKind = 'PNG' | 'BMP' | 'WebP' | 'JPEG';

const codesOf = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));

/** The lengths of a BMP's second header, which is at byte 14. Two letters alone could be pixels. */
const BMP_HEADERS = [12, 40, 52, 56, 64, 108, 124];

/** A JPEG is left out, since a camera's buffer can be one. */
export function pictureKindOf(file: Uint8Array): PictureKind | undefined {
  if (hasBytesAt(file, 0, codesOf('\x89PNG\r\n'))) return 'PNG';
  if (hasBytesAt(file, 0, codesOf('RIFF')) && hasBytesAt(file, 8, codesOf('WEBP'))) return 'WebP';
  const isBmp =
    hasBytesAt(file, 0, codesOf('BM')) &&
    BMP_HEADERS.some((length) => hasBytesAt(file, 14, [length, 0, 0, 0]));
  return isBmp ? 'BMP' : undefined;
}
