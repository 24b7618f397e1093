import { closeSync, fstatSync, readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { CeuError } from '../../base/errors.js';
import { fileError, STANDARD_STREAM, whenReady } from './input.js';
import { noteInput } from './protection.js';
import { openSync } from './system.js';

const STDIN = 0;
const CHUNK_BYTES = 2 ** 20;
const MOST_BYTES = 2 ** 30;

const openPipes = new Set<InputFile>();

/** Whether a read may wait for another program, for any length of time. */
export const mayWaitForInput = (): boolean => openPipes.size > 0;

/** Reads a file, a pipe or standard input a piece at a time. What is peeked at stays to be read, even from a pipe. */
export class InputFile {
  /** For messages. */
  readonly name: string;
  /** Of a regular file. A pipe has none, and can be read only once. */
  readonly size: number | undefined;
  private readonly descriptor: number;
  private ahead = Buffer.alloc(0);

  constructor(
    readonly path: string,
    public position = 0,
  ) {
    const standard = path === STANDARD_STREAM;
    this.name = standard ? 'standard input' : path;
    if (standard && isatty(STDIN)) throw new CeuError('cannot read standard input: nothing is piped into it');
    noteInput(path);
    try {
      this.descriptor = standard ? STDIN : openSync(path, 'r');
      const stats = fstatSync(this.descriptor);
      this.size = stats.isFile() ? stats.size : undefined;
      if (!stats.isFile()) openPipes.add(this);
    } catch (error) {
      throw fileError('read', this.name, error);
    }
  }

  /** Like `read`, it gives fewer bytes only at the end. */
  peek(length: number): Buffer {
    if (this.ahead.length >= length) return this.ahead.subarray(0, length);
    const bytes = Buffer.allocUnsafe(length);
    let filled = this.ahead.copy(bytes);
    try {
      for (let got = 1; got > 0 && filled < length; filled += got) {
        const from = this.size === undefined ? null : this.position + filled;
        got = whenReady(() => readSync(this.descriptor, bytes, filled, length - filled, from));
      }
    } catch (error) {
      throw fileError('read', this.name, error);
    }
    this.ahead = bytes.subarray(0, filled);
    return this.ahead;
  }

  read(length: number): Buffer {
    const bytes = this.peek(length);
    this.skip(bytes.length);
    return bytes;
  }

  /** In a pipe, no further than has been peeked at. */
  skip(length: number): void {
    this.ahead = this.ahead.subarray(length);
    this.position += length;
  }

  rest(): Buffer {
    const chunks: Buffer[] = [];
    while (Math.max(this.size ?? 0, this.position) <= MOST_BYTES) {
      const chunk = this.read(CHUNK_BYTES);
      if (chunk.length === 0) return Buffer.concat(chunks);
      chunks.push(chunk);
    }
    throw new CeuError(`cannot read ${this.name}: it is larger than ${MOST_BYTES / 2 ** 20} MiB`);
  }

  close(): void {
    openPipes.delete(this);
    if (this.descriptor !== STDIN) closeSync(this.descriptor);
  }
}
