import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const RUNTIME = fileURLToPath(new URL('../../../runtime', import.meta.url));

/** Each basic block calls the runtime, which is how the program's own code takes virtual time. */
const COUNT_BLOCKS = ['-fsanitize-coverage=trace-pc', '-fno-sanitize-link-runtime'];
/** Static storage and the stack go below 4 GiB, so that a pointer fits an address register. */
const LOW_ADDRESSES = ['-no-pie', '-Wl,--wrap=main'];
/** Firmware casts between pointers and 32 bits, and clang has no use for gcc's specs. */
const QUIET = ['-Wno-pointer-to-int-cast', '-Wno-int-to-pointer-cast', '-Wno-unused-command-line-argument'];

/** What gcc or clang needs, besides the program's own files, to build it for this host. */
export function compilerFlags(): string[] {
  // `$(...)` splits a path at its spaces. Seen from the user's project, the package's path seldom has any.
  const folder = /\s/.test(RUNTIME) ? relative('.', RUNTIME) || '.' : RUNTIME;
  const native = process.platform === 'linux' && process.arch === 'x64';
  return [
    `-I${join(folder, 'include')}`,
    `-specs=${join(folder, 'gcc.specs')}`,
    ...COUNT_BLOCKS,
    ...(native ? LOW_ADDRESSES : []),
    ...QUIET,
    join(folder, 'ceu_runtime.c'),
  ];
}
