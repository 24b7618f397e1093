import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { PNG } from 'pngjs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { capture, diffPictures } from '../../../index.js';
import { decodePicture, encodePng } from '../../../node/files/images.js';
import { drawPicture, pixelAt } from '../../../pipeline/picture.js';
import { ceu, expectRefusal, scratchFolder } from '../../support/cli.js';

const COLOURS = [
  [200, 60, 50],
  [70, 160, 80],
  [60, 80, 160],
  [255, 255, 255],
];
const QUARTERS = drawPicture({ width: 64, height: 32 }, (x, y) => COLOURS[(x >> 5) + 2 * (y >> 4)]);
const NOISE = drawPicture({ width: 37, height: 11 }, (x, y) => [
  (x * 53 + y) % 256,
  (x * y * 7) % 256,
  (y * 91) % 256,
]);

const from = ({ width, height, data }) => sharp(data, { raw: { width, height, channels: 4 } }).removeAlpha();
const decoded = async (encoder) => decodePicture(await encoder.toBuffer(), 'it');

function expectQuarters(picture, colours, tolerance) {
  for (const [index, colour] of colours.entries()) {
    const seen = pixelAt(
      picture,
      (picture.width * (1 + 2 * (index % 2))) / 4,
      (picture.height * (1 + 2 * (index >> 1))) / 4,
    );
    for (const channel of [0, 1, 2])
      expect(Math.abs(seen[channel] - colour[channel])).toBeLessThanOrEqual(tolerance);
  }
}

describe('reading', () => {
  test.each([
    ['interlaced PNG', (image) => image.png({ progressive: true })],
    ['16-bit PNG', (image) => image.toColourspace('rgb16').png()],
    ['lossless WebP', (image) => image.webp({ lossless: true })],
    ['LZW TIFF', (image) => image.tiff({ compression: 'lzw' })],
    ['tiled TIFF', (image) => image.tiff({ compression: 'deflate', tile: true })],
  ])('%s gives the very pixels', async (_, encode) => {
    expect(diffPictures(NOISE, await decoded(encode(from(NOISE)))).maxError).toBe(0);
  });

  test.each([
    ['progressive JPEG', (image) => image.jpeg({ progressive: true, quality: 95 }), 3],
    ['lossy WebP', (image) => image.webp({ quality: 95 }), 4],
    // Ink cannot make every colour.
    ['CMYK JPEG', (image) => image.toColourspace('cmyk').jpeg({ quality: 95 }), 20],
  ])('%s keeps its colours', async (_, encode, tolerance) => {
    expectQuarters(await decoded(encode(from(QUARTERS))), COLOURS, tolerance);
  });

  test('a grey JPEG fills all three channels', async () => {
    const ramp = drawPicture(QUARTERS, (x) => [4 * x, 4 * x, 4 * x]);
    const file = await from(ramp).toColourspace('b-w').jpeg({ quality: 95 }).toBuffer();
    expect((await sharp(file).metadata()).channels).toBe(1);
    expect(diffPictures(ramp, await decodePicture(file, 'it')).maxError).toBeLessThanOrEqual(2);
  });

  test.each([
    [2, [1, 0, 3, 2], 64],
    [3, [3, 2, 1, 0], 64],
    [6, [2, 0, 3, 1], 32],
    [8, [1, 3, 0, 2], 32],
  ])('EXIF orientation %i is applied', async (orientation, order, width) => {
    const picture = await decoded(from(QUARTERS).withMetadata({ orientation }).jpeg({ quality: 95 }));
    expect(picture.width).toBe(width);
    expectQuarters(
      picture,
      order.map((index) => COLOURS[index]),
      3,
    );
  });

  test('a JPEG with stray bytes between its segments is read, as viewers read it', async () => {
    const file = await from(QUARTERS).jpeg({ quality: 95 }).toBuffer();
    const scan = file.indexOf(Buffer.from('ffda', 'hex'));
    const stray = Buffer.concat([file.subarray(0, scan), Buffer.from('abc'), file.subarray(scan)]);
    expectQuarters(await decodePicture(stray, 'it'), COLOURS, 3);
  });

  test('alpha is put over black', async () => {
    const data = Buffer.from([250, 100, 50, 0, 250, 100, 50, 51, 250, 100, 50, 255]);
    const picture = await decodePicture(PNG.sync.write({ width: 3, height: 1, data }), 'it');
    expect([...picture.data]).toEqual([0, 0, 0, 255, 50, 20, 10, 255, 250, 100, 50, 255]);
  });

  test.each(['png', 'jpeg', 'webp', 'tiff'])('a %s file that is cut short is refused', async (format) => {
    const file = await from(NOISE).resize(300, 300).toFormat(format).toBuffer();
    await expect(decodePicture(file.subarray(0, file.length >> 1), 'half')).rejects.toThrow(
      /^cannot read half as a picture/,
    );
  });

  test.each([
    ['', 'it is empty'],
    ['<html>Not found</html>', 'it is not PNG, JPEG'],
  ])('"%s" is refused with the cause', async (text, cause) => {
    await expect(decodePicture(Buffer.from(text), 'it')).rejects.toThrow(cause);
  });

  test.each([
    [1, 1],
    [3, 1],
    [1, 999],
    [333, 7],
  ])('a picture of %ix%i covers the array', async (width, height) => {
    const image = await encodePng(drawPicture({ width, height }, () => [90, 90, 90]));
    const { raw } = await capture({ image: await decodePicture(image, 'it'), signal: '64x48:GREY' });
    expect([raw.length, new Set(raw)]).toEqual([64 * 48, new Set([90])]);
  });
});

