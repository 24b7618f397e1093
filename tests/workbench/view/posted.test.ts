/** Frames in the forms, and with the damage, that people have posted. */
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { view } from '../../../node/view.js';
import { encode, randomFrom } from '../../support/damaged-frames.js';

const size = { width: 320, height: 240 };
const LINE = 2 * size.width;

/** Soft coloured shapes with sharp edges between them, as a scene has. */
function scene({ width, height }) {
  const data = new Uint8Array(4 * width * height).map((_, at) => {
    const [x, y, channel] = [((at >> 2) % width) / width, Math.floor((at >> 2) / width) / height, at % 4];
    const shade = 45 * Math.sin(23 * x + 4 * Math.sin(7 * y)) + 35 * Math.sign(Math.sin(41 * x * x + 3 * y));
    return 120 + shade + 25 * Math.sin(5 * x + 6 * y + 2 * channel);
  });
  return { width, height, data };
}

const frameOf = (format, shape = size) => encode(scene(shape), format, 2, randomFrom(5));
const FRAMES = { RGBP: frameOf('RGBP'), YUYV: frameOf('YUYV') };
const swapped = (bytes) => bytes.map((_, at) => bytes[at ^ 1]);
const guess = (bytes, format) => view(bytes, { size, format, guess: true });
const drawn = async (bytes, format) => (await view(bytes, { size, format, binary: true })).picture;
const image = ({ data, width, height }) => sharp(data, { raw: { width, height, channels: 4 } });
const faults = ({ findings }) =>
  findings.filter(({ severity }) => severity !== 'note').map(({ rule }) => rule);
const advice = ({ findings, guesses }) => JSON.stringify([findings.map(({ message }) => message), guesses]);
const meanError = (a, b) =>
  a.data.reduce((sum, level, at) => sum + Math.abs(level - b.data[at]), 0) / a.data.length;

describe('a log', () => {
  const small = { width: 64, height: 48 };
  const bytes = Buffer.from(frameOf('RGBP', small));
  const rows = bytes.toString('hex').toUpperCase().replace(/../g, '$& ').match(/.{48}/g);
  const words = Array.from(
    { length: bytes.length / 4 },
    (_, at) =>
      `0x${bytes
        .readUInt32LE(4 * at)
        .toString(16)
        .padStart(8, '0')}`,
  );
  const beats = Array.from({ length: 10 }, (_, beat) => `alive for = ${100250 + 504 * beat}[msec]`);

  test.each([
    [
      'with dates',
      rows.map((row, at) => `2024-03-05 10:11:${10 + (at >> 7)}\t${row}`),
      /prefix such as "2024-03-05 10:11:10" on 384 lines/,
    ],
    [
      "with Zephyr's prompt",
      rows.map(
        (row, at) =>
          `\x1b[1;32muart:~$ \x1b[m\x1b[8D\x1b[J[00:00:10.${100 + at},000] \x1b[0m<inf> cam: ${row}\x1b[0m`,
      ),
      /"\[00:00:10.100,000\] <inf> cam:"/,
    ],
    [
      'with a heartbeat after its words',
      ['[cam] ready', 'BEGIN', ...words, ...beats],
      /10 lines of other text/,
    ],
    [
      'with a heartbeat among its words',
      words.toSpliced(700, 0, beats[0], 'tick: 00100250'),
      /2 lines of other text/,
    ],
    [
      'with a count of ticks',
      rows.map((row, at) => `${1000 + 7 * at + (at % 3)}: ${row}`),
      /prefix such as "1000:"/,
    ],
    ['with line numbers', rows.map((row, at) => `${`${at + 1}`.padStart(6)}\t${row}`), /prefix such as "1"/],
    [
      'with a label',
      ['size 64 48 2', ...rows.map((row) => `DATA ${row}`), 'sum 12 34 56'],
      /"DATA" on 384 lines, and 1 line/,
    ],
    [
      "with another module's bytes",
      rows.map((row) => `[cam] ${row}`).toSpliced(9, 0, `[imu] ${rows[0]}`),
      /1 line of other text/,
    ],
    [
      'with a row that a message broke',
      rows.toSpliced(9, 1, rows[9].slice(0, 18), 'wifi up', rows[9].slice(18)),
      /1 line of other text/,
    ],
  ])('%s is complete and sound, and one note says what was left out', async (_, lines, note) => {
    const result = await view(Buffer.from(lines.join('\r\n')), {
      size: small,
      format: 'RGB565',
      guess: true,
    });
    expect([bytes.equals(result.bytes), result.findings, result.remarks]).toEqual([
      true,
      [],
      [expect.stringMatching(note)],
    ]);
  });
});

