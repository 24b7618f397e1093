/** Carries a qtest session over a pair of streams, or a socket in the file system. No network port is opened. */
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { CeuError } from '../../base/errors.js';
import { fileError } from '../files/input.js';
import { MOST_TRANSFER, type QtestSession } from './qtest.js';

/** The largest transfer in hex, and its command. */
const MOST_LINE = 2 * MOST_TRANSFER + 256;
/** The longest socket path that every system takes. A longer one would be cut short silently. */
const MOST_SOCKET_PATH = 103;
const HANG_UPS = ['EPIPE', 'ECONNRESET', 'ERR_STREAM_PREMATURE_CLOSE'];

async function* replies(session: QtestSession, input: AsyncIterable<string>): AsyncGenerator<string> {
  // What there is of a line so far; nothing once it has proved too long to keep.
  let line: string | undefined = '';
  const answer = (): string => (line === undefined ? 'FAIL the line is too long\n' : session.answer(line));
  for await (const chunk of input) {
    for (const [index, piece] of chunk.split('\n').entries()) {
      if (index > 0) {
        yield answer();
        line = '';
      }
      line = line === undefined || line.length + piece.length > MOST_LINE ? undefined : line + piece;
    }
  }
  if (line !== '') yield answer();
}

/** Ends at the end of the input, or when the other side hangs up. */
export async function serveStreams(session: QtestSession, input: Readable, output: Writable): Promise<void> {
  try {
    await pipeline(
      replies(session, input.setEncoding('latin1').iterator({ destroyOnReturn: false })),
      output,
      { end: false },
    );
  } catch (error) {
    if (!HANG_UPS.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

/** Serves the first client that connects, and removes the socket. */
export async function serveSocket(session: QtestSession, path: string, listening: () => void): Promise<void> {
  // A bare number would be taken for a port.
  const local = /^\s*[\d.+]/.test(path) && !path.includes('/') ? `./${path}` : path || resolve(path);
  if (Buffer.byteLength(local) > MOST_SOCKET_PATH)
    throw new CeuError(`the socket path ${path} is longer than ${MOST_SOCKET_PATH} bytes`);
  const server = createServer({ allowHalfOpen: true }).listen({ path: local });
  await once(server, 'listening').catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'EADDRINUSE'
      ? new CeuError(`${path} exists already; remove it or choose another path`)
      : fileError('write', path, error);
  });
  const stopListening = (): unknown => server.close();
  process.once('exit', stopListening);
  listening();
  const [socket] = (await once(server, 'connection')) as [Socket];
  process.off('exit', stopListening);
  stopListening();
  await serveStreams(session, socket, socket);
  socket.destroySoon();
}
