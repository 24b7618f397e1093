import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from '../../../readers/text/encoding.js';

const bytes = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)));
const wide = (text) => Buffer.from(text, 'utf16le');

test.each([
  [
    'Shift-JIS whose last byte is a backslash',
    bytes('// \x90\xdd\x92\xe8\x89\xc2\x94\\\nx = 1;'),
    '// 設定可能\nx = 1;',
  ],
  ['GBK', bytes('// \xc9\xe3\xcf\xf1\xcd\xb7\xd5\\\nx = 1;'), '// 摄像头誠\nx = 1;'],
  [
    'Latin-1 before a backslash',
    bytes('#define A /* 5 \xb5s, 20 \xb0C */ \xe9\\\nx = 1;'),
    '#define A /* 5 µs, 20 °C */ é\\\nx = 1;',
  ],
  ['UTF-8 with line noise', bytes('\xff', Buffer.from('摄像头：\nx = 1;')), 'ÿ摄像头：\nx = 1;'],
  [
    'UTF-16 that begins in Chinese, with no mark',
    wide('上电摄像头\r\nx = 1; y = 2;\r\n'),
    '上电摄像头\r\nx = 1; y = 2;\r\n',
  ],
  [
    'UTF-16 between two stretches of ASCII',
    bytes('a = 0;\n', wide('x = 1;\r\n'), 'b = 2;\n'),
    'a = 0;\n\ufeffx = 1;\r\n\ufeffb = 2;\n',
  ],
  [
    'Chinese in UTF-16 whose bytes look like a line of ASCII',
    wide('\ufeffx = 1;\r\n但不是\r\ny = 2;'),
    'x = 1;\r\n但不是\r\ny = 2;',
  ],
  ['a last line of kana in UTF-16', wide('\ufeffx = 1;\r\nこれはいいです'), 'x = 1;\r\nこれはいいです'],
  ['two files with marks, joined', Buffer.from('\ufeffa = 0;\n\ufeffx = 1;'), 'a = 0;\n\ufeffx = 1;'],
])('%s is read, and an edit changes no other byte', (_, saved, text) => {
  const decoded = decodeText(saved);
  expect(decoded.text).toBe(text);
  const edited = Buffer.from(encodeText({ ...decoded, text: text.replace('1', '7') }));
  expect([...edited]).toEqual([...saved].map((byte) => (byte === 0x31 ? 0x37 : byte)));
});

test('any bytes without a zero come back as they were', () => {
  fc.assert(
    fc.property(fc.uint8Array({ min: 1, max: 0xfd, maxLength: 60, size: 'max' }), (saved) => {
      expect(encodeText(decodeText(saved))).toEqual(saved);
    }),
  );
});
