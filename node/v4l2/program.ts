/** Starts the user's program with the library preloaded. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { constants as system } from 'node:os';
import { delimiter, join } from 'node:path';
import { CeuError } from '../../base/errors.js';
import type { Shim } from './shim.js';
import { decodeAll, inUnion, struct, u16, u32, u64, unused } from './struct.js';

const elfHeader = struct({
  magic: u32,
  bitsAndOrder: u16,
  rest: unused(6),
  phoff: u64,
  more: unused(3),
  ehsize: u16,
  phentsize: u16,
  phnum: u16,
});
const ELF_MAGIC = 0x464c457f;
const ELF_64_LITTLE = 0x0102;
/** The segment that names the dynamic loader. */
const PT_INTERP = 3;
const [S_ISUID, S_ISGID] = [0o4000, 0o2000];
/** The program decides what they mean, so that ffmpeg can finish its file. */
const PASSED_ON = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM'] as const;

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function locate(name: string): string {
  const places = name.includes('/')
    ? [name]
    : (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
  const found = places.find(isExecutable);
  if (found) return found;
  const here = name.includes('/') ? 'it is not an executable file' : `write it as ./${name}`;
  throw new CeuError(`cannot run ${name}: ${existsSync(name) ? here : 'no such program'}`);
}

function readStart(path: string, position: number, length: number): Buffer {
  const [descriptor, bytes] = [openSync(path, 'r'), Buffer.alloc(length)];
  readSync(descriptor, bytes, 0, length, position);
  closeSync(descriptor);
  return bytes;
}

/** Why the dynamic loader would not give it our library, if it would not. */
function obstacleToPreloading(path: string): string | undefined {
  const { mode, uid, gid, size } = statSync(path);
  if ((mode & S_ISUID && uid !== process.getuid?.()) || (mode & S_ISGID && gid !== process.getgid?.()))
    return 'it runs as another user or group; the emulated device needs no privileges';
  const { magic, bitsAndOrder, phoff, phentsize, phnum } = elfHeader.read(
    readStart(path, 0, elfHeader.size),
    0,
  );
  if (magic !== ELF_MAGIC) return undefined;
  if (bitsAndOrder !== ELF_64_LITTLE) return 'it is not a 64-bit program for this machine; build it with cc';
  if (phentsize < u32.size || Number(phoff) + phentsize * phnum > size) return 'it is damaged';
  const segments = decodeAll(inUnion(u32, phentsize, 1), readStart(path, Number(phoff), phentsize * phnum));
  return segments.includes(PT_INTERP) ? undefined : 'it is statically linked; link it without -static';
}

/** A program that cannot be given the library would open the real device, so it is not started. */
export function requirePreloadable(name: string): void {
  const path = locate(name);
  let obstacle: string | undefined;
  try {
    obstacle = obstacleToPreloading(path);
  } catch {
    // A program may be executable and not readable.
  }
  if (obstacle) throw new CeuError(`${name} cannot be shown the emulated device, since ${obstacle}`);
}

/** Gives the exit status, as a shell would. */
export async function runProgram(
  command: readonly string[],
  shim: Shim,
  folder: string,
  device: string,
): Promise<number> {
  // LD_PRELOAD cannot hold a path with a space or a colon, as the cache's may be.
  const library = /[\s:]/.test(shim.library) ? join(folder, 'library.so') : shim.library;
  if (library !== shim.library) symlinkSync(shim.library, library);
  const after = (ours: string, theirs: string | undefined): string => (theirs ? `${theirs}:${ours}` : ours);
  const keeper = spawn(shim.keeper, [after(library, process.env.LD_PRELOAD), folder, ...command], {
    stdio: 'inherit',
    env: {
      ...process.env,
      CEU_V4L2_DEVICE: device,
      CEU_V4L2_FOLDER: folder,
      // A program built with AddressSanitizer would refuse to start behind a preloaded library.
      ASAN_OPTIONS: after('verify_asan_link_order=0', process.env.ASAN_OPTIONS),
    },
  });

  const displaced = PASSED_ON.map((signal) => ({ signal, listeners: process.listeners(signal) }));
  for (const signal of PASSED_ON) process.removeAllListeners(signal).on(signal, () => keeper.kill(signal));
  try {
    const [status, signal] = (await once(keeper, 'exit')) as [number | null, NodeJS.Signals];
    return status ?? 128 + system.signals[signal];
  } catch (error) {
    throw new CeuError(`cannot run ${shim.keeper}: ${(error as Error).message}`);
  } finally {
    for (const { signal, listeners } of displaced) {
      process.removeAllListeners(signal);
      for (const listener of listeners) process.on(signal, listener);
    }
  }
}
