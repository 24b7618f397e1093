/** The page's settings are the command's flags, and are checked by the same tables. */
import { naming } from '../../../base/errors.js';
import type { Checked, Options } from '../../../base/options.js';
import type { ViewSettings } from '../address.js';

/** Those of a table's options that are set, each with its flag and its text. */
function given(table: Options, settings: ViewSettings): { key: string; flag: string; text: string }[] {
  return Object.entries(table).flatMap(([key, option]) => {
    const [flag, name = ''] = /--([\w-]+)/.exec(option.flag ?? '') ?? [];
    const text = settings[name]?.trim();
    return flag && text ? [{ key, flag, text }] : [];
  });
}

export function readFlags<Table extends Options>(table: Table, settings: ViewSettings): Checked<Table> {
  const read = given(table, settings).map(({ key, flag, text }) => [
    key,
    naming(flag, () => table[key]?.read(table[key].many ? text.split(/\s+/) : text)),
  ]);
  return Object.fromEntries(read) as Checked<Table>;
}

export const flagWords = (table: Options, settings: ViewSettings): string[] =>
  given(table, settings).flatMap(({ flag, text }) => [flag, text]);

/** Double quotes work on Windows too, but a POSIX shell still acts on some characters inside them. */
function quoted(word: string): string {
  if (/^[\w+=:,./-]+$/.test(word)) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

export const commandLine = (words: readonly string[]): string => ['ceu', ...words].map(quoted).join(' ');
