/** Whether the CEU can write where the frame goes, and whether there is RAM. */
import { hex } from '../../../base/notation.js';
import { closedRegionAt, externalRegionAt, SDRAM } from '../../ceu/bus-maps.js';
import { type Chip, nameOfChip } from '../../ceu/chips.js';
import { type AddressRange, ceuReaches, holds, ramAt, ramRanges, unaliased } from '../../ceu/memory-maps.js';
import { areasOf, endOfArea } from '../footprint.js';
import type { SetupRule } from '../rule.js';
import { isOwned } from './memory.js';

/** A chip gives its own RAM a region of at least this size, so no board has memory that near to it. */
const REGION = 2 ** 24;

/** Arm's regions for on-chip RAM and for peripherals. No board can add memory there. */
const INSIDE_CHIP = { address: 0x20000000, length: 0x40000000 };

/** An x86 program under `ceu run` has its variables here, and so has its trace. */
const HOST_VARIABLES = { address: 0x00400000, length: 0x01c00000 };

const describe = ({ address, length }: AddressRange): string =>
  `${hex(address)} to ${hex(address + length - 1)}`;

/** Whether no board with this chip can have RAM at an address where the map shows none. */
function isSurelyEmpty(chip: Chip, address: number): boolean {
  const ranges = ramRanges(chip);
  const sameRegion = (ram: AddressRange): boolean =>
    Math.floor(ram.address / REGION) === Math.floor(address / REGION);
  const lacksSdram = ranges.every(({ onChip }) => onChip);
  return ranges.some((ram) => ram.onChip && sameRegion(ram)) || (lacksSdram && holds(SDRAM, address));
}

/** What lies at an address, if the CEU is known not to reach it. */
function unreachableAt(chip: Chip, address: number): string | undefined {
  if (!chip.bus || ceuReaches(chip, address) || isSurelyEmpty(chip, address)) return undefined;
  const isReserved = chip.hasManual ? !holds(HOST_VARIABLES, address) : holds(INSIDE_CHIP, address);
  return closedRegionAt(chip.bus, address)?.name ?? (isReserved ? 'reserved space' : undefined);
}

/** By the names in FSP's and Zephyr's linker scripts. `.ram_from_dtcm` would be in RAM: the first part says where. */
export const isTcmSection = (name = ''): boolean => /^[._]*[idcs]tcm(?![a-z])/i.test(name);

/** Says that a buffer in this place gets no frame, and where it would. Worded to follow "lies in". */
export function unreachableWords(place: string, chip: Chip): string {
  const sram = chip.ram.filter(({ onChip }) => onChip).map(describe);
  return `${place}, where the CEU cannot write. No flag says so: the buffer just keeps what it held. Move it to SRAM (${sram.join(' and ')}) or to external RAM.`;
}

const UNREACHABLE: SetupRule = {
  id: 'buffer-unreachable',
  judge(setup) {
    const areas = areasOf(setup);
    for (const area of areas) {
      // The ITCM begins at 0, but an address of 0 is far more often one that was never set.
      const isUnset = (area.address === 0 || areas[0]?.address === 0) && !isOwned(setup, area);
      const place = isUnset ? undefined : unreachableAt(setup.chip, area.address);
      if (place)
        return { at: area.field, problem: `the buffer lies in ${unreachableWords(place, setup.chip)}` };
    }
    return undefined;
  },
};

export const OUTSIDE_RAM: SetupRule = {
  id: 'address-outside-ram',
  judge(setup) {
    const { chip } = setup;
    for (const area of areasOf(setup)) {
      const ram = ramAt(chip, area.address);
      const firstLost = ram ? ram.address + ram.length : area.address;
      const isSure = isSurelyEmpty(chip, firstLost);
      if (area.address === 0 || endOfArea(area) <= firstLost || (!isSure && isOwned(setup, area))) continue;
      if (unreachableAt(chip, area.address)) continue;
      const external = !ram && chip.bus && externalRegionAt(chip.bus, area.address);
      if (external) {
        const problem = `the buffer lies in ${external.name}. The CEU can write there, but the board must have RAM at this address, set up before the capture. If it has, name it with --buffer.`;
        return { at: area.field, problem, severity: 'note' };
      }
      const where = ram
        ? `the ${area.content} ends ${endOfArea(area) - firstLost} bytes beyond the RAM at ${describe(ram)}`
        : `${nameOfChip(chip)} ${isSure ? 'has' : 'usually has'} no RAM at this address, only at ${chip.ram.map(describe).join(' and ')}`;
      const next = isSure
        ? 'What is written there is lost: move the buffer.'
        : 'If your board has memory there, name it with --buffer.';
      return { at: area.field, problem: `${where}. ${next}`, severity: isSure ? 'error' : 'note' };
    }
    return undefined;
  },
};

const ECC_RAM: SetupRule = {
  id: 'ecc-ram',
  judge(setup) {
    const { chip } = setup;
    const ecc = chip.bus?.eccRam;
    const area = ecc && areasOf(setup).find((one) => holds(ecc, unaliased(chip, endOfArea(one) - 1)));
    if (!ecc || !area) return;
    const problem = `the ${area.content} reaches into ${describe(ecc)}. That part of the SRAM holds the ECC bits of the rest, so it is free only while ECC is off.`;
    return { at: area.field, problem };
  },
};

const BUFFERABLE: SetupRule = {
  id: 'bufferable-writes',
  judge({ field }) {
    if (!field('BWE')) return;
    const problem =
      'writes are bufferable, so CPE may come before the last bytes are in memory. Clear BWE if the end of the buffer is read straight after CPE.';
    return { at: 'BWE', problem, change: { BWE: 0 } };
  },
};

export const BUS_RULES: readonly SetupRule[] = [UNREACHABLE, OUTSIDE_RAM, ECC_RAM, BUFFERABLE];
