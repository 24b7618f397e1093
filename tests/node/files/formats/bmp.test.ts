import { expect, test } from 'vitest';
import { decodePicture } from '../../../../node/files/images.js';

const words = (...values) => Buffer.from(new Uint32Array(values).buffer);

/** A bitmap two pixels wide. `extra` is the masks or the palette. */
function bmp({ depth, pixels, height = 1, compression = 0, headerSize = 40, colours = 0, extra = [] }) {
  const header = Buffer.alloc(Math.max(headerSize, 40 + 4 * extra.length));
  words(headerSize, 2, height, 1 + depth * 2 ** 16, compression, 0, 0, 0, colours, 0, ...extra).copy(header);
  const body = Buffer.from(pixels.replaceAll(' ', ''), 'hex');
  return Buffer.concat([
    Buffer.from('BM'),
    words(14 + header.length + body.length, 0, 14 + header.length),
    header,
    body,
  ]);
}

const PALETTE = { colours: 2, extra: [0x010203, 0x040506] };
const WITH_ALPHA = {
  depth: 32,
  compression: 3,
  headerSize: 124,
  extra: [0xff0000, 0xff00, 0xff, 0xff000000],
};

test.each([
  [
    '24 bits, bottom row first',
    { depth: 24, height: 2, pixels: '090807 0c0b0a 0000 030201 060504 0000' },
    '010203 040506 070809 0a0b0c',
  ],
  [
    '24 bits, top row first',
    { depth: 24, height: -2, pixels: '030201 060504 0000 090807 0c0b0a 0000' },
    '010203 040506 070809 0a0b0c',
  ],
  ['32 bits without alpha', { depth: 32, pixels: '03020100 06050400' }, '010203 040506'],
  [
    'a long header whose masks are not in use',
    { depth: 32, headerSize: 108, pixels: '03020100 06050400' },
    '010203 040506',
  ],
  ['alpha, over black', { ...WITH_ALPHA, pixels: '3264fa33 3264faff' }, '32140a fa6432'],
  ['alpha that was left at 0', { ...WITH_ALPHA, pixels: '03020100 06050400' }, '010203 040506'],
  [
    'RGB565, at full scale',
    { depth: 16, compression: 3, extra: [0xf800, 0x7e0, 0x1f], pixels: 'ffff 0084' },
    'ffffff 848200',
  ],
  ['RGB555', { depth: 16, pixels: '007c 1f00' }, 'ff0000 0000ff'],
  ['8-bit palette', { ...PALETTE, depth: 8, pixels: '01000000' }, '040506 010203'],
  ['1-bit palette', { ...PALETTE, depth: 1, pixels: '40000000' }, '010203 040506'],
  ['run lengths', { ...PALETTE, depth: 8, compression: 1, pixels: '0201 0001' }, '040506 040506'],
])('reads %s', async (_, file, colours) => {
  const { data } = await decodePicture(bmp(file), 'it');
  expect(Buffer.from(data).toString('hex')).toBe(`${colours.replaceAll(' ', 'ff')}ff`);
});

test.each([
  ['missing rows', bmp({ depth: 24, height: 9, pixels: '030201' }), /too short/],
  ['half a header', Buffer.from('BM1234'), /cut short/],
  ['an OS/2 header', bmp({ depth: 24, headerSize: 12, pixels: '030201 060504' }), /OS\/2/],
  ['no rows', bmp({ depth: 24, height: 0, pixels: '' }), /its size is 2x0/],
])('refuses %s', async (_, file, cause) => {
  await expect(decodePicture(file, 'it')).rejects.toThrow(cause);
});
