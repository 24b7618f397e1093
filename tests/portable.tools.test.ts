import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { capture } from '../index.js';
import { bundleForBrowser } from '../scripts/bundle.mjs';
import { CHROMIUM, lacksChromium, ROOT, scratchFolder } from './support/cli.js';

const built = (path) => JSON.stringify(join(ROOT, 'dist', path));
const ENTRY = `
import { captureOn } from ${built('workbench/capture.js')};
import { withBoard } from ${built('workbench/set-up.js')};
export async function capture({ sensor, ...request }) {
  const { raw, picture, state } = await withBoard({ board: { sensor } }, (board) => captureOn(board, request, {}));
  return { raw, pixels: picture.data, state };
}`;

const REQUESTS = [
  {
    sensor: 'ov2640',
    crop: { left: 310, top: 220, width: 900, height: 700 },
    size: { width: 320, height: 240 },
  },
  { sensor: 'tw9910-pal', size: { width: 200, height: 152 }, format: 'NV61', sharpness: 0 },
  { sensor: 'mt9v022', size: { width: 376, height: 240 } },
];

test.skipIf(lacksChromium)(
  'the core, bundled for a browser, captures in Chromium the same bytes as in Node',
  async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'entry.js'), ENTRY);
    writeFileSync(
      join(folder, 'core.js'),
      await bundleForBrowser(join(folder, 'entry.js'), { name: 'core' }),
    );
    writeFileSync(join(folder, 'core.html'), '<meta charset="utf-8"><script src="core.js"></script>');
    const browser = await chromium.launch({ executablePath: CHROMIUM });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(pathToFileURL(join(folder, 'core.html')).href);

    for (const request of REQUESTS) {
      const inBrowser = await page.evaluate((asked) => globalThis.core.capture(asked), request);
      const { raw, picture, state } = await capture(request);
      expect(inBrowser.state).toEqual(state);
      expect(Buffer.compare(inBrowser.raw, raw)).toBe(0);
      expect(Buffer.compare(inBrowser.pixels, picture.data)).toBe(0);
    }
  },
);
