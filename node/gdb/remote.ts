/**
 * A client of GDB's remote protocol that can only read. Once it has agreed on the packets it sends nothing but `m`.
 * Detaching lets the target run, so it ends with `D` only if the target was running.
 */
import { connect, type Socket } from 'node:net';
import { CeuError } from '../../base/errors.js';
import { hex } from '../../base/notation.js';
import { digitBytes } from '../../readers/buffers/numbers.js';
import { type DebugTarget, UnreadableAddress } from '../../workbench/view/board/target.js';
import { parseEndpoint } from './endpoint.js';
import { framed, takeArrivals } from './packets.js';
import { FEATURE_QUERY, featuresIn, type ServerFeatures, TARGET_STATES } from './servers.js';

const PATIENCE_MS = 5000;
const MOST_TRIES = 3;
const LARGEST_READ = 8192;
/** `$`, `#` and the checksum. */
const FRAMING = 4;
const WORD_DIGITS = 8;
const MOST_UNREAD = 2 ** 16;
/** In bytes a millisecond. The slowest probes manage ten times as much. */
const SLOWEST_RATE = 1;
/** Console output and stop replies, which a server may send unasked. */
const UNASKED = /^(?:O(?:[0-9a-f]{2})*$|[ST][0-9a-f]{2})/i;
/** A stop by SIGINT. Ahead of the first answer, it says that the server has halted the target for us. */
const INTERRUPTED = /^T02/;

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

interface PendingPacket {
  readonly packet: string;
  tries: number;
  settle(outcome: string | CeuError): void;
}

export class GdbRemote implements DebugTarget {
  private readonly socket: Socket;
  private unread = '';
  private request: PendingPacket | undefined;
  private failure: CeuError | undefined;
  private features: ServerFeatures | undefined;
  private acknowledges = true;
  private wasRunning = false;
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

  get reportsFaults(): boolean {
    return this.features?.isPyocd ?? false;
  }

  /** In what state the target is left, in words. */
  get targetState(): string {
    if (this.features?.isPyocd) return TARGET_STATES.pyocd;
    return this.wasRunning ? TARGET_STATES.resumed : TARGET_STATES.untouched;
  }

  async read(address: number, length: number, onProgress?: (done: number) => void): Promise<Uint8Array> {
    this.features ??= await this.negotiate();
    // Whole words, since registers must be read 32 bits at a time.
    const largestRead = Math.min(
      4 * Math.floor((this.features.packetSize - FRAMING) / WORD_DIGITS),
      LARGEST_READ,
    );
    const bytes = new Uint8Array(length);
    const start = performance.now();
    for (let done = 0; done < length; ) {
      const wanted = Math.min(largestRead, length - done);
      const reply = await this.ask(`m${(address + done).toString(16)},${wanted.toString(16)}`);
      const place = `${wanted} bytes at ${hex(address + done)}`;
      if (REFUSED.test(reply))
        throw new UnreadableAddress(
          `${this.name} cannot read ${place} (it answers ${reply.slice(0, 60) || 'nothing'})`,
        );
      if (!/^[0-9a-f]+$/i.test(reply) || reply.length % 2 !== 0 || reply.length > 2 * wanted)
        throw this.fail(`its answer to a read of ${place} makes no sense: "${printable(reply)}"`);
      // A server may give fewer bytes than were asked for.
      bytes.set(digitBytes(reply), done);
      done += reply.length / 2;
      onProgress?.(done);
      if (done < length && performance.now() - start > 2 * this.patience + done / SLOWEST_RATE)
        throw this.fail(
          `it is too slow: ${done} of ${length} bytes came in ${Math.round((performance.now() - start) / 1000)} s`,
        );
    }
    return bytes;
  }

  /** Never throws. */
  async close(): Promise<void> {
    if (this.wasRunning && !this.failure) await this.ask('D').catch(() => undefined);
    this.fail('the connection is closed');
  }

  private async negotiate(): Promise<ServerFeatures> {
    const features = featuresIn(await this.ask(FEATURE_QUERY));
    if (features.packetSize < FRAMING + WORD_DIGITS)
      throw this.fail(`its packets of ${features.packetSize} bytes are too small to carry a register`);
    // pyOCD sends an acknowledgement and its answer apart, and TCP then holds the answer back for 40 ms.
    if (features.hasNoAckMode) this.acknowledges = (await this.ask('QStartNoAckMode')) !== 'OK';
    return features;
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
        if (this.acknowledges) this.socket.write('+');
        this.wasRunning ||= !this.hasAnswered && INTERRUPTED.test(arrival.payload);
        if (UNASKED.test(arrival.payload)) continue;
        this.hasAnswered = true;
        request?.settle(arrival.payload);
      } else if (request && request.tries++ < MOST_TRIES) {
        this.socket.write(arrival.kind === 'refusal' || !this.acknowledges ? request.packet : '-');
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
