/** Stand-ins for the drivers that the kit does not provide. They are weak, so whatever is provided wins. */

import { join } from 'node:path';
import { readFileSync } from '../../files/system.js';
import type { FspProject } from './project.js';

const DRIVER_HEADER = /^ra\/fsp\/(inc|src\/bsp\/mcu\/all)\//;
const DRIVER_FUNCTION = /\bRM?_[A-Z]\w+(?=\s*\()/g;
/** A driver's table of functions, such as `extern const timer_api_t g_timer_on_gpt;`. */
const DRIVER_TABLE = /(?<=_api_t\s+(?:const\s+)?)g_\w+(?=\s*;)/g;
const HANDLER = /(?<=\bvoid\s+)\w+(?=\s*\(\s*void\s*\))/g;
const ANY_FUNCTION = /\b[A-Za-z_]\w*(?=\s*\()/g;
/** The application's own, if it has one. */
const HOOK = 'R_BSP_WarmStart';

function namesIn({ folder, headers }: FspProject, files: RegExp, name: RegExp): string[] {
  const found = headers
    .filter((file) => files.test(file))
    .flatMap((file) => readFileSync(join(folder, file), 'latin1').match(name) ?? []);
  return [...new Set(found)];
}

const PREAMBLE = `/* Made by ceu run from the project's headers. Each of these does nothing, succeeds, and is reported once. */
#include "ceu_kit.h"

#define BODY(name) { static bool told; if (!told) ceu_kit_report("stub", #name); told = true; return 0; }
#define FUNCTION(name) long name(void); __attribute__((weak)) long name(void) BODY(name)
#define TABLE(name) static long any_##name(void) BODY(name) \\
    __attribute__((weak)) long (*const name[64])(void) = {[0 ... 63] = any_##name};
`;

/** `missing` are names that the linker did not find. Those of a library under ra/ are stubbed too. */
export function stubSource(project: FspProject, missing: readonly string[] = []): string {
  const functions = new Set([
    ...namesIn(project, DRIVER_HEADER, DRIVER_FUNCTION).filter((name) => name !== HOOK),
    ...namesIn(project, /^ra_gen\/vector_data\.h$/, HANDLER),
    ...(missing.length > 0
      ? namesIn(project, /^ra\//, ANY_FUNCTION).filter((name) => missing.includes(name))
      : []),
  ]);
  return [
    PREAMBLE,
    ...[...functions].map((name) => `FUNCTION(${name})`),
    ...namesIn(project, DRIVER_HEADER, DRIVER_TABLE).map((name) => `TABLE(${name})`),
    '',
  ].join('\n');
}