test('one block of 64 bytes, eight times over, is no wrong size', async () => {
  const result = await guess(
    FRAMES.YUYV.map((_, at) => FRAMES.YUYV[at - (at % 512) + (at % 64)]),
    'YUYV',
  );
  expect(result).toMatchObject({
    findings: [
      {
        rule: 'blocks-repeated',
        message: expect.stringMatching(/^Every 512 bytes are one block of 64, 8 times/),
      },
    ],
    guesses: [],
  });
});

test.each([
  [
    'RGBP',
    [
      [0, 29],
      [38, 61],
      [75, 99],
      [112, 149],
      [170, 191],
      [215, 231],
    ],
    /^6 bands .*: lines 0 to 29, 38 to 61, 75 to 99/,
  ],
  [
    'YUYV',
    [
      [208, 213],
      [224, 226],
      [228, 228],
      [232, 239],
    ],
    /^4 bands .*: lines 208 to 213, 224 to 226, 228, 232 to 239/,
  ],
])(
  'bands of %s that are a byte out are named and put back, and CDOCR is not blamed',
  async (format, bands, message) => {
    const isOut = (at) => bands.some(([first, last]) => at >= first * LINE && at < (last + 1) * LINE);
    const result = await guess(
      FRAMES[format].map((byte, at) => (isOut(at) ? FRAMES[format][at - 1] : byte)),
      format,
    );
    expect(result.findings).toMatchObject([
      { rule: 'lines-slipped', message: expect.stringMatching(message) },
    ]);
    expect(advice(result)).not.toMatch(/CDOCR/);
    expect(meanError(result.picture, await drawn(FRAMES[format], format))).toBeLessThan(0.5);
  },
);

test('so is a stream in which every line loses a byte', async () => {
  const short = FRAMES.YUYV.filter((_, at) => at % LINE !== LINE - 1);
  expect(faults(await guess(Buffer.concat([short, Buffer.alloc(size.height)]), 'YUYV'))[0]).toBe(
    'lines-slipped',
  );
});

test.each([
  [
    'bytes taken by a clock of their own, with a stuck pin',
    (random) => {
      let from = 0;
      return (at) => {
        from += at % 90 ? random.below(2) : random.below(300);
        return FRAMES.RGBP[(2 * from + 1) % (LINE * size.height)] | 8;
      };
    },
    /No line resembles the next/,
  ],
  ['two bytes in turn', () => (at) => [0x3c, 0xc1][at % 2], /the same 2 bytes over and over/],
  ['a counter', () => (at) => 17 * (at % 7), /the same 7 bytes over and over/],
])('%s are no picture, and earn no advice on format or size', async (_, byteAt, message) => {
  const next = byteAt(randomFrom(2));
  expect(
    await guess(
      FRAMES.YUYV.map((_, at) => next(at)),
      'YUYV',
    ),
  ).toMatchObject({
    findings: [{ rule: 'no-picture', message: expect.stringMatching(message) }],
    guesses: [],
  });
});

describe('Cb and Cr', () => {
  const exchanged = (bytes) => bytes.map((byte, at) => (at % 2 ? bytes[at ^ 2] : byte));
  const BARS = [0xff8080, 0xdf0198, 0xafae01, 0x8f2e18, 0x6fd2e8, 0x4f52ff, 0x1fff68, 0x008080];
  const bars = new Uint8Array(LINE * size.height).map(
    (_, at) => BARS[Math.floor(((at % LINE) >> 1) / 41)] >> [16, 8, 16, 0][at % 4],
  );

  test('are told apart by colour bars', async () => {
    expect(faults(await guess(bars, 'YUYV'))).toEqual([]);
    expect(await guess(exchanged(bars), 'YUYV')).toMatchObject({
      format: 'YVYU',
      findings: [{ rule: 'component-order' }],
    });
  });

  test('are left as stated in a scene, or said to be open', async () => {
    expect(await guess(exchanged(FRAMES.YUYV), 'YUYV')).toMatchObject({ format: 'YUYV', findings: [] });
    expect((await guess(FRAMES.YUYV)).remarks).toEqual([
      expect.stringMatching(/does not show whether it is Y.Y. or Y.Y./),
    ]);
  });
});

