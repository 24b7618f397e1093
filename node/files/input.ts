import { CeuError } from '../../base/errors.js';
import { decodeText } from '../../readers/text/encoding.js';
import { fileError } from './errors.js';
import { noteInput } from './protection.js';
import { readFileSync, statSync } from './system.js';

export { fileError, STANDARD_STREAM } from './errors.js';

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
  noteInput(path);
  try {
    if (statSync(path).size > mostBytes) {
      throw new CeuError(`cannot read ${path}: it is larger than ${mostBytes / 2 ** 20} MiB`);
    }
    return readFileSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** A file of our own formats, with line ends made LF. Names in it must be exact, so a legacy code page is not guessed at. */
export function readText(path: string, mostBytes?: number): string {
  const bytes = readBytes(path, mostBytes);
  const decoded = decodeText(bytes);
  const text = decoded.parts.some(({ spellings }) => spellings)
    ? new TextDecoder().decode(bytes)
    : decoded.text;
  return text.replace(/\r?\r\n|\r/g, '\n').replace(/[\0\ufeff]/g, '');
}
