import { readFileSync, statSync } from 'node:fs';
import { CeuError } from '../../base/errors.js';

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

/** From a file's first bytes: by its byte-order mark, or by where ASCII text in UTF-16 has its zeros. */
export function detectEncoding([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** Text as any editor saves it, with line ends made LF. */
export function readText(path: string, mostBytes?: number): string {
  const bytes = readBytes(path, mostBytes);
  return new TextDecoder(detectEncoding(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
}
