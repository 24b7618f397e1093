/** Output files. One is replaced only by a complete one. */
import { closeSync, readSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError, STANDARD_STREAM, whenReady } from './input.js';
import { mayWaitForInput } from './input-file.js';
import { openSync, realpathSync, renameSync, rmSync, statSync } from './system.js';

export { checkOutputs } from './protection.js';

const STDOUT = 1;
const FLUSH_CHARACTERS = 1 << 16;
const COPY_BYTES = 2 ** 20;

const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

/** The command catches signals only while something listens for `exit`, so this listens no longer than it must. */
function removeOnExit(path: string): void {
  if (unfinished.size === 0) process.on('exit', removeUnfinished);
  unfinished.add(path);
}

function removeNow(path: string): void {
  if (!unfinished.delete(path)) return;
  rmSync(path, { force: true });
  if (unfinished.size === 0) process.off('exit', removeUnfinished);
}

/** Written under a temporary name, and renamed by `commit`. A device, a pipe or standard output is written directly. */
export class OutputFile {
  private readonly descriptor: number = STDOUT;
  private readonly rename: { readonly from: string; readonly to: string } | undefined;
  private pendingText = '';
  private open = true;
  /** A wait for a pipe cannot be interrupted to tidy up, so until `commit` the file then has no name to leave behind. */
  private readonly isNameless: boolean = false;

  constructor(
    private readonly path: string,
    mayBeKilled = mayWaitForInput(),
  ) {
    if (path === STANDARD_STREAM) return;
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats || stats.isFile()) {
        const to = stats ? realpathSync(path) : path;
        this.rename = {
          from: join(dirname(to), `.ceu-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`),
          to,
        };
      }
      this.descriptor = openSync(this.rename?.from ?? path, this.rename ? 'wx+' : 'w', stats?.mode);
      if (!this.rename) return;
      this.isNameless = mayBeKilled;
      if (this.isNameless) rmSync(this.rename.from);
      else removeOnExit(this.rename.from);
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
      if (this.isNameless) return this.copyToPath();
      this.close();
      if (this.rename) renameSync(this.rename.from, this.rename.to);
    });
    this.discard();
  }

  /** Leaves any earlier file of the name as it was. Harmless after `commit`. */
  discard(): void {
    this.close();
    if (this.rename) removeNow(this.rename.from);
  }

  private copyToPath(): void {
    const [copy, piece] = [new OutputFile(this.path, false), Buffer.allocUnsafe(COPY_BYTES)];
    for (let [at, length] = [0, COPY_BYTES]; length > 0; at += length) {
      length = readSync(this.descriptor, piece, 0, COPY_BYTES, at);
      copy.write(piece.subarray(0, length));
    }
    copy.commit();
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
  const file = new OutputFile(path, false);
  file.write(data);
  file.commit();
}
