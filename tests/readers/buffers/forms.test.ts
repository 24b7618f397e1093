import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CeuError } from '../../../base/errors.js';
import { view } from '../../../node/view.js';
import { holdsBuffer, readBuffer } from '../../../readers/buffers/buffer.js';
import { at, BYTES, cells, FORMS, plain, rows } from './samples.js';

const read = (text, encoding = 'utf8') => readBuffer(Buffer.from(text, encoding), 'dump.txt');

test.each(FORMS)('%s', (_, form, text) => {
  const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
  for (const dump of [read(text), read(windows), read(windows, 'utf16le')]) {
    expect(dump).toMatchObject({ form: expect.stringMatching(form), losses: [], remarks: [] });
    expect(BYTES.equals(dump.bytes)).toBe(true);
  }
});

const withLines = (text, change) => change(text.split('\n')).join('\n');
const ADDRESSED = rows(16, (row, offset) => `${at(offset)}: ${plain(row)}`);
const PRINTED = rows(16, plain);
const zeroed = (offset, length) => Buffer.from(BYTES).fill(0, offset, offset + length);

test.each([
  [
    'lost rows',
    withLines(ADDRESSED, (lines) => lines.toSpliced(10, 2)),
    { line: 11, length: 32, why: 'missing' },
  ],
  [
    'a damaged cell',
    withLines(ADDRESSED, (lines) => lines.with(10, lines[10].replace(/ ..( ..)$/, ' 3#$1'))),
    { line: 11, length: 16 },
  ],
  [
    'a damaged address',
    withLines(ADDRESSED, (lines) => lines.with(10, lines[10].replace('22', '72'))),
    { length: 16 },
  ],
  [
    'a print that lost characters',
    withLines(PRINTED, (lines) => lines.with(10, lines[10].slice(9))),
    { line: 11, length: 16, why: 'damaged' },
  ],
  [
    'a message in the middle of a row',
    withLines(PRINTED, (lines) => lines.with(10, `${lines[10].slice(0, 40)}wdt!`)),
    { line: 11, length: 16 },
  ],
])('after %s, the rest keeps its place', (_, text, loss) => {
  const { bytes, losses } = read(text);
  expect(losses).toMatchObject([{ offset: 160, ...loss }]);
  expect(zeroed(160, loss.length).equals(bytes)).toBe(true);
});

test('a gap is a finding, and so is a print that is a row short', async () => {
  const options = { size: '96x48', format: 'GREY' };
  const findingsIn = async (text) =>
    (await view(Buffer.from(withLines(text, (lines) => lines.toSpliced(10, 1))), options)).findings;
  expect(await findingsIn(ADDRESSED)).toMatchObject([
    { rule: 'dump-incomplete', line: 11, message: expect.stringContaining('16 at 0x220000a0') },
  ]);
  expect(await findingsIn(PRINTED)).toMatchObject([
    { rule: 'dump-incomplete', message: expect.stringContaining('1 row of the text') },
  ]);
});

test.each([
  [
    'messages between the rows',
    withLines(PRINTED, (lines) => lines.toSpliced(10, 0, 'wifi: connected, 3 dB')),
    [],
  ],
  ['a row that was printed twice', withLines(ADDRESSED, (lines) => lines.toSpliced(10, 0, lines[9])), []],
  [
    'registers before the frame',
    `40348000: 00 00 00 00 00 00 30 00\n${ADDRESSED}`,
    [expect.stringContaining('2 dumps')],
  ],
  [
    'frame after frame',
    `Frame 1\n${PRINTED}\nFrame 2\n${PRINTED}\nFrame 3\n${PRINTED.slice(0, 960)}`,
    [expect.stringContaining('3 dumps')],
  ],
])('%s', (_, text, remarks) => {
  const dump = read(text);
  expect([BYTES.equals(dump.bytes), dump.losses, dump.remarks]).toEqual([true, [], remarks]);
});

test.each([
  ['$1 = {0x0 <repeats 200 times>, 0x1, 0x2...}', /gdb cut the array off/],
  [`uint8_t frame[] = {${'1, '.repeat(20)}\nRED, 2};`, /line 2: "RED" in the array is not a number/],
  [rows(64, (row) => cells(row, 1, (value) => value.toString(16)).join('')), /odd numbers of hex digits/],
  ['カメラの画像が緑色になります。\n'.repeat(50), /is text, but no buffer/],
])('text that cannot be read is refused, with the cause (%#)', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('a dull picture whose bytes are all characters is still a picture', () => {
  for (const [low, range] of [
    [0x20, 90],
    [0x30, 16],
    [0x41, 1],
    [0x5e, 12],
  ]) {
    const pixels = new Uint8Array(19200).map((_, index) => low + Math.floor(((index % 160) * range) / 160));
    expect(readBuffer(pixels, 'frame.bin').form).toBe('raw bytes');
  }
});

test('a dump of the registers is not taken for a frame', () => {
  expect(
    [ADDRESSED, ADDRESSED.slice(0, 600), 'CAPWR = 0x01e00500\n'].map((text) => holdsBuffer(text)),
  ).toEqual([true, false, false]);
});

test('any damage to any form gives a buffer or a CeuError', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...FORMS),
      fc.nat(900),
      fc.nat(200),
      fc.string(),
      ([, , text], start, length, noise) => {
        try {
          expect(
            read(text.slice(0, start) + noise + text.slice(start + length, 1500)).bytes.length,
          ).toBeLessThan(2 ** 20);
        } catch (error) {
          if (!(error instanceof CeuError)) throw error;
        }
      },
    ),
  );
});
