import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

export const RUNTIME = fileURLToPath(new URL('../../../runtime', import.meta.url));

/** Each basic block calls the runtime, which is how the program's own code takes virtual time. */
const COUNT_BLOCKS = ['-fsanitize-coverage=trace-pc', '-fno-sanitize-link-runtime'];
/** Static storage and the stack go below 4 GiB, so that a pointer fits an address register. */
const LOW_ADDRESSES = ['-no-pie', '-Wl,--wrap=main'];
/** Firmware casts between pointers and 32 bits, and clang has no use for gcc's specs. */
const QUIET = ['-Wno-pointer-to-int-cast', '-Wno-int-to-pointer-cast', '-Wno-unused-command-line-argument'];

/** Whether the registers can be mapped at their own addresses. */
export const IS_NATIVE = process.platform === 'linux' && process.arch === 'x64';

/** `$(...)` splits a path at its spaces. Seen from the working directory, a path seldom has any. */
export const forShell = (path: string): string => (/\s/.test(path) ? relative('.', path) || '.' : path);

/** The flags alone, for a runtime in `folder`. */
export const runtimeFlags = (folder: string): string[] => [
  `-I${join(folder, 'include')}`,
  `-specs=${join(folder, 'gcc.specs')}`,
  ...COUNT_BLOCKS,
  ...(IS_NATIVE ? LOW_ADDRESSES : []),
  ...QUIET,
];

/** Makes `long` 32 bits wide. */
export const LONG32 = ['-include', 'ceu_long32.h'];

/** What gcc or clang needs, besides the program's own files, to build it for this host. */
export function compilerFlags(): string[] {
  const folder = forShell(RUNTIME);
  return [...runtimeFlags(folder), join(folder, 'ceu_runtime.c')];
}
