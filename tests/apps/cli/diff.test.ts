import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPicture, savePng } from '../../../index.js';
import { drawPicture, pixelAt, setPixel } from '../../../pipeline/picture.js';
import { ceu, expectRefusal, scratchFolder } from '../../support/cli.js';

/** b.png differs from a.png by 3 in one channel at 2,1 and by 4 in one channel at 6,5. */
async function pair() {
  const cwd = scratchFolder();
  const picture = drawPicture({ width: 10, height: 10 }, () => [100, 100, 100]);
  await savePng(join(cwd, 'a.png'), picture);
  setPixel(picture, 2, 1, [103, 100, 100]);
  setPixel(picture, 6, 5, [100, 100, 96]);
  await savePng(join(cwd, 'b.png'), picture);
  return { cwd, diff: (...args) => ceu(['diff', ...args], { cwd }) };
}

test('equal pictures are identical, with exit 0', async () => {
  const { status, stdout } = (await pair()).diff('a.png', 'a.png', '--json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    0,
    { identical: true, maxError: 0, differingPixels: 0, psnr: null },
  ]);
});

test('any difference is exit 1, with its size and place', async () => {
  const { diff } = await pair();
  const { status, stdout } = diff('a.png', 'b.png', '--json');
  // The mean square error is (9 + 16) / 300, and 10 log10(255 x 255 x 12) is 58.92.
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { identical: false, maxError: 4, differingPixels: 2, psnr: expect.closeTo(58.92, 2) },
  ]);
  expect(diff('a.png', 'b.png').stdout).toMatch(/within 5x5\+2\+1\nlargest error 4 at 6,5/);
});

test.each([
  ['--max-error=4', 0],
  ['--max-error=3', 1],
  ['--min-psnr=58.9', 0],
  ['--min-psnr=59', 1],
  ['--max-error=4 --min-psnr=59', 1],
])('%s gives exit %i', async (flags, status) => {
  expect((await pair()).diff('a.png', 'b.png', ...flags.split(' ')).status).toBe(status);
});

test('-o writes a heat map, and never over an input', async () => {
  const { cwd, diff } = await pair();
  diff('a.png', 'b.png', '-o', 'heat.png');
  const heat = await loadPicture(join(cwd, 'heat.png'));
  expect([pixelAt(heat, 0, 0), pixelAt(heat, 2, 1)[0]]).toEqual([[25, 25, 25], 255]);
  expectRefusal(diff('a.png', 'b.png', '-o', './b.png'), /also an input/);
});
