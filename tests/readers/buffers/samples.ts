/** One buffer, in each form that it is printed in. */
import { randomFrom } from '../../support/damaged-frames.js';

const random = randomFrom(3);
export const BYTES = Buffer.from(Array.from({ length: 4608 }, () => random.below(256)));
const hex = (value, digits) => value.toString(16).padStart(digits, '0');
const characters = (row) => row.toString('latin1').replace(/[^ -~]/g, '.');
export const cells = (row, unit, print = (value) => hex(value, 2 * unit)) =>
  Array.from({ length: row.length / unit }, (_, index) => print(row.readUIntLE(index * unit, unit)));
export const rows = (length, print) =>
  Array.from({ length: Math.ceil(BYTES.length / length) }, (_, index) =>
    print(BYTES.subarray(index * length, (index + 1) * length), index * length, index),
  ).join('\n');
export const at = (offset) => hex(0x22000000 + offset, 8);
export const plain = (row) => cells(row, 1).join(' ');
const inC = (unit) => (row) => `  ${cells(row, unit, (value) => `0x${hex(value, 2 * unit)}`).join(', ')},`;

export const FORMS = [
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
