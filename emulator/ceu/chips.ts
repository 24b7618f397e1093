import { CeuError, unknownName } from '../../base/errors.js';
import type { Size } from '../../pipeline/geometry.js';
import { type AddressRange, MEMORY_MAPS, type MemoryMap, ramAt } from './memory-maps.js';
import { partIn, plain } from './part-names.js';

export type { AddressRange };

export interface Chip extends MemoryMap {
  readonly id: string;
  /** Only for a part that has less RAM than the others of its id: the name that `chipNamed` knows it by. */
  readonly variant?: string;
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
  /** The unit's own clock, at its fastest, in hertz. On RA8 it is PCLKA. */
  readonly unitClock: number;
  /** Its hardware manual was read. For the other chips, the unit's clock and reach are assumed. */
  readonly hasManual: boolean;
  /** The documented limit of VIO_CLK, where it is below the unit's clock. */
  readonly mostPixelClock?: number;
}

const COMMON = {
  wideBus: true,
  dataEnableFetch: true,
  edgeSelect: true,
  largestInput: { width: 2560, height: 1920 },
  strictAlignment: 'never',
  hasManual: false,
} as const;

const SH = { ...COMMON, ...MEMORY_MAPS.sh, bases: [0xfe910000], unitClock: 83_333_333 };
const RZA1 = { ...COMMON, bases: [0xe8210000], unitClock: 133_333_333 };
const RZA1L = {
  ...RZA1,
  ...MEMORY_MAPS.rza1l,
  wideBus: false,
  strictAlignment: 'outside on-chip RAM',
  mostPixelClock: 87e6,
  hasManual: true,
} as const;
const RA8 = {
  ...COMMON,
  bases: [0x40348000, 0x50348000],
  strictAlignment: 'always',
  unitClock: 120e6,
} as const;

export const CHIPS: readonly Chip[] = [
  { ...SH, id: 'sh7722', parts: ['SH7722'] },
  { ...SH, id: 'sh7723', parts: ['SH7723'] },
  { ...SH, id: 'sh7724', parts: ['SH7724'], bases: [0xfe910000, 0xfe914000] },
  { ...SH, id: 'sh7372', parts: ['SH7372'], largestInput: { width: 8188, height: 8188 } },
  { ...SH, ...MEMORY_MAPS.r8a7740, id: 'r8a7740', parts: ['R8A7740'] },
  { ...RZA1, ...MEMORY_MAPS.rza1h, id: 'rza1h', parts: ['RZ/A1H', 'RZ/A1M'] },
  { ...RZA1L, id: 'rza1l', parts: ['RZ/A1L'], dataEnableFetch: false, edgeSelect: false },
  { ...RZA1L, id: 'rza1lu', parts: ['RZ/A1LU', 'RZ/A1LC'] },
  { ...RZA1, ...MEMORY_MAPS.rza2m, id: 'rza2m', parts: ['RZ/A2M'], unitClock: 132e6 },
  { ...RA8, ...MEMORY_MAPS.ra8d1, id: 'ra8d1', parts: ['RA8D1', 'RA8M1'] },
  { ...RA8, ...MEMORY_MAPS.ra8e1, id: 'ra8e1', parts: ['RA8E1'], wideBus: false },
  {
    ...RA8,
    ...MEMORY_MAPS.ra8p1,
    id: 'ra8p1',
    parts: ['RA8P1', 'RA8D2', 'RA8M2'],
    unitClock: 125e6,
    hasManual: true,
  },
];

export const DEFAULT_CHIP = 'sh7724';

const WITHOUT_CEU = /^ra(8e2|8t1|8t2|[0-6][a-z]\d)$/;

/** By id, part name, order number or board, whatever the case and punctuation. */
export function chipNamed(name: string): Chip {
  const part = partIn(name) ?? plain(name);
  const chip = CHIPS.find(({ parts }) => parts.map(plain).includes(part));
  if (chip)
    return part === 'rza1m' || part === 'rza1lc' ? { ...chip, ...MEMORY_MAPS[part], variant: part } : chip;

  const names = CHIPS.flatMap(({ parts }) => parts.map(plain));
  const family = names.filter((known) => part !== '' && known.startsWith(part));
  if (family.length > 1)
    throw new CeuError(`"${name}" could be several chips; choose one of: ${family.join(', ')}`);
  if (WITHOUT_CEU.test(part)) {
    const others = names.filter((known) => known.startsWith('ra8')).join(', ');
    throw new CeuError(`${part.toUpperCase()} has no CEU; the RA parts that have one are: ${others}`);
  }
  throw unknownName('chip', name, names);
}

/** The shortest name for which `chipNamed` gives this chip, with its RAM. */
export const nameOfChip = ({ id, variant }: Chip): string => variant ?? id;

/** The unit of horizontal sizes and addresses for a buffer at `address`. */
export function alignmentAt(chip: Chip, address: number): 4 | 8 {
  if (chip.strictAlignment === 'outside on-chip RAM') return ramAt(chip, address)?.onChip ? 4 : 8;
  return chip.strictAlignment === 'always' ? 8 : 4;
}

export const unitCycles = (chip: Chip, cycles: number): number => Math.ceil((cycles * 1e9) / chip.unitClock);

/** The manual's wait between a change of CAMCR or CMCYR and a start, in camera clocks. */
export const SETTLING_CLOCKS = 10;
export const settlingTime = (pixelClock: number): number => Math.ceil((SETTLING_CLOCKS * 1e9) / pixelClock);
