/** Loads the files of `--sensor-init FILE[:TABLE]`. */

import { basename, resolve } from 'node:path';
import { pickWrites, readTables, splitTableName } from '../readers/sensor-tables/read.js';
import type { TableWrite } from '../readers/sensor-tables/table.js';
import { decodeFile, encodeFile } from '../readers/source-file.js';
import { findChip } from '../sensors/chips/catalogue.js';
import type { ProjectFile } from '../workbench/check/evidence/files.js';
import { definesOf } from '../workbench/check/evidence/options.js';
import { loadCParser } from './c-parser.js';
import { headersBeside, MOST_SOURCE_BYTES } from './files/headers.js';
import { readText, STANDARD_STREAM } from './files/input.js';
import { existsSync, statSync } from './files/system.js';
import { readWhole } from './files/whole.js';
import { STANDARD_INPUT, withSlashes } from './project/folder.js';

export interface SensorInitOptions {
  /** Its name. It settles what a row of three bytes is, and answers the reads that C makes. */
  readonly sensor?: string | undefined;
  /** `NAME=VALUE`, as `-D` gives them. */
  readonly defines?: readonly string[] | undefined;
  /** Files that the C may include, besides those beside it. */
  readonly headers?: readonly string[] | undefined;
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
  const bytes = await readWhole(file, name, MOST_SOURCE_BYTES);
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

/** The headers that are given only because another of the files includes them. */
export function headersAmong(specs: readonly string[]): string[] {
  const files = specs
    .map((spec) => split(spec).file)
    .filter((file) => existsSync(file) && statSync(file).isFile());
  const included = files.flatMap((file) =>
    [
      ...readText(file, MOST_SOURCE_BYTES).matchAll(
        /^[ \t]*#[ \t]*include[ \t]*["<](?:[^">]*[\\/])?([^">]+)/gm,
      ),
    ].map(([, name = '']) => name.toLowerCase()),
  );
  return specs.filter((spec) => files.includes(spec) && included.includes(basename(spec).toLowerCase()));
}

export async function loadSensorInit(
  specs: readonly string[],
  { sensor, defines, onNote, headers: given = [] }: SensorInitOptions = {},
): Promise<TableWrite[]> {
  const chip = sensor === undefined ? undefined : findChip(sensor);
  const writes: TableWrite[][] = [];

  const headers = await Promise.all(
    given.map(async (path) => decodeFile(path, await readWhole(path, path, MOST_SOURCE_BYTES))),
  );
  for (const spec of specs) {
    const { file: path, table } = split(spec);
    const name = path === STANDARD_STREAM ? 'standard input' : path;
    const file = decodeFile(name, await readWhole(path, name, MOST_SOURCE_BYTES));
    const tables = await readTables(file, {
      chip,
      defines: definesOf(defines),
      loadParser: loadCParser,
      headers: [...headersBeside(file), ...headers],
    });
    const picked = pickWrites(tables, name, table);
    for (const note of tables.assumptions?.(picked) ?? []) onNote?.(note);
    writes.push(picked);
  }
  return writes.flat();
}
