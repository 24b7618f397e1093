import { describe, expect, test } from 'vitest';
import { identifyChip } from '../../../emulator/ra8/identify.js';
import { parsePin, pinName } from '../../../emulator/ra8/pin-names.js';
import { chipRig, FLASH, fastRig, MS, SRAM, SYSTEM, words } from './rig.js';

function speedOf({ ra8, wait }) {
  const before = ra8.core.cycles;
  wait(MS);
  return Math.round((ra8.core.cycles - before) / 1000);
}

describe('memory', () => {
  test('each RAM answers at its non-secure alias', () => {
    const { read, write } = chipRig();
    for (const address of [0x100, 0x20000100, SRAM]) {
      write(address, address + 1);
      expect(read(address + 0x10000000)).toBe(address + 1);
    }
  });

  test('an image may hold data for option settings and SDRAM, and the rest of flash is erased', () => {
    const places = [0x0300a100, 0x27030080, 0x681ffffc];
    const { read } = chipRig({ segments: places.map((address) => ({ address, bytes: words(address, 7) })) });
    for (const address of places) expect([read(address), read(address + 4)]).toEqual([address, 7]);
    expect(read(FLASH + 0x1000)).toBe(0xffffffff);
  });

  test('data that the chip has no memory for is refused', () => {
    const segments = [{ address: 0x02c9f040, bytes: words(1) }];
    expect(() => chipRig({ segments })).toThrow(/data at 0x02c9f040.*RA8D1.*--chip/);
    expect(() => chipRig({ chip: 'rza1h' })).toThrow(/only on an RA8/);
  });

  test('an RA8E1 has no SDRAM', () => {
    expect(() => chipRig({ chip: 'ra8e1' }).read(0x68000000)).toThrow(/faulted/);
  });
});

describe('clocks', () => {
  test('the core starts on the MOCO, and follows the PLL', () => {
    expect(speedOf(chipRig())).toBe(8);
    const rig = fastRig();
    expect(speedOf(rig)).toBe(480);
    expect(rig.ra8.assumed).toEqual([expect.stringMatching(/crystal is taken to be 20 MHz.*480 MHz/)]);
  });

  test('a crystal that is given is not guessed', () => {
    const rig = fastRig({ crystal: 12e6 });
    expect([speedOf(rig), rig.ra8.assumed]).toEqual([288, []]);
  });

  test("an RA8P1's PLL has a wider register, elsewhere", () => {
    const rig = chipRig({ chip: 'ra8p1' });
    rig.write(SYSTEM + 0x3fa, 0xa501, 2);
    rig.write(SYSTEM + 0xac, (249 << 8) | 2);
    rig.write(SYSTEM + 0x4c, 1, 2);
    rig.write(SYSTEM + 0x2a, 0, 1);
    rig.write(SYSTEM + 0x26, 5, 1);
    expect(speedOf(rig)).toBe(1000);
  });

  test('the option settings choose the HOCO', () => {
    const rig = chipRig({ segments: [{ address: 0x0300a200, bytes: words(2 << 9) }] });
    rig.write(SYSTEM + 0x3fa, 0xa501, 2);
    rig.write(SYSTEM + 0x26, 0, 1);
    expect([rig.read(SYSTEM + 0x3c, 1), speedOf(rig)]).toEqual([1, 20]);
  });

  test('the clock registers are locked without PRCR and its key', () => {
    const { read, write } = chipRig();
    const afterPrcr = (value) => {
      write(SYSTEM + 0x3fa, value, 2);
      write(SYSTEM + 0x32, 0, 1);
      return read(SYSTEM + 0x3c, 1);
    };
    expect([0x0001, 0xa502, 0xa501].map(afterPrcr)).toEqual([0, 0, 0x08]);
  });

  test('ready flags follow their requests both ways', () => {
    const { read, write } = fastRig();
    const after = (offset, value) => {
      write(SYSTEM + offset, value, 1);
      return read(SYSTEM + offset, 1);
    };
    expect([after(0x55, 0x45), after(0x55, 0x85), after(0x110, 1), after(0x110, 0)]).toEqual([
      0xc5, 0x05, 0x81, 0,
    ]);
  });

  test('a software reset restores them, and says why', () => {
    const rig = fastRig();
    expect(() => rig.write(0xe000ed0c, 0x05fa0004)).toThrow();
    expect([speedOf(rig), rig.read(SYSTEM + 0xc0)]).toEqual([8, 4]);
  });
});

describe('pins', () => {
  const PORT5 = 0x404000a0;
  const P514PFS = 0x40400800 + 0x40 * 5 + 4 * 14;

  test('the port and the PFS show one state', () => {
    const { read, write, setPfs } = chipRig();
    setPfs('P514', 0x05);
    expect(read(PORT5)).toBe(0x40004000);
    write(PORT5 + 0xa, 0x4000, 2);
    expect([read(P514PFS, 1), read(PORT5 + 4, 2)]).toEqual([0x04, 0xbfff]);
  });

  test('a PFS is locked until PWPRS has had both steps', () => {
    const { read, write } = chipRig();
    write(0x40400d14, 0x40, 1);
    write(P514PFS, 0x04);
    expect(read(PORT5)).toBe(0);
  });

  test('an input reads high until it is set', () => {
    const { read, ra8 } = chipRig();
    ra8.setPin('p008', 0);
    expect(read(0x40400004, 2)).toBe(0xfeff);
    expect(ra8.describe(0x40400004)).toEqual({ name: 'PORT0.PIDR', modelled: true });
  });

  test('names', () => {
    expect(['P008', 'pb03', 'P514'].map((name) => pinName(parsePin(name)))).toEqual(['P008', 'PB03', 'P514']);
    for (const name of ['P016', 'PF00', '8']) expect(() => parsePin(name)).toThrow(/such as P008/);
  });
});

test('a block that is not modelled keeps what is written, and one note lists them', () => {
  const { read, write, ra8 } = chipRig();
  write(0x40008000, 1);
  write(0x40310004, 0x1234);
  write(0x40332000, 0x8001, 2);
  expect([read(0x50310004), read(0x40332000, 2)]).toEqual([0x1234, 1]);
  expect(ra8.findings).toMatchObject([
    { rule: 'block-not-modelled', message: expect.stringContaining('uses CRC, ADC, which') },
  ]);
  expect(ra8.describe(0x40310004)).toEqual({ name: 'CRC+0x04', modelled: false });
});

test.each([
  ['ra8d1', [0x22007000, 0x22000000], 0x0300a100],
  ['ra8p1', [0x22000440], 0x02c9f040],
  ['ra8p1', [0x22100000]],
  ['ra8e1', [0x22070000, 0x22060000], 0x0300a100],
  ['ra8d1', [0x22070000, 0x22060000, 0x22000000], 0x0300a100],
  ['ra8e1', [0x22070000, 0x22060000, 0xf8dafe34, 0x22000000, 0x6880a902], 0x0300a100],
  ['ra8d1', [0x220e0000]],
])('an image is for %s if it has the words %j and options at %s', (name, code, options) => {
  const segments = [
    { address: FLASH, bytes: words(...code) },
    ...(options ? [{ address: options, bytes: words(0) }] : []),
  ];
  expect(identifyChip(segments).name).toBe(name);
});
