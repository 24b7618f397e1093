/** Stand-ins for the drivers that the kit does not provide. They are weak, so whatever is provided wins. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FspProject } from './project.js';

const DRIVER_HEADER = /^(ra\/fsp\/(inc|src\/bsp\/mcu\/all)\/|ra_gen\/vector_data\.h$)/;
/** A driver's function, a handler in the vector table, or a driver's table of functions. */
const DRIVER_NAME = /\b(?:RM?_[A-Z]\w+|\w+_isr)(?=\s*\()|\bg_\w+_on_\w+(?=\s*;)/g;
const TABLE = /^g_\w+_on_/;
/** The application's own, if it has one. */
const HOOK = 'R_BSP_WarmStart';

const textOf = (project: FspProject, file: string): string =>
  readFileSync(join(project.folder, file), 'latin1');

export function driverNames(project: FspProject): string[] {
  const names = project.headers
    .filter((file) => DRIVER_HEADER.test(file))
    .flatMap((file) => textOf(project, file).match(DRIVER_NAME) ?? []);
  return [...new Set(names)].filter((name) => name !== HOOK);
}

/** Those of some missing names that belong to a library under ra/, and not to the application. */
export function libraryNames(project: FspProject, missing: readonly string[]): string[] {
  const wanted = new Set(missing);
  const declared = project.headers
    .filter((file) => file.startsWith('ra/'))
    .flatMap((file) =>
      (textOf(project, file).match(/\b[A-Za-z_]\w*(?=\s*\()/g) ?? []).filter((name) => wanted.has(name)),
    );
  return [...new Set(declared)];
}

const PREAMBLE = `/* Made by ceu run from the project's headers. Each of these does nothing, succeeds, and is reported once. */
#include "ceu_kit.h"

#define BODY(name) { static bool told; if (!told) ceu_kit_report("stub", #name); told = true; return 0; }
#define FUNCTION(name) long name(void); __attribute__((weak)) long name(void) BODY(name)
#define TABLE(name) static long any_##name(void) BODY(name) \\
    __attribute__((weak)) long (*const name[64])(void) = {[0 ... 63] = any_##name};
`;

export const stubSource = (names: readonly string[]): string =>
  [PREAMBLE, ...names.map((name) => `${TABLE.test(name) ? 'TABLE' : 'FUNCTION'}(${name})`), ''].join('\n');
