/** Inputs of the kinds that real users hold, and that once got a wrong verdict. */
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { check } from '../../../node/check.js';
import { correctedLines, correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import { errorsOf, faultsOf } from '../../support/set-ups.js';

const QUICK = { image: 'pattern:bars', workers: 0 };
const checkFile = (name, options = {}) =>
  check({
    file: fileURLToPath(new URL(`../../fixtures/faults/check/${name}`, import.meta.url)),
    ...QUICK,
    ...options,
  });
const messages = ({ findings }) => findings.map(({ message }) => message).join('\n');

const USUAL = { chip: 'ra8d1', signal: '640x480:UYVY', expect: 'NV12' };

function expectFixes(result, values) {
  expect(correctedRegisters(result)).toMatchObject(values);
  for (const { fix } of faultsOf(result)) expect(values).toMatchObject(fix);
}

test('a macro without brackets has the value that a compiler gives it', async () => {
  const result = await checkFile('macro-precedence.c', USUAL);
  expect([result.registers.CAPWR, errorsOf(result)[0].fix]).toEqual(['0x01e002a8', { CAPWR: '0x01e00500' }]);
});

test('a variable that is too narrow loses its top bits', async () => {
  const result = await checkFile('narrow-variable.c', { ...USUAL, signal: '320x240:UYVY' });
  expect([result.registers.CDACR, errorsOf(result)[0].rule]).toEqual(['0x22042c00', 'planes-overlap']);
});

test.each([
  ...['printf', 'if0', 'diff', 'enum', 'sizeof', 'ternary'].map((name) => `c-${name}.txt`),
  ...['csv', 'xxd', 'gdb-dec', 'regmap', 'renesas-H'].map((name) => `${name}.txt`),
])('%s is the same sound state', async (name) => {
  const result = await checkFile(name, USUAL);
  expect(result.registers).toMatchObject({ CAPWR: '0x01e00500', CDWDR: '0x00000140', CDOCR: '0x00000007' });
  expect([result.frames, faultsOf(result)]).toEqual([1, []]);
});

test('a cast is evaluated', async () =>
  expect((await checkFile('cast16.c', USUAL)).registers.CDWDR).toBe('0x00000140'));

test('notes give their values, and not their list of offsets', async () => {
  const { registers, unknown } = await checkFile('bench-notes.txt');
  expect(registers).toMatchObject({ CMCYR: '0x00000000', CDWDR: '0x000000a0', CEIER: '0x00110201' });
  expect(unknown).toEqual(expect.arrayContaining(['CAPCR', 'CAPWR', 'CFSZR']));
});

test("a sensor's table alone is said to be one, with what it sends", async () => {
  const result = await checkFile('ov7725-table.c');
  expect([result.input, result.signal]).toEqual(['sensor table', expect.stringMatching(/^320x240:RGB565/)]);
  expect(messages(result)).toMatch(/0x15.*HSYNC/s);
});

test('-D gives the parameters of a window', async () => {
  const { registers, unknown } = await checkFile('runtime-window.c', {
    defines: ['left=8', 'top=4', 'cols=320', 'rows=240'],
  });
  expect([registers, unknown]).toMatchObject([{ CAMOR: '0x00040010', CAPWR: '0x00f00280' }, []]);
});

test.each([{}, USUAL])(
  'a window that comes from parameters earns no error and no size, with %j',
  async (options) => {
    const result = await checkFile('runtime-window.c', options);
    expect(faultsOf(result)).toMatchObject([{ rule: 'value-unknown', severity: 'warning' }]);
    expect(result.unknown).toEqual(['CAMOR', 'CAPWR', 'CFSZR', 'CDWDR']);
    for (const name of ['left', 'top', 'cols', 'rows']) expect(messages(result)).toContain(`-D ${name}=`);
    expect(messages(result)).not.toContain('640');
  },
);

test('a log without CFSZR is told what its event word means, and what to print', async () => {
  const result = await checkFile('timeout-log.txt');
  expect(faultsOf(result)).toMatchObject([
    { severity: 'warning', message: expect.stringMatching(/NVD\. No VD arrives/) },
  ]);
  expect(result.unknown).toEqual(expect.arrayContaining(['CFSZR', 'CDOCR']));
  expect(messages(result)).toMatch(/Not shown.*Print CFSZR and CDOCR/);
});

test('a width in units of 4 bytes is an error', async () => {
  const options = { chip: 'ra8p1', signal: '320x240:RGB565', expect: 'RGB565', buffer: '0x220e13a0+153600' };
  const result = await checkFile('quarter-width.txt', options);
  expect(errorsOf(result)).toMatchObject([
    { rule: 'window-in-pixels', fix: { CAPWR: '0x00f00280', CFSZR: '0x00f00140', CDWDR: '0x00000280' } },
  ]);
});

test('with no signal, the window is blamed when the clip and the stride agree against it', async () => {
  const result = await checkFile('halves-exchanged.c');
  expect(errorsOf(result).map(({ register }) => register)).toEqual(['CAPWR']);
  expectFixes(result, { CAPWR: '0x007800b8', CFSZR: '0x0078005c', CDWDR: '0x000000b8', CDOCR: '0x00000017' });
  expect(messages(result)).toMatch(/offset 0x18 reaches CAIFR, not CETCR/);
});

test('the fixes for a width that is no multiple of 8 agree', async () => {
  const result = await checkFile('width-188.c', { signal: '188x120:GREY' });
  expectFixes(result, { CAPWR: '0x007800b8', CFSZR: '0x0078005c', CDWDR: '0x000000b8', CDOCR: '0x00000017' });
});

test.each(['fix-0.txt', 'fix-1.txt'])('the corrected %s keeps its comments, and is clean', async (name) => {
  const lines = correctedLines(await checkFile(name));
  expect(lines).toContain('# signal: 640x480:YUYV');
  expect(faultsOf(await check({ text: lines.join('\n'), ...QUICK }))).toEqual([]);
});

test('data enable fetch that exchanges byte pairs is taken for RGB565', async () => {
  const result = await checkFile('rgb565-data-enable.txt', { chip: 'ra8p1' });
  expect([result.signal, faultsOf(result)]).toEqual(['320x240:RGB565_BE', []]);
});

test('an enabled NHD is said to reach the handler', async () => {
  const result = await checkFile('nhd-enabled.txt', {
    signal: '640x480:YUYV,hblank=288,vblank=30',
    expect: 'YUYV',
  });
  expect([faultsOf(result), messages(result)]).toEqual([
    [],
    expect.stringContaining('the handler will get NHD in every frame'),
  ]);
});

test('a dump of a frame is sent to view', () =>
  expect(check(fileURLToPath(new URL('../../../examples/serial-log.txt', import.meta.url)))).rejects.toThrow(
    /holds a frame.*ceu view/,
  ));
