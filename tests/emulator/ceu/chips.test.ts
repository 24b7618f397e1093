import { describe, expect, test } from 'vitest';
import { chipNamed, nameOfChip } from '../../../emulator/ceu/chips.js';
import { Memory } from '../../../emulator/ceu/memory.js';
import { ceuReaches, ramAt } from '../../../emulator/ceu/memory-maps.js';
import { ON_CHIP_RAM } from '../../support/memory-maps.js';

test.each(
  Object.entries({
    ra8d1: 'R7FA8D1BHECBD r7fa8m1ahecbd#AA0 EK-RA8D1 ek_ra8m1 board.ra8d1ek CPKCOR-RA8D1B Vision-Board',
    ra8e1: 'FPB-RA8E1 R7FA8E1AFDCFB',
    ra8p1: 'R7KA8P1KFLCAC R7JA8P1JSLSAJ R7KA8D2KFLCAC ek_ra8p1/r7ka8p1kflcac/cm85',
    rza1h: 'R7S721001VCBG R7S72100 GR-PEACH RZ/A1H',
    rza1m: 'R7S721010VCBG RZ/A1M',
    rza1l: 'R7S721020VCBG RZ/A1L',
    rza1lu: 'R7S721030VCFP GR-LYCHEE',
    rza1lc: 'R7S721034VCBG RZ/A1LC',
    rza2m: 'R7S921053VCBG GR-MANGO rza2mevb',
    sh7724: 'R8A77240D500BG EcoVec',
    r8a7740: 'Armadillo-800EVA R8A77400',
  }),
)('%s is known by its order numbers and boards', (chip, names) => {
  for (const name of names.split(' ')) expect(nameOfChip(chipNamed(name)), name).toBe(chip);
});

test.each([
  ['RA8', /several chips; choose one of: ra8d1, ra8m1, ra8e1, ra8p1, ra8d2, ra8m2$/],
  ['RZ/A1', /several chips.*rza1h, rza1m, rza1l/],
  ['EK-RA8E2', /RA8E2 has no CEU/],
  ['R7FA6M5BH3CFC', /RA6M5 has no CEU/],
  ['', /unknown chip/],
])('"%s" is refused with the reason', (name, reason) => {
  expect(() => chipNamed(name)).toThrow(reason);
});

describe.each(ON_CHIP_RAM)('the RAM of $part', ({ part, first, last, alias }) => {
  const chip = chipNamed(part);

  test('begins and ends where it does on the chip', () => {
    for (const start of alias ? [first, alias] : [first]) {
      const edges = [-1, 0, last - first, last - first + 1];
      expect(edges.map((offset) => ramAt(chip, start + offset)?.onChip)).toEqual([
        undefined,
        true,
        true,
        undefined,
      ]);
    }
  });

  test.runIf(alias)('has the same bytes at its alias', () => {
    const memory = new Memory(undefined, chip);
    memory.write(alias, Uint8Array.of(1));
    memory.write(last, Uint8Array.of(2));
    expect([...memory.read(first, 1), ...memory.read(alias + last - first, 1)]).toEqual([1, 2]);
    expect(memory.contiguous(alias, 1)).toBe(memory.contiguous(first, 1));
    memory.close();
  });
});

test('boards have their RAM, and RA8E1 has no SDRAM', () => {
  const onBoard = (part, address) => ramAt(chipNamed(part), address)?.onChip === false;
  expect(onBoard('r8a7740', 0x40000000) && onBoard('rza2m', 0x40000000) && onBoard('rza1h', 0x08000000)).toBe(
    true,
  );
  expect([onBoard('ra8d1', 0x68000000), onBoard('ra8e1', 0x68000000)]).toEqual([true, false]);
});

test("the CEU of an RA8P1 reaches what the manual's table 15.48 says", () => {
  const reaches = (address) => ceuReaches(chipNamed('ra8p1'), address);
  const open = [
    0x22000000, 0x221d3fff, 0x32000000, 0x60000000, 0x68000000, 0x70000000, 0x80000000, 0x9fffffff,
  ];
  const closed = [
    0, 0x02000000, 0x10000000, 0x20000000, 0x28020000, 0x2a000000, 0x30000000, 0x40000000, 0xa0000000,
  ];
  expect(open.filter((address) => !reaches(address))).toEqual([]);
  expect(closed.filter(reaches)).toEqual([]);
});

test('only the RA8P1 generation has a second OSPI and a PCLKA of 125 MHz', () => {
  const chips = ['ra8d1', 'ra8m1', 'ra8e1', 'ra8p1', 'ra8d2'].map(chipNamed);
  expect(chips.map((chip) => ceuReaches(chip, 0x70000000))).toEqual([false, false, false, true, true]);
  expect(chips.map(({ unitClock }) => unitClock / 1e6)).toEqual([120, 120, 120, 125, 125]);
});
