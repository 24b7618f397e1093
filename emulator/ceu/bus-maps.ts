/**
 * What lies at each address of an RA8 beside its SRAM, and whether the CEU can write there. RA8P1's map is from its
 * manual (5.2, tables 15.2 and 15.48). For the others the sizes are from FSP's linker scripts, and the reach is assumed.
 */

export interface AddressRange {
  readonly address: number;
  readonly length: number;
}

export interface Region extends AddressRange {
  /** As a message would say it, such as `the DTCM`. */
  readonly name: string;
  /** A second address at which the same bytes answer. */
  readonly alias?: number;
}

export interface BusMap {
  /** The Cortex-M85's own memories, at its addresses. The CEU cannot reach them. */
  readonly itcm: Region;
  readonly dtcm: Region;
  /** Code flash, or MRAM. */
  readonly flash: Region;
  /** Whatever else has a name and is closed to the CEU. */
  readonly closed: readonly Region[];
  /** Windows on the pins. The CEU can write there, if the board has RAM behind them. */
  readonly external: readonly Region[];
  /** The part of the SRAM that holds ECC bits unless ECC is off. */
  readonly eccRam?: AddressRange;
}

export const KIB = 2 ** 10;
export const MIB = 2 ** 20;

/** From a secure address to its non-secure alias. */
export const NON_SECURE_OFFSET = 0x10000000;

const onChip = (name: string, address: number, length: number): Region => ({
  name,
  address,
  length,
  alias: address + NON_SECURE_OFFSET,
});

const tcms = (length: number): Pick<BusMap, 'itcm' | 'dtcm'> => ({
  itcm: onChip('the ITCM', 0x00000000, length),
  dtcm: onChip('the DTCM', 0x20000000, length),
});

const PERIPHERALS = onChip("the peripherals' registers", 0x40000000, 256 * MIB);
const DATA_FLASH = onChip('the data flash', 0x27000000, 12 * KIB);
const EXTERNAL_BUS = { name: 'the external bus', address: 0x60000000, length: 128 * MIB };
const OSPI0 = { name: 'OSPI0', address: 0x80000000, length: 512 * MIB };
const OSPI1 = { name: 'OSPI1', address: 0x70000000, length: 256 * MIB };
export const SDRAM = { name: 'the SDRAM area', address: 0x68000000, length: 128 * MIB };

export const BUS_MAPS = {
  ra8d1: {
    ...tcms(64 * KIB),
    flash: onChip('the code flash', 0x02000000, 2016 * KIB),
    closed: [DATA_FLASH, PERIPHERALS],
    external: [EXTERNAL_BUS, SDRAM, OSPI0],
  },
  ra8e1: {
    ...tcms(16 * KIB),
    flash: onChip('the code flash', 0x02000000, 1024 * KIB),
    closed: [DATA_FLASH, PERIPHERALS],
    external: [EXTERNAL_BUS, OSPI0],
  },
  ra8p1: {
    ...tcms(128 * KIB),
    flash: onChip('the MRAM', 0x02000000, 1024 * KIB),
    closed: [
      onChip('the flash in the package', 0x08000000, 128 * MIB),
      onChip("the Cortex-M85's TCMs", 0x28000000, 256 * KIB),
      onChip("the Cortex-M33's TCMs", 0x2a000000, 128 * KIB),
      PERIPHERALS,
    ],
    external: [EXTERNAL_BUS, SDRAM, OSPI1, OSPI0],
    eccRam: { address: 0x221a0000, length: 208 * KIB },
  },
} satisfies Record<string, BusMap>;

export const holds = ({ address, length }: AddressRange, at: number): boolean =>
  at >= address && at < address + length;

const regionAt = (regions: readonly Region[], at: number): Region | undefined =>
  regions.find(
    (region) => holds(region, at) || holds({ ...region, address: region.alias ?? region.address }, at),
  );

export const externalRegionAt = (bus: BusMap, at: number): Region | undefined => regionAt(bus.external, at);

/** Nothing for reserved space, which is closed too. */
export const closedRegionAt = (bus: BusMap, at: number): Region | undefined =>
  regionAt([bus.itcm, bus.dtcm, bus.flash, ...bus.closed], at);
