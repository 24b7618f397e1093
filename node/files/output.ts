/** Output files. One is replaced only by a complete one, and never is an input. */
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { CeuError } from '../../base/errors.js';
import { fileError, STANDARD_STREAM, whenReady } from './input.js';

const STDIN = 0;
const STDOUT = 1;
const FLUSH_CHARACTERS = 1 << 16;

const unfinished = new Set<string>();
process.on('exit', () => {
  for (const path of unfinished) rmSync(path, { force: true });
});

const statOf = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });

/** The same for every name of one file, whether or not it exists yet. Standard input may be a file too. */
function identity(path: string): string {
  // An inode number can have more bits than a double.
  const stats =
    path === STANDARD_STREAM
      ? fstatSync(STDIN, { bigint: true })
      : statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.dev}:${stats.ino}` : join(realpathSync(dirname(path)), basename(path));
}

/** Fails before any work is done if an output could not be written, or would replace an input or another output. */
export function checkOutputs(
  outputs: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[],
): void {
  const taken = new Map<string, string>();
  for (const input of inputs) {
    try {
      if (input !== undefined) taken.set(identity(input), 'an input');
    } catch {
      // Reading it will say what is wrong with it.
    }
  }
  for (const path of outputs) {
    if (path === undefined) continue;
    if (path === STANDARD_STREAM)
      throw new CeuError('only the video of capture -o can go to standard output; give the name of a file');
    try {
      const stats = statOf(path);
      if (stats?.isDirectory() || /(^|[\\/])$/.test(path))
        throw new CeuError(`cannot write "${path}": give the name of a file`);
      if (stats && !stats.isFile()) continue;
      accessSync(stats ? path : dirname(path), constants.W_OK);
      const role = taken.get(identity(path));
      if (role) throw new CeuError(`cannot write ${path}: it is also ${role}; choose another name`);
      taken.set(identity(path), 'another output');
    } catch (error) {
      throw fileError('write', path, error);
    }
  }
}

/** Written under a temporary name, and renamed by `commit`. A device, a pipe or standard output is written directly. */
export class OutputFile {
  private readonly descriptor: number = STDOUT;
  private readonly rename: { readonly from: string; readonly to: string } | undefined;
  private pendingText = '';
  private open = true;

  constructor(private readonly path: string) {
    if (path === STANDARD_STREAM) return;
    try {
      const stats = statOf(path);
      if (!stats || stats.isFile()) {
        const to = stats ? realpathSync(path) : path;
        this.rename = {
          from: join(dirname(to), `.ceu-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`),
          to,
        };
      }
      this.descriptor = openSync(this.rename?.from ?? path, this.rename ? 'wx' : 'w', stats?.mode);
      if (this.rename) unfinished.add(this.rename.from);
    } catch (error) {
      throw fileError('write', path, error);
    }
  }

  write(data: string | Uint8Array): void {
    if (typeof data === 'string') this.pendingText += data;
    if (typeof data === 'string' && this.pendingText.length < FLUSH_CHARACTERS) return;
    this.attempt(() => {
      this.flush();
      if (typeof data !== 'string') this.writeAll(data);
    });
  }

  commit(): void {
    this.attempt(() => {
      this.flush();
      this.close();
      if (this.rename) renameSync(this.rename.from, this.rename.to);
    });
    this.discard();
  }

  /** Leaves any earlier file of the name as it was. Harmless after `commit`. */
  discard(): void {
    this.close();
    if (this.rename && unfinished.delete(this.rename.from)) rmSync(this.rename.from, { force: true });
  }

  private flush(): void {
    this.writeAll(Buffer.from(this.pendingText));
    this.pendingText = '';
  }

  private writeAll(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; )
      done += whenReady(() => writeSync(this.descriptor, bytes, done));
  }

  /** A network file system may report a full disk only now. The descriptor is gone even then. */
  private close(): void {
    if (!this.open || this.descriptor === STDOUT) return;
    this.open = false;
    closeSync(this.descriptor);
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      throw fileError('write', this.path === STANDARD_STREAM ? 'standard output' : this.path, error);
    }
  }
}

export function writeOutput(path: string, data: string | Uint8Array): void {
  const file = new OutputFile(path);
  file.write(data);
  file.commit();
}
