/** Readers for the kinds of value that options have. */
import { unknownName } from './errors.js';
import { parseNanoseconds, parseWhole } from './notation.js';
import { type Reader, unexpected } from './options.js';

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

/** Any view of memory, as bytes. */
export function bytesOf(given: unknown): Uint8Array | undefined {
  if (given instanceof Uint8Array) return given;
  if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  return given instanceof ArrayBuffer ? new Uint8Array(given) : undefined;
}
