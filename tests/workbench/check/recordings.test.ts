import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { capture } from '../../../node/capture.js';
import { check } from '../../../node/check.js';
import { scratchFolder } from '../../support/cli.js';
import { errorsOf, recording } from '../../support/set-ups.js';

const STATE = {
  CAPCR: '0x00300000',
  CAPWR: '0x01e00500',
  CFLCR: '0x20002000',
  CFSZR: '0x00f00140',
  CDWDR: '0x00000140',
  CDAYR: '0x0c000000',
  CDACR: '0x0c012c00',
  CDOCR: '0x00000007',
  CEIER: '0x00100001',
};
const CHIPS = {
  sh7724: /gdb-x|busybox|c-ceu|printf/,
  rza1h: /uboot|devmem2|openocd/,
  ra8d1: /struct|jlink|zephyr/,
};

/** CFWCR resets to 0x100 where a dump leaves it out, and CETCR shows the capture. */
const stateOf = ({ registers }) =>
  Object.fromEntries(
    Object.entries(registers).filter(([name, value]) => Number(value) !== 0 && !/CFWCR|CETCR/.test(name)),
  );

const RESAVED = {
  'CRLF and a byte-order mark': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  CR: (text) => text.replaceAll('\n', '\r'),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'upper case': (text) => text.toUpperCase(),
  'lower case': (text) => text.toLowerCase(),
  'single spaces': (text) => text.replace(/[ \t]+/g, ' '),
  'wide spacing': (text) => text.replaceAll(' ', ' \t\u00a0').replaceAll('\n', '  \n\n  '),
  'timestamps and chatter': (text) => text.replace(/^(?=.)/gm, 'usb 1-1: new device 0x1d6b\n[   12.345678] '),
  'a terminal log in colour': (text) =>
    text.replace(/^(?=.)/gm, '12:34:56.789 \x1b[1;32m').replaceAll('\n', '\x1b[0m\n'),
};

describe.each(readdirSync(recording('dumps')))('%s', (name) => {
  const file = recording(`dumps/${name}`);

  test('gives the state, the chip, one frame and only notes', async () => {
    const result = await check({ file, workers: 0 });
    expect(stateOf(result)).toEqual(STATE);
    expect(name).toMatch(CHIPS[result.chip]);
    expect([result.frames, result.signal]).toEqual([1, '640x480:UYVY']);
    expect(result.findings.filter(({ severity }) => severity !== 'note')).toEqual([]);
  });

  test.each(Object.entries(RESAVED))('gives the same with %s', async (_, resave) => {
    const copy = join(scratchFolder(), name);
    writeFileSync(copy, resave(readFileSync(file, 'utf8')));
    const result = await check({ file: copy, workers: 0, image: 'pattern:bars' });
    expect(stateOf(result)).toEqual(STATE);
    expect(result.findings.filter(({ severity }) => severity !== 'note')).toEqual([]);
  });
});

/** The picture is one flat colour in each quarter, so its colours and its place both show. */
const QUARTERS = [
  [200, 40, 40],
  [40, 200, 40],
  [40, 40, 200],
  [220, 220, 220],
];
const quarters = {
  width: 64,
  height: 48,
  data: Uint8Array.from(
    { length: 4 * 64 * 48 },
    (_, i) => [...QUARTERS[((i % 256) >> 7) + 2 * Number(i >= 24 * 256)], 255][i % 4],
  ),
};

function expectQuarters({ picture: { data, width, height } }, isGrey) {
  for (const [index, colour] of QUARTERS.entries()) {
    const at =
      4 *
      (Math.floor(height * (index < 2 ? 0.05 : 0.95)) * width +
        Math.floor(width * (index % 2 ? 0.95 : 0.05)));
    const luma = 0.299 * colour[0] + 0.587 * colour[1] + 0.114 * colour[2];
    for (const channel of [0, 1, 2])
      expect(Math.abs(data[at + channel] - (isGrey ? luma : colour[channel]))).toBeLessThan(10);
  }
}

const FIRMWARE = {
  '01': [2, '320x240'],
  '02': [1, '1280x960'],
  '03': [1, '320x240'],
  '04': [1, '320x240'],
  '05': [1, '320x240'],
  '06': [3, '640x468'],
  '07': [2, '640x480'],
  '08': [2, '352x288'],
  '09': [2, '320x240'],
  10: [3, '320x240'],
};

test.each(readdirSync(recording('firmware')))(
  '%s finishes its frames with no error, in the format that it expects',
  async (name) => {
    const result = await check({ file: recording(`firmware/${name}`), image: quarters, workers: 0 });
    expect(errorsOf(result)).toEqual([]);
    expect([result.frames, `${result.picture.width}x${result.picture.height}`]).toEqual(
      FIRMWARE[name.slice(0, 2)],
    );
    expectQuarters(result, name.includes('gray8'));
  },
);

const LINUX = readdirSync(recording('linux-traces'));

test.each(LINUX.filter((name) => !name.includes('unsound')))(
  '%s finishes its frames with no error, in the format that it expects',
  async (name) => {
    const file = recording(`linux-traces/${name}`);
    const text = readFileSync(file, 'utf8');
    const header = (key) => new RegExp(`^# ${key}: (\\S+)`, 'm').exec(text)[1];
    const buffer = ['0x0c000000', '0x0d000000'].map((address) => `${address}+${header('sizeimage')}`);
    const result = await check({ file, image: quarters, buffer, workers: 0 });
    expect(errorsOf(result)).toEqual([]);
    expect(result.frames).toBe(text.match(/^IRQ/gm).length);
    expect([`${result.picture.width}x${result.picture.height}`, `${result.raw.length}`]).toEqual([
      header('format'),
      header('sizeimage'),
    ]);
    expectQuarters(result, name.includes('grey'));
  },
);

test.each([
  ['15', 'CAMOR'],
  ['17', 'CFSZR'],
])('the unsound Linux trace %s loses its frames to %s', async (number, register) => {
  const result = await check({
    file: recording(`linux-traces/${LINUX.find((name) => name.startsWith(number))}`),
    workers: 0,
  });
  expect([result.frames, result.findings[0].severity, result.findings[0].register]).toEqual([
    0,
    'error',
    register,
  ]);
});

test.each([
  { signal: '320x240:YUYV', size: { width: 200, height: 152 } },
  { sensor: 'tw9910-ntsc', format: 'NV16' },
  { chip: 'ra8d1', signal: '160x120:RGB565_BE,hsync=low,vsync=low,lead=8' },
  { signal: '160x120:JPEG' },
])('a trace of our own driver with %o replays to the same bytes, with no flag given', async (options) => {
  const trace = join(scratchFolder(), 'out.trace');
  const captured = await capture({ ...options, image: quarters, frames: 3, trace, workers: 0 });
  const result = await check({ file: trace, image: quarters, workers: 0 });
  expect([result.chip, result.signal, result.frames, errorsOf(result)]).toEqual([
    captured.chip,
    captured.signal,
    3,
    [],
  ]);
  expect(Buffer.from(result.raw).equals(captured.raw)).toBe(true);
});
