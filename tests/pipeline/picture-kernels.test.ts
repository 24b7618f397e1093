/** Each kernel on pictures against a plain computation, at sizes that end in the middle of a vector and of a band. */
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { pngBytes } from '../../node/files/formats/png-writer.js';
import { errorsBetween } from '../../pipeline/compare.js';
import { drawPicture, pixelAt } from '../../pipeline/picture.js';
import { withAlpha } from '../../pipeline/picture-kernels.js';
import { PixelRunner } from '../../pipeline/runner.js';
import { pictureScene, scenePicture } from '../../pipeline/scene.js';
import { decodeYcbcr } from '../../pipeline/ycbcr.js';

const sizes = fc.oneof(
  {
    arbitrary: fc.record({ width: fc.integer({ min: 1, max: 40 }), height: fc.integer({ min: 1, max: 20 }) }),
    weight: 9,
  },
  {
    arbitrary: fc.record({ width: fc.integer({ min: 2000, max: 2050 }), height: fc.constant(35) }),
    weight: 1,
  },
);
const forAll = (...args) => fc.assert(fc.property(sizes, fc.nat(), ...args), { numRuns: 40 });
const noise = (seed) => (index) => Math.imul((index + seed) ^ ((index + seed) >>> 5), 2654435761) >>> 24;
const noisy = (size, seed) =>
  drawPicture(size, (x, y) => [0, 1, 2].map((c) => noise(seed)(3 * (y * size.width + x) + c)));
const asRgb = (picture) => ({
  ...picture,
  channels: 3,
  data: picture.data.filter((_, index) => index % 4 !== 3),
});
function expectSameBytes(a, b) {
  expect(Buffer.compare(a, b)).toBe(0);
}

test('adding alpha keeps every colour', () => {
  forAll((size, seed) => expectSameBytes(withAlpha(asRgb(noisy(size, seed))).data, noisy(size, seed).data));
});

test('a scene is the same with or without alpha', () => {
  const fitted = (picture, size) =>
    scenePicture(pictureScene([picture]), size, 0, new PixelRunner({ workers: 0 })).data;
  forAll(sizes, (size, seed, array) =>
    expectSameBytes(fitted(asRgb(noisy(size, seed)), array), fitted(noisy(size, seed), array)),
  );
});

test('YCbCr is converted by BT.601, and bytes past the end are 0', () => {
  forAll(fc.constantFrom(1, 2), fc.double({ min: 0.5, max: 1, noNaN: true }), (size, seed, step, share) => {
    const stride = step * size.width + 3;
    const bytes = Uint8Array.from({ length: share * 2 * stride * size.height }, (_, index) =>
      noise(seed)(index),
    );
    const chromaOf = (y) => (step === 1 ? size.height + y : y) * stride;
    const startsOf = (y) => [y * stride, chromaOf(y) + 2 * step - 1, chromaOf(y) + step - 1];
    const level = (value) => Math.min(255, Math.max(0, Math.floor(value / 65536 + 0.5)));
    const expected = drawPicture(size, (x, y) => {
      const [luma, cb, cr] = startsOf(y).map(
        (start, index) => bytes[start + step * (index ? x - (x % 2) : x)] ?? 0,
      );
      const grey = 76309 * (luma - 16);
      return [104597 * (cr - 128), -25675 * (cb - 128) - 53279 * (cr - 128), 132201 * (cb - 128)].map(
        (tint) => level(grey + tint),
      );
    });
    expectSameBytes(decodeYcbcr(bytes, size, step, startsOf).data, expected.data);
  });
});

test('a PNG has the bytes that pngjs writes with the same settings, for grain and for flat colour', () => {
  const written = ({ width, height, data }, settings) =>
    PNG.sync.write({ width, height, data: Buffer.from(data) }, { colorType: 2, filterType: 2, ...settings });
  forAll((size, seed) => {
    const tall = { ...size, height: size.height + 4 };
    const [grain, flat] = [noisy(tall, seed), drawPicture(tall, () => [seed % 256, 80, 200])];
    expectSameBytes(pngBytes(grain), written(grain, { deflateStrategy: 3 }));
    expectSameBytes(pngBytes(flat), written(flat, { deflateLevel: 2, deflateStrategy: 0 }));
  });
});

test('the errors between two pictures are those found pixel by pixel', () => {
  forAll(fc.integer({ min: 1, max: 255 }), fc.boolean(), (size, seed, rarity, mixed) => {
    const [a, other] = [noisy(size, seed), noisy(size, seed + 1)];
    const b = drawPicture(size, (x, y) => pixelAt(noise(seed)(x * 31 + y) >= rarity ? other : a, x, y));
    const differing = [];
    drawPicture(size, (x, y) => {
      const errors = pixelAt(a, x, y).map((level, channel) => Math.abs(level - pixelAt(b, x, y)[channel]));
      if (errors.some(Boolean)) differing.push({ x, y, errors, error: Math.max(...errors) });
      return errors;
    });
    const most = (key, sign = 1) =>
      sign * differing.reduce((best, pixel) => Math.max(best, sign * pixel[key]), -1e9);
    const worst =
      differing.length > 0 &&
      differing.find(
        (
          (largest) =>
          ({ error }) =>
            error === largest
        )(most('error')),
      );
    const [left, top] = [most('x', -1), most('y', -1)];
    expect(errorsBetween(a, mixed ? asRgb(b) : b)).toEqual({
      differingPixels: differing.length,
      maxError: worst ? worst.error : 0,
      squares: differing.flatMap(({ errors }) => errors).reduce((sum, error) => sum + error * error, 0),
      region: worst ? { left, top, width: most('x') - left + 1, height: most('y') - top + 1 } : null,
      worst: worst ? { x: worst.x, y: worst.y } : null,
    });
  });
});
