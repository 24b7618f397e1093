/** Buffers with the layout and the numbers of faults that people have reported. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { capture } from '../../../node/capture.js';
import { view } from '../../../node/view.js';
import { drawGuess } from '../../../workbench/view/view.js';
import { ceu, expectRefusal, ROOT, scratchFolder } from '../../support/cli.js';
import { randomFrom } from '../../support/damaged-frames.js';

const fixture = (name) =>
  new Uint8Array(gunzipSync(readFileSync(join(ROOT, 'tests/fixtures/buffers', `${name}.gz`))));
const QQVGA = { size: '160x120', format: 'RGB565', guess: true };
const QVGA = { ...QQVGA, size: '320x240' };
const rules = ({ findings }) => findings.map(({ rule }) => rule);
const same = (a, b) => Buffer.from(a.data).equals(Buffer.from(b.data));
const differing = (a, b) => a.data.filter((level, at) => Math.abs(level - b.data[at]) > 8).length;

/** The undamaged card, from the printed words by a computation of its own. */
const cardBytes = () =>
  Buffer.from(Buffer.from(fixture('serial-words.txt')).toString().split('\n')[2], 'hex').swap16();
const { picture: card } = await view(cardBytes(), { ...QQVGA, guess: false });

test.each([
  [
    'bus-shifted.bin',
    QQVGA,
    'bus-shifted',
    /Bits 1:0 are 0 in every one of 38400 bytes: the data lies 2 pins/,
  ],
  ['bus-shifted.txt', QQVGA, 'bus-shifted', /Bits 1:0 are 0/],
  ['jpeg-shifted.bin', { format: 'JPEG', guess: true }, 'bus-shifted', /begins fc 60 and ends fc 64.*2 pins/],
  ['bits-reversed.bin', QQVGA, 'bus-reversed', /D0 to D7 are in reverse order/],
  ['stale-cache-lines.bin', QQVGA, 'stale-cache-lines', /^60 aligned runs of 32 bytes/],
  ['nearly-empty.bin', QVGA, 'frame-incomplete', /1176 bytes of 08.*no picture/],
  ['line-one-short.bin', QQVGA, 'size-differs', /Lines have 159 pixels/],
  ['sensor-half-size.bin', QVGA, 'size-differs', /The sensor sends 160x120/],
])('%s', async (name, options, rule, message) => {
  const result = await view(fixture(name), options);
  expect(result.findings).toMatchObject([
    { rule, severity: 'warning', message: expect.stringMatching(message), fix: {} },
  ]);
  expect(result.guesses[0]?.remedies.join() ?? '').not.toMatch(/CDOCR/);
  if (rule !== 'size-differs') expect(rules(await view(fixture(name), { guess: true }))).toEqual([rule]);
});

test.each([
  ['line-one-short.bin', 159, 120],
  ['sensor-half-size.bin', 160, 120],
  ['hex-rows.txt', 160, 120],
  ['serial-words.txt', 160, 120],
])('the size of %s is found from the data', async (name, width, height) => {
  expect(await view(fixture(name), { guess: true })).toMatchObject({
    picture: { width, height },
    findings: [],
  });
});

test('reversed bits and a smaller frame are restored exactly, and stale lines nearly', async () => {
  const reversed = await view(fixture('bits-reversed.bin'), QQVGA);
  expect([same(reversed.picture, card), same(reversed.asRead, card)]).toEqual([true, false]);
  expect(same(drawGuess(reversed.bytes, reversed.guesses[0]), card)).toBe(true);
  expect(same((await view(fixture('sensor-half-size.bin'), QVGA)).picture, card)).toBe(true);
  const stale = await view(fixture('stale-cache-lines.bin'), QQVGA);
  expect(differing(stale.picture, card)).toBeLessThan(differing(stale.asRead, card) / 2);
});

test.each([true, false])(
  'printed words give the card, and CDOCR is not blamed (guess: %s)',
  async (guess) => {
    const result = await view(fixture('serial-words.txt'), { ...QQVGA, guess });
    expect([same(result.picture, card), result.findings]).toEqual([true, []]);
    expect(result.remarks).toEqual([expect.stringContaining('little-endian word')]);
  },
);

test('rows of hex give their size by their layout', async () => {
  const { picture } = await view(fixture('hex-rows.txt'), { format: 'GREY' });
  expect(picture).toMatchObject({ width: 160, height: 120 });
  expect([0, 1, 2, 3, 4, 5, 6, 7].map((bar) => picture.data[4 * (20 * bar + 10)])).toEqual([
    255, 226, 179, 150, 105, 76, 29, 0,
  ]);
});

test.each([
  [
    'noise',
    () =>
      new Uint8Array(38400).map(
        (
          (random) => () =>
            random.below(256)
        )(randomFrom(1)),
      ),
    'no-picture',
  ],
  ['zeros', () => new Uint8Array(38400), 'frame-incomplete'],
  ['a fill word', () => new Uint8Array(new Uint32Array(9600).fill(0xdeadbeef).buffer), 'frame-incomplete'],
])('%s is no picture, and earns no advice about registers', async (_, make, rule) => {
  for (const options of [QQVGA, { guess: true }])
    expect(await view(make(), options)).toMatchObject({ findings: [{ rule, register: null }], guesses: [] });
});

