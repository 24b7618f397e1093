import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { bundleForBrowser } from '../../../scripts/bundle.mjs';
import { CHROMIUM, lacksChromium, lacksProgram, ROOT, scratchFolder } from '../../support/cli.js';
import { bareCore, runImage } from './bare-core.js';
import { buildProgram } from './build.js';
import { flatImage } from './qemu.js';

const ENTRY = `
import { bareCore, runImage } from ${JSON.stringify(join(ROOT, 'tests/emulator/cpu/bare-core.ts'))};
export function run(image) {
  const { core } = bareCore();
  return { printed: runImage(core, Uint8Array.from(image)), cycles: core.cycles };
}`;

test.skipIf(lacksChromium || lacksProgram('clang-19'))(
  'the core gives the same results and cycles in Chromium as in Node',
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

    for (const program of ['mathematics', 'intrinsics', 'scheduler']) {
      const image = flatImage(buildProgram(program, 'clang', '-O3', folder));
      const { core, close } = bareCore();
      onTestFinished(close);
      const inNode = { printed: runImage(core, image), cycles: core.cycles };
      expect(await page.evaluate((bytes) => globalThis.core.run(bytes), [...image])).toEqual(inNode);
    }
  },
);
