import { CeuError } from '../../base/errors.js';
import { hex } from '../../base/notation.js';
import { arena, type Block } from '../../pipeline/arena.js';
import { type AddressRange, holds, MIB, NON_SECURE_OFFSET } from '../ceu/bus-maps.js';
import type { Memory } from '../ceu/memory.js';
import type { MemoryRegion } from '../cpu/bus.js';
import type { Ra8Chip } from './chips.js';

/** Bytes of an image, at their load address. */
export interface LoadSegment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

const EXTERNAL_SPACE = 0x60000000;
/** External memory takes up room only where it is used, in pieces of this size. */
const EXTERNAL_PIECE = 2 * MIB;
const ERASED = 0xff;

/** Below the external space, one bit of an address selects its non-secure alias. */
export const secureAddress = (address: number): number =>
  address < EXTERNAL_SPACE ? address & ~NON_SECURE_OFFSET : address;

export const littleEndian = (bytes: Uint8Array): number =>
  bytes.reduceRight((high, low) => 256 * high + low, 0);

interface Area extends AddressRange {
  /** `shared` is in the board's memory, where the CEU writes. The others are out of its reach. */
  readonly kind: 'flash' | 'private' | 'shared';
}

/** The chip's flash and RAM, and the board's external memory, which is taken to fill every window. */
export class Memories {
  private readonly areas: readonly Area[];
  private readonly blocks = new Map<Area, Block>();

  constructor(
    private readonly chip: Ra8Chip,
    private readonly shared: Memory,
  ) {
    const { bus, ram, otherFlash, otherRam } = chip;
    const of = (kind: Area['kind'], ranges: readonly AddressRange[]): Area[] =>
      ranges.map(({ address, length }) => ({ address, length, kind }));
    this.areas = [
      ...of('shared', [...ram.filter(({ onChip }) => onChip), ...bus.external]),
      ...of('flash', [bus.flash, ...otherFlash]),
      ...of('private', [bus.itcm, bus.dtcm, ...otherRam]),
    ];
  }

  has(address: number): boolean {
    return this.areaAt(address) !== undefined;
  }

  regionAt(address: number): MemoryRegion | undefined {
    const area = this.areaAt(address);
    if (!area) return undefined;
    const { address: start, length } =
      address < EXTERNAL_SPACE
        ? area
        : { address: address - (address % EXTERNAL_PIECE), length: EXTERNAL_PIECE };
    return {
      start: start + address - secureAddress(address),
      length,
      arenaAddress: this.place(area, start, length),
      writable: area.kind !== 'flash',
    };
  }

  /** The bytes in place, if one memory holds them all. Asking for more of shared memory may move them. */
  view(address: number, length: number): Uint8Array | undefined {
    const area = this.areaAt(address);
    const start = secureAddress(address);
    if (!area || start + length > area.address + area.length) return undefined;
    return arena.view({ address: this.place(area, start, length), length });
  }

  /** As `view`, for a bus master that writes. */
  ramView(address: number, length: number): Uint8Array | undefined {
    return this.areaAt(address)?.kind === 'flash' ? undefined : this.view(address, length);
  }

  readNumber(address: number, size: number): number | undefined {
    const bytes = this.view(address, size);
    return bytes && littleEndian(bytes);
  }

  writeNumber(address: number, size: number, value: number): boolean {
    const bytes = this.ramView(address, size);
    for (let index = 0; bytes && index < size; index++) bytes[index] = value >>> (8 * index);
    return bytes !== undefined;
  }

  load(segments: readonly LoadSegment[]): void {
    for (const { address, bytes } of segments) {
      const target = this.view(address, bytes.length);
      if (!target) {
        this.close();
        throw new CeuError(
          `the image has data at ${hex(address)} to ${hex(address + bytes.length - 1)}, which no memory of the ` +
            `${this.chip.parts[0]} holds; if it was built for another chip, give that with --chip`,
        );
      }
      target.set(bytes);
    }
  }

  close(): void {
    for (const block of this.blocks.values()) arena.free(block);
    this.blocks.clear();
  }

  private areaAt(address: number): Area | undefined {
    const secure = secureAddress(address);
    return this.areas.find((area) => holds(area, secure));
  }

  private place(area: Area, start: number, length: number): number {
    if (area.kind !== 'shared') return this.blockOf(area).address + start - area.address;
    // SRAM is placed whole, so that it has no cause to move later.
    if (start < EXTERNAL_SPACE)
      return this.shared.contiguous(area.address, area.length) + start - area.address;
    return this.shared.contiguous(start, length);
  }

  private blockOf(area: Area): Block {
    let block = this.blocks.get(area);
    if (!block) {
      block = arena.allocate(area.length);
      arena.view(block).fill(area.kind === 'flash' ? ERASED : 0);
      this.blocks.set(area, block);
    }
    return block;
  }
}
