/** Lets one debugger drive a run, over the loopback address. */
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { CeuError } from '../../../base/errors.js';
import type { FirmwareRun } from '../../../workbench/run/run.js';
import { checksumOf, framed } from '../../gdb/packets.js';
import { GdbStub, PACKET_BYTES } from './stub.js';

const LOOPBACK = '127.0.0.1';
const TURN_MS = 20;
const CTRL_C = '\x03';

export interface DebugHooks {
  readonly interruption?: AbortSignal | undefined;
  readonly onListening?: ((port: number) => void) | undefined;
}

/** Feeds what arrives to a stub, and gives that. Binary data may hold any character, so no runs are expanded. */
function converse(run: FirmwareRun, socket: Socket, onPacket: () => void): GdbStub {
  let [unread, last, acknowledges] = ['', '', true];
  const stub = new GdbStub(run, (payload) => {
    last = framed(payload);
    socket.write(last, 'latin1');
  });
  socket.on('data', (chunk: Buffer) => {
    unread += chunk.toString('latin1');
    const next = /\$([^#]*)#(..)|[^$]/sy;
    let end = 0;
    for (let match = next.exec(unread); match; match = next.exec(unread)) {
      const [whole, payload, checksum] = match;
      end = next.lastIndex;
      if (whole === CTRL_C) stub.interrupt();
      if (whole === '-') socket.write(last, 'latin1');
      if (payload === undefined) continue;
      const isSound = checksum?.toLowerCase() === checksumOf(payload);
      if (acknowledges) socket.write(isSound ? '+' : '-');
      if (!isSound) continue;
      if (payload === 'QStartNoAckMode') acknowledges = false;
      stub.take(payload);
      onPacket();
    }
    unread = unread.length - end > 2 * PACKET_BYTES ? '' : unread.slice(end);
  });
  return stub;
}

/** The core stays halted at reset until a debugger comes. Gives whether that detached, and left the firmware to run on. */
export async function serveGdb(
  run: FirmwareRun,
  port: number,
  { interruption, onListening }: DebugHooks,
): Promise<boolean> {
  let client: { readonly socket: Socket; readonly stub: GdbStub } | undefined;
  let hasSpoken = false;
  let wake = (): void => {};
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => {});
    // An IDE may first connect only to see whether the port is open.
    if (hasSpoken) return socket.destroy();
    client?.socket.destroy();
    const stub = converse(run, socket, () => {
      hasSpoken = true;
      wake();
    });
    client = { socket, stub };
    return socket.on('close', () => wake());
  }).listen(port, LOOPBACK);
  await once(server, 'listening').catch(({ code, message }: NodeJS.ErrnoException) => {
    throw new CeuError(
      `cannot wait for GDB on port ${port}: ${code === 'EADDRINUSE' ? 'it is in use; choose another' : message}`,
    );
  });
  interruption?.addEventListener('abort', () => wake());
  onListening?.((server.address() as AddressInfo).port);

  try {
    while (!interruption?.aborted) {
      const state = client?.stub.state ?? 'halted';
      if (state === 'detached' || state === 'killed' || (hasSpoken && client?.socket.destroyed)) break;
      if (state === 'halted') {
        await new Promise<void>((resolve) => (wake = resolve));
      } else {
        client?.stub.work(TURN_MS);
        await (run.isBlocked ? setTimeout(TURN_MS) : setImmediate());
      }
    }
    return client?.stub.state === 'detached';
  } finally {
    client?.stub.close();
    client?.socket.destroySoon();
    server.close();
  }
}
