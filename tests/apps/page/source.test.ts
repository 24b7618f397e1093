import { expect, test } from 'vitest';
import { LONGEST_SHOWN, retyped, sourceOfBytes, sourceOfText } from '../../../apps/page/source.js';

test.each([
  ['CRLF with a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['a legacy code page', (text) => Buffer.from(text, 'latin1')],
])('typing in a file in %s changes only what was typed', (_, saved) => {
  const source = sourceOfBytes('camera.c', saved('/* 5 µs */\r\nint width = 320;\r\n'));
  expect(source.text).toBe('/* 5 µs */\nint width = 320;\n');
  expect(Buffer.from(retyped(source, source.text.replace('320', '640')).bytes)).toEqual(
    saved('/* 5 µs */\r\nint width = 640;\r\n'),
  );
});

test('a long text is kept whole, but only its start is shown', () => {
  const text = 'W CAPSR 0x1\n'.repeat(LONGEST_SHOWN / 10);
  const source = sourceOfText('trace', text);
  expect([source.whole, source.bytes.length, text.startsWith(source.text)]).toEqual([
    false,
    text.length,
    true,
  ]);
  expect(source.text.length).toBeLessThan(LONGEST_SHOWN);
});

test('a binary file is not shown as text', () =>
  expect(
    sourceOfBytes(
      'frame.bin',
      new Uint8Array(999).map((_, at) => at + 1),
    ),
  ).toMatchObject({ text: '', whole: false }));