describe('the command line', () => {
  test('takes wrong and upper-case extensions, spaces and accents, and standard input', async () => {
    const folder = join(scratchFolder(), 'Mes images été');
    mkdirSync(folder);
    const [input, output] = [join(folder, 'vraiment un PNG.JPG'), join(folder, 'résultat ñ.PNG')];
    writeFileSync(input, await encodePng(QUARTERS));
    expect(ceu(['capture', input, '--signal', '64x32:YUYV', '-o', output]).status).toBe(0);
    expectQuarters(PNG.sync.read(readFileSync(output)), COLOURS, 2);

    const piped = join(folder, 'piped.png');
    ceu(['capture', '-', '--signal', '64x32:YUYV', '-o', piped], { input: readFileSync(input) });
    expect(readFileSync(piped)).toEqual(readFileSync(output));
  });

  test('diff finds the same pixels identical in any encoding', async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'a.png'), await encodePng(NOISE));
    writeFileSync(
      join(cwd, 'b.ppm'),
      Buffer.concat([Buffer.from('P6 37 11 255\n'), await from(NOISE).raw().toBuffer()]),
    );
    await from(NOISE).webp({ lossless: true }).toFile(join(cwd, 'b.webp'));
    await from(NOISE).ensureAlpha().toColourspace('rgb16').png().toFile(join(cwd, 'b.png'));
    for (const name of ['b.ppm', 'b.webp', 'b.png'])
      expect(ceu(['diff', 'a.png', name], { cwd })).toMatchObject({
        status: 0,
        stdout: 'identical (37x11)\n',
      });
  });

  test.each([
    [32, 64, 'is turned by 90 degrees'],
    [64, 16, 'has half the lines, as one field has'],
    [32, 16, 'has the same shape at 0.5 times the size'],
    [60, 33, 'is 4 px narrower and 1 px taller'],
  ])('diff explains 64x32 against %ix%i', async (width, height, hint) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'a.png'), await encodePng(QUARTERS));
    writeFileSync(join(cwd, 'b.png'), await encodePng(drawPicture({ width, height }, () => [0, 0, 0])));
    expect(ceu(['diff', 'a.png', 'b.png'], { cwd })).toMatchObject({
      status: 1,
      stdout: `different sizes: a.png is 64x32 and b.png is ${width}x${height}; the second ${hint}\n`,
    });
  });
});

describe('the limit of 120 megapixels', () => {
  /** The headers below come with no pixels to match, so only a refusal before decoding can name the limit. */
  async function pngClaiming(width, height) {
    const file = Buffer.from(await encodePng(NOISE));
    file.writeUInt32BE(width, 16);
    file.writeUInt32BE(height, 20);
    file.writeUInt32BE(crc32(file.subarray(12, 29)), 29);
    return file;
  }
  async function jpegClaiming(width, height) {
    const file = await from(NOISE).jpeg().toBuffer();
    const frame = file.indexOf(Buffer.from('ffc0', 'hex'));
    file.writeUInt16BE(height, frame + 5);
    file.writeUInt16BE(width, frame + 7);
    return file;
  }
  function bmpClaiming(width, height) {
    const file = Buffer.alloc(54, 'BM').fill(0, 2);
    for (const [index, value] of [40, width, height].entries()) file.writeInt32LE(value, 14 + 4 * index);
    return file;
  }

  test.each([
    ['PNG', pngClaiming],
    ['JPEG', jpegClaiming],
    ['BMP', bmpClaiming],
    ['PPM', (width, height) => `P6 ${width} ${height} 255\n`],
    ['Y4M', (width, height) => `YUV4MPEG2 W${width} H${height}\nFRAME\n`],
  ])('is checked in the header of a %s', async (_, claiming) => {
    const path = join(scratchFolder(), 'huge');
    writeFileSync(path, await claiming(12001, 10000));
    expectRefusal(ceu(['capture', path]), /huge as .*12001x10000 is over the limit of 120 megapixels/);
  });

  test('lets exactly 120 megapixels through to the decoder', async () => {
    await expect(decodePicture(Buffer.from('P6 12000 10000 255\n'), 'it')).rejects.toThrow('cut short');
  });
});

test('a PNG that is written holds the very pixels, as 8-bit RGB', async () => {
  const png = PNG.sync.read(Buffer.from(await encodePng(NOISE)));
  expect(png).toMatchObject({ width: 37, height: 11, colorType: 2, depth: 8, data: Buffer.from(NOISE.data) });
});
