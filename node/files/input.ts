import { readFileSync, statSync } from 'node:fs';
import { CeuError } from '../../base/errors.js';
import { decodeText } from '../../readers/text/encoding.js';

/** In place of a path: standard input or standard output. */
export const STANDARD_STREAM = '-';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  ENAMETOOLONG: 'the name is too long',
  EPIPE: 'the program that was reading it has ended',
};

/** A failure of the file system, in plain words. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): CeuError {
  if (error instanceof CeuError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new CeuError(`cannot ${action} ${path}: ${CAUSES[code] ?? message}`);
}

/** A standard stream can be non-blocking, and then refuses to wait for the other end. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function readBytes(path: string, mostBytes = 2 ** 30): Buffer {
  try {
    if (statSync(path).size > mostBytes) {
      throw new CeuError(`cannot read ${path}: it is larger than ${mostBytes / 2 ** 20} MiB`);
    }
    return readFileSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Text as any editor saves it, with line ends made LF. */
export function readText(path: string, mostBytes?: number): string {
  const { text } = decodeText(readBytes(path, mostBytes));
  return text.replace(/\r?\r\n|\r/g, '\n').replace(/[\0\ufeff]/g, '');
}
