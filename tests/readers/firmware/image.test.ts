import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CeuError } from '../../../base/errors.js';
import { Cursor } from '../../../readers/firmware/cursor.js';
import { joinPath } from '../../../readers/firmware/debug-info.js';
import { readLineTable } from '../../../readers/firmware/dwarf/line-table.js';
import { isFirmwareImage, readFirmware } from '../../../readers/firmware/image.js';
import { wordAt } from '../../../readers/firmware/segments.js';
import { plainName } from '../../../readers/firmware/symbols.js';
import { EXAMPLE_IMAGE, intelHex, intelRecord, lineWith, sRecords } from '../../support/images.js';

const ELF = readFileSync(EXAMPLE_IMAGE);
const image = readFirmware('camera.elf', ELF);
const HEX = intelHex(image.segments);
const SREC = sRecords(image.segments);
const read = (content, name = 'fw') => readFirmware(name, Buffer.from(content));
const changed = (change) => {
  const copy = Buffer.from(ELF);
  change(copy);
  return copy;
};
const FIRST_SEGMENT = ELF.readUInt32LE(28);

describe('an ELF file', () => {
  const reset = wordAt(image.segments, 0x02000004) - 1;

  test('gives its bytes, functions, variables and lines', () => {
    expect(wordAt(image.segments, 0x02000000)).toBe(0x22000000 + 896 * 1024);
    expect(image.symbols.functionAt(reset + 6)).toMatchObject({ name: 'reset_handler', address: reset });
    expect(image.debug.locate(reset)).toEqual([
      { function: 'reset_handler', file: 'startup.c', line: lineWith('void reset_handler', 'startup.c') + 1 },
    ]);
    const frame = image.symbols.variablesIn(0x22000000, 2 ** 20).find(({ name }) => name === 'frame');
    expect(frame.length).toBe(320 * 240 * 2);
    expect(image.symbols.variableAt(frame.address + frame.length - 1)).toBe(frame);
    expect(image.symbols.variableAt(frame.address + frame.length)).not.toBe(frame);
  });

  test('knows nothing of an address outside its code', () => {
    expect(image.debug.locate(0x02100000)).toEqual([{}]);
    expect(image.debug.locate(4)).toEqual([{}]);
  });

  test('is loaded by load address, whatever the address at which it runs', () => {
    const moved = changed((file) => file.writeUInt32LE(0x22000000, FIRST_SEGMENT + 8));
    expect(read(moved).segments).toEqual(image.segments);
  });

  test('does not load its own headers', () => {
    const offset = ELF.readUInt32LE(FIRST_SEGMENT + 4);
    const mapped = changed((file) => {
      file.writeUInt32LE(0, FIRST_SEGMENT + 4);
      file.writeUInt32LE(0x02000000 - offset, FIRST_SEGMENT + 12);
      file.writeUInt32LE(ELF.readUInt32LE(FIRST_SEGMENT + 16) + offset, FIRST_SEGMENT + 16);
    });
    expect(read(mapped).segments).toEqual(image.segments);
  });

  test('runs without its table of sections', () => {
    expect(read(changed((file) => file.writeUInt16LE(0, 48))).segments).toEqual(image.segments);
  });
});

test.each([
  ['Intel HEX', HEX],
  ['S-records', SREC],
  ['CRLF', HEX.replaceAll('\n', '\r\n')],
  ['CR', SREC.replaceAll('\n', '\r')],
  ['lower case', HEX.toLowerCase()],
  ['no last line end', HEX.trimEnd()],
  ['a byte-order mark, blank lines and spaces', `\ufeff\n${HEX.replaceAll('\n', ' \n\n')}`],
  ['a comment and Ctrl-Z', `; build 7\n${HEX}\x1a`],
  ['UTF-16, as PowerShell redirects', Buffer.from(`\ufeff${HEX}`, 'utf16le')],
  ['two files joined', HEX + HEX],
])('records give the bytes that the ELF does: %s', (_, content) => {
  expect(isFirmwareImage(Buffer.from(content))).toBe(true);
  expect(read(content).segments).toEqual(image.segments);
});

test('Intel HEX may address by segment, and in any order', () => {
  const text = [
    [2, 0, [0x10, 0]],
    [0, 6, [3]],
    [0, 4, [1, 2]],
    [1, 0, []],
  ].map((row) => intelRecord(...row));
  expect(read(text.join('')).segments).toEqual([{ address: 0x10004, bytes: Uint8Array.of(1, 2, 3) }]);
});

const withLine = (text, line, change) =>
  text
    .split('\n')
    .map((old, at) => (at === line - 1 ? change(old) : old))
    .join('\n');
const otherDigit = (line) => line.slice(0, 14) + (line[14] === '0' ? '1' : '0') + line.slice(15);

