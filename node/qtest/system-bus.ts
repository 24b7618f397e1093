import { CeuError } from '../../base/errors.js';
import type { Board } from '../../emulator/board.js';
import { ADDRESS_SPACE } from '../../emulator/ceu/memory.js';
import type { AccessWidth } from '../../emulator/ceu/observer.js';
import { REGISTER_WINDOW } from '../../emulator/ceu/registers/fields.js';

/** The address space as a processor sees it: the unit at the chip's bases, memory everywhere else, little-endian. */
export class QtestBus {
  constructor(private readonly board: Board) {}

  read(address: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    this.route(address, length, {
      memory: (at, count) => bytes.set(this.board.readMemory(at, count), at - address),
      register: (at, offset, width) =>
        bytes.writeUIntLE(this.board.ceu.read(offset, width), at - address, width),
    });
    return bytes;
  }

  write(address: number, bytes: Buffer): void {
    this.route(address, bytes.length, {
      memory: (at, count) => this.board.writeMemory(at, bytes.subarray(at - address, at - address + count)),
      register: (at, offset, width) =>
        this.board.writeLanes(offset, bytes.readUIntLE(at - address, width), width),
    });
  }

  /** Cuts a range into runs of memory and the widest aligned register accesses. */
  private route(
    address: number,
    length: number,
    to: {
      memory(at: number, count: number): void;
      register(at: number, offset: number, width: AccessWidth): void;
    },
  ): void {
    const end = address + length;
    if (end > ADDRESS_SPACE) throw new CeuError('the access runs past the 32-bit address space');
    for (let at = address; at < end; ) {
      const base = this.board.chip.bases.find((candidate) => at < candidate + REGISTER_WINDOW) ?? end;
      if (at < base) {
        const count = Math.min(base, end) - at;
        to.memory(at, count);
        at += count;
      } else {
        const width = ([4, 2] as const).find((bytes) => at % bytes === 0 && at + bytes <= end) ?? 1;
        to.register(at, at - base, width);
        at += width;
      }
    }
  }
}
