/** Readers for options that are sizes, rectangles, pixel formats and pictures. */
import { CeuError } from '../base/errors.js';
import { isPlainObject, type Reader, unexpected } from '../base/options.js';
import { bytesOf, numbersOf, parsed } from '../base/values.js';
import { pixelFormat } from './formats.js';
import type { Rect, Size } from './geometry.js';
import { parseRect, parseSize } from './geometry-notation.js';
import type { Picture } from './picture.js';

export const size: Reader<Size | string, Size> = {
  read(given) {
    if (typeof given === 'string') return parseSize(given);
    const pair = Array.isArray(given) && given.length === 2 ? { width: given[0], height: given[1] } : given;
    const found = numbersOf(pair, 'width', 'height');
    if (!found) throw unexpected('"640x480" or { width, height }', given);
    return found;
  },
};

export const rectangle: Reader<Rect | string, Rect> = {
  read(given) {
    if (typeof given === 'string') return parseRect(given);
    const isPlaced =
      typeof given !== 'object' || given === null || ['left', 'top', 'x', 'y'].some((key) => key in given);
    const found = numbersOf(
      isPlaced ? given : { left: 0, top: 0, ...given },
      'left',
      'top',
      'width',
      'height',
    );
    if (!found) throw unexpected('"640x480+100+50" or { left, top, width, height }', given);
    return found;
  },
};

/** It gives the four-character code. */
export const format: Reader<string, string> = parsed(
  'a pixel format, such as "NV12"',
  (name) => pixelFormat(name).fourcc,
);

/** The result of a job stands for its picture. */
export type PictureSource = Picture | { readonly picture: Picture };

export const picture: Reader<PictureSource, Picture> = {
  read(given) {
    const source = isPlainObject(given) && 'picture' in given ? given.picture : given;
    const sides = numbersOf(source, 'width', 'height');
    const samples: unknown = sides && Reflect.get(source as object, 'data');
    const data = Array.isArray(samples) ? Uint8Array.from(samples) : bytesOf(samples);
    if (!sides || !data) {
      const hint = typeof given === 'string' ? '; read a file with await loadPicture(path)' : '';
      throw new CeuError(unexpected('a picture, { width, height, data }', given).message + hint);
    }
    const { width, height } = sides;
    if (width >= 1 && height >= 1 && data.length === 4 * width * height) return { width, height, data };
    throw new CeuError(
      `a picture has four bytes a pixel (RGBA), but this one of ${width}x${height} has ${data.length} bytes`,
    );
  },
};
