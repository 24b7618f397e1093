/** One connection on which a program makes calls, one at a time. runtime/v4l2/link.c is the other end. */
import type { Socket } from 'node:net';
import { type Caller, CallRefusal } from './call.js';
import { encode, s32, struct, u16, u32, u64, type ValueOf } from './struct.js';

export const REQUEST = { IOCTL: 0, MMAP: 1, POLL: 2, CANCEL: 3 };
const REPLY = { DONE: 0, STORE: 1, LOAD: 2, WAITING: 3 };
const NON_BLOCKING = 1;

const request = struct({ kind: u16, flags: u16, length: u32, file: u64, a: u64, b: u64, c: u64, d: u64 });
const reply = struct({ kind: u32, result: s32, address: u64, length: u64 });
/** Up to this many bytes, a copy costs less than a second write. */
const SMALL = 4096;
const NOTHING: Buffer = Buffer.alloc(0);

export type ShimRequest = ValueOf<typeof request> & { readonly payload: Buffer };

export class Connection implements Caller {
  nonBlocking = false;
  private input = NOTHING;
  private stores: { readonly address: bigint; readonly bytes: Uint8Array }[] = [];
  private loading: { readonly length: number; readonly resolve: (bytes: Buffer) => void } | undefined;
  private sleeping:
    | { readonly resolve: () => void; readonly reject: (refusal: CallRefusal) => void }
    | undefined;
  /** `none` between calls. */
  private call: 'none' | 'running' | 'waiting' | 'cancelled' = 'none';

  /** `serve` must end each call with `finish`. `asleep` is told when a call starts to sleep. */
  constructor(
    private readonly socket: Socket,
    private readonly serve: (request: ShimRequest) => void,
    private readonly asleep: () => void,
  ) {
    socket.on('data', (bytes: Buffer) => this.receive(bytes)).on('close', () => this.cancel());
  }

  load(address: bigint, length: number): Promise<Buffer> {
    this.socket.write(encode(reply, { kind: REPLY.LOAD, address, length: BigInt(length) }));
    return new Promise((resolve) => {
      this.loading = { length, resolve };
    });
  }

  store(address: bigint, bytes: Uint8Array): void {
    this.stores.push({ address, bytes });
  }

  sleep(): Promise<void> {
    if (this.call === 'cancelled') return Promise.reject(new CallRefusal('EINTR'));
    if (this.call === 'running') this.socket.write(encode(reply, { kind: REPLY.WAITING }));
    this.call = 'waiting';
    this.asleep();
    return new Promise((resolve, reject) => {
      this.sleeping = { resolve, reject };
    });
  }

  wake(): void {
    this.sleeping?.resolve();
    this.sleeping = undefined;
  }

  /** The last store travels with the result. */
  finish(result: number): void {
    const stores = this.stores.length > 0 ? this.stores.splice(0) : [{ address: 0n, bytes: NOTHING }];
    this.call = 'none';
    for (const [index, { address, bytes }] of stores.entries()) {
      const kind = index === stores.length - 1 ? REPLY.DONE : REPLY.STORE;
      const header = encode(reply, { kind, result, address, length: BigInt(bytes.length) });
      for (const piece of bytes.length > SMALL ? [header, bytes] : [Buffer.concat([header, bytes])])
        this.socket.write(piece);
    }
  }

  /** If the answer is on its way already, the program takes that instead. */
  private cancel(): void {
    if (this.call === 'none') return;
    this.call = 'cancelled';
    this.sleeping?.reject(new CallRefusal('EINTR'));
    this.sleeping = undefined;
  }

  private take(length: number): Buffer {
    const bytes = this.input.subarray(0, length);
    this.input = this.input.subarray(length);
    return bytes;
  }

  private receive(bytes: Buffer): void {
    this.input = this.input.length > 0 ? Buffer.concat([this.input, bytes]) : bytes;
    if (this.loading) {
      if (this.input.length < this.loading.length) return;
      this.loading.resolve(this.take(this.loading.length));
      this.loading = undefined;
    }
    while (this.input.length >= request.size) {
      const header = request.read(this.input, 0);
      if (this.input.length < request.size + header.length) return;
      const payload = this.take(request.size + header.length).subarray(request.size);
      if (header.kind === REQUEST.CANCEL) {
        this.cancel();
      } else {
        [this.call, this.nonBlocking] = ['running', (header.flags & NON_BLOCKING) !== 0];
        this.serve({ ...header, payload });
      }
    }
  }
}
