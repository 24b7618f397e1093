import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { parseRect } from '../../../pipeline/geometry-notation.js';
import { ceu, lacksChromium, scratchFolder } from '../../support/cli.js';
import {
  choose,
  copied,
  expectUsable,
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
    const field = page.getByLabel('Crop', { exact: true });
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
    expect(await field.inputValue()).toBe('1000x750+200+150');

    await page.locator('.handle').press('ArrowRight');
    await page.locator('.handle').press('Shift+Control+ArrowUp');
    expect(await field.inputValue()).toBe('1000x749+208+150');
    await page.getByLabel('Sensor', { exact: true }).selectOption('ov772x');
    await settled(page);
    expect(parseRect(await field.inputValue())).toMatchObject({ width: 400, height: 300 });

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
    expect(await textsOf(page, '.refusal p')).toEqual([refusalOf(['capture', '--size', 'big'])]);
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
