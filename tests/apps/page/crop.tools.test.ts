import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { ceu, lacksChromium, scratchFolder } from '../../support/cli.js';
import {
  choose,
  copied,
  expectUsable,
  field,
  openPage,
  pixelsOf,
  press,
  saved,
  settled,
  textsOf,
} from '../../support/page.js';

const pixelsIn = (png) => sharp(png).ensureAlpha().raw().toBuffer();
const refusalOf = (args, options) => ceu(args, options).stderr.replace(/^ceu: |\n$/g, '');

describe.skipIf(lacksChromium)('Crop and scale, in Chromium', () => {
  test('everything follows the pointer and the keys, and a link brings it back', async () => {
    const page = await openPage('');
    await expectUsable(page);
    const typed = field(page, 'Crop');
    const panels = () => textsOf(page, ':is(.legend, .axes, .negotiation, .register-list)');
    const [before, picture] = [await panels(), await pixelsOf(page, '.result canvas')];

    // The corner goes in by an eighth of the array, which is 200x150.
    const [array, crop] = [
      await page.locator('.surface').boundingBox(),
      await page.locator('.handle').boundingBox(),
    ];
    await page.mouse.move(crop.x + crop.width, crop.y + crop.height);
    await page.mouse.down();
    await page.mouse.move(crop.x + crop.width - array.width / 8, crop.y + crop.height - array.height / 8, {
      steps: 3,
    });
    expect((await panels()).map((text, index) => text === before[index])).toEqual([
      false,
      false,
      false,
      false,
    ]);
    expect((await pixelsOf(page, '.result canvas')).equals(picture)).toBe(false);
    await page.mouse.up();
    expect(await typed.inputValue()).toBe('1000x750+200+150');

    await page.locator('.handle').press('ArrowRight');
    await page.locator('.handle').press('Shift+Control+ArrowUp');
    expect(await typed.inputValue()).toBe('1000x749+208+150');

    const [link, shown] = [await copied(page, 'Copy link'), await panels()];
    await expect.poll(() => page.url()).toBe(link);
    await page.reload();
    expect(await panels()).toEqual(shown);
  });

  test('a PNG scene gives the bytes of the command that the page offers, and bad input its messages', async () => {
    const cwd = scratchFolder();
    const name = '<b>my scene.png';
    // Every pixel differs, in its alpha too.
    const data = Buffer.alloc(4 * 300 * 200).map((_, at) => (at * at) % 251);
    const buffer = await sharp(data, { raw: { width: 300, height: 200, channels: 4 } })
      .png()
      .toBuffer();
    writeFileSync(join(cwd, 'scene.png'), buffer);
    const flags = [
      '--sensor',
      'mt9m111',
      '--crop',
      '901x703+111+77',
      '--size',
      '200x120',
      '--format',
      'NV16',
    ];
    const page = await openPage('crop?sensor=mt9m111&crop=901x703+111+77&size=200x120&format=NV16');
    await choose(page, 'Open a photograph', { name, mimeType: 'image/png', buffer });

    await press(page, 'Command');
    expect(await copied(page, 'Copy')).toBe(`ceu capture "${name}" ${flags.join(' ')} -o frame.png\n`);
    const { findings } = JSON.parse(
      ceu(['capture', 'scene.png', ...flags, '--raw', 'frame.bin', '-o', 'frame.png', '--json'], { cwd })
        .stdout,
    );
    expect((await saved(page, 'Save bytes')).equals(readFileSync(join(cwd, 'frame.bin')))).toBe(true);
    expect(
      (await pixelsIn(await saved(page, 'Save PNG'))).equals(await pixelsIn(join(cwd, 'frame.png'))),
    ).toBe(true);
    expect(await textsOf(page, '.finding')).toHaveLength(findings.length);
    await press(page, 'C');
    expect(await copied(page, 'Copy')).toBe(ceu(['plan', ...flags, '--emit', 'c']).stdout);

    await page.getByLabel('Size', { exact: true }).fill('big');
    expect(await textsOf(page, '.refusal p')).toEqual([
      refusalOf(['capture', '--size', 'big']).replace('--size', '“Size”'),
    ]);
    await page.getByLabel('Size', { exact: true }).fill('200x120');
    await choose(page, 'Open a photograph', {
      name: 'cut.png',
      mimeType: 'image/png',
      buffer: buffer.subarray(0, 40),
    });
    expect(await textsOf(page, '.refusal p')).toEqual([
      'cannot read cut.png as a picture: it is damaged or cut short',
    ]);
    await page.getByLabel('Scene', { exact: true }).selectOption('pattern:bars');
    expect(await textsOf(page, '.refusal p')).toEqual([]);
  });

  test('stepping through the sensors keeps the request', async () => {
    const page = await openPage('crop?sensor=ov2640&crop=1201x903+207+151&format=NV16');
    const before = await textsOf(page, '.facts');
    for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowUp', 'ArrowUp', 'ArrowUp']) {
      await field(page, 'Sensor').press(key);
      await settled(page);
      expect(await field(page, 'Crop').inputValue()).toBe('1201x903+207+151');
    }
    expect(await textsOf(page, '.facts')).toEqual(before);
  });

  test('the handles lie on the granted crop, and a small one that was just drawn can be moved', async () => {
    const page = await openPage('crop?crop=4000x3000+900+900');
    const boxOf = async (selector) => {
      await settled(page);
      return page.locator(selector).boundingBox();
    };
    expect(await boxOf('.handle')).toEqual(await boxOf('.outline.user'));

    await field(page, 'Crop').fill('200x200+0+0');
    const array = await boxOf('.surface');
    const drag = async (x, y, by) => {
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.mouse.move(x + by, y + by, { steps: 2 });
      await page.mouse.up();
      await settled(page);
    };
    const crop = async () => (await field(page, 'Crop').inputValue()).split(/[x+]/).map(Number);
    await drag(array.x + array.width / 2, array.y + array.height / 2, 10);
    const [width, height, left, top] = await crop();
    await page.keyboard.press('ArrowRight');
    expect(await crop()).toEqual([width, height, left + 8, top]);

    const small = await boxOf('.handle');
    await drag(small.x + small.width / 2, small.y + small.height / 2, array.width / 8);
    const moved = await boxOf('.handle');
    expect([moved.width, moved.x - small.x]).toEqual([
      expect.closeTo(small.width, -0.5),
      expect.closeTo(array.width / 8, -0.5),
    ]);
  });

  test('the reason for an adjusted size is in sight on a laptop, and none shows on the way to a good size', async () => {
    const page = await openPage('crop?chip=ra8d1&size=323x241');
    await page.setViewportSize({ width: 1366, height: 650 });
    const { y, height } = await page.locator('.result .reason').boundingBox();
    expect(y + height).toBeLessThan(650);
    expect(await textsOf(page, '.purpose')).toEqual([expect.stringContaining('Capture Engine Unit')]);

    await field(page, 'Size').fill('320x240');
    await settled(page);
    await page.evaluate(() => {
      window.seen = [];
      new MutationObserver(() => seen.push(...document.querySelectorAll('.reason, .refusal p'))).observe(
        document.body,
        { childList: true, subtree: true },
      );
    });
    await field(page, 'Size').selectText();
    await field(page, 'Size').pressSequentially('640x480', { delay: 60 });
    expect(await textsOf(page, '.result header p')).toEqual([expect.stringContaining('640x480')]);
    expect(await page.evaluate(() => seen.length)).toBe(0);
  });

  test('the policy forbids a connection', async () => {
    const page = await openPage('crop?size=32x32');
    page.removeAllListeners('console');
    const broken = await page.evaluate(() => {
      fetch('data:,').catch(() => undefined);
      return new Promise((resolve) =>
        addEventListener('securitypolicyviolation', (event) => resolve(event.effectiveDirective)),
      );
    });
    expect(broken).toBe('connect-src');
  });
});
