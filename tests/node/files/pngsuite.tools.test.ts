import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { capture, diffPictures, loadPicture } from '../../../index.js';
import { ceu, expectRefusal, lacksShared, SHARED, scratchFolder } from '../../support/cli.js';

const FOLDER = join(SHARED, 'pngsuite');
const files = (corrupt) =>
  readdirSync(FOLDER)
    .filter((name) => name.endsWith('.png') && name.startsWith('x') === corrupt)
    .map((name) => join(FOLDER, name));

/** By another decoder than the product's. */
function overBlack(path) {
  const { width, height, data } = PNG.sync.read(readFileSync(path));
  return { width, height, data: data.map((level, at) => Math.round((level * data[at | 3]) / 255)) };
}

describe.skipIf(lacksShared)('PngSuite', () => {
  test('all 160 valid files decode as pngjs decodes them, and capture', async () => {
    expect(files(false)).toHaveLength(160);
    for (const path of files(false)) {
      const expected = overBlack(path);
      // Going from 16 bits to 8 and multiplying by alpha can each round either way.
      expect(diffPictures(expected, await loadPicture(path)).maxError, path).toBeLessThanOrEqual(2);

      const options = { signal: '32x32:YUYV', format: 'NV16' };
      const [fromFile, fromPixels] = [
        await capture({ ...options, image: path }),
        await capture({ ...options, image: expected }),
      ];
      expect(diffPictures(fromFile.picture, fromPixels.picture).maxError, path).toBeLessThanOrEqual(4);
    }
  });

  test('all 14 corrupt files get exit 2, with the file named and nothing written', () => {
    const output = join(scratchFolder(), 'out.png');
    expect(files(true)).toHaveLength(14);
    for (const path of files(true))
      expectRefusal(ceu(['capture', path, '-o', output]), `cannot read ${path} as a picture`);
    expect(existsSync(output)).toBe(false);
  });
});
