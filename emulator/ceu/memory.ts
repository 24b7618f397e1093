import { CeuError } from '../../base/errors.js';
import { hex } from '../../base/notation.js';
import { arena, type Block } from '../../pipeline/arena.js';
import { type MemoryMap, unaliased } from './memory-maps.js';

export const ADDRESS_SPACE = 2 ** 32;
const DEFAULT_MEMORY_LIMIT = 512 * 2 ** 20;
const PAGE = 65536;

/** Pages that are neighbours both in the address space and in the arena. */
interface MemoryExtent {
  readonly firstPage: number;
  readonly endPage: number;
  readonly block: Block;
}

/** A sparse 32-bit address space. What was never written reads 0, aliases share their pages, and addresses wrap. */
export class Memory {
  /** Called when bytes that `contiguous` has placed are somewhere else. */
  onMove: (() => void) | undefined;
  private readonly extents = new Map<number, MemoryExtent>();

  constructor(
    private readonly limit = DEFAULT_MEMORY_LIMIT,
    private readonly map: Pick<MemoryMap, 'ram'> = { ram: [] },
  ) {}

  read(address: number, length: number): Uint8Array {
    this.requireRoom(length, address);
    const bytes = new Uint8Array(length);
    this.eachPiece(address, length, (at, count, done) => {
      if (this.extents.has(Math.floor(at / PAGE))) bytes.set(this.piece(at, count), done);
    });
    return bytes;
  }

  /** As `read`, but without a copy where the range lies in one piece. It is then good only until the next write. */
  view(given: number, length: number): Uint8Array {
    const address = unaliased(this.map, given);
    const end = (this.extents.get(Math.floor(address / PAGE))?.endPage ?? 0) * PAGE;
    return address + length <= end ? this.piece(address, length) : this.read(given, length);
  }

  write(address: number, bytes: Uint8Array): void {
    this.eachPiece(address, bytes.length, (at, count, done) => {
      this.piece(at, count).set(bytes.subarray(done, done + count));
    });
  }

  fill(address: number, length: number, value: number): void {
    this.eachPiece(address, length, (at, count) => {
      if (value !== 0 || this.extents.has(Math.floor(at / PAGE))) this.piece(at, count).fill(value);
    });
  }

  /**
   * The arena address of a range that does not wrap, moved into one piece if need be so that a kernel can write
   * it in place. Asking for a range that shares pages with it may move it again.
   */
  contiguous(given: number, length: number): number {
    const address = unaliased(this.map, given);
    const firstPage = Math.floor(address / PAGE);
    const endPage = Math.ceil((address + Math.max(length, 1)) / PAGE);
    let extent = this.extents.get(firstPage);
    if (!extent || extent.endPage < endPage) {
      extent = this.join(extent?.firstPage ?? firstPage, this.extents.get(endPage - 1)?.endPage ?? endPage);
    }
    return extent.block.address + address - extent.firstPage * PAGE;
  }

  close(): void {
    for (const { block } of new Set(this.extents.values())) arena.free(block);
    this.extents.clear();
  }

  private piece(address: number, length: number): Uint8Array {
    return arena.view({ address: this.contiguous(address, length), length });
  }

  private eachPiece(
    address: number,
    length: number,
    use: (at: number, count: number, done: number) => void,
  ): void {
    for (let done = 0; done < length; ) {
      const at = unaliased(this.map, (address + done) % ADDRESS_SPACE);
      const count = Math.min(length - done, PAGE - (at % PAGE));
      use(at, count, done);
      done += count;
    }
  }

  private join(firstPage: number, endPage: number): MemoryExtent {
    const pages = Array.from({ length: endPage - firstPage }, (_, i) => firstPage + i);
    const fresh = pages.filter((page) => !this.extents.has(page));
    this.requireRoom((this.extents.size + fresh.length) * PAGE, firstPage * PAGE);

    const joined = { firstPage, endPage, block: arena.allocate(pages.length * PAGE) };
    arena.clear(joined.block);
    const bytes = arena.view(joined.block);
    for (const page of pages) {
      const old = this.extents.get(page);
      if (old?.firstPage === page) {
        bytes.set(arena.view(old.block), (page - firstPage) * PAGE);
        arena.free(old.block);
      }
      this.extents.set(page, joined);
    }
    if (fresh.length < pages.length) this.onMove?.();
    return joined;
  }

  private requireRoom(bytes: number, address: number): void {
    if (bytes <= this.limit) return;
    throw new CeuError(
      `the access at ${hex(address)} would take emulated memory past its limit of ${this.limit / 2 ** 20} MiB; ` +
        'check the addresses, or raise the limit with --memory-limit',
    );
  }
}
