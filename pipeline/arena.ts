import { CeuError } from '../base/errors.js';
import { alignUp } from './geometry.js';

const PAGE = 65536;
/** Just under 2 GiB, so that every address is a positive 32-bit integer. Also in asconfig.json. */
const MOST_PAGES = 32767;
const CACHE_LINE = 64;

/** A run of bytes in the arena. */
export interface Block {
  readonly address: number;
  readonly length: number;
}

/**
 * The shared WebAssembly memory that holds every frame, so that kernels and worker threads reach pixels in
 * place. Kernels may read a little past either end of a block: the arena keeps a spare page at both ends.
 */
class Arena {
  /** @internal A user of the library may not have WebAssembly's types. */
  readonly memory = new WebAssembly.Memory({ initial: 2, maximum: MOST_PAGES, shared: true });
  /** The whole arena. Views made before it grew stay valid. */
  bytes = new Uint8Array(this.memory.buffer);
  private top = PAGE;
  /** Freed space, by rising address, with neighbours joined. */
  private gaps: Block[] = [];

  /** The block's contents are undefined. */
  allocate(length: number): Block {
    const size = footprint(length);
    const index = this.gaps.findIndex((gap) => gap.length >= size);
    const gap = this.gaps[index];
    if (!gap) return { address: this.extend(size), length };
    const rest = { address: gap.address + size, length: gap.length - size };
    this.gaps.splice(index, 1, ...(rest.length > 0 ? [rest] : []));
    return { address: gap.address, length };
  }

  free(block: Block): void {
    let start = block.address;
    let end = start + footprint(block.length);
    const before: Block[] = [];
    const after: Block[] = [];
    for (const gap of this.gaps) {
      if (gap.address + gap.length === start) start = gap.address;
      else if (gap.address === end) end += gap.length;
      else (gap.address < start ? before : after).push(gap);
    }
    if (end === this.top) this.top = start;
    else before.push({ address: start, length: end - start });
    this.gaps = [...before, ...after];
  }

  view({ address, length }: Block): Uint8Array {
    return this.bytes.subarray(address, address + length);
  }

  /** In words, since shared memory is filled one element at a time. */
  clear({ address, length }: Block): void {
    new BigInt64Array(this.bytes.buffer, address, footprint(length) / BigInt64Array.BYTES_PER_ELEMENT).fill(
      0n,
    );
  }

  /** Lends a block for the length of one call. */
  borrow<T>(length: number, use: (block: Block) => T): T {
    const block = this.allocate(length);
    try {
      return use(block);
    } finally {
      this.free(block);
    }
  }

  private extend(size: number): number {
    const pages = Math.ceil((this.top + size) / PAGE) + 1;
    if (pages > MOST_PAGES) {
      throw new CeuError('frames fill all 2 GiB of pixel memory; close each Board when you are done with it');
    }
    if (pages * PAGE > this.bytes.length) {
      this.memory.grow(pages - this.bytes.length / PAGE);
      this.bytes = new Uint8Array(this.memory.buffer);
    }
    this.top += size;
    return this.top - size;
  }
}

const footprint = (length: number): number => alignUp(Math.max(length, 1), CACHE_LINE);

export const arena = new Arena();
