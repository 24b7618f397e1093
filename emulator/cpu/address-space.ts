import { arena } from '../../pipeline/arena.js';
import { type AccessSize, type Bus, type MemoryRegion, truncated } from './bus.js';
import type { Devices } from './devices.js';
import { Abort } from './faults.js';
import { PAGE_BYTES, PAGE_SHIFT, PageTable, pageStart } from './page-table.js';
import { type AccessKind, type AccessRights, isSystem, type Mpu } from './system/mpu.js';
import { CCR, type SystemRegisters } from './system/registers.js';

export type WatchKind = 'read' | 'write' | 'both';
export type AccessListener = (address: number, size: number, isWrite: boolean) => void;

interface Watch {
  readonly start: number;
  readonly end: number;
  readonly kind: WatchKind;
  readonly listener: AccessListener;
}

const covers = (watch: Watch, start: number, length: number, kind: AccessKind): boolean =>
  start < watch.end && start + length > watch.start && (watch.kind === 'both' || watch.kind === kind);

const STIR = 0xe000_ef00;

export interface AddressSpaceParts {
  readonly bus: Bus;
  readonly devices: Devices;
  readonly mpu: Mpu;
  readonly registers: SystemRegisters;
}

/** The core's loads, stores and fetches. Plain memory goes by the page tables, and all else the long way. */
export class AddressSpace {
  readonly readable = new PageTable();
  readonly writable = new PageTable();
  /** Called with bytes that may hold decoded instructions, once for each address that they go by. */
  onCodeChange: (address: number, length: number) => void = () => {};
  /** Called when the MPU may have changed its mind. */
  onProtectionChange: () => void = () => {};
  /** It covers every region that has been looked up, though the arena may have grown since. */
  view = new DataView(arena.memory.buffer);

  private rights: AccessRights = { isPrivileged: true, hasNegativePriority: false };
  private watches: readonly Watch[] = [];
  private readonly regions = new Map<number, MemoryRegion | null>();
  /** For each page of the arena that code has been fetched from, the addresses that it was fetched at. */
  private readonly codePages = new Map<number, Set<number>>();

  constructor(private readonly parts: AddressSpaceParts) {}

  get trapsUnaligned(): boolean {
    return (this.parts.registers.CCR & CCR.UNALIGN_TRP) !== 0;
  }

  load(address: number, size: AccessSize): number {
    if (address & (size - 1) && this.trapsUnaligned) throw new Abort('UNALIGNED');
    const at = this.readable.locate(address, size);
    return at === 0 ? this.loadTheLongWay(address >>> 0, size) : this.readArena(at, size);
  }

  store(address: number, size: AccessSize, value: number): void {
    if (address & (size - 1) && this.trapsUnaligned) throw new Abort('UNALIGNED');
    const at = this.writable.locate(address, size);
    if (at === 0) this.storeTheLongWay(address >>> 0, size, value);
    else this.writeArena(at, size, value);
  }

  loadWords(address: number, count: number): number[] {
    const words: number[] = [];
    for (let index = 0; index < count; index++) words.push(this.load((address + 4 * index) | 0, 4));
    return words;
  }

  storeWords(address: number, words: readonly number[]): void {
    for (let index = 0; index < words.length; index++)
      this.store((address + 4 * index) | 0, 4, words[index] as number);
  }

  fetch(address: number): number {
    if (!this.mayExecute(address, address + 2)) throw new Abort('IACCVIOL', address);
    const at = this.arenaAddressOf(address);
    if (at === undefined) throw new Abort('IBUSERR', address);
    const page = at - (address % PAGE_BYTES);
    if (!this.codePages.has(page)) {
      this.codePages.set(page, new Set());
      this.writable.clear();
    }
    this.codePages.get(page)?.add(pageStart(address));
    return this.readArena(at, 2);
  }

  mayExecute(start: number, end: number): boolean {
    return this.parts.mpu.permitsThroughout(start, end, 'execute', this.rights);
  }

  /** An entry of the vector table, which the MPU does not guard. */
  vectorAt(address: number): number | undefined {
    const at = this.arenaAddressOf(address);
    return at === undefined ? undefined : this.readArena(at, 4) >>> 0;
  }

  /** Where an address of memory is in the arena. Devices have no such place. */
  arenaAddressOf(address: number): number | undefined {
    const region = this.regionAt(address);
    return region && region.arenaAddress + address - region.start;
  }

  readArena(at: number, size: AccessSize): number {
    if (size === 4) return this.view.getInt32(at, true);
    return size === 2 ? this.view.getUint16(at, true) : this.view.getUint8(at);
  }

  writeArena(at: number, size: AccessSize, value: number): void {
    if (size === 4) this.view.setInt32(at, value, true);
    else if (size === 2) this.view.setUint16(at, value, true);
    else this.view.setUint8(at, value);
  }

  /** Whether an access would do nothing but move its bytes. */
  isPlain(address: number, size: AccessSize, kind: 'read' | 'write'): boolean {
    if (address % size !== 0 || !this.permits(address, kind)) return false;
    if (this.isWatched(address, size, kind)) return false;
    return kind === 'read' || (this.regionAt(address)?.writable === true && !this.codePagesAt(address));
  }

