/** Inputs of the kinds that real users hold, and that once got a wrong verdict. */
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { check } from '../../../node/check.js';
import { correctedLines, correctedRegisters } from '../../../workbench/check/check.js';
import { errorsOf, faultsOf } from '../../support/set-ups.js';

const QUICK = { image: 'pattern:bars', workers: 0 };
const checkFile = (name, options = {}) =>
  check({
    file: fileURLToPath(new URL(`../../fixtures/faults/check/${name}`, import.meta.url)),
    ...QUICK,
    ...options,
  });
const messages = ({ findings }) => findings.map(({ message }) => message).join('\n');

function expectFixes(result, values) {
  expect(correctedRegisters(result)).toMatchObject(values);
  for (const { fix } of faultsOf(result)) expect(values).toMatchObject(fix);
}

test.each([{}, { chip: 'ra8d1', signal: '640x480:UYVY', expect: 'NV12' }])(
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
