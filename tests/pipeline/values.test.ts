import { expect, test } from 'vitest';
import { parseAddress, parseByteRate, parseBytes, parseHertz } from '../../base/notation.js';
import { rectangle, size } from '../../pipeline/values.js';

test.each([
  ['vga', 640, 480],
  ['QVGA', 320, 240],
  ['cif', 352, 288],
  ['720p', 1280, 720],
  ['640*480', 640, 480],
  [' 640 X 480 ', 640, 480],
])('%j is a size', (text, width, height) => {
  expect(size.read(text)).toEqual({ width, height });
  expect(rectangle.read(`${text}+8+4`)).toEqual({ left: 8, top: 4, width, height });
});

test.each(['constructor', '64 0x480', '640'])('%j is no size', (text) => {
  expect(() => size.read(text)).toThrow('is not a size');
});

test('a bare prefix is decimal for a frequency or a rate, and binary for memory, as in a linker script', () => {
  expect([parseHertz('24M'), parseHertz('400k'), parseByteRate('30M')]).toEqual([24e6, 400e3, 30e6]);
  expect([parseBytes('150K'), parseBytes('2M'), parseBytes('0x25800')]).toEqual([
    153_600, 2_097_152, 153_600,
  ]);
});

test('an address is read only if it can mean one thing', () => {
  expect(['0x22040000', '0c000000', '201326592'].map(parseAddress)).toEqual([
    0x22040000, 0x0c000000, 0x0c000000,
  ]);
  expect(() => parseAddress('22040000')).toThrow('could be hex or decimal');
});
