import { closest, distance } from 'fastest-levenshtein';

/** A failure that the user can fix. Its message names the cause and is shown without a stack trace. */
export class CeuError extends Error {
  override name = 'CeuError';
}

/** The name that one slip of the keyboard would turn into `word`: two letters exchanged, or else one wrong. */
export function misspeltAs(word: string, names: readonly string[]): string | undefined {
  const letters = (text: string): string => [...text].sort().join('');
  return (
    names.find((name) => letters(name) === letters(word)) ?? names.find((name) => distance(name, word) === 1)
  );
}

const LONGEST_LIST = 50;

/** The error for a name that is not on a list. */
export function unknownName(kind: string, name: string, valid: Iterable<string>): CeuError {
  const names = [...valid];
  const advice =
    names.length > LONGEST_LIST
      ? `did you mean "${closest(name, names)}"?`
      : `choose one of: ${names.join(', ')}`;
  return new CeuError(`unknown ${kind} "${name}"; ${advice}`);
}

/** An element that the caller knows to be there. A miss is a bug, not bad input. */
export function element<T>(items: ArrayLike<T>, index: number): T {
  const item = items[index];
  if (item === undefined) throw new RangeError(`index ${index} is outside a list of ${items.length}`);
  return item;
}

/** Puts `name` before any complaint of `read`: the flag, the option or the argument that it is about. */
export function naming<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof CeuError ? new CeuError(`${name}: ${error.message}`) : error;
  }
}
