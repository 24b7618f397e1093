import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CeuError } from '../../../base/errors.js';
import { view } from '../../../node/view.js';
import { holdsBuffer, readBuffer } from '../../../readers/buffers/buffer.js';
import { randomFrom } from '../../support/damaged-frames.js';

const random = randomFrom(3);
const BYTES = Buffer.from(Array.from({ length: 4608 }, () => random.below(256)));
const read = (text, encoding = 'utf8') => readBuffer(Buffer.from(text, encoding), 'dump.txt');
const hex = (value, digits) => value.toString(16).padStart(digits, '0');
const characters = (row) => row.toString('latin1').replace(/[^ -~]/g, '.');
const cells = (row, unit, print = (value) => hex(value, 2 * unit)) =>
  Array.from({ length: row.length / unit }, (_, index) => print(row.readUIntLE(index * unit, unit)));
const rows = (length, print) =>
  Array.from({ length: Math.ceil(BYTES.length / length) }, (_, index) =>
    print(BYTES.subarray(index * length, (index + 1) * length), index * length, index),
  ).join('\n');
const at = (offset) => hex(0x22000000 + offset, 8);
const plain = (row) => cells(row, 1).join(' ');
const inC = (unit) => (row) => `  ${cells(row, unit, (value) => `0x${hex(value, 2 * unit)}`).join(', ')},`;

const FORMS = [
  [
    'J-Link mem32',
    /J-Link.*32-bit/,
    `J-Link>mem32 0x22000000, 0x480\n${rows(16, (row, offset) => `${at(offset)} = ${cells(row, 4).join(' ')} `.toUpperCase())}\nJ-Link>`,
  ],
  [
    'J-Link mem',
    /J-Link.*bytes/,
    rows(16, (row, offset) => `${at(offset)} = ${plain(row).toUpperCase()}  ${characters(row)}`),
  ],
  [
    'OpenOCD mdw',
    /OpenOCD.*32-bit/,
    `> mdw 0x22000000 1152\n${rows(32, (row, offset) => `0x${at(offset)}: ${cells(row, 4).join(' ')} `)}`,
  ],
  [
    'OpenOCD mdh',
    /OpenOCD.*16-bit/,
    rows(32, (row, offset) => `0x${at(offset)}: ${cells(row, 2).join(' ')} `),
  ],
  [
    'U-Boot md.l',
    /U-Boot.*32-bit/,
    rows(16, (row, offset) => `${at(offset)}: ${cells(row, 4).join(' ')}  ${characters(row)}`),
  ],
  [
    'U-Boot md.w',
    /U-Boot.*16-bit words, little/,
    rows(16, (row, offset) => `${at(offset)}: ${cells(row, 2).join(' ')}  ${characters(row)}`),
  ],
  [
    'xxd without its characters',
    /as printed/,
    rows(16, (row, offset) => `${hex(offset, 8)}: ${row.toString('hex').replace(/..../g, '$& ')}`),
  ],
  ['one element a line', /16-bit/, rows(2, (row, _, index) => `buf[${index}] = 0x${cells(row, 2)}`)],
  [
    "Python's bytes",
    /Python/,
    rows(
      512,
      (row) =>
        `b'${row.toString('latin1').replace(/[^ -~]|['\\]/g, (one) => ({ '\n': '\\n', "'": "\\'", '\\': '\\\\' })[one] ?? `\\x${hex(one.charCodeAt(0), 2)}`)}'`,
    ),
  ],
  ['U-Boot md.b', /bytes/, rows(16, (row, offset) => `${at(offset)}: ${plain(row)}    ${characters(row)}`)],
  [
    "Linux's print_hex_dump",
    /bytes/,
    rows(
      16,
      (row, offset) =>
        `[   12.${hex(offset, 6).replace(/\D/g, '1')}] frame: ${hex(offset, 8)}: ${plain(row)}`,
    ),
  ],
  [
    "Zephyr's log",
    /hex bytes/,
    `[00:00:01.234,000] <inf> cam: frame\n${rows(16, (row) => `          ${plain(row)} |${characters(row)}`)}`,
  ],
  [
    "ESP-IDF's log",
    /hexdump -C/,
    rows(
      16,
      (row, offset) =>
        `\x1b[0;32mI (${offset}) camera: 0x${at(offset)}   ${plain(row)}  |${characters(row)}|\x1b[0m`,
    ),
  ],
  [
    'words after an address with no colon',
    /32-bit/,
    rows(16, (row, offset) => `${at(offset)} ${cells(row, 4).join(' ')}`),
  ],
  ['short offsets', /bytes/, rows(16, (row, offset) => `${hex(offset, 4)}: ${plain(row)}`)],
  ['decimal offsets', /bytes/, rows(16, (row, offset) => `${offset}: ${plain(row)}`)],
  [
    'numbered lines of pixels',
    /unbroken/,
    rows(96, (row, _, index) => `row ${index}: ${row.toString('hex')}`),
  ],
  [
    'a C array of bytes',
    /array of bytes/,
    `#include <stdint.h>\n/* 96x48, {1, 2} */\nconst uint8_t frame[4608] = {\n${rows(12, (row) => `${inC(1)(row)} // 12`)}\n};\nunsigned frame_len = 4608;`,
  ],
  [
    'a C array of pixels',
    /array of 16-bit/,
    `static uint16_t frame[48][48] __attribute__((aligned(32))) =\n{\n${rows(96, (row) => `{${inC(2)(row)}},`)}\n};`,
  ],
  ['a list of Python', /array of bytes/, `[${[...BYTES].join(', ')}]`],
  [
    "a timestamped print under Arduino's monitor",
    /hex bytes/,
    `12:00:00.000 -> OV7670 test, 96 x 48\n12:00:00.001 -> 4608\n${rows(32, (row) => `12:00:01.250 -> ${plain(row)}`)}\n12:00:02.000 -> done`,
  ],
  [
    'hex without leading zeros',
    /hex bytes/,
    rows(20, (row) => cells(row, 1, (value) => value.toString(16).toUpperCase()).join(' ')),
  ],
  ['printed words', /hex 16-bit/, `Frame:\n${rows(16, inC(2))}`],
  ['printed 32-bit words', /hex 32-bit/, rows(16, (row) => cells(row, 4).join(' '))],
  ['decimal bytes', /decimal bytes/, `start\n${rows(96, (row) => [...row].join(','))}\nend`],
  ['a decimal word a line', /decimal 16-bit/, cells(BYTES, 2, String).join('\n')],
  ['one line of digits after a word', /unbroken/, `boot\nIMAGE ${BYTES.toString('hex')} END\n`],
  [
    'escapes',
    /hex bytes/,
    `b'${cells(BYTES, 1)
      .map((cell) => `\\x${cell}`)
      .join('')}'`,
  ],
  ['base64', /base64/, `picture\n${BYTES.toString('base64').replace(/.{76}/g, '$&\n')}\n`],
];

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
