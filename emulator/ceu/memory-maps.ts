/** Where each part has RAM. */
import {
  type AddressRange,
  BUS_MAPS,
  type BusMap,
  externalRegionAt,
  holds,
  KIB,
  MIB,
  NON_SECURE_OFFSET,
  SDRAM,
} from './bus-maps.js';

export { type AddressRange, holds };

export interface Ram extends AddressRange {
  /** Otherwise it is on the board: this is what the known boards have, and another may differ. */
  readonly onChip: boolean;
  /** A second address at which the same bytes answer. */
  readonly alias?: number;
}

export interface MemoryMap {
  readonly ram: readonly Ram[];
  /** The one of them from whose start the built-in driver takes its buffers. */
  readonly frameRam: Ram;
  /** Only for the RA8 parts. Elsewhere the CEU is taken to reach every address. */
  readonly bus?: BusMap;
}

const onBoard = (address: number, mebibytes: number): Ram => ({
  address,
  length: mebibytes * MIB,
  onChip: false,
});

const mapOf = (frameRam: Ram, ...others: Ram[]): MemoryMap => ({
  frameRam,
  ram: [frameRam, ...others].sort((a, b) => Number(b.onChip) - Number(a.onChip) || a.address - b.address),
});

/** Area 3 of the bus controller, where SH and RZ/A boards have their SDRAM. */
const AREA_3 = onBoard(0x0c000000, 64);
const RA8_SDRAM = onBoard(SDRAM.address, SDRAM.length / MIB);

/** The alias is the non-secure one. */
const ra8Sram = (address: number, length: number): Ram => ({
  address,
  length,
  onChip: true,
  alias: address + NON_SECURE_OFFSET,
});

/** The alias is the mirror, which programs use as uncached memory. */
const rza1Sram = (mebibytes: number): Ram => ({
  address: 0x20000000,
  length: mebibytes * MIB,
  onChip: true,
  alias: 0x60000000,
});

/** The Genmai board has SDRAM in area 2 as well. */
const AREA_2 = onBoard(0x08000000, 64);

/** The sizes of RAM on boards are assumed, and so is RZ/A1M's. */
export const MEMORY_MAPS = {
  sh: mapOf(AREA_3),
  r8a7740: mapOf(onBoard(0x40000000, 512), AREA_3),
  rza1h: mapOf(AREA_3, AREA_2, rza1Sram(10)),
  rza1m: mapOf(AREA_3, AREA_2, rza1Sram(5)),
  rza1l: mapOf(AREA_3, rza1Sram(3)),
  rza1lc: mapOf(AREA_3, rza1Sram(2)),
  rza2m: mapOf(AREA_3, onBoard(0x40000000, 8), { address: 0x80000000, length: 4 * MIB, onChip: true }),
  ra8d1: { ...mapOf(RA8_SDRAM, ra8Sram(0x22000000, 896 * KIB)), bus: BUS_MAPS.ra8d1 },
  ra8e1: { ...mapOf(ra8Sram(0x22060000, 512 * KIB)), bus: BUS_MAPS.ra8e1 },
  ra8p1: { ...mapOf(RA8_SDRAM, ra8Sram(0x22000000, 1872 * KIB)), bus: BUS_MAPS.ra8p1 },
};

/** Every stretch of addresses at which RAM answers, lowest first. Aliases are there, and neighbours are joined. */
export function ramRanges({ ram }: MemoryMap): Ram[] {
  const views = ram
    .flatMap(({ address, alias, length, onChip }) =>
      (alias === undefined ? [address] : [address, alias]).map((at) => ({ address: at, length, onChip })),
    )
    .sort((a, b) => a.address - b.address);
  const ranges: Ram[] = [];
  for (const view of views) {
    const last = ranges.at(-1);
    if (last && last.address + last.length === view.address)
      ranges[ranges.length - 1] = { ...last, length: last.length + view.length };
    else ranges.push(view);
  }
  return ranges;
}

/** The one of `ramRanges` that an address lies in. */
export const ramAt = (map: MemoryMap, address: number): Ram | undefined =>
  ramRanges(map).find((range) => holds(range, address));

/** Whether the bus lets the CEU write at an address. Outside the chip, the board must still have RAM there. */
export const ceuReaches = (map: MemoryMap, address: number): boolean =>
  !map.bus || ramAt(map, address) !== undefined || externalRegionAt(map.bus, address) !== undefined;

/** An alias is taken to span this much, so that a capture which overruns the RAM stays in one piece. */
const ALIAS_SPAN = 16 * MIB;

/** The usual address of a byte, which may have been given by its alias. */
export function unaliased({ ram }: Pick<MemoryMap, 'ram'>, at: number): number {
  for (const { address, alias } of ram)
    if (alias !== undefined && at >= alias && at < alias + ALIAS_SPAN) return at - alias + address;
  return at;
}
