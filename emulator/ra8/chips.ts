/**
 * What differs between the RA8 parts, beyond the memory maps in `ceu/`. RA8P1's figures are from its manual, and the
 * others' from FSP's headers and from projects' pin settings.
 */
import { CeuError } from '../../base/errors.js';
import { type AddressRange, type BusMap, KIB, MIB } from '../ceu/bus-maps.js';
import type { Chip } from '../ceu/chips.js';

/** The ICU's number for the first event of each block. */
export interface EventNumbers {
  readonly dmac: number;
  readonly agt: number;
  readonly iic: number;
  readonly sdhi: number;
  readonly gpt: number;
  readonly sci: number;
  readonly spi: number;
  readonly glcdc: number;
  readonly drw: number;
  readonly dsi: number;
  readonly ceu: number;
}

export interface Ra8Facts {
  /** The fastest that the core may run, in hertz. */
  readonly topSpeed: number;
  /** Where PLLCCR and PLL2CCR are in the system block, and their size. */
  readonly pll: { readonly offsets: readonly [number, number]; readonly size: 2 | 4 };
  /** Without a clock of their own, the GPTs count PCLKD. */
  readonly hasGptClock: boolean;
  /** The bit of MSTPCRE that stops a GPT. */
  gptStopBit(channel: number): number;
  /** Where the DELSR registers are. Otherwise they are in the DMA controller. */
  readonly linksDmacInIcu: boolean;
  readonly drwBase: number;
  readonly events: EventNumbers;
  /** Memory that only a programmer writes, beside the code flash. The first has the option settings. */
  readonly otherFlash: readonly [AddressRange, ...AddressRange[]];
  readonly otherRam: readonly AddressRange[];
  /** The address of OFS1_SEC, which has the HOCO's settings. */
  readonly ofs1: number;
  /** The pins that can carry each of the CEU's signals. */
  readonly cameraPins: Readonly<Record<string, string>>;
  /** Otherwise there may be pins that `cameraPins` lacks. */
  readonly knowsAllPins: boolean;
}

const FIRST_GENERATION: Ra8Facts = {
  topSpeed: 480e6,
  pll: { offsets: [0x28, 0x48], size: 2 },
  hasGptClock: false,
  linksDmacInIcu: false,
  drwBase: 0x40344000,
  gptStopBit: (channel) => 31 - channel,
  events: {
    dmac: 0x011,
    agt: 0x046,
    iic: 0x05c,
    sdhi: 0x06b,
    gpt: 0x0a1,
    sci: 0x124,
    spi: 0x178,
    glcdc: 0x1cd,
    drw: 0x1d0,
    dsi: 0x1d3,
    ceu: 0x1da,
  },
  otherFlash: [
    { address: 0x03000000, length: 64 * KIB },
    { address: 0x27000000, length: 12 * KIB },
    // More option settings.
    { address: 0x27030000, length: 4 * KIB },
    // The second bank, in dual mode.
    { address: 0x02200000, length: 1008 * KIB },
  ],
  otherRam: [{ address: 0x26000000, length: 4 * KIB }],
  ofs1: 0x0300a200,
  cameraPins: {
    VIO_CLK: 'P708',
    VIO_HD: 'P709',
    VIO_VD: 'P710',
    VIO_D0: 'P400',
    VIO_D1: 'P401',
    VIO_D2: 'P405',
    VIO_D3: 'P406',
    VIO_D4: 'P700',
    VIO_D5: 'P701',
    VIO_D6: 'P702',
    VIO_D7: 'P703',
    VIO_D12: 'P415',
  },
  knowsAllPins: false,
};

const SECOND_GENERATION: Ra8Facts = {
  topSpeed: 1000e6,
  pll: { offsets: [0xac, 0xc8], size: 4 },
  hasGptClock: true,
  linksDmacInIcu: true,
  drwBase: 0x40444000,
  // Channels 4 to 9 share a bit.
  gptStopBit: (channel) => 31 - (channel >= 4 && channel <= 9 ? 4 : channel),
  events: {
    dmac: 0x040,
    agt: 0x086,
    iic: 0x09c,
    sdhi: 0x0ab,
    gpt: 0x181,
    sci: 0x2c4,
    spi: 0x318,
    glcdc: 0x382,
    drw: 0x385,
    dsi: 0x388,
    ceu: 0x397,
  },
  otherFlash: [
    { address: 0x02a00000, length: 3 * MIB },
    { address: 0x02e00000, length: 2 * MIB },
    // The flash in the package.
    { address: 0x08000000, length: 8 * MIB },
  ],
  // The second core's TCMs.
  otherRam: [{ address: 0x2a000000, length: 128 * KIB }],
  ofs1: 0x02c9f0c0,
  cameraPins: {
    VIO_CLK: 'P414 P510 PB04',
    VIO_HD: 'P415 P509 PB03',
    VIO_VD: 'P508 P708 PB02',
    VIO_FLD: 'P513 P608 PB01',
    VIO_D0: 'P206 P400 P507',
    VIO_D1: 'P401 P506 P902',
    VIO_D2: 'P405 P505 P909',
    VIO_D3: 'P406 P504 P908',
    VIO_D4: 'P503 P700 P907',
    VIO_D5: 'P701 P906 PA00',
    VIO_D6: 'P702 P905 PA01',
    VIO_D7: 'P312 P703 PA02',
    VIO_D8: 'P311 P704 PA03',
    VIO_D9: 'P310 P705 PA04',
    VIO_D10: 'P309 P706 PA05',
    VIO_D11: 'P308 P707 PA06',
    VIO_D12: 'P307 P710 PA07',
    VIO_D13: 'P306 P709 P813',
    VIO_D14: 'P305 P806 PA15',
    VIO_D15: 'P304 P805 PA10',
  },
  knowsAllPins: true,
};

export const RA8_FACTS = {
  ra8d1: FIRST_GENERATION,
  ra8e1: { ...FIRST_GENERATION, topSpeed: 360e6 },
  ra8p1: SECOND_GENERATION,
} satisfies Record<string, Ra8Facts>;

export type Ra8Name = keyof typeof RA8_FACTS;

export interface Ra8Chip extends Chip, Ra8Facts {
  readonly bus: BusMap;
}

const isRa8Name = (id: string): id is Ra8Name => id in RA8_FACTS;

export function asRa8(chip: Chip): Ra8Chip {
  const { id, bus, parts } = chip;
  if (isRa8Name(id) && bus) return { ...chip, ...RA8_FACTS[id], bus };
  throw new CeuError(
    `an image runs only on an RA8, and ${parts[0]} is none; leave --chip out, or give ra8d1, ra8m1, ra8e1, ra8p1 or ra8d2`,
  );
}
