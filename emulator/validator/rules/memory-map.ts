/** Whether the chip has RAM where the frame goes. */
import { hex } from '../../../base/notation.js';
import { type Chip, nameOfChip } from '../../ceu/chips.js';
import { type AddressRange, holds, MEMORY_MAPS, ramAt, ramRanges } from '../../ceu/memory-maps.js';
import { areasOf, endOfArea } from '../footprint.js';
import type { SetupRule } from '../rule.js';
import { isOwned } from './memory.js';

/** A chip gives its own RAM a region of at least this size, so no board has memory that near to it. */
const REGION = 2 ** 24;

const describe = ({ address, length }: AddressRange): string =>
  `${hex(address)} to ${hex(address + length - 1)}`;

/** Whether no board with this chip can have RAM at an address where the map shows none. */
function isSurelyEmpty(chip: Chip, address: number): boolean {
  const ranges = ramRanges(chip);
  const sameRegion = (ram: AddressRange): boolean =>
    Math.floor(ram.address / REGION) === Math.floor(address / REGION);
  const lacksSdram = ranges.every(({ onChip }) => onChip);
  return (
    ranges.some((ram) => ram.onChip && sameRegion(ram)) ||
    (lacksSdram && holds(MEMORY_MAPS.ra8d1.frameRam, address))
  );
}

export const OUTSIDE_RAM: SetupRule = {
  id: 'address-outside-ram',
  judge(setup) {
    const { chip } = setup;
    for (const area of areasOf(setup)) {
      const ram = ramAt(chip, area.address);
      const firstLost = ram ? ram.address + ram.length : area.address;
      const isSure = isSurelyEmpty(chip, firstLost);
      if (area.address === 0 || endOfArea(area) <= firstLost || (!isSure && isOwned(setup, area))) continue;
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
