import { unknownName } from '../../pipeline/errors.js';
import type { Size } from '../../pipeline/geometry.js';

export interface AddressRange {
  readonly address: number;
  readonly length: number;
}

export interface Chip {
  readonly id: string;
  readonly parts: readonly string[];
  /** The first is the usual one. The others are a second unit or an alias; here all reach the same unit. */
  readonly bases: readonly number[];
  /** It has the 16-bit bus. */
  readonly wideBus: boolean;
  /** Where the sources are silent about a feature, it is taken to be there. */
  readonly dataEnableFetch: boolean;
  readonly edgeSelect: boolean;
  readonly largestInput: Size;
  /** Where horizontal sizes and addresses go in units of 8 and not 4. */
  readonly strictAlignment: 'never' | 'outside on-chip RAM' | 'always';
  /** The unit's own clock, in hertz. Documented for RZ/A1L, LU and LC; assumed elsewhere. */
  readonly unitClock: number;
  /** The documented limit of VIO_CLK, where it is below the unit's clock. */
  readonly mostPixelClock?: number;
  /** Assumed, from the usual memory maps. The CEU itself may write anywhere. */
  readonly onChipRam: readonly AddressRange[];
  /** Assumed likewise. The driver takes its buffers from the start of it. */
  readonly externalRam: AddressRange;
}

const MIB = 2 ** 20;

/** It answers at two addresses. */
const rza1Ram = (mebibytes: number): AddressRange[] =>
  [0x20000000, 0x60000000].map((address) => ({ address, length: mebibytes * MIB }));

const COMMON = {
  wideBus: true,
  dataEnableFetch: true,
  edgeSelect: true,
  largestInput: { width: 2560, height: 1920 },
  strictAlignment: 'never',
  onChipRam: [],
  externalRam: { address: 0x0c000000, length: 64 * MIB },
} as const;

const SH = { ...COMMON, bases: [0xfe910000], unitClock: 83_333_333 };
const RZA1 = { ...COMMON, bases: [0xe8210000], unitClock: 133_333_333 };
const RZA1L = {
  ...RZA1,
  wideBus: false,
  strictAlignment: 'outside on-chip RAM',
  mostPixelClock: 87e6,
  onChipRam: rza1Ram(3),
} as const;
const RA8 = {
  ...COMMON,
  bases: [0x40348000, 0x50348000],
  strictAlignment: 'always',
  unitClock: 120e6,
  onChipRam: [{ address: 0x22000000, length: MIB }],
  externalRam: { address: 0x68000000, length: 128 * MIB },
} as const;

export const CHIPS: readonly Chip[] = [
  { ...SH, id: 'sh7722', parts: ['SH7722'] },
  { ...SH, id: 'sh7723', parts: ['SH7723'] },
  { ...SH, id: 'sh7724', parts: ['SH7724'], bases: [0xfe910000, 0xfe914000] },
  { ...SH, id: 'sh7372', parts: ['SH7372'], largestInput: { width: 8188, height: 8188 } },
  { ...SH, id: 'r8a7740', parts: ['R8A7740'] },
  { ...RZA1, id: 'rza1h', parts: ['RZ/A1H', 'RZ/A1M'], onChipRam: rza1Ram(10) },
  { ...RZA1L, id: 'rza1l', parts: ['RZ/A1L'], dataEnableFetch: false, edgeSelect: false },
  { ...RZA1L, id: 'rza1lu', parts: ['RZ/A1LU', 'RZ/A1LC'] },
  {
    ...RZA1,
    id: 'rza2m',
    parts: ['RZ/A2M'],
    unitClock: 132e6,
    onChipRam: [{ address: 0x80000000, length: 4 * MIB }],
  },
  { ...RA8, id: 'ra8d1', parts: ['RA8D1', 'RA8M1'] },
  { ...RA8, id: 'ra8e1', parts: ['RA8E1'], wideBus: false },
  {
    ...RA8,
    id: 'ra8p1',
    parts: ['RA8P1', 'RA8D2', 'RA8M2'],
    onChipRam: [{ address: 0x22000000, length: 2 * MIB }],
  },
];

export const DEFAULT_CHIP = 'sh7724';

/** By id or part name, whatever the case and punctuation. */
export function chipNamed(name: string): Chip {
  const plain = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
  const chip = CHIPS.find(({ id, parts }) => [id, ...parts].map(plain).includes(plain(name)));
  if (!chip)
    throw unknownName(
      'chip',
      name,
      CHIPS.flatMap(({ parts }) => parts.map(plain)),
    );
  return chip;
}

/** The unit of horizontal sizes and addresses for a buffer at `address`. */
export function alignmentAt({ strictAlignment, onChipRam }: Chip, address: number): 4 | 8 {
  const onChip = onChipRam.some((ram) => address >= ram.address && address < ram.address + ram.length);
  return strictAlignment === 'always' || (strictAlignment === 'outside on-chip RAM' && !onChip) ? 8 : 4;
}

export const unitCycles = (chip: Chip, cycles: number): number => Math.ceil((cycles * 1e9) / chip.unitClock);

/** The manual's wait between a change of CAMCR or CMCYR and a start, in camera clocks. */
export const SETTLING_CLOCKS = 10;
export const settlingTime = (pixelClock: number): number => Math.ceil((SETTLING_CLOCKS * 1e9) / pixelClock);