test.each([
  ['', /^fw: it is empty/],
  ['int main(void) {}', /no firmware image/],
  ['PK\x03\x04', /archive; unpack it/],
  [image.segments[0].bytes, /raw binary .* --change-addresses 0x02000000 fw firmware.hex/],
  [ELF.subarray(0, 30), /cut short/],
  [ELF.subarray(0, 1000), /cut short/],
  [ELF.subarray(0, -1), /cut short/],
  [changed((file) => file.writeUInt16LE(243, 18)), /built for RISC-V/],
  [changed((file) => file.writeUInt16LE(183, 18)), /built for 64-bit Arm/],
  [changed((file) => file.set([2], 5) ?? file.writeUInt16BE(40, 18)), /big-endian/],
  [changed((file) => file.writeUInt16LE(1, 16)), /object file/],
  [changed((file) => file.writeUInt32LE(3, FIRST_SEGMENT)), /program for Linux/],
  [changed((file) => file.writeUInt16LE(0, 44)), /nothing to load/],
  [changed((file) => file.writeUInt32LE(0xffffff00, FIRST_SEGMENT + 12)), /beyond the 32-bit/],
  [withLine(HEX, 4, otherDigit), /line 4 has a wrong checksum/],
  [withLine(SREC, 3, otherDigit), /line 3 has a wrong checksum/],
  [withLine(HEX, 1, (line) => line.replace('02', 'O2')), /line 1 has a character that is no hex digit/],
  [withLine(HEX, 6, (line) => line.slice(0, 20)), /line 6 is cut short/],
  [withLine(HEX, 6, () => '<<<<<<< HEAD'), /line 6 does not begin with ":"/],
  [HEX.split('\n').slice(0, 10).join('\n'), /cut short, for it has no end record/],
  [SREC.split('\n').slice(0, 10).join('\n'), /cut short, for it has no end record/],
  [
    HEX + intelHex([{ address: 0x02000002, bytes: Uint8Array.of(0x55) }]),
    /two different values for 0x02000002/,
  ],
])('bad input %# is refused with its cause', (content, message) => {
  expect(() => read(content)).toThrow(CeuError);
  expect(() => read(content)).toThrow(message);
});

test('a line table as Keil writes it: DWARF 3, steps of two bytes, a file defined late, and padding', () => {
  const header = [2, 1, 0, 6, 10, 0, 1, 1, 1, 1, 0, 0, 0, 1, 0, ...Buffer.from('..\\src\\a.c\0'), 0, 0, 0, 0];
  const program = [
    [0, 5, 2, 0x00, 0x01, 0x00, 0x02], // address 0x02000100
    [3, 9, 1], // line 10
    [10 + 6 * 3 + 2], // three instructions and two lines on
    [0, 8, 3, ...Buffer.from('b.h\0'), 0, 0, 0, 4, 2, 9, 4, 0, 1], // b.h, four bytes on
    [2, 1, 0, 1, 1, 0, 0, 0], // ends an instruction later
  ].flat();
  const table = Uint8Array.of(3, 0, header.length, 0, 0, 0, ...header, ...program);
  const { files, sequences } = readLineTable(new Cursor(table), () => new Uint8Array());
  expect(files.map(joinPath)).toEqual(['', '../src/a.c', 'b.h']);
  const rows = [
    { address: 0x02000100, file: 1, line: 10 },
    { address: 0x02000106, file: 1, line: 12 },
    { address: 0x0200010a, file: 2, line: 12 },
  ];
  expect(sequences).toEqual([{ start: 0x02000100, end: 0x0200010c, rows }]);
});

test.each([
  [['C:\\boards\\cam\\Debug', '..\\src', 'main.c'], 'C:/boards/cam/src/main.c'],
  [['/home/a/build', '/opt/fsp', './r_ceu.c'], '/opt/fsp/r_ceu.c'],
  [['/build', 'x', 'D:/cam/a.c'], 'D:/cam/a.c'],
  [['\\\\server\\share', '', 'a.c'], '//server/share/a.c'],
  [['.', '../..', 'a.c'], '../../a.c'],
])('the path %j is %s', (parts, path) => expect(joinPath(parts)).toBe(path));

test.each([
  ['_ZN6Camera5startEv', 'Camera::start'],
  ['_ZL5frame', 'frame'],
  ['_Z7capturePh', 'capture'],
  ['_ZN6CameraC2Ev', '_ZN6CameraC2Ev'],
  ['send.constprop.0.isra.0', 'send'],
])('the symbol %s is %s', (symbol, name) => expect(plainName(symbol)).toBe(name));

test.each([
  ['ELF', ELF],
  ['Intel HEX', Buffer.from(HEX)],
  ['S-records', Buffer.from(SREC)],
])('a damaged %s file is read or refused, and never more', (_, sound) => {
  const place = fc.oneof(
    fc.nat(sound.length - 1),
    fc.nat(200),
    fc.nat(800).map((back) => sound.length - 1 - back),
  );
  const damage = fc.array(fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 0x80, 255))), {
    maxLength: 40,
    size: 'max',
  });
  let survivors = 0;
  fc.assert(
    fc.property(damage, fc.option(place, { freq: 2 }), fc.boolean(), (changes, end, isSparing) => {
      const file = Buffer.from(sound);
      for (const [at, value] of isSparing
        ? changes.filter(([at]) => at > 2400 && at < sound.length - 900)
        : changes)
        file[at] = value;
      try {
        const { debug, symbols } = readFirmware(
          'fw',
          file.subarray(0, isSparing ? undefined : (end ?? undefined)),
        );
        survivors++;
        for (let address = 0x02000040; address < 0x02000800; address += 50) {
          expect(debug.locate(address).length).toBeGreaterThan(0);
          debug.frameRuleAt(address);
        }
        symbols.variablesIn(0x22000000, 2 ** 20);
      } catch (error) {
        if (!(error instanceof CeuError) || !/^fw: .{1,300}$/.test(error.message)) throw error;
      }
    }),
  );
  expect(survivors).toBeGreaterThan(0);
});
