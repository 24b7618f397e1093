import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dragged } from '../../../apps/page/crop/drag.js';
import { contains, formatRect } from '../../../pipeline/geometry.js';
import { parseRect } from '../../../pipeline/geometry-notation.js';

const BOUNDS = parseRect('752x480+1+4');

test.each([
  ['both', 'both', 30, -20, '200x100+130+80'],
  ['both', 'both', 9999, -9999, '200x100+553+4'],
  ['end', 'none', 50, 50, '250x100+100+100'],
  ['start', 'start', -50, 40, '250x60+50+140'],
  ['end', 'end', -260, -130, '60x30+40+70'],
  ['end', 'none', -200, 0, '16x100+100+100'],
])('holding %s across and %s down, a drag by %i,%i gives %s', (width, height, x, y, result) =>
  expect(
    formatRect(dragged(parseRect('200x100+100+100'), { width, height }, { width: x, height: y }, BOUNDS)),
  ).toBe(result),
);

test('whatever was typed, a drag brings the crop inside the array', () => {
  const [hold, any] = [fc.constantFrom('start', 'end', 'both'), fc.integer({ min: -2000, max: 2000 })];
  const rect = fc.record({ left: any, top: any, width: fc.nat(3000), height: fc.nat(3000) });
  const pair = (value) => fc.record({ width: value, height: value });
  fc.assert(
    fc.property(rect, pair(hold), pair(any), (...drag) => contains(BOUNDS, dragged(...drag, BOUNDS))),
  );
});
