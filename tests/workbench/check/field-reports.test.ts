/** Ten faults that real users met. Each must show its symptom, and get its diagnosis first. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pixelAt } from '../../../pipeline/picture.js';
import { scratchFolder } from '../../support/cli.js';
import { list } from '../../support/rig.js';
import { checkDump, FETCH, IMAGE } from '../../support/set-ups.js';

const RED = [0x5a, 0x51, 0xf0, 0x51];

function sending(bytes) {
  const path = join(scratchFolder(), 'frame.raw');
  writeFileSync(path, Uint8Array.from(bytes));
  return path;
}
const frameOf = (byteAt) => sending(list(96, (line) => list(256, (byte) => byteAt(byte, line))).flat());
const red = () => frameOf((byte) => RED[byte % 4]);
const bytes = ({ raw }, from, length) => [...raw.subarray(from, from + length)];

function expectFirst({ findings: [first] }, register, fix) {
  expect([first.severity, first.register, first.fix]).toEqual(['error', register, fix]);
}

test('bytes reach memory in the wrong order', async () => {
  const result = await checkDump({ ...FETCH, CDOCR: 0x16 }, { expect: 'UYVY', image: red() });
  expect(bytes(result, 0, 4)).toEqual([0x51, 0x5a, 0x51, 0xf0]);
  expectFirst(result, 'CDOCR', { CDOCR: '0x00000017' });
});

test('IGHS and VBP on every frame, and nothing written', async () => {
  const registers = {
    CAMCR: 0x210,
    CMCYR: 0x00f00280,
    CAPWR: 0x00f00280,
    CFSZR: 0,
    CDWDR: 0x280,
    CDOCR: 0x10,
    CEIER: 0,
  };
  const result = await checkDump(registers, { signal: '320x240:YUYV,hblank=3152,vblank=8', chip: 'ra8d2' });
  expect([result.registers.CETCR, result.frames, result.raw.some(Boolean)]).toEqual(['0x01120300', 0, false]);
  expectFirst(result, 'CFSZR', { CFSZR: '0x00f00140' });
  expect(result.findings[0].echoes.map(({ rule }) => rule)).toContain('frame-not-ended');
  expect(result.findings.map(({ fix }) => fix)).toEqual(
    expect.arrayContaining([{ CMCYR: '0x00000000' }, { CDOCR: '0x00000017' }]),
  );
});

test('capture stops for good after one bad frame', async () => {
  const result = await checkDump({ ...FETCH, CEIER: 1 }, { faults: ['break-off,line=80'] });
  expect([result.events.includes('VBP'), result.events.includes('CPE')]).toEqual([true, false]);
  expectFirst(result, 'CEIER', { CEIER: '0x00100001' });
  expect(result.findings[1].message).toMatch(/frame was shorter than the window/);
});

test('a sensor that always sends too few lines is blamed on the window, ahead of the masked VBP', async () => {
  const result = await checkDump({ ...FETCH, CEIER: 1 }, { signal: '128x80:UYVY' });
  expectFirst(result, 'CAPWR', { CAPWR: '0x00500100', CFSZR: '0x00500080' });
  expect(result.findings[1].fix).toEqual({ CEIER: '0x00100001' });
});

test('red and blue are exchanged', async () => {
  const result = await checkDump({ ...IMAGE, CAMCR: 0x100 }, { expect: 'NV16', image: red() });
  expect(bytes(result, 128 * 96, 2)).toEqual([0xf0, 0x5a]);
  const [r, , b] = pixelAt(result.picture, 0, 0);
  expect(b - r).toBeGreaterThan(200);
  expectFirst(result, 'CAMCR', { CAMCR: '0x00000000' });
});

test('the picture is shifted right, behind a blank band', async () => {
  const result = await checkDump(IMAGE, { signal: '128x96:UYVY,lead=16', image: red() });
  expect(bytes(result, 0, 9)).toEqual([...list(8, () => 0x10), 0x51]);
  expectFirst(result, 'CAMOR', { CAMOR: '0x00000010' });
});

test('sync polarity is not what its name suggests', async () => {
  const result = await checkDump({ ...FETCH, CAMCR: 0x11 }, { image: frameOf((_, line) => line + 1) });
  expect(bytes(result, 0, 256)).toEqual([...list(32, () => [0x80, 0x10]).flat(), ...list(192, () => 2)]);
  expectFirst(result, 'CAMCR', { CAMCR: '0x00000010' });
});

test('a JPEG is cut off, or runs past its buffer', async () => {
  const jpeg = [0xff, 0xd8, ...list(4996, () => 1), 0xff, 0xd9];
  const registers = { CAMCR: 0x20, CDAYR: 0x22040000, CFWCR: 0x22040ee1, CDOCR: 0x17, CEIER: 0x00800001 };
  const options = { signal: '160x120:JPEG', image: sending(jpeg), buffer: '0x22040000+3840' };
  const cut = await checkDump(registers, options);
  expect([cut.events.includes('FWF'), cut.raw.length]).toEqual([true, 3840]);
  expectFirst(cut, 'CFWCR', {});
  expect(cut.findings[0].message).toMatch(/5000 bytes.*3840/);

  const overrun = await checkDump({ ...registers, CFWCR: 0 }, options);
  expect([...overrun.raw]).toEqual(jpeg);
  expectFirst(overrun, 'CFWCR', { CFWCR: '0x22040ee1' });
  expect(overrun.findings[0].echoes[0].message).toMatch(/1160 bytes beyond/);
});

test('the picture is green and magenta', async () => {
  const result = await checkDump(
    { ...IMAGE, CAMCR: 0x200 },
    { image: frameOf((byte) => (byte % 2 ? byte : 0x80)) },
  );
  expect(new Set(bytes(result, 0, 128 * 96))).toEqual(new Set([0x80]));
  expect([pixelAt(result.picture, 0, 0)[1], pixelAt(result.picture, 127, 0)[1]]).toEqual([255, 0]);
  expectFirst(result, 'CAMCR', { CAMCR: '0x00000000' });
});

test('small frames work and large ones time out', async () => {
  const large = { ...FETCH, CAPWR: 0x03c00a00, CFSZR: 0x03c00500, CDWDR: 0xa00, CEIER: 0x00110001 };
  const result = await checkDump(large, { signal: '1280x960:UYVY,pclk=48MHz', memoryRate: 30e6 });
  expect(result.events).toContain('CDTOF');
  expectFirst(result, null, {});
  expect(result.findings[0].message).toMatch(/memory is too slow.*48 MB\/s/);
  const small = await checkDump(FETCH, { signal: '128x96:UYVY,pclk=48MHz,hblank=200', memoryRate: 30e6 });
  expect(small.frames).toBe(1);
});

test('rows are addressed by width and not by stride', async () => {
  const options = {
    expect: 'UYVY',
    buffer: '0x0c000000+24576',
    image: frameOf((byte) => (byte < 4 ? [0x80, 235][byte % 2] : [0x80, 16][byte % 2])),
  };
  const result = await checkDump({ ...FETCH, CDWDR: 0x120 }, options);
  expect([0, 1, 2].map((row) => pixelAt(result.picture, 16 * row, row))).toEqual(
    list(3, () => [255, 255, 255]),
  );
  expectFirst(result, 'CDWDR', { CDWDR: '0x00000100' });
  expect(result.findings[0].echoes[0].message).toMatch(/3040 bytes beyond/);
});
