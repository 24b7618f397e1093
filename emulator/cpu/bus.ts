/** All that the core knows of the chip around it. Addresses and values are unsigned. */

export type AccessSize = 1 | 2 | 4;

/** The bytes of a word that an access of this size moves. */
export const truncated = (value: number, size: AccessSize): number =>
  (value << (32 - 8 * size)) >>> (32 - 8 * size);

/** Memory that the core reaches in place. Two regions may share their bytes, as aliases do. */
export interface MemoryRegion {
  /** A multiple of 4 KiB, as `length` is. */
  readonly start: number;
  readonly length: number;
  /** Where its first byte is in the arena. It must not move while the core runs. */
  readonly arenaAddress: number;
  /** Stores to a region that is not writable go to `Bus.write`. */
  readonly writable: boolean;
}

export interface Bus {
  /** The core remembers the answer until `Core.remap` is called. */
  regionAt(address: number): MemoryRegion | undefined;
  /** Reads a device, with the clock at the time of the access. `undefined` is a bus error. */
  read(address: number, size: AccessSize): number | undefined;
  /** Writes a device. `false` is a bus error. */
  write(address: number, size: AccessSize, value: number): boolean;
  /**
   * Whether reading this device register again would do nothing and give the same value, until the next alarm or
   * the next write. The core may then skip the turns of a loop that polls it.
   */
  isSteady(address: number): boolean;
}
