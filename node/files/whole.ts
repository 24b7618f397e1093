/** All of a file or a pipe. */

import { CeuError } from '../../base/errors.js';
import { fileError } from './input.js';
import { noteInput } from './protection.js';
import { createReadStream, statSync } from './system.js';

const MIB = 2 ** 20;
const MOST_BYTES = 256 * MIB;

/**
 * All of a file or a pipe; `-` is standard input. Nothing is parsed until the end has been seen, so too much is refused
 * as fast as it arrives.
 */
export async function readWhole(path: string, name: string, mostBytes = MOST_BYTES): Promise<Uint8Array> {
  const tooLarge = new CeuError(`cannot read ${name}: it is larger than ${mostBytes / MIB} MiB`);
  noteInput(path);
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    if (path !== '-' && statSync(path).size > mostBytes) throw tooLarge;
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      bytes += chunk.length;
      if (bytes > mostBytes) throw tooLarge;
      chunks.push(chunk);
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? fileError('read', name, error) : error;
  }
  return Buffer.concat(chunks);
}
