import { hex } from '../../base/notation.js';
import type { AccessSize, Bus, MemoryRegion } from '../cpu/bus.js';
import { type Memories, secureAddress } from './memories.js';
import type { Device } from './peripheral.js';
import { ModuleStop, type StopBit } from './peripherals/module-stop.js';
import { PlainStorage, STORAGE_BLOCKS, type StorageBlock } from './peripherals/storage.js';

const PERIPHERALS = { address: 0x40000000, length: 0x500000 };
/** Every block starts at a multiple of this. */
const GRAIN = 0x40;
/** Neighbouring unknown registers get one name, which keeps the note short. */
const UNKNOWN_NAMED_BY = 0x1000;
const MSTP = 0x40203000;

/** A device at its address. */
export interface Slot {
  readonly device: Device;
  readonly address: number;
  readonly stopBit?: StopBit | undefined;
  /** It is there if the block is not modelled. */
  readonly storage?: StorageBlock;
}

/** Told of each write to a block that can be stopped. */
export interface StopListener {
  lost(slot: Slot, offset: number, value: number): void;
  landed(slot: Slot, offset: number): void;
}

/** The chip's address space. A stopped module reads 0 and loses writes. */
export class SystemBus implements Bus {
  stopListener: StopListener | undefined;
  /** The names of the blocks that were used and are not modelled. */
  readonly unmodelled = new Set<string>();
  private readonly moduleStop = new ModuleStop();
  private readonly slots = new Array<Slot | undefined>(PERIPHERALS.length / GRAIN).fill(undefined);
  private readonly devices = new Set<Device>();

  constructor(private readonly memories: Memories) {
    for (const block of STORAGE_BLOCKS) this.addStorage(block);
    this.attach(this.moduleStop, MSTP, GRAIN);
  }

  attach(device: Device, address: number, length: number, stopBit?: StopBit): void {
    this.fill({ device, address, stopBit }, length);
  }

  regionAt(address: number): MemoryRegion | undefined {
    return this.memories.regionAt(address);
  }

  read(address: number, size: AccessSize): number | undefined {
    const slot = this.use(address);
    if (!slot) return undefined;
    return this.isStopped(slot) ? 0 : slot.device.read(offsetIn(slot, address), size);
  }

  peek(address: number, size: AccessSize): number | undefined {
    const slot = this.slotAt(address);
    if (!slot) return undefined;
    return this.isStopped(slot) ? 0 : slot.device.peek(offsetIn(slot, address), size);
  }

  write(address: number, size: AccessSize, value: number): boolean {
    const slot = this.use(address);
    if (!slot) {
      const isFlash = this.memories.has(address);
      if (isFlash) this.unmodelled.add('flash programming');
      return isFlash;
    }
    const offset = offsetIn(slot, address);
    if (this.isStopped(slot)) {
      this.stopListener?.lost(slot, offset, value);
      return true;
    }
    if (slot.stopBit) this.stopListener?.landed(slot, offset);
    slot.device.write(offset, size, value);
    return true;
  }

  isSteady(address: number): boolean {
    const slot = this.slotAt(address);
    return slot?.device.isSteady(offsetIn(slot, address)) ?? false;
  }

  describe(address: number): { name: string; modelled: boolean } | undefined {
    const slot = this.slotAt(address);
    return slot && { name: slot.device.describe(offsetIn(slot, address)), modelled: !slot.storage };
  }

  get attached(): Device[] {
    return [...this.devices];
  }

  reset(): void {
    for (const device of this.devices) device.reset();
  }

  private isStopped({ stopBit }: Slot): boolean {
    return stopBit !== undefined && this.moduleStop.isStopped(stopBit);
  }

  private use(address: number): Slot | undefined {
    const slot = this.slotAt(address);
    if (slot?.storage && offsetIn(slot, address) < (slot.storage.routineFrom ?? slot.storage.length))
      this.unmodelled.add(slot.storage.name);
    return slot;
  }

  /** Peripheral space that we have no name for is storage too, since it may be a block that we do not know of. */
  private slotAt(given: number): Slot | undefined {
    const address = secureAddress(given);
    const offset = address - PERIPHERALS.address;
    if (offset < 0 || offset >= PERIPHERALS.length) return undefined;
    const index = Math.floor(offset / GRAIN);
    if (!this.slots[index]) {
      const start = address - (address % GRAIN);
      this.addStorage({
        name: `the unknown block at ${hex(start - (start % UNKNOWN_NAMED_BY))}`,
        address: start,
        length: GRAIN,
      });
    }
    return this.slots[index];
  }

  private addStorage(storage: StorageBlock): void {
    this.fill({ device: new PlainStorage(storage), address: storage.address, storage }, storage.length);
  }

  private fill(slot: Slot, length: number): void {
    const first = (slot.address - PERIPHERALS.address) / GRAIN;
    this.slots.fill(slot, first, first + length / GRAIN);
    this.devices.add(slot.device);
  }
}

const offsetIn = (slot: Slot, address: number): number => secureAddress(address) - slot.address;
