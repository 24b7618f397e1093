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
