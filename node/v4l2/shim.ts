/** The C side, which is shipped as source and compiled into the user's cache on first use. */
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { CeuError } from '../../base/errors.js';

const SOURCES = fileURLToPath(new URL('../../../runtime/v4l2', import.meta.url));

const KEEPER = 'keeper.c';
/** The C library declares that paths are never null, and programs pass null all the same. */
const LIBRARY_FLAGS = ['-shared', '-fPIC', '-fno-delete-null-pointer-checks', '-pthread'];

export interface Shim {
  readonly library: string;
  readonly keeper: string;
}

const shimIn = (folder: string): Shim => ({
  library: join(folder, 'libceu-v4l2.so'),
  keeper: join(folder, 'ceu-v4l2-keeper'),
});

/** The layouts of the structures are those of these systems. */
export function requireSupportedHost({
  platform,
  arch,
}: Pick<NodeJS.Process, 'platform' | 'arch'> = process): void {
  if (platform !== 'linux')
    throw new CeuError(
      `v4l2 needs Linux, and this is ${platform}; run it in WSL 2, a container or a virtual machine`,
    );
  if (!['x64', 'arm64', 'riscv64'].includes(arch))
    throw new CeuError(`v4l2 needs Linux on x86-64, AArch64 or RISC-V 64, and this is ${arch}`);
}

/** With the first compiler that there is. Not $CC, which an embedded developer has set to a cross-compiler. */
async function compile(args: readonly string[]): Promise<void> {
  for (const compiler of ['cc', 'gcc', 'clang']) {
    try {
      await promisify(execFile)(compiler, ['-O1', '-w', ...args]);
      return;
    } catch (error) {
      const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
      if (code === 'ENOENT') continue;
      throw new CeuError(
        `${compiler} could not build the V4L2 library; it needs the C library's headers (Debian: libc6-dev). It said:\n${(stderr || message).trim()}`,
      );
    }
  }
  throw new CeuError(
    'v4l2 needs a C compiler once, to build its library, and found no cc, gcc or clang; install one (Debian: apt install gcc libc6-dev)',
  );
}

async function build(folder: string): Promise<Shim> {
  const shim = shimIn(folder);
  const parts = readdirSync(SOURCES).filter((name) => name.endsWith('.c') && name !== KEEPER);
  await compile([join(SOURCES, KEEPER), '-o', shim.keeper]);
  await compile([...LIBRARY_FLAGS, ...parts.map((name) => join(SOURCES, name)), '-o', shim.library, '-ldl']);
  return shim;
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME: chosen = '' } = process.env;
  const hash = createHash('sha256').update(`${process.arch} ${LIBRARY_FLAGS}`);
  for (const name of readdirSync(SOURCES).sort()) hash.update(readFileSync(join(SOURCES, name)));
  const root = isAbsolute(chosen) ? chosen : join(homedir(), '.cache');
  return join(root, 'ceu-emulator', `v4l2-${hash.digest('hex').slice(0, 16)}`);
}

/** Where there is no cache to write to, it is built in the folder `temporary`. */
export async function findShim(temporary: string): Promise<Shim> {
  const cached = cacheFolder();
  const isWhole = (): boolean => Object.values(shimIn(cached)).every(existsSync);
  if (isWhole()) return shimIn(cached);
  let draft: string;
  try {
    mkdirSync(cached, { recursive: true });
    draft = mkdtempSync(join(cached, 'draft-'));
  } catch {
    return build(temporary);
  }
  try {
    // Another run may be building it too, so each file appears whole.
    const built = await build(draft);
    for (const part of ['keeper', 'library'] as const) renameSync(built[part], shimIn(cached)[part]);
    return shimIn(cached);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
