/** What the RA8P1's manual (R01UH1064EJ0130) adds to the RZ/A1L's. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check } from '../../../node/check.js';
import { correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import { example, OPTIONS } from '../../support/example-project.js';
import { captureFrame, rig } from '../../support/rig.js';
import { checkDump, checkText, FETCH, faultsOf, rulesOf, STREAM } from '../../support/set-ups.js';

const chip = 'ra8p1';
const checkFile = (name, options) =>
  checkText(readFileSync(new URL(`../../fixtures/hardware/${name}`, import.meta.url), 'utf8'), {
    chip,
    ...options,
  });
const IN_SRAM = { ...FETCH, CDAYR: 0x22000000 };

describe('where the CEU can write (tables 15.2 and 15.48)', () => {
  test.each([undefined, '0x20000000+38400'])(
    'a buffer in the DTCM is an error, with --buffer %s',
    async (buffer) => {
      expect(faultsOf(await checkFile('dtcm.txt', { signal: '160x120:YUYV', buffer }))).toMatchObject([
        { rule: 'buffer-unreachable', severity: 'error', line: 6 },
      ]);
    },
  );

  test.each([
    ['ra8p1', 0x00001000, 'ITCM'],
    ['ra8p1', 0x30000000, 'DTCM'],
    ['ra8p1', 0x28020000, "M85's TCMs"],
    ['ra8p1', 0x2a000000, "M33's TCMs"],
    ['ra8p1', 0x02000000, 'MRAM'],
    ['ra8p1', 0x40000000, 'peripherals'],
    ['ra8p1', 0xa0000000, 'reserved'],
    ['ra8d1', 0x20000000, 'DTCM'],
    ['ra8e1', 0x20008000, 'reserved'],
  ])('on %s, %i is out of reach: %s', async (chip, CDAYR, place) => {
    expect(faultsOf(await checkDump({ ...FETCH, CDAYR }, { chip }))).toMatchObject([
      { rule: 'buffer-unreachable', message: expect.stringContaining(place) },
    ]);
  });

  test.each([
    [0x60000000, 'the external bus'],
    [0x70000000, 'OSPI1'],
    [0x80000000, 'OSPI0'],
    [0x90000000, 'OSPI0'],
  ])('%i is legal, in %s', async (CDAYR, area) => {
    const result = await checkDump({ ...FETCH, CDAYR }, { chip });
    expect(faultsOf(result)).toEqual([]);
    expect(result.findings.some(({ message }) => message.includes(`${area}. The CEU can write there`))).toBe(
      true,
    );
  });

  test('an address of 0 is one that was not set, and a host variable is no fault', async () => {
    expect(rulesOf(await checkDump({ ...FETCH, CDAYR: 0, CAPSR: 1 }, { chip }))).not.toContain(
      'buffer-unreachable',
    );
    expect(faultsOf(await checkDump({ ...FETCH, CDAYR: 0x00404040 }, { chip }))).toEqual([]);
  });

  test.each([
    ['.dtcm_noinit', true],
    ['.sdram_noinit', false],
  ])("a project's array in %s is out of reach: %s", async (section, isOutOfReach) => {
    const place = (text) => text.replace('BSP_ALIGN_VARIABLE(32)', `$& BSP_PLACE_IN_SECTION("${section}")`);
    const result = await check(example({ 'src/hal_entry.c': place }), OPTIONS);
    expect(rulesOf(result).includes('buffer-unreachable')).toBe(isOutOfReach);
  });

  test('a board that is driven through the library says so too', () => {
    const board = captureFrame(rig({ ...FETCH, CDAYR: 0x20000000 }, '', { chip }));
    expect(faultsOf(board).map(({ rule }) => rule)).toEqual(['buffer-unreachable']);
  });
});

describe('HDPOL must be 0 in data enable fetch (61.2.3)', () => {
  const signal = '640x480:JPEG,hsync=low';

  test.each([
    ['hdpol1.txt', 'warning'],
    ['hdpol0.txt', 'error'],
  ])('%s with an active-low HD earns a %s, and no fix for CAMCR', async (name, severity) => {
    const faults = faultsOf(await checkFile(name, { signal }));
    expect(faults).toMatchObject([{ rule: 'hd-polarity', severity, line: 2 }]);
    expect([faults[0].fix, faults[0].message]).toEqual([
      {},
      expect.stringContaining('must be made active high'),
    ]);
  });

  test('with an active-high HD, 0 is clean and 1 is cleared', async () => {
    const options = { signal: '640x480:JPEG' };
    expect(faultsOf(await checkFile('hdpol0.txt', options))).toEqual([]);
    expect(faultsOf(await checkFile('hdpol1.txt', options))[0].fix).toEqual({ CAMCR: '0x00000020' });
  });

  test('the fix names the write to the sensor', async () => {
    const sensorInit = [
      [0x12, 0x00],
      [0x15, 0x08],
    ];
    const options = { chip, signal: undefined, sensor: 'ov7670', sensorInit };
    const result = await checkDump({ ...STREAM, CDAYR: 0x22000000, CFWCR: 0x22095fe1 }, options);
    expect(faultsOf(result).find(({ rule }) => rule === 'hd-polarity').message).toMatch(
      /At the sensor: .*0x15/,
    );
  });
});

describe('the units of a 16-bit bus (table 61.6)', () => {
  test('image capture goes in 8 clocks', async () => {
    expect(faultsOf(await checkFile('wide-image.txt', { signal: '324x240:UYVY,bus=16' }))).toMatchObject([
      { rule: 'window-width-unit', line: 3, fix: { CAPWR: '0x00f00140' } },
    ]);
  });

  test('a fetch goes in 4', async () => {
    const result = await checkFile('wide-fetch.txt', { signal: '322x240:UYVY,bus=16' });
    expect(result.findings[0]).toMatchObject({ rule: 'window-width-unit', line: 3 });
    expect(correctedRegisters(result)).toMatchObject({
      CAPWR: '0x00f00140',
      CFSZR: '0x00f00140',
      CDWDR: '0x00000280',
    });
  });
});

test.each([
  ['ra8p1', 124, false],
  ['ra8p1', 126, true],
  ['ra8d1', 124, true],
])('on %s a pixel clock of %i MHz is too fast: %s (table 9.2)', async (chip, megahertz, isTooFast) => {
  const result = await checkDump(IN_SRAM, { chip, signal: `128x96:UYVY,pclk=${megahertz}MHz` });
  expect(rulesOf(result).includes('pixel-clock')).toBe(isTooFast);
});

describe('CPE is tied to the size in CAPWR (61.2.22)', () => {
  const signal = '320x240:UYVY';

  test('a window that never fills is an error on RA8, though the emulated frame ends', async () => {
    const result = await checkFile('window-past-frame.txt', { signal });
    expect(faultsOf(result)).toMatchObject([
      { rule: 'window-exceeds-signal', severity: 'error', line: 3, fix: { CAPWR: '0x00f00280' } },
    ]);
    expect([result.frames, rulesOf(result).includes('clip-crops')]).toEqual([1, false]);
  });

  test('where Linux programs such windows it is a note, and no larger clip is proposed', async () => {
    const result = await checkFile('window-past-frame.txt', { signal, chip: 'sh7724' });
    expect(faultsOf(result)).toEqual([]);
    expect(rulesOf(result).filter((rule) => /^(window|clip)/.test(rule))).toEqual(['window-exceeds-signal']);
  });

  test('blank lines that HD goes on through fill it', async () => {
    const result = await checkFile('window-past-frame.txt', { signal: `${signal},hd=continuous,vblank=240` });
    expect(faultsOf(result)).toEqual([]);
  });
});
