/** Loads the files of `--sensor-init FILE[:TABLE]`. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { Defines } from '../readers/c/preprocess.js';
import { pickWrites, readTables, splitTableName } from '../readers/sensor-tables/read.js';
import type { TableWrite } from '../readers/sensor-tables/table.js';
import { decodeFile, type SourceFile } from '../readers/source-file.js';
import { findChip } from '../sensors/chips/catalogue.js';
import { loadCParser } from './c-parser.js';
import { readBytes, STANDARD_STREAM } from './files/input.js';
import { readWhole } from './files/lines.js';

const MOST_BYTES = 16 * 2 ** 20;
const MOST_HEADERS = 64;

export interface SensorInitOptions {
  /** Its name. It settles what a row of three bytes is, and answers the reads that C makes. */
  readonly sensor?: string | undefined;
  readonly defines?: Defines | undefined;
  /** Told of each thing that was assumed, such as an `#if` on a name that is not defined. */
  readonly onNote?: ((note: string) => void) | undefined;
}

/** A file whose name has a colon is still that file. */
const split = (spec: string): ReturnType<typeof splitTableName> =>
  existsSync(spec) ? { file: spec, table: undefined } : splitTableName(spec);

export const sensorInitFile = (spec: string): string => split(spec).file;

/** The headers that a file includes from its own folder or below. No link out of it is followed. */
export function headersBeside(source: SourceFile): SourceFile[] {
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
      if (statSync(path).isFile()) found.set(path, decodeFile(path, readBytes(path, MOST_BYTES)));
    }
  }
  return [...found.values()].slice(1);
}

export async function loadSensorInit(
  specs: readonly string[],
  { sensor, defines, onNote }: SensorInitOptions = {},
): Promise<TableWrite[]> {
  const chip = sensor === undefined ? undefined : findChip(sensor);
  const writes: TableWrite[][] = [];
  for (const spec of specs) {
    const { file: path, table } = split(spec);
    const name = path === STANDARD_STREAM ? 'standard input' : path;
    const file = decodeFile(name, await readWhole(path, name, MOST_BYTES));
    const tables = await readTables(file, {
      chip,
      defines,
      loadParser: loadCParser,
      headers: headersBeside(file),
    });
    const picked = pickWrites(tables, name, table);
    for (const note of tables.assumptions?.(picked) ?? []) onNote?.(note);
    writes.push(picked);
  }
  return writes.flat();
}
