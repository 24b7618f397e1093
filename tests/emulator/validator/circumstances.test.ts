/** What the same registers earn depends on the driver, the interrupts, the signal and the chip. */
import { describe, expect, test } from 'vitest';
import { program, rig } from '../../support/rig.js';
import {
  asWrites,
  checkDump,
  checkText,
  errorsOf,
  FETCH,
  faultsOf,
  IMAGE,
  rulesOf,
} from '../../support/set-ups.js';

const found = ({ findings }, rule) => findings.find((finding) => finding.rule === rule);

describe('under a driver', () => {
  const PERIODS = { unsettable: ['HCYL', 'VCYL'] };
  const TIED = {
    tied: (registers) => ({ HFCLP: registers.field('HWDTH') / 2, CHDW: registers.field('HWDTH') }),
  };
  function armed(registers, constraints) {
    const board = rig(registers);
    board.validator.constrain(constraints);
    board.advance(1000);
    program(board, { CETCR: 0, CAPSR: 1 });
    return board;
  }

  test('a CMCYR that no setting changes is not mentioned, and nor is its flag', () => {
    const board = armed({ ...FETCH, CMCYR: 0x00600080 }, PERIODS);
    board.waitFor('CPE');
    expect([board.events.includes('IGHS'), board.findings]).toEqual([true, []]);
  });

  test('with its interrupt on, the fix is to turn that off', () => {
    const { findings } = armed({ ...FETCH, CMCYR: 0x00600080, CEIER: 0x00120001 }, PERIODS);
    expect(findings.map(({ rule, severity, fix }) => [rule, severity, fix])).toEqual([
      ['sync-period', 'warning', { CEIER: '0x00100001' }],
    ]);
  });

  test('a fault that no setting fixes says so', () => {
    const [finding] = armed({ ...IMAGE, CAMCR: 0x200 }, { unsettable: ['DTARY'] }).findings;
    expect([finding.severity, finding.fix, finding.message]).toEqual([
      'error',
      {},
      expect.stringContaining('No setting'),
    ]);
  });

  test('tied fields follow the one that is set', () => {
    const [finding] = armed({ ...FETCH, CAPWR: 0x00600200, CFSZR: 0x00600100, CDWDR: 0x200 }, TIED).findings;
    expect(finding.fix).toEqual({ CAPWR: '0x00600100', CFSZR: '0x00600080', CDWDR: '0x00000100' });
  });
});

test.each([
  ['sync-period', { CMCYR: 0x00600080 }, ''],
  ['vd-polarity', {}, ',vsync=low'],
  ['window-too-small', { CAPWR: 0x00200080, CFSZR: 0x00200040, CDWDR: 0x80 }, ''],
  ['sync-timeout', { CEIER: 0x03110201 }, ',hblank=20000'],
  ['image-setting-in-fetch', { CDOCR: 7 }, ''],
])('%s is a note where the frame is whole', async (rule, registers, keys) => {
  const result = await checkDump({ ...FETCH, ...registers }, { signal: `128x96:UYVY${keys}` });
  expect([result.frames, found(result, rule).severity, faultsOf(result)]).toEqual([1, 'note', []]);
});

describe('with VSYNC as a pulse', () => {
  const pulse = (keys = '') => ({ signal: `128x96:UYVY,vblank=8,vpulse=2,vback=3${keys}` });

  test.each([0x10, 0x12])('either edge will do while HD rests in the blanking: CAMCR %i', async (CAMCR) => {
    const result = await checkDump({ ...FETCH, CAMCR }, pulse());
    expect([rulesOf(result), result.raw]).toEqual([['reset-values'], (await checkDump(FETCH)).raw]);
  });

  test.each([
    [0x10, '0x00050000'],
    [0x12, '0x00030000'],
  ])('VOFST skips the lines after the edge where HD goes on: CAMCR %i', async (CAMCR, CAMOR) => {
    expect(errorsOf(await checkDump({ ...FETCH, CAMCR }, pulse(',hd=continuous')))[0].fix).toEqual({ CAMOR });
    const fixed = await checkDump({ ...FETCH, CAMCR, CAMOR }, pulse(',hd=continuous'));
    expect(fixed.raw).toEqual((await checkDump(FETCH)).raw);
  });
});

test('one byte a pixel is an error when two are expected, unless the buffer was made for that strip', async () => {
  const half = { ...FETCH, CAPWR: 0x00600080, CFSZR: 0x00600040, CDWDR: 0x80 };
  const severity = async (registers, options) =>
    found(await checkDump(registers, { signal: '128x96:RGB565_LE', ...options }), 'window-in-pixels')
      .severity;
  const strip = { expect: 'RGB565', buffer: '0x0c000000+12288' };
  expect([
    await severity(half, {}),
    await severity(half, { expect: 'RGB565' }),
    await severity(half, strip),
    await severity({ ...half, CMCYR: 0x00600080 }, strip),
  ]).toEqual(['warning', 'error', 'warning', 'error']);
});

test.each([
  ['ra8e1', 0x68000000, 'error'],
  ['ra8e1', 0x22000000, 'error'],
  ['ra8e1', 0x22060000, undefined],
  ['ra8d1', 0x320da000, undefined],
  ['ra8d1', 0x220e13a0, 'error'],
  ['ra8p1', 0x220e13a0, undefined],
  ['RZ/A1LC', 0x60200000, 'error'],
  ['rza1lu', 0x60200000, undefined],
  ['ra8d1', 0x90000000, 'note'],
  [undefined, 0x90000000, undefined],
])('on %s, a frame at %i is outside the RAM: %s', async (chip, CDAYR, severity) =>
  expect(found(await checkDump({ ...FETCH, CDAYR }, { chip }), 'address-outside-ram')?.severity).toBe(
    severity,
  ),
);

test('a buffer and its planes are the same bytes at an alias', async () => {
  const options = { chip: 'rza1h', buffer: '0x20100000+24576' };
  expect(faultsOf(await checkDump({ ...IMAGE, CDAYR: 0x60100000, CDACR: 0x60103000 }, options))).toEqual([]);
  const overlapping = await checkDump({ ...IMAGE, CDAYR: 0x60100000, CDACR: 0x20101000 }, { chip: 'rza1h' });
  expect(errorsOf(overlapping).map(({ rule }) => rule)).toEqual(['planes-overlap']);
});

test.each([
  ['the trace ends', 'W CEIER 0', true],
  ['the same buffer is given again', 'W CEIER 0; W CEIER 100001; W CDAYR 0c000000; W CAPSR 1; IRQ', true],
  ['it is started again', 'W CEIER 0; W CAPSR 1; R CETCR 1', true],
  [
    'it is stopped first',
    'W CEIER 0; W CAPSR 10000; R CAPSR 0; W CETCR 0; W CDAYR 0c000000; W CAPSR 1; R CETCR 1',
    false,
  ],
  ['its end is polled for', 'W CEIER 0; R CETCR 1; W CETCR 0; W CDAYR 0c000000; W CAPSR 1; R CETCR 1', false],
  ['the next buffer is set', 'R CSTSR 1; W CEIER 0; W CDAYR 0d000000; W CAPSR 1; W CEIER 100001; IRQ', false],
])('the interrupt of a running capture is masked, and %s', async (_, steps, isFound) => {
  const result = await checkText(asWrites({ ...FETCH, CETCR: 0, CAPSR: 1 }) + steps.replaceAll('; ', '\n'));
  expect(rulesOf(result).includes('capture-not-stopped')).toBe(isFound);
});
