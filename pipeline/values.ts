/** Readers for the kinds of value that options have. */
import { CeuError, unknownName } from './errors.js';
import { pixelFormat } from './formats.js';
import type { Rect, Size } from './geometry.js';
import { parseNanoseconds, parseRect, parseSize, parseWhole } from './notation.js';
import { isPlainObject, type Reader, unexpected } from './options.js';
import type { Picture } from './picture.js';

/** Text that goes through `parse`. `expected` completes "expected ..." for any other value. */
export const parsed = <Value>(expected: string, parse: (text: string) => Value): Reader<string, Value> => ({
  read(given) {
    if (typeof given !== 'string') throw unexpected(expected, given);
    return parse(given);
  },
});

export const text: Reader<string, string> = parsed('text', String);

export const whole = (least: number, most: number): Reader<number | string, number> => ({
  read(given) {
    if (typeof given !== 'string' && typeof given !== 'number') throw unexpected('a whole number', given);
    return parseWhole(String(given), 'the value', least, most);
  },
});

/** Text with a unit, or a number of the smallest unit. */
export const quantity = (unit: string, parse: (text: string) => number): Reader<number | string, number> => ({
  read(given) {
    if (typeof given === 'string') return parse(given);
    if (typeof given === 'number' && given >= 0) return given;
    throw unexpected(`a number of ${unit}`, given);
  },
});

export const duration: Reader<number | string, number> = quantity('nanoseconds', parseNanoseconds);

/** A flag without a value. Programs have always been able to pass 0 and 1. */
export const onOrOff: Reader<boolean, boolean> = {
  read(given) {
    if (typeof given !== 'boolean' && typeof given !== 'number') throw unexpected('true or false', given);
    return Boolean(given);
  },
};

/** In any letter case. */
export const oneOf = <const Name extends string>(
  kind: string,
  names: readonly Name[],
): Reader<Name, Name> => ({
  read: parsed(`one of ${names.join(', ')}`, (written) => {
    const found = names.find((name) => name.toLowerCase() === written.trim().toLowerCase());
    if (found === undefined) throw unknownName(kind, written, names);
    return found;
  }).read,
});

export const callback = <Callback extends (...args: never[]) => unknown>(): Reader<Callback, Callback> => ({
  read(given) {
    if (typeof given !== 'function') throw unexpected('a function', given);
    return given as Callback;
  },
});

/** With a `separator`, text may hold several items. */
export const listOf = <Item, Value>(
  item: Reader<Item, Value>,
  separator?: string,
): Reader<Item | readonly Item[], readonly Value[]> => ({
  many: true,
  read: (given) =>
    (given instanceof Set ? [...given] : [given].flat())
      .flatMap((one) => (separator && typeof one === 'string' ? one.split(separator) : [one]))
      .map((one) => item.read(one)),
});

/** The members of an object, if all of them are numbers. */
export function numbersOf<Key extends string>(
  given: unknown,
  ...keys: readonly Key[]
): Record<Key, number> | undefined {
  if (typeof given !== 'object' || given === null) return undefined;
  const members = keys.map((key) => [key, Reflect.get(given, key)]);
  return members.every(([, value]) => Number.isFinite(value)) ? Object.fromEntries(members) : undefined;
}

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

/** Any view of memory, as bytes. */
export function bytesOf(given: unknown): Uint8Array | undefined {
  if (given instanceof Uint8Array) return given;
  if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  return given instanceof ArrayBuffer ? new Uint8Array(given) : undefined;
}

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