describe.each(['RGB565_LE', 'YUYV', 'JPEG'])(
  'a fault of the pins in the emulator is found again in %s',
  (code) => {
    test.each([
      ['bus-shifted', /2 pins too high/, (byte) => (byte * 4) % 256],
      ['bus-shifted,pins=-2', /2 pins too low/, (byte) => Math.floor(byte / 4)],
      [
        'bus-reversed',
        /reverse order/,
        (byte) => Number.parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2),
      ],
      ['bus-stuck,pin=D3,level=1', /D3 is stuck at 1/, (byte) => byte | 8],
    ])('%s', async (fault, message, seen) => {
      const format = code.replace('_LE', '');
      const options = { signal: `128x96:${code}`, format, workers: 0, frames: 2 };
      const [sound, { raw }] = [await capture(options), await capture({ ...options, faults: [fault] })];
      expect(Buffer.from(raw).equals(Uint8Array.from(sound.raw, seen))).toBe(true);
      const { findings } = await view(raw, { size: '128x96', format, guess: true });
      expect(findings).toMatchObject([
        { rule: fault.replace(/,.*/, ''), message: expect.stringMatching(message) },
      ]);
    });
  },
);

test.each([
  ['bus-stuck', /needs a value for pin/],
  ['bus-stuck,pin=8', /pin.*0 to 7/],
  ['bus-shifted,pins=0', /pins.*1 to 7/],
  [{ kind: 'bus-stuck', pin: 2, level: 2 }, /level.*0 to 1/],
])('the fault %j is refused', async (fault, message) => {
  await expect(capture({ signal: '128x96:YUYV', faults: [fault] })).rejects.toThrow(message);
});

describe('a JPEG', () => {
  let [jpeg, sound] = [];
  beforeAll(async () => {
    jpeg = Buffer.from((await capture({ signal: '128x96:JPEG', workers: 0 })).raw);
    jpeg = Buffer.concat([jpeg, Buffer.alloc(64 - (jpeg.length % 8))]);
    sound = await view(jpeg, { guess: true });
  });

  test('that is sound has no findings', () => expect(sound.findings).toEqual([]));

  test.each([
    ['with each 8 bytes reversed', () => Buffer.from(jpeg).swap64(), 'byte-order'],
    ['after padding', () => Buffer.concat([Buffer.alloc(6, 0x55), jpeg]), 'jpeg-markers'],
    ['without its first bytes', () => jpeg.subarray(2), 'jpeg-markers'],
  ])('%s is restored', async (_, damage, rule) => {
    const result = await view(damage(), { guess: true });
    expect([rules(result), same(result.picture, sound.picture)]).toEqual([[rule], true]);
  });

  test('that is cut off shows as far as it goes, and without --guess the refusal names the cause', async () => {
    const cut = jpeg.subarray(0, jpeg.length >> 1);
    expect(await view(cut, { guess: true })).toMatchObject({
      picture: { width: 128 },
      findings: [{ rule: 'frame-incomplete', message: expect.stringContaining('ff d9 is missing') }],
    });
    await expect(view(cut, { format: 'JPEG' })).rejects.toThrow(/ff d9 is missing/);
  });

  test('of another size, or with no markers at all, is told', async () => {
    expect(rules(await view(jpeg, { size: '640x480', guess: true }))).toEqual(['size-differs']);
    expect(rules(await view(cardBytes(), { format: 'JPEG', guess: true }))).toEqual(['jpeg-markers']);
  });
});

test('the command reads standard input, says which form it read, and reports both pictures', () => {
  const [report, raw] = ['report.html', 'raw.bin'].map((name) => join(scratchFolder(), name));
  const text = Buffer.from(fixture('bits-reversed.bin'))
    .toString('hex')
    .replace(/../g, '$& ')
    .replace(/.{48}/g, '$&\r\n');
  const { status, stdout } = ceu(['view', '--report', report, '--raw', raw, '--json'], { input: text });
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    width: 160,
    height: 120,
    form: 'a print of hex bytes',
    findings: [{ rule: 'bus-reversed' }],
  });
  expect(readFileSync(report, 'utf8')).toMatch(/As read.*<img.*As repaired.*<img/s);
  expect(readFileSync(raw).equals(fixture('bits-reversed.bin'))).toBe(true);
  expect(ceu(['view', raw, '--guess', '--strict']).status).toBe(1);
});

test('text is drawn as pixels only with --binary', () => {
  const file = join(scratchFolder(), 'notes.txt');
  writeFileSync(file, 'The camera gives a green frame today.\n'.repeat(600));
  const flags = ['view', file, '--size', '160x120', '--format', 'GREY'];
  expectRefusal(ceu(flags), /is text, but no buffer was found.*--binary/);
  expect(ceu([...flags, '--binary']).stdout).toMatch(/22800 bytes, from raw bytes/);
});

test.each(['RGB565_LE', 'YUYV', 'GREY'])(
  'the grid of the test card is no stale cache line in %s',
  async (code) => {
    const { picture: reduced } = await capture({ signal: '640x480:RGB565_LE' });
    const flagged = [];
    for (const size of ['96x96', '128x96', '160x120', '200x152', '256x192', '320x240']) {
      for (const image of ['pattern:card', reduced]) {
        const { raw, state } = await capture({ signal: `${size}:${code}`, format: code, image });
        const found = rules(await view(raw, { size, format: state.format.pixelformat, guess: true }));
        if (found.length > 0) flagged.push(`${size}: ${found}`);
      }
    }
    expect(flagged).toEqual([]);
  },
);
