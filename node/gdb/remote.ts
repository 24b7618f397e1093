/**
 * A client of GDB's remote protocol that can only read. It sends `qSupported` and `m`, and nothing else: not even
 * `D` at the end, since detaching lets the target run.
 */
import { connect, type Socket } from 'node:net';
import { CeuError } from '../../base/errors.js';
import { hex } from '../../base/notation.js';
import { digitBytes } from '../../readers/buffers/numbers.js';
import { type Target, Unreadable } from '../../workbench/view/board/target.js';
import { parseEndpoint } from './endpoint.js';
import { framed, takeArrivals } from './packets.js';

const PATIENCE_MS = 5000;
const MOST_TRIES = 3;
/** What every server takes, for one that does not say. */
const USUAL_PACKET = 256;
const LARGEST_READ = 8192;
/** `$`, `#` and the checksum. */
const FRAMING = 4;
const MOST_UNREAD = 2 ** 16;
/** In bytes a millisecond. The slowest probes manage ten times as much. */
const SLOWEST_RATE = 1;
/** Console output and stop replies, which a server may send unasked. */
const UNASKED = /^(?:O(?:[0-9a-f]{2})*$|[ST][0-9a-f]{2})/i;

/** An error's number makes three characters, which no bytes in hex do. */
const REFUSED = /^(?:E[0-9a-f]{2}$|E\.|$)/i;

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'nothing listens there; start the GDB server first',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'the name of the host could not be looked up',
  EHOSTUNREACH: 'the host cannot be reached',
  ENETUNREACH: 'the host cannot be reached',
};
const WHICH_PORT = "OpenOCD's GDB port is 3333, not 4444";
const ONE_CLIENT = 'most servers take one client, so disconnect the debugger first';

interface Request {
  readonly packet: string;
  tries: number;
  settle(outcome: string | CeuError): void;
}

export class GdbRemote implements Target {
  private readonly socket: Socket;
  private unread = '';
  private request: Request | undefined;
  private failure: CeuError | undefined;
  private largestRead = 0;
  private hasAnswered = false;

  /** `name` is HOST:PORT. */
  constructor(
    readonly name: string,
    private readonly patience = PATIENCE_MS,
  ) {
    this.socket = connect({ ...parseEndpoint(name), noDelay: true }).setEncoding('latin1');
    this.socket.on('data', (text: string) => this.receive(text));
    this.socket.on('error', ({ code = '' }: NodeJS.ErrnoException) => {
      if (CAUSES[code]) this.fail(`cannot connect: ${CAUSES[code]}`);
    });
    this.socket.on('close', () =>
      this.fail(`the connection was dropped${this.hasAnswered ? '' : `; ${ONE_CLIENT}`}`),
    );
    // As gdb does, in case the server still waits for one.
    this.socket.write('+');
  }

  async read(address: number, length: number): Promise<Uint8Array> {
    this.largestRead ||= await this.askLargestRead();
    const bytes = new Uint8Array(length);
    const start = performance.now();
    for (let done = 0; done < length; ) {
      const wanted = Math.min(this.largestRead, length - done);
      const reply = await this.ask(`m${(address + done).toString(16)},${wanted.toString(16)}`);
      const place = `${wanted} bytes at ${hex(address + done)}`;
      if (REFUSED.test(reply))
        throw new Unreadable(
          `${this.name} cannot read ${place} (it answers ${reply.slice(0, 60) || 'nothing'})`,
        );
      if (!/^[0-9a-f]+$/i.test(reply) || reply.length % 2 !== 0 || reply.length > 2 * wanted)
        throw this.fail(`its answer to a read of ${place} makes no sense: "${printable(reply)}"`);
      // A server may give fewer bytes than were asked for.
      bytes.set(digitBytes(reply), done);
      done += reply.length / 2;
      if (done < length && performance.now() - start > 2 * this.patience + done / SLOWEST_RATE)
        throw this.fail(
          `it is too slow: ${done} of ${length} bytes came in ${Math.round((performance.now() - start) / 1000)} s`,
        );
    }
    return bytes;
  }

  close(): void {
    this.fail('the connection is closed');
  }

  private async askLargestRead(): Promise<number> {
    const stated = /PacketSize=([0-9a-f]{1,8})/i.exec(await this.ask('qSupported'))?.[1];
    const packet = stated === undefined ? USUAL_PACKET : Number.parseInt(stated, 16);
    // Whole words, since registers must be read 32 bits at a time.
    const words = Math.floor((packet - FRAMING) / 8);
    if (words < 1) throw this.fail(`its packets of ${packet} bytes are too small to carry a register`);
    return Math.min(4 * words, LARGEST_READ);
  }

  private ask(payload: string): Promise<string> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const timer = setTimeout(() => this.fail(this.silence()), this.patience);
      const settle = (outcome: string | CeuError): void => {
        clearTimeout(timer);
        this.request = undefined;
        if (typeof outcome === 'string') resolve(outcome);
        else reject(outcome);
      };
      this.request = { packet: framed(payload), tries: 1, settle };
      this.socket.write(this.request.packet);
    });
  }

  private silence(): string {
    const limit = `within ${this.patience / 1000} s`;
    if (this.socket.connecting) return `cannot connect: no answer ${limit}`;
    if (this.hasAnswered) return `it stopped answering: nothing came ${limit}`;
    if (/[^+]/.test(this.unread))
      return `it is no GDB server: it says "${printable(this.unread)}". ${WHICH_PORT}`;
    return `no answer ${limit}; ${ONE_CLIENT}`;
  }

  private receive(text: string): void {
    const { arrivals, rest } = takeArrivals(this.unread + text);
    this.unread = rest;
    if (rest.length > MOST_UNREAD) this.fail(`it is no GDB server: it says "${printable(rest)}"`);
    for (const arrival of arrivals) {
      const { request } = this;
      if (this.failure) return;
      if (arrival.kind === 'packet') {
        this.socket.write('+');
        if (UNASKED.test(arrival.payload)) continue;
        this.hasAnswered = true;
        request?.settle(arrival.payload);
      } else if (request && request.tries++ < MOST_TRIES) {
        this.socket.write(arrival.kind === 'refusal' ? request.packet : '-');
      } else if (request) {
        this.fail(
          arrival.kind === 'refusal'
            ? `it refused a packet ${MOST_TRIES} times, so it is no GDB server. ${WHICH_PORT}`
            : `a packet came with a bad checksum ${MOST_TRIES} times`,
        );
      }
    }
  }

  /** The first failure stands. */
  private fail(why: string): CeuError {
    this.failure ??= new CeuError(`${this.name}: ${why}`);
    this.socket.destroy();
    this.request?.settle(this.failure);
    return this.failure;
  }
}

const printable = (text: string): string =>
  text
    .replace(/[^ -~]+/g, ' ')
    .trim()
    .slice(0, 40);
