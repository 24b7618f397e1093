import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arena } from '../../../pipeline/arena.js';
import { rectOf } from '../../../pipeline/geometry.js';
import { PixelRunner } from '../../../pipeline/runner.js';
import { FrameStore, rowStride } from '../../../sensors/bus/footage.js';
import { parseSignal } from '../../../sensors/bus/signal.js';
import { patternScene } from '../../../test-images/patterns.js';

const between = (min, max) => fc.integer({ min, max });

test('a moving scene, rendered again only where it changed, is what it is when rendered whole', () => {
  const cases = fc.record({
    array: fc.record({ width: between(120, 330), height: between(90, 250) }),
    margin: fc.constantFrom(0, 0, 13, 30),
    ratio: fc.constantFrom(1, 1, 2, 0.6, 1.3, 3.7),
    times: fc.array(
      between(0, 130).map((half) => half / 2),
      { minLength: 2, maxLength: 4 },
    ),
  });
  const property = fc.property(cases, ({ array, margin, ratio, times }) => {
    const crop = {
      left: margin,
      top: margin >> 1,
      width: (array.width - margin) & ~3,
      height: (array.height - margin) & ~1,
    };
    const signal = parseSignal(
      `${2 * Math.round(crop.width / ratio / 2)}x${Math.round(crop.height / ratio)}:UYVY`,
    );
    const exposure = { signal, crop };
    const [partly, whole] = [{}, { changes: undefined }].map((override) => {
      const store = new FrameStore(
        { ...patternScene('moving'), ...override },
        rectOf(array),
        new PixelRunner({ workers: 0 }),
      );
      const frames = times.flatMap((time) => {
        const address = store.render(exposure, time, []);
        const line = (_, y) =>
          Buffer.from(arena.view({ address: address + y * rowStride(signal), length: 2 * signal.width }));
        return Array.from({ length: signal.height }, line);
      });
      store.close();
      return Buffer.concat(frames);
    });
    expect(partly.equals(whole)).toBe(true);
  });
  fc.assert(property);
});
