import { alignUp } from '../../pipeline/geometry.js';
import { IoctlError } from '../../sensors/ioctl-error.js';
import type { EventFlag } from '../ceu/registers/table.js';
import type { DriverHost } from './host.js';

export interface BufferSlot {
  readonly index: number;
  readonly address: number;
  readonly length: number;
}

interface Filling {
  /** Counts the sensor's frames from STREAMON, so a dropped frame leaves a gap. */
  readonly sequence: number;
  /** When the frame ended, in virtual nanoseconds. */
  readonly timestamp: number;
  readonly bytesused: number;
  /** The event that spoilt the frame, if one did. */
  readonly error: EventFlag | undefined;
}

/** What DQBUF hands over. */
export interface FilledBuffer extends BufferSlot, Filling {}

const MOST_BUFFERS = 32;
const BUFFER_ALIGNMENT = 4096;

/** Buffers go from the application to `waiting`, to `filled`, and back. The unit fills the first that waits. */
export class BufferQueue {
  readonly slots: readonly BufferSlot[];
  private waiting: BufferSlot[] = [];
  private filled: FilledBuffer[] = [];

  /** Like REQBUFS, it may grant fewer than `count`. */
  constructor(host: DriverHost, count: number, length: number) {
    const ram = host.chip.frameRam;
    const spacing = alignUp(length, BUFFER_ALIGNMENT);
    const granted = Math.min(count, MOST_BUFFERS, Math.floor(ram.length / spacing));
    if (count > 0 && granted === 0)
      throw new IoctlError(
        'ENOMEM',
        `no room for a buffer of ${length} bytes: ${host.chip.id} has ${ram.length / 1024} KiB of RAM for frames${ram.onChip ? ', and no SDRAM' : ''}; ask for a smaller size`,
      );
    this.slots = Array.from({ length: granted }, (_, index) => ({
      index,
      address: ram.address + index * spacing,
      length,
    }));
    host.fillMemory(ram.address, granted * spacing, 0);
  }

  get hasFilled(): boolean {
    return this.filled.length > 0;
  }

  queue(index: number): void {
    const slot = this.slots[index];
    if (!slot)
      throw new IoctlError('EINVAL', `there is no buffer ${index}; ${this.slots.length} were granted`);
    if (this.waiting.includes(slot) || this.filled.some((buffer) => buffer.index === index)) {
      throw new IoctlError('EINVAL', `buffer ${index} is queued already`);
    }
    this.waiting.push(slot);
  }

  next(): BufferSlot | undefined {
    return this.waiting[0];
  }

  finishNext({ sequence, timestamp, bytesused, error }: Filling): void {
    const slot = this.waiting.shift();
    if (!slot) return;
    const { index, address, length } = slot;
    this.filled.push({ index, address, length, sequence, timestamp, bytesused, error });
  }

  takeFilled(): FilledBuffer | undefined {
    return this.filled.shift();
  }

  /** Gives every buffer back to the application. */
  cancel(): void {
    this.waiting = [];
    this.filled = [];
  }
}
