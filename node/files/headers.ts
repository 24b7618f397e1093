/** The headers that come with a C file which is named by itself. */

import { dirname, join, sep } from 'node:path';
import { type DecodedFile, decodeFile } from '../../readers/source-file.js';
import { readBytes } from './input.js';
import { existsSync, realpathSync, statSync } from './system.js';

export const MOST_SOURCE_BYTES = 16 * 2 ** 20;
const MOST_HEADERS = 64;

const readSource = (path: string): DecodedFile => decodeFile(path, readBytes(path, MOST_SOURCE_BYTES));

/** Those that a file includes from its own folder or below. No link out of it is followed. */
export function headersBeside(source: DecodedFile): DecodedFile[] {
  if (!existsSync(source.name)) return [];
  const home = join(realpathSync(dirname(source.name)), sep);
  const found = new Map([[source.name, source]]);
  for (const { name, text } of found.values()) {
    for (const [, included = ''] of text.matchAll(/^[ \t]*#[ \t]*include[ \t]*["<]([^">\0\r\n]{1,200})/gm)) {
      const path = join(dirname(name), included.replaceAll('\\', '/'));
      if (
        found.has(path) ||
        found.size > MOST_HEADERS ||
        !existsSync(path) ||
        !realpathSync(path).startsWith(home)
      )
        continue;
      if (statSync(path).isFile()) found.set(path, readSource(path));
    }
  }
  return [...found.values()].slice(1);
}

/** A pipe can be read only once, so it comes alone. */
export function withHeaders(path: string): string[] {
  const isFile = existsSync(path) && statSync(path).isFile();
  return [path, ...(isFile ? headersBeside(readSource(path)).map(({ name }) => name) : [])];
}