  /** Tells of bytes that were changed behind the core's back. */
  changed(start: number, length: number): void {
    for (let address = start; address < start + length; address = pageStart(address) + PAGE_BYTES) {
      const offset = address % PAGE_BYTES;
      for (const page of this.codePagesAt(address) ?? [])
        this.onCodeChange(page + offset, Math.min(PAGE_BYTES - offset, start + length - address));
    }
  }

  setRights(rights: AccessRights): void {
    const { mpu } = this.parts;
    const before = this.rights;
    this.rights = rights;
    const matters = mpu.applies(rights) ? rights.isPrivileged !== before.isPrivileged : false;
    if (matters || mpu.applies(rights) !== mpu.applies(before)) this.protectionChanged();
  }

  withPrivilege<Result>(isPrivileged: boolean, access: () => Result): Result {
    const before = this.rights;
    this.setRights({ ...before, isPrivileged });
    try {
      return access();
    } finally {
      this.setRights(before);
    }
  }

  protectionChanged(): void {
    this.clearTables();
    this.onProtectionChange();
  }

  watch(start: number, length: number, kind: WatchKind, listener: AccessListener): () => void {
    const watch = { start, end: start + length, kind, listener };
    this.watches = [...this.watches, watch];
    this.clearTables();
    return () => {
      this.watches = this.watches.filter((other) => other !== watch);
    };
  }

  remap(): void {
    this.regions.clear();
    this.codePages.clear();
    this.clearTables();
  }

  close(): void {
    this.readable.close();
    this.writable.close();
  }

  private clearTables(): void {
    this.readable.clear();
    this.writable.clear();
    this.parts.devices.lastCounter = undefined;
  }

  private regionAt(address: number): MemoryRegion | undefined {
    let region = this.regions.get(address >>> PAGE_SHIFT);
    if (region === undefined) {
      region = (isSystem(address) ? undefined : this.parts.bus.regionAt(pageStart(address))) ?? null;
      this.regions.set(address >>> PAGE_SHIFT, region);
      if (this.view.byteLength < arena.bytes.length) this.view = new DataView(arena.memory.buffer);
    }
    return region ?? undefined;
  }

  private codePagesAt(address: number): ReadonlySet<number> | undefined {
    const page = this.arenaAddressOf(pageStart(address));
    return page === undefined ? undefined : this.codePages.get(page);
  }

  private isWatched(start: number, length: number, kind: AccessKind): boolean {
    for (const watch of this.watches) if (covers(watch, start, length, kind)) return true;
    return false;
  }

  private permits(address: number, kind: AccessKind): boolean {
    if (!isSystem(address)) return this.parts.mpu.permits(address, kind, this.rights);
    return (
      this.rights.isPrivileged || (address === STIR && (this.parts.registers.CCR & CCR.USERSETMPEND) !== 0)
    );
  }

  /** Checks an access and tells the watchers. It gives the place in the arena, if this is memory that takes it. */
  private admit(address: number, size: AccessSize, kind: 'read' | 'write'): number | undefined {
    if (!this.permits(address, kind)) throw new Abort(isSystem(address) ? 'PRECISERR' : 'DACCVIOL', address);
    for (const watch of this.watches)
      if (covers(watch, address, size, kind)) watch.listener(address, size, kind === 'write');
    const region = this.regionAt(address);
    if (!region || (kind === 'write' && !region.writable)) return undefined;

    const at = region.arenaAddress + address - region.start;
    const page = pageStart(address);
    const isPlain =
      !this.isWatched(page, PAGE_BYTES, kind) &&
      !(kind === 'write' && this.codePagesAt(page)) &&
      this.parts.mpu.permitsThroughout(page, page + PAGE_BYTES, kind, this.rights);
    if (isPlain) (kind === 'read' ? this.readable : this.writable).fill(address, at);
    return at;
  }

  private loadTheLongWay(address: number, size: AccessSize): number {
    if (address & (size - 1)) {
      let value = 0;
      for (let byte = 0; byte < size; byte++)
        value |= this.loadTheLongWay((address + byte) >>> 0, 1) << (8 * byte);
      return value;
    }
    const at = this.admit(address, size, 'read');
    const value = at === undefined ? this.parts.devices.read(address, size) : this.readArena(at, size);
    if (value === undefined) throw new Abort('PRECISERR', address);
    if (size === 4 && isSystem(address) && this.isPlain(address, size, 'read'))
      this.parts.devices.noteIfCounter(address);
    return truncated(value, size) | 0;
  }

  private storeTheLongWay(address: number, size: AccessSize, value: number): void {
    if (address & (size - 1)) {
      for (let byte = 0; byte < size; byte++)
        this.storeTheLongWay((address + byte) >>> 0, 1, value >>> (8 * byte));
      return;
    }
    const at = this.admit(address, size, 'write');
    if (at !== undefined) {
      this.writeArena(at, size, value);
      this.changed(address, size);
    } else if (!this.parts.devices.write(address, size, truncated(value, size))) {
      throw new Abort('PRECISERR', address);
    }
  }
}
