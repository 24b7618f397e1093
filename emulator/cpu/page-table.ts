import { arena, type Block } from '../../pipeline/arena.js';

export const PAGE_SHIFT = 12;
export const PAGE_BYTES = 1 << PAGE_SHIFT;
const PAGE_COUNT = 2 ** (32 - PAGE_SHIFT);

/** An entry is this much short of the distance from an address to its byte in the arena, so that none is 0. */
export const ENTRY_BIAS = 1;

export const pageStart = (address: number): number => (address & -PAGE_BYTES) >>> 0;

/** The pages that may be read, or written, with no further check. Compiled code looks them up too. */
export class PageTable {
  readonly block: Block = arena.allocate(4 * PAGE_COUNT);
  private readonly entries = new Int32Array(arena.memory.buffer, this.block.address, PAGE_COUNT);
  private readonly filled = new Set<number>();

  constructor() {
    arena.clear(this.block);
  }

  /** Where the bytes are in the arena, or 0 if the access needs the long way. */
  locate(address: number, length: number): number {
    const entry = this.entries[address >>> PAGE_SHIFT] as number;
    const fits = (address & (PAGE_BYTES - 1)) + length <= PAGE_BYTES;
    return entry !== 0 && fits ? (address + entry + ENTRY_BIAS) | 0 : 0;
  }

  fill(address: number, arenaAddress: number): void {
    this.entries[address >>> PAGE_SHIFT] = arenaAddress - address - ENTRY_BIAS;
    this.filled.add(address >>> PAGE_SHIFT);
  }

  clear(): void {
    for (const page of this.filled) this.entries[page] = 0;
    this.filled.clear();
  }

  close(): void {
    arena.free(this.block);
  }
}
