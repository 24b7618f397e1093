import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitScale, scaledLength } from '../../pipeline/scale.js';

test.each([
  ['7/8', 0x1240, 560],
  ['3/4', 0x1548, 480],
  ['5/8', 0x1990, 400],
  ['1/2', 0x2000, 320],
  ['3/8', 0x2aa8, 240],
  ['1/3', 0x3000, 213],
  ['1/4', 0x4000, 160],
  ['1/5', 0x5000, 128],
  ['1/6', 0x6000, 107],
  ['1/7', 0x7000, 91],
  ['1/8', 0x8000, 80],
  ['1/16', 0xfff8, 40],
])("the manual's row for %s: scale %i makes %i of 640", (_, scale, output) => {
  expect(scaledLength(640, scale)).toBe(output);
});

test("the manual's worked example: 0x1550 is a pixel short of 480, so 0x1548 is chosen", () => {
  expect([scaledLength(640, 0x1550), fitScale(640, 480)]).toEqual([479, 0x1548]);
});

test('the predivisor is a power of two, where Linux takes the whole mantissa', () => {
  expect([scaledLength(1280, 0x3000), scaledLength(640, 0x3330), scaledLength(480, 0xb000)]).toEqual([
    427, 200, 43,
  ]);
});

test('a ratio of exactly 1 loses a sample, unlike no scaling', () => {
  expect([scaledLength(640, 0x1000), scaledLength(640, 0)]).toEqual([639, 640]);
});

test('a fitted scale is one that CFLCR can hold, and yields enough', () => {
  const sizes = fc
    .integer({ min: 2, max: 1023 })
    .chain((input) =>
      fc.tuple(fc.constant(input), fc.integer({ min: Math.ceil(input / 16), max: input - 1 })),
    );
  const property = fc.property(sizes, ([input, output]) => {
    const scale = fitScale(4 * input, 4 * output);
    expect(scale % 8 === 0 && scale >= 0x1000 && scale <= 0xfff8).toBe(true);
    expect(scaledLength(4 * input, scale)).toBeGreaterThanOrEqual(4 * output);
  });
  fc.assert(property);
});
