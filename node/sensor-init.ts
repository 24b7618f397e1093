/** Loads the files of `--sensor-init FILE[:TABLE]`. */

import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { pickWrites, readTables, splitTableName } from '../readers/sensor-tables/read.js';
import type { TableWrite } from '../readers/sensor-tables/table.js';
import type { DecodedFile } from '../readers/source-file.js';
import { decodeFile, encodeFile } from '../readers/source-file.js';
import { findChip } from '../sensors/chips/catalogue.js';
import type { ProjectFile } from '../workbench/project/files.js';
import { definesOf } from '../workbench/project/options.js';
import { loadCParser } from './c-parser.js';
import { readBytes, STANDARD_STREAM } from './files/input.js';
import { readWhole } from './files/whole.js';
import { STANDARD_INPUT, withSlashes } from './project/folder.js';

const MOST_BYTES = 16 * 2 ** 20;
const MOST_HEADERS = 64;

export interface SensorInitOptions {
  /** Its name. It settles what a row of three bytes is, and answers the reads that C makes. */
  readonly sensor?: string | undefined;
  /** `NAME=VALUE`, as `-D` gives them. */
  readonly defines?: readonly string[] | undefined;
  /** Told of each thing that was assumed, such as an `#if` on a name that is not defined. */
  readonly onNote?: ((note: string) => void) | undefined;
}

/** A file whose name has a colon is still that file. */
const split = (spec: string): ReturnType<typeof splitTableName> =>
  existsSync(spec) ? { file: spec, table: undefined } : splitTableName(spec);

/** The file of a spec, and the headers that it includes. */
export async function sensorInitFiles(spec: string): Promise<ProjectFile[]> {
  const { file } = split(spec);
  const name = file === STANDARD_STREAM ? STANDARD_INPUT : withSlashes(file);
  const bytes = await readWhole(file, name, MOST_BYTES);
  const headers = headersBeside(decodeFile(name, bytes)).map((header) => ({
    name: withSlashes(header.name),
    bytes: encodeFile(header),
  }));
  return [{ name, bytes }, ...headers].map((one) => ({ ...one, isTable: true }));
}

/** The spec with the name that its file has among these. */
export function specAmong(spec: string, files: readonly ProjectFile[]): string {
  const { file, table } = split(spec);
  const name = files.find((one) => resolve(one.name) === resolve(file))?.name ?? STANDARD_INPUT;
  return table === undefined ? name : `${name}:${table}`;
}

/** The headers that a file includes from its own folder or below. No link out of it is followed. */
function headersBeside(source: DecodedFile): DecodedFile[] {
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
      defines: definesOf(defines),
      loadParser: loadCParser,
      headers: headersBeside(file),
    });
    const picked = pickWrites(tables, name, table);
    for (const note of tables.assumptions?.(picked) ?? []) onNote?.(note);
    writes.push(picked);
  }
  return writes.flat();
}
