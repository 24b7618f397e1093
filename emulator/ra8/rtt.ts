/** SEGGER's RTT, served as a debug probe does: find the control block in RAM by its text, and move its rings' offsets. */
import type { AddressRange } from '../ceu/bus-maps.js';
import type { Clock } from '../clock.js';
import type { Core } from '../cpu/core.js';
import type { Memories } from './memories.js';
import { Delay } from './peripheral.js';

const ID = new TextEncoder().encode('SEGGER RTT\0');
const FIRST_WORD = new DataView(ID.buffer).getInt32(0, true);
const BLOCK = { upCount: 16, downCount: 20, rings: 24 };
const RING = { buffer: 4, size: 8, written: 12, read: 16, bytes: 24 };
const MOST_RINGS = 255;
/** In nanoseconds. The search slows down as the run goes on, since most firmware has no RTT. */
const SEARCH = { shortest: 1e6, longest: 25e6, partOfAge: 1 / 8 };
/** A search costs the host as much as many instructions, so on a slow clock the longest pause is this many cycles. */
const CYCLES_BETWEEN_SEARCHES = 10e6;
const KEY_RETRY = 1e6;

interface Ring {
  readonly bytes: Uint8Array;
  readonly written: number;
  readonly read: number;
}

export interface RttWiring {
  readonly clock: Clock;
  readonly core: Pick<Core, 'watch' | 'cycles'>;
  readonly memories: Memories;
  /** Where the control block may be. */
  readonly ram: readonly AddressRange[];
  print(bytes: Uint8Array): void;
}

/** Channel 0, the terminal, in both directions. */
export class Rtt {
  /** The addresses of the rings' records. */
  private up: number | undefined;
  private down: number | undefined;
  private keys: number[] = [];
  private readonly visit: Delay;

  constructor(private readonly wiring: RttWiring) {
    this.visit = new Delay(wiring.clock);
    this.visit.start(SEARCH.shortest, () => this.serve());
  }

  get awaitsKey(): boolean {
    const ring = this.ringAt(this.down);
    return this.keys.length === 0 && ring !== undefined && ring.read === ring.written;
  }

  type(bytes: Uint8Array): void {
    this.keys = this.keys.concat(Array.from(bytes));
    if (this.up !== undefined) this.visit.start(0, () => this.serve());
  }

  serve(): void {
    if (this.up === undefined) this.search();
    if (this.up === undefined) {
      const { clock, core } = this.wiring;
      const longest = Math.max(
        SEARCH.longest,
        (CYCLES_BETWEEN_SEARCHES * clock.now) / Math.max(core.cycles, 1),
      );
      const pause = Math.min(longest, Math.max(SEARCH.shortest, clock.now * SEARCH.partOfAge));
      this.visit.start(pause, () => this.serve());
      return;
    }
    this.drain(this.up);
    if (this.down !== undefined) this.feed(this.down);
    if (this.keys.length > 0) this.visit.start(KEY_RETRY, () => this.serve());
  }

  private word(address: number): number {
    return this.wiring.memories.readNumber(address, 4) ?? 0;
  }

  private search(): void {
    const { memories, ram, core } = this.wiring;
    for (const { address, length } of ram) {
      const bytes = memories.view(address, length);
      if (!bytes) continue;
      const words = new Int32Array(bytes.buffer, bytes.byteOffset, length / 4);
      for (let at = words.indexOf(FIRST_WORD); at >= 0; at = words.indexOf(FIRST_WORD, at + 1)) {
        const block = address + 4 * at;
        const upCount = this.word(block + BLOCK.upCount);
        const up = block + BLOCK.rings;
        if (
          ID.some((byte, index) => bytes[4 * at + index] !== byte) ||
          upCount > MOST_RINGS ||
          !this.ringAt(up)
        )
          continue;
        this.up = up;
        if (this.word(block + BLOCK.downCount) > 0) this.down = up + upCount * RING.bytes;
        // The ring is drained as soon as the store is done, so nothing is ever dropped.
        core.watch(up + RING.written, 4, 'write', () => this.visit.start(0, () => this.serve()));
        return;
      }
    }
  }

  /** Nothing, if the record makes no sense, as when start-up has just cleared it. */
  private ringAt(record: number | undefined): Ring | undefined {
    if (record === undefined) return undefined;
    const size = this.word(record + RING.size);
    const [written, read] = [this.word(record + RING.written), this.word(record + RING.read)];
    const bytes =
      written < size && read < size
        ? this.wiring.memories.ramView(this.word(record + RING.buffer), size)
        : undefined;
    return bytes && { bytes, written, read };
  }

  private drain(record: number): void {
    const ring = this.ringAt(record);
    if (!ring || ring.read === ring.written) return;
    const { bytes, read, written } = ring;
    const pieces =
      read < written ? [bytes.slice(read, written)] : [bytes.slice(read), bytes.slice(0, written)];
    this.wiring.memories.writeNumber(record + RING.read, 4, written);
    for (const piece of pieces) if (piece.length > 0) this.wiring.print(piece);
  }

  /** A line at a time, since menus read all that is there and take it for one answer. */
  private feed(record: number): void {
    const ring = this.ringAt(record);
    if (!ring || ring.read !== ring.written || this.keys.length === 0) return;
    const line = this.keys.indexOf('\n'.charCodeAt(0)) + 1 || this.keys.length;
    const keys = this.keys.splice(0, Math.min(line, ring.bytes.length - 1));
    for (const [index, key] of keys.entries()) ring.bytes[(ring.written + index) % ring.bytes.length] = key;
    this.wiring.memories.writeNumber(
      record + RING.written,
      4,
      (ring.written + keys.length) % ring.bytes.length,
    );
  }
}
