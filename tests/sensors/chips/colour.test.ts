import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { pixelAt } from '../../../pipeline/picture.js';
import { sensorFindings } from '../../../sensors/registers/findings.js';
import { asFile, CHIP_NAMES, deviceWith, sent, TABLES, working } from '../../support/sensors.js';
import { faultsOf, rulesOf } from '../../support/set-ups.js';

/** The middle of each bar of the scene, as red, green and blue. */
async function colours(name, writes) {
  const { picture } = await sent(name, working(name, writes), 'bars');
  return [0, 1, 2, 3, 4, 5, 6, 7].map((bar) =>
    pixelAt(picture, Math.floor(((bar + 0.5) * picture.width) / 8), 20).slice(0, 3),
  );
}
const farthest = (a, b) => Math.max(...a.flat().map((level, at) => Math.abs(level - b.flat()[at])));
const luma = ([red, green, blue]) => Math.round(0.299 * red + 0.587 * green + 0.114 * blue);
const findingsOf = (name, writes) => sensorFindings(deviceWith(name, asFile(working(name, writes))));

const fixture = (name) =>
  readFileSync(new URL(`../../fixtures/hardware/${name}`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split(' ').map(Number));

describe.each([
  { name: 'ov7725', rgb: '12=06', effects: 'a6=', chroma: '60=80 61=80', off: '64=df' },
  { name: 'ov5640', rgb: '4300=61 501f=01', effects: '5580=', chroma: '5583=80 5584=80', off: '5001=23' },
  {
    name: 'ov2640',
    rgb: 'ff=00 da=08',
    effects: 'ff=00 7c=00 7d=',
    chroma: '7c=05 7d=80 7d=80',
    off: '86=2d',
  },
])('the effects of $name', ({ name, rgb, effects, chroma, off }) => {
  // RGB565 has steps of 8.
  test.each([
    ['YCbCr', '', 3],
    ['RGB', rgb, 9],
  ])('in %s', async (_, format, tolerance) => {
    const plain = await colours(name, format);
    const negative = plain.map((colour) => colour.map((level) => 255 - level));
    const grey = plain.map((colour) => Array(3).fill(luma(colour)));
    expect(farthest(await colours(name, `${format} ${effects}40`), negative)).toBeLessThan(tolerance);
    expect(farthest(await colours(name, `${format} ${effects}20`), grey)).toBeLessThan(tolerance);
    expect(farthest(await colours(name, `${format} ${effects}18 ${chroma}`), grey)).toBeLessThan(tolerance);
  });

  test('do nothing until they are switched on', () => {
    const lookWith = (writes) => deviceWith(name, asFile(working(name, writes))).output.look;
    expect(lookWith(`${effects}78 ${off}`)).toEqual(lookWith(''));
  });
});

test('Cb and Cr are fixed apart', async () => {
  const [plain, { raw, code }] = [
    await sent('ov7725', working('ov7725')),
    await sent('ov7725', working('ov7725', 'a6=08 60=55')),
  ];
  const wanted = plain.raw.map((byte, at) => (code[at % 4] === 'U' ? 0x55 : byte));
  expect(Buffer.from(raw).equals(wanted)).toBe(true);
});

test.each([
  ['ov7670', '4f=00 50=00 51=00 52=00 53=00 54=00'],
  ['ov7725', '94=00 95=00 96=00 97=00 98=00 99=00'],
  ['ov5640', '5384=00 5385=00 5386=00 5387=00 5388=00 5389=00'],
  ['ov3640', '3343=00 3344=00 3345=00 3346=00 3347=00 3348=00'],
])('a matrix of zeros on %s earns a warning, and the picture stays', (name, writes) => {
  const [zeroed, plain] = [writes, ''].map((more) => deviceWith(name, asFile(working(name, more))));
  expect(faultsOf({ findings: sensorFindings(zeroed) })).toMatchObject([{ rule: 'sensor-colour-matrix' }]);
  expect(zeroed.output.look).toEqual(plain.output.look);
  expect(faultsOf({ findings: findingsOf(name, writes.replace('=00', '=10')) })).toEqual([]);
});

test('an exposure that was cleared before the automatic control ran is only a note', () => {
  expect(findingsOf('ov7670', '13=e6').find(({ rule }) => rule === 'sensor-exposure').severity).toBe('note');
});

test('what is ignored is listed in one note', () => {
  const notes = (writes) =>
    sensorFindings(deviceWith('ov7670', asFile(writes))).filter(({ rule }) => rule === 'sensor-ignored');
  const gamma = [0x7a, 0x7b, 0x7c, 0x7d].map((register) => [register, 0x20]);
  expect(notes([[0x55, 0x30], [0x56, 0x60], ...gamma])).toMatchObject([
    {
      severity: 'note',
      message: expect.stringMatching(/contrast \(0x55, 0x56\); gamma \(0x7a to 0x7d\)\.$/),
    },
  ]);
  expect(
    notes([
      [0x56, 0x40],
      [0x1e, 0x31],
    ]),
  ).toEqual([]);
});

test.each(CHIP_NAMES)("%s's working table gets that note", (name) => {
  expect(findingsOf(name, '').map(({ rule }) => rule)).toEqual(['sensor-ignored']);
});

test('no recorded table earns a warning about its colours or a short window', () => {
  const alarms = TABLES.flatMap(({ id, sensor, writes }) =>
    faultsOf({ findings: sensorFindings(deviceWith(sensor, asFile(writes))) })
      .filter(({ rule, message }) => /colour|exposure|balance/.test(rule) || message.includes('short of the'))
      .map(({ message }) => `${id}: ${message}`),
  );
  expect(alarms).toEqual([]);
});

test("the OV2640's HREF timed as VSYNC is said not to be modelled", () => {
  expect(rulesOf({ findings: findingsOf('ov2640', 'ff=00 da=12') })).toContain('sensor-not-modelled');
  expect(rulesOf({ findings: findingsOf('ov2640', 'ff=00 da=10') })).not.toContain('sensor-not-modelled');
});

describe('OV7670', () => {
  test('a window that is three lines short', () => {
    const findings = sensorFindings(deviceWith('ov7670', asFile(fixture('ov7670-short-window.txt'))));
    expect(faultsOf({ findings })).toMatchObject([
      {
        rule: 'sensor-window',
        line: 9,
        message: expect.stringMatching(/3 lines short.*480/),
        writes: [{ register: 3, value: 0x0a }],
      },
    ]);
  });

  test('a window that crops is only a note', () => {
    expect(findingsOf('ov7670', '1a=5c').find(({ rule }) => rule === 'sensor-window').severity).toBe('note');
  });

  test('its bars are those of a frame from silicon', async () => {
    const { raw } = await sent('ov7670', fixture('ov7670-bars.txt'));
    const pairAt = (x) => Buffer.from([0, 1, 3].map((byte) => raw[4 * (x >> 1) + byte])).toString('hex');
    expect([20, 60, 100, 142, 184, 224, 266, 304].map(pairAt).join(' ')).toBe(
      'ff8080 df0198 afae01 8f2e18 6fd2e8 4f52ff 1fff68 008080',
    );
    const edges = Array.from({ length: 320 }, (_, x) => x).filter(
      (x) => x > 0 && raw[2 * x] !== raw[2 * x - 2],
    );
    expect(edges).toEqual([40, 81, 122, 163, 204, 245, 286]);
  });
});