describe('a picture', () => {
  const bmpOf = ({ width, height, data }) => {
    const file = Buffer.alloc(54 + 3 * width * height, 'BM').fill(0, 2);
    for (const [at, value] of Object.entries({
      2: file.length,
      10: 54,
      14: 40,
      18: width,
      22: -height,
      26: 0x180001,
    }))
      file.writeInt32LE(value, Number(at));
    for (let at = 0; at < 3 * width * height; at++)
      file[54 + at] = data[4 * Math.floor(at / 3) + 2 - (at % 3)];
    return file;
  };
  const enlarged = (picture, factor) =>
    image(picture)
      .resize(factor * size.width, null, { kernel: 'nearest' })
      .png()
      .toBuffer();
  const MARGINS = { top: 30, left: 41, right: 9, bottom: 22, background: '#f3f3f3' };
  const MENU = {
    input: { create: { width: 150, height: 12, channels: 3, background: '#2b579a' } },
    top: 0,
    left: 0,
  };

  test.each([
    ['a PNG', (picture) => image(picture).png().toBuffer()],
    ['a BMP', bmpOf],
    [
      'a PNG whose levels were only shifted up',
      (picture) =>
        image({ ...picture, data: picture.data.map((level, at) => level & [0xf8, 0xfc, 0xf8, 0xff][at % 4]) })
          .png()
          .toBuffer(),
    ],
    ['a screenshot at 150%', (picture) => enlarged(picture, 1.5)],
    [
      'a plot with margins',
      async (picture) =>
        sharp(await enlarged(picture, 2))
          .extend(MARGINS)
          .png()
          .toBuffer(),
    ],
    ["a viewer's window", (picture) => image(picture).extend(MARGINS).composite([MENU]).png().toBuffer()],
  ])('of RGB565 with its bytes exchanged gives the bytes and the cause, as %s', async (_, save) => {
    const result = await view(await save(await drawn(swapped(FRAMES.RGBP), 'RGBP')), { guess: true });
    expect(result).toMatchObject({
      format: 'RGBP',
      picture: size,
      findings: [{ rule: 'byte-order', field: 'COBS' }],
    });
    expect(Buffer.from(result.bytes).equals(swapped(FRAMES.RGBP))).toBe(true);
    expect(meanError(result.picture, await drawn(FRAMES.RGBP, 'RGBP'))).toBe(0);
  });

  test.each([
    ['png', 1],
    ['jpeg', 8],
  ])('of YUYV in green and magenta is repaired from a %s', async (kind, error) => {
    const result = await view(
      await image(await drawn(swapped(FRAMES.YUYV), 'YUYV'))
        [kind]()
        .toBuffer(),
      { guess: true },
    );
    expect(result.findings[0]).toMatchObject({ rule: 'byte-order', field: 'COBS' });
    expect(meanError(result.picture, await drawn(FRAMES.YUYV, 'YUYV'))).toBeLessThan(error);
  });

  test.each([
    ['compressed', (picture) => image(picture).jpeg()],
    ['scaled', (picture) => image(picture).resize(500).png()],
  ])('that was %s says what it has lost, and names no cause for it', async (word, save) => {
    const viewOf = async (bytes) =>
      view(await save(await drawn(bytes, 'RGBP')).toBuffer(), { format: 'RGB565', guess: true });
    const lost = { rule: 'picture-inexact', message: expect.stringContaining(word) };
    expect((await viewOf(swapped(FRAMES.RGBP))).findings).toMatchObject([{ ...lost, severity: 'warning' }]);
    expect((await viewOf(FRAMES.RGBP)).findings).toMatchObject([{ ...lost, severity: 'note' }]);
  });

  test('keeps its shear and its blank rest through JPEG', async () => {
    const viewOf = async (bytes) =>
      view(
        await image(await drawn(bytes, 'RGBP'))
          .jpeg()
          .toBuffer(),
        { guess: true },
      );
    const sheared = Buffer.concat([frameOf('RGBP', { width: 316, height: 244 })], LINE * size.height);
    expect(await viewOf(sheared)).toMatchObject({
      picture: { width: 316 },
      findings: [{ rule: 'size-differs' }, { severity: 'note' }],
    });
    expect(faults(await viewOf(FRAMES.RGBP.slice().fill(0, 150 * LINE)))).toEqual(['frame-incomplete']);
  });

  test('needs --guess, and a damaged one is refused', async () => {
    const png = await image(await drawn(FRAMES.RGBP, 'RGBP'))
      .png()
      .toBuffer();
    await expect(view(png, { size, format: 'RGB565' })).rejects.toThrow(/is a PNG file already; add --guess/);
    await expect(view(png.subarray(0, 5000), { guess: true })).rejects.toThrow(/damaged or cut short/);
  });
});
