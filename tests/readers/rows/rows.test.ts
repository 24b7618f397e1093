import { expect, test } from 'vitest';
import { BadRow, possibleRows } from '../../../readers/rows/row.js';
import { RowReader } from '../../../readers/rows/row-reader.js';

function wordsIn(text) {
  const reader = new RowReader();
  const rows = text.split('\n').flatMap((line) => {
    const [row] = possibleRows(line);
    const cells = row && reader.take(row);
    if (!cells) reader.noteLine(line);
    return cells ? [cells] : [];
  });
  return rows.flatMap((row) => reader.wordsOf(row));
}

test.each([
  ['gdb in words', '0x40348014 <regs+20>:\t0x01e00500\t0x30'],
  ['gdb in bytes', '0x40348014:\t0x00\t0x05\t0xe0\t0x01\t0x30\t0x00\t0x00\t0x00'],
  ['gdb in giant words', '0x40348014:\t0x0000003001e00500'],
  ['gdb in decimal', '0x40348014:\t31458560\t48'],
  ['gdb in decimal, a word a row', '0x40348014:\t31458560\n0x40348018:\t48'],
  ['gdb in signed bytes', '0x40348014:\t0\t5\t-32\t1\t48\t0\t0\t0'],
  ['OpenOCD in halfwords', '0x40348014: 0500 01e0 0030 0000 '],
  ['J-Link', '40348014 = 01E00500 00000030'],
  ['U-Boot in halfwords', '40348014: 0500 01e0 0030 0000    ....0...'],
  ['xxd', '40348014: 0005 e001 3000 0000  ....0...'],
  ['xxd, proven by a later row', '40348014: 0005 e001  ....\n40348018: 3000 0000  0...'],
  ['xxd in groups of four', '40348014: 0005e001 30000000  ....0...'],
  ['xxd -e', '40348014: 01e00500 00000030  ....0...'],
  ['hexdump -C', '40348014  00 05 e0 01 30 00 00 00  |....0...|'],
])('%s', (_, text) => {
  expect(wordsIn(text)).toEqual([0x01e00500, 0x30]);
});

test('a star repeats a row up to the next address', () => {
  expect(wordsIn('40348000  07 00 00 00  |....|\n*\n4034800c  01 00 00 00  |....|\n*\n40348014')).toEqual([
    7, 7, 7, 1, 1,
  ]);
});

test('characters that look like cells are not taken for cells', () => {
  expect(wordsIn('e821003c: 34333231 38373635    12345678')).toEqual([0x34333231, 0x38373635]);
  expect(wordsIn('e821003c: 31 32 20 61  12 a')).toEqual([0x61203231]);
});

test.each([
  'fe910010: 00000000 01e0#500',
  'fe910010: 00000000 01e050',
  '0xfe910000: 0000000a 00000000\n0xfe910008: 0000000b 00000000\n0xfe910010: 12345678 1234',
  'fe910010: 00 05 e0',
])('%j is damaged', (text) => {
  expect(() => wordsIn(text)).toThrow(BadRow);
});
