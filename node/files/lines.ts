/** Text a line at a time, from a file or a pipe. */

import { createReadStream, statSync } from 'node:fs';
import { CeuError } from '../../pipeline/errors.js';
import { LineSplitter, looksBinary } from '../../readers/lines.js';
import { detectEncoding, fileError } from './input.js';

const MIB = 2 ** 20;
const MOST_BYTES = 256 * MIB;

/**
 * All of a file or a pipe; `-` is standard input. Nothing is parsed until the end has been seen, so too much is refused
 * as fast as it arrives.
 */
export async function readWhole(path: string, name: string, mostBytes = MOST_BYTES): Promise<Uint8Array> {
  const tooLarge = new CeuError(`cannot read ${name}: it is larger than ${mostBytes / MIB} MiB`);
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

/** `-` is standard input. */
export async function readLines(path: string, name: string, take: (line: string) => void): Promise<void> {
  const tooLarge = new CeuError(`cannot read ${name}: it is larger than ${MOST_BYTES / MIB} MiB`);
  const splitter = new LineSplitter(name, take);
  let decoder: TextDecoder | undefined;
  let head = Buffer.alloc(0);
  let bytes = 0;
  try {
    if (path !== '-' && statSync(path).size > MOST_BYTES) throw tooLarge;
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      bytes += chunk.length;
      if (bytes > MOST_BYTES) throw tooLarge;
      // The first two bytes tell the encoding, and a pipe may deliver them apart.
      head = decoder ? chunk : Buffer.concat([head, chunk]);
      if (bytes < 2) continue;
      decoder ??= new TextDecoder(detectEncoding(head));
      const text = decoder.decode(head, { stream: true });
      if (bytes === head.length && looksBinary(text))
        throw new CeuError(`${name} is not text; a picture goes in --image, and ceu view shows a buffer`);
      splitter.write(text);
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? fileError('read', name, error) : error;
  }
  splitter.end();
}
