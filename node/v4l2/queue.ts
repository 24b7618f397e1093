/** The program's buffers. Each stands for one of the driver's, whose frame is copied to it. */
import { closeSync, ftruncateSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { Board } from '../../emulator/board.js';
import type { FilledBuffer } from '../../emulator/driver/buffers.js';
import type { Driver } from '../../emulator/driver/driver.js';
import { arena } from '../../pipeline/arena.js';
import { alignUp } from '../../pipeline/geometry.js';
import { IoctlError } from '../../sensors/ioctl-error.js';
import {
  type AnswerTo,
  type ArgumentOf,
  type Caller,
  type Handlers,
  type OpenFile,
  refuseUnless,
  requireCapture,
} from './call.js';
import type { FieldOrderNames } from './field-order.js';
import type { Pace } from './pace.js';
import { BUF_TYPE } from './videodev2.js';

const MEMORY = { MMAP: 1, USERPTR: 2 };
const BUF_CAP = { SUPPORTS_MMAP: 0x01, SUPPORTS_USERPTR: 0x02, SUPPORTS_ORPHANED_BUFS: 0x10 };
const CAPABILITIES = BUF_CAP.SUPPORTS_MMAP | BUF_CAP.SUPPORTS_USERPTR | BUF_CAP.SUPPORTS_ORPHANED_BUFS;
const BUF_FLAG = { MAPPED: 0x1, ERROR: 0x40, TIMESTAMP_MONOTONIC: 0x2000, REQUEST_FD: 0x800000 };
/** The flag for each state of a buffer. */
const STATE = { DEQUEUED: 0, QUEUED: 0x2, DONE: 0x4, PREPARED: 0x400 };
const VIDEO_MAX_FRAME = 32;
/** Offsets for mmap are whole pages, and no Linux has larger ones. */
const LARGEST_PAGE = 65536;

interface ProgramBuffer {
  readonly index: number;
  state: number;
  length: number;
  /** The offset for mmap, or the program's pointer. */
  place: bigint;
  /** What the program maps. */
  readonly file?: { readonly number: number; readonly descriptor: number; mapped: boolean };
  frame?: FilledBuffer | undefined;
}

export interface QueueWatcher {
  /** A frame has been handed to the program. Its bytes last only for this call. */
  delivered(filled: FilledBuffer, bytes: Uint8Array): void;
  /** No frame came, so the stream fails with EIO until it is restarted. */
  gaveUp(error: IoctlError): void;
}

export class Queue {
  private buffers: ProgramBuffer[] = [];
  private done: ProgramBuffer[] = [];
  private memory = MEMORY.MMAP;
  /** How many the driver has. */
  private room = 0;
  private owner: OpenFile | undefined;
  private stream: 'off' | 'on' | 'failed' = 'off';
  private everQueued = false;
  private filesMade = 0;

  /** The files of buffers go in `folder`. */
  constructor(
    private readonly board: Board,
    private readonly driver: Driver,
    private readonly fields: FieldOrderNames,
    private readonly pace: Pace,
    private readonly folder: string,
    private readonly watcher: QueueWatcher,
  ) {}

  readonly ioctls: Handlers = {
    REQBUFS: ({ count, type, memory }, file) => {
      this.requireUsable(type, memory, file);
      refuseUnless(this.stream === 'off', 'EBUSY');
      this.free();
      const granted = this.add(count, this.driver.getFormat().sizeimage, memory, file);
      return { count: granted, type, memory, capabilities: CAPABILITIES };
    },
    CREATE_BUFS: ({ count, memory, format }, file) => {
      this.requireUsable(format.type, memory, count > 0 ? file : this.owner);
      const answer = { index: this.buffers.length, memory, format, capabilities: CAPABILITIES };
      if (count === 0) return answer;
      const { sizeimage } = format.pix;
      refuseUnless(
        sizeimage >= this.driver.getFormat().sizeimage && (!this.hasBuffers || memory === this.memory),
      );
      const granted = this.add(count, sizeimage, memory, file);
      refuseUnless(granted > 0, 'ENOBUFS');
      return { ...answer, count: granted };
    },
    QUERYBUF: (asked) => this.describe(this.named(asked)),
    PREPARE_BUF: async (asked, file, caller) => this.describe(await this.prepare(asked, file, caller)),
    QBUF: async (asked, file, caller) => {
      const prepared = this.named(asked).state === STATE.PREPARED;
      const buffer = prepared ? this.owned(asked, file) : await this.prepare(asked, file, caller);
      refuseUnless(this.stream !== 'failed', 'EIO');
      this.driver.queueBuffer(buffer.index);
      buffer.state = STATE.QUEUED;
      this.everQueued = true;
      return this.describe(buffer);
    },
    DQBUF: async ({ type }, file, caller) => {
      for (;;) {
        this.requireOwner(type, file);
        refuseUnless(this.stream !== 'off');
        const buffer = this.hasFrame() && this.done.shift();
        if (buffer) return this.deliver(buffer, caller);
        refuseUnless(this.stream !== 'failed', 'EIO');
        refuseUnless(!caller.nonBlocking, 'EAGAIN');
        await caller.sleep();
      }
    },
    STREAMON: (type, file) => {
      this.requireOwner(type, file);
      this.driver.streamOn();
      if (this.stream === 'off') this.stream = 'on';
      return type;
    },
    STREAMOFF: (type, file) => {
      this.requireOwner(type, file);
      this.stop();
      return type;
    },
  };

  get hasBuffers(): boolean {
    return this.buffers.length > 0;
  }

  /** What poll would say. Asking makes a frame if it is time for one. */
  readiness(): 'frame' | 'error' | 'nothing yet' {
    if (this.hasFrame()) return 'frame';
    return this.stream === 'on' && this.everQueued ? 'nothing yet' : 'error';
  }

  /** The number of the file that is to be mapped. */
  map(offset: bigint, length: number): number {
    const buffer = this.buffers.find(({ place }) => place === offset);
    refuseUnless(buffer?.file && length <= alignUp(buffer.length, LARGEST_PAGE));
    buffer.file.mapped = true;
    return buffer.file.number;
  }

  release(file: OpenFile): void {
    if (file === this.owner) this.free();
  }

  private requireOwner(type: number, file: OpenFile | undefined): void {
    refuseUnless(!this.owner || this.owner === file, 'EBUSY');
    requireCapture(type);
  }

  private requireUsable(type: number, memory: number, file: OpenFile | undefined): void {
    requireCapture(type);
    refuseUnless(Object.values(MEMORY).includes(memory));
    this.requireOwner(type, file);
  }

  private named({ type, index }: ArgumentOf<'QBUF'>): ProgramBuffer {
    requireCapture(type);
    const buffer = this.buffers[index];
    refuseUnless(buffer);
    return buffer;
  }

  private owned(asked: ArgumentOf<'QBUF'>, file: OpenFile): ProgramBuffer {
    this.requireOwner(asked.type, file);
    refuseUnless(asked.memory === this.memory);
    refuseUnless(!(asked.flags & BUF_FLAG.REQUEST_FD), 'EBADR');
    return this.named(asked);
  }

  /** Gives how many there was room for. */
  private add(count: number, length: number, memory: number, file: OpenFile): number {
    if (count === 0) return 0;
    // The driver cannot add to its buffers later, and they cost nothing until they are filled.
    if (!this.hasBuffers) this.room = this.driver.requestBuffers(VIDEO_MAX_FRAME);
    [this.memory, this.owner] = [memory, file];
    const granted = Math.min(count, this.room - this.buffers.length);
    for (let made = 0; made < granted; made++) {
      const buffer = { index: this.buffers.length, state: STATE.DEQUEUED, length, place: 0n };
      this.buffers.push(memory === MEMORY.MMAP ? this.withFile(buffer) : buffer);
    }
    return granted;
  }

  private withFile(buffer: ProgramBuffer): ProgramBuffer {
    const number = this.filesMade++;
    const descriptor = openSync(join(this.folder, `buffer-${number}`), 'w');
    ftruncateSync(descriptor, alignUp(buffer.length, LARGEST_PAGE));
    const last = this.buffers.at(-1);
    const place = last ? last.place + BigInt(alignUp(last.length, LARGEST_PAGE)) : 0n;
    return { ...buffer, place, file: { number, descriptor, mapped: false } };
  }

  /** A buffer that is still mapped lives on for the program, as a deleted file does. */
  private free(): void {
    this.stop();
    this.driver.requestBuffers(0);
    for (const { file } of this.buffers.splice(0)) {
      if (!file) continue;
      closeSync(file.descriptor);
      rmSync(join(this.folder, `buffer-${file.number}`), { force: true });
    }
    this.owner = undefined;
  }

  private stop(): void {
    this.driver.streamOff();
    for (const buffer of this.buffers) Object.assign(buffer, { state: STATE.DEQUEUED, frame: undefined });
    [this.stream, this.done, this.everQueued] = ['off', [], false];
  }

  private async prepare(asked: ArgumentOf<'QBUF'>, file: OpenFile, caller: Caller): Promise<ProgramBuffer> {
    const { m: place, length } = asked;
    const known = this.owned(asked, file);
    if (!known.file && (place !== known.place || length !== known.length || place === 0n)) {
      refuseUnless(length >= this.driver.getFormat().sizeimage);
      for (const end of [place, BigInt.asUintN(64, place + BigInt(length - 1))]) await caller.load(end, 1);
    }
    // Another thread may have had its turn meanwhile.
    const buffer = this.owned(asked, file);
    refuseUnless(buffer.state === STATE.DEQUEUED);
    return Object.assign(
      buffer,
      { state: STATE.PREPARED, frame: undefined },
      buffer.file ? {} : { place, length },
    );
  }

  private hasFrame(): boolean {
    if (this.done.length > 0) return true;
    if (this.stream !== 'on' || !this.buffers.some(({ state }) => state === STATE.QUEUED)) return false;
    try {
      const filled = this.pace.nextFrame();
      const buffer = filled && this.buffers[filled.index];
      if (!buffer) return false;
      if (buffer.file) writeSync(buffer.file.descriptor, this.bytesOf(filled), 0, filled.bytesused, 0);
      this.done.push(Object.assign(buffer, { state: STATE.DONE, frame: filled }));
      return true;
    } catch (error) {
      if (!(error instanceof IoctlError)) throw error;
      this.stream = 'failed';
      this.watcher.gaveUp(error);
      return false;
    }
  }

  /** Where they lie in the board's memory, so that a frame is copied only once. */
  private bytesOf({ address, bytesused: length }: FilledBuffer): Uint8Array {
    this.board.ceu.flush();
    return arena.view({ address: this.board.memory.contiguous(address, length), length });
  }

  private deliver(buffer: ProgramBuffer, caller: Caller): AnswerTo<'DQBUF'> {
    buffer.state = STATE.DEQUEUED;
    if (buffer.frame) {
      const bytes = this.bytesOf(buffer.frame);
      if (!buffer.file) caller.store(buffer.place, bytes);
      this.watcher.delivered(buffer.frame, bytes);
    }
    return this.describe(buffer);
  }

  private describe({ index, state, length, place, file, frame }: ProgramBuffer): AnswerTo<'QUERYBUF'> {
    const flags = state | BUF_FLAG.TIMESTAMP_MONOTONIC | (file?.mapped ? BUF_FLAG.MAPPED : 0);
    const empty = { index, type: BUF_TYPE.VIDEO_CAPTURE, memory: this.memory, m: place, length, flags };
    if (!frame) return empty;
    const { bytesused, sequence, timestamp, error } = frame;
    const microseconds = BigInt(Math.round(this.pace.timestamp(timestamp) / 1000));
    return {
      ...empty,
      flags: flags | (error ? BUF_FLAG.ERROR : 0),
      field: this.fields.of(this.driver.configuration),
      bytesused,
      sequence: Math.max(sequence, 0),
      timestamp: { tv_sec: microseconds / 1_000_000n, tv_usec: microseconds % 1_000_000n },
    };
  }
}
