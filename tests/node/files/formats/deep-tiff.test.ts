import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodePicture } from '../../../../node/files/images.js';
import { drawPicture } from '../../../../pipeline/picture.js';

const [WIDTH, HEIGHT] = [7, 3];
const sampleAt = (bits, x, y, channel) => (x * 397 + y * 1013 + channel * 1499) % 2 ** bits;

/** One strip, laid out from the TIFF 6.0 specification. */
function tiff({ bits, channels, order = 'LE', deflate = false, orientation = 1 }) {
  const rows = Array.from({ length: HEIGHT }, (_, y) => {
    const samples = Array.from({ length: WIDTH * channels }, (_, i) =>
      sampleAt(bits, Math.floor(i / channels), y, i % channels),
    );
    const digits = samples.map((sample) => sample.toString(2).padStart(bits, '0')).join('');
    return digits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
  });
  const strip = (deflate ? deflateSync : Buffer.from)(Uint8Array.from(rows.flat()));
  const [DEPTHS, STRIP] = [200, 208];
  const tags = {
    256: WIDTH,
    257: HEIGHT,
    258: bits,
    259: deflate ? 8 : 1,
    262: channels === 3 ? 2 : 1,
    273: STRIP,
    274: orientation,
    277: channels,
    278: HEIGHT,
    279: strip.length,
  };
  const head = Buffer.alloc(STRIP);
  const put = (size, at, value) => head[`writeUInt${size}${order}`](value, at);
  head.write(order === 'LE' ? 'II*\0' : 'MM\0*', 'latin1');
  put(32, 4, 8);
  put(16, 8, Object.keys(tags).length);
  for (const [index, [tag, value]] of Object.entries(tags).entries()) {
    const [at, count] = [10 + 12 * index, tag === '258' ? channels : 1];
    put(16, at, Number(tag));
    put(16, at + 2, 3);
    put(32, at + 4, count);
    put(count > 1 ? 32 : 16, at + 8, count > 1 ? DEPTHS : value);
  }
  for (const channel of [0, 1, 2]) put(16, DEPTHS + 2 * channel, bits);
  return Buffer.concat([head, strip]);
}

test.each([
  { bits: 10, channels: 1 },
  { bits: 12, channels: 1, order: 'BE', deflate: true },
  { bits: 10, channels: 3, order: 'BE' },
  { bits: 12, channels: 3, deflate: true },
  { bits: 14, channels: 1 },
])('a TIFF of %j gives the high eight bits of each sample', async (form) => {
  const { bits, channels } = form;
  const expected = drawPicture({ width: WIDTH, height: HEIGHT }, (x, y) =>
    [0, 1, 2].map((channel) => sampleAt(bits, x, y, channel % channels) >> (bits - 8)),
  );
  expect(await decodePicture(tiff(form), 'a.tif')).toEqual(expected);
});

test('one that is cut short is damaged, and one in a layout that is not read is not', async () => {
  const cut = tiff({ bits: 12, channels: 3 }).subarray(0, -20);
  await expect(decodePicture(cut, 'a.tif')).rejects.toThrow('damaged or cut short');
  const turned = tiff({ bits: 12, channels: 1, orientation: 6 });
  await expect(decodePicture(turned, 'a.tif')).rejects.toThrow('this layout of 12-bit TIFF is not read');
});
