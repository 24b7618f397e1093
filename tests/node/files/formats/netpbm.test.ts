import { expect, test } from 'vitest';
import { decodePicture } from '../../../../node/files/images.js';

const decode = (text) => decodePicture(Buffer.from(text, 'latin1'), 'it');

test.each([
  ['a binary PPM', 'P6\n2 1\n255\n\x01\x02\x03\x04\x05\x06', '010203 040506'],
  ['pixels that look like white space or a comment', 'P5 3 1 255\n\n #', '0a0a0a 202020 232323'],
  ['a header with CRLF', 'P5\r\n2 1\r\n255\r\n\x01\x02', '010101 020202'],
  ['a header that ends in CR, before a pixel that looks like LF', 'P5\r2 1\r255\r\n\x02', '0a0a0a 020202'],
  ['comments', 'P5\n# made by 4 programs\n1 # wide\n1\n255\n\x07', '070707'],
  ['10-bit samples', 'P5 2 1 1023\n\x03\xff\x02\x00', 'ffffff 808080'],
  ['a PPM in text', 'P3 2 1 15\r\n15 0 0\r\n\t0 1 2', 'ff0000 001122'],
  ['a PGM in text, saved with a byte-order mark', '\xef\xbb\xbfP2 2 1 255 9 200\n', '090909 c8c8c8'],
  ['a PBM in text', 'P1 3 1 10 1', '000000 ffffff 000000'],
  ['a binary PBM', 'P4 2 2\n\x80\x40', '000000 ffffff ffffff 000000'],
])('reads %s', async (_, file, colours) => {
  expect(Buffer.from((await decode(file)).data).toString('hex')).toBe(`${colours.replaceAll(' ', 'ff')}ff`);
});

test.each([
  ['P6 2 1 255\n\x01\x02\x03', 'cut short'],
  ['P2 2 1 255 7', 'cut short'],
  ['P2 2 1 255 7 x', 'no number at byte 13'],
  ['P2 1 1 15 16', 'row 0 has the value 16, above the maximum of 15'],
  ['P5 1 1 0\n\x00', 'its maximum value is 0'],
  ['\xff\xfeP\x005\x00\n\x00', 'its binary pixels were saved as text'],
  ['P5 0 1 255\n', 'its size is 0x1'],
])('refuses %j', async (file, cause) => {
  await expect(decode(file)).rejects.toThrow(cause);
});
