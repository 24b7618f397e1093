import fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawPicture, pixelAt } from '../../pipeline/picture.js';
import { PixelRunner } from '../../pipeline/runner.js';
import { pictureScene, scenePicture } from '../../pipeline/scene.js';

const fitted = (picture, width, height) =>
  scenePicture(pictureScene([picture]), { width, height }, 0, new PixelRunner({ workers: 0 }));
const busy = (width, height) =>
  drawPicture({ width, height }, (x, y) => [(x * 37 + y * 11) % 256, (x * x + y) % 256, (y * y * 7) % 256]);
const reds = (picture) => Array.from({ length: picture.width }, (_, x) => pixelAt(picture, x, 0)[0]);

test('a picture of exactly the size of the array is used pixel for pixel', () => {
  expect(fitted(busy(37, 21), 37, 21)).toEqual(busy(37, 21));
});

test('a picture of another shape covers the array, centred', () => {
  const stripes = drawPicture({ width: 8, height: 2 }, (x) => [10 * x, 0, 0]);
  expect(reds(fitted(stripes, 4, 2))).toEqual([20, 30, 40, 50]);
});

test('enlarging is bilinear', () => {
  const step = drawPicture({ width: 2, height: 2 }, (x) => [200 * x, 0, 0]);
  expect(reds(fitted(step, 4, 4))).toEqual([0, 50, 150, 200]);
});

test('reducing is the mean over each output pixel, to within the rounding of weights', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 30 }),
    fc.integer({ min: 1, max: 60 }),
    (size, more) => {
      const picture = busy(size + more, size + more);
      const ratio = picture.width / size;
      const share = (input, output) =>
        Math.max(0, Math.min(input + 1, (output + 1) * ratio) - Math.max(input, output * ratio)) / ratio;
      const [x, y] = [size - 1, size >> 1];
      let mean = 0;
      for (let row = 0; row < picture.height; row++) {
        for (let column = 0; column < picture.width; column++)
          mean += share(column, x) * share(row, y) * pixelAt(picture, column, row)[0];
      }
      expect(Math.abs(pixelAt(fitted(picture, size, size), x, y)[0] - mean)).toBeLessThan(3);
    },
  );
  fc.assert(property);
});

test.each([1, 4, 7, 33])('halving to a width of %i averages two rows, then two columns', (width) => {
  const picture = busy(2 * width, 6);
  const mean = (a, b) => a.map((value, channel) => (value + b[channel] + 1) >> 1);
  const column = (x, y) => mean([...pixelAt(picture, x, 2 * y)], pixelAt(picture, x, 2 * y + 1));
  const expected = drawPicture({ width, height: 3 }, (x, y) => mean(column(2 * x, y), column(2 * x + 1, y)));
  expect(fitted(picture, width, 3)).toEqual(expected);
});

test('a picture whose bytes do not match its size is refused', () => {
  expect(() => pictureScene([{ width: 2, height: 2, data: new Uint8Array(12) }])).toThrow(
    /needs 16 RGBA bytes, not 12/,
  );
});
