import { describe, expect, test } from 'vitest';
import { capture } from '../../../node/capture.js';
import { view } from '../../../node/view.js';
import { lacksChromium } from '../../support/cli.js';
import { choose, expectUsable, openPage, paste, pixelsOf, textsOf } from '../../support/page.js';

const [AS_READ, REPAIRED] = [1, 2].map((nth) => `.pair figure:nth-child(${nth}) canvas`);
const shows = async (page, selector, { data }) => (await pixelsOf(page, selector)).equals(Buffer.from(data));
const FRAME = { signal: '160x120:RGB565_LE', format: 'RGB565' };

describe.skipIf(lacksChromium)('View a buffer, in Chromium', () => {
  test('each example is diagnosed as what it is', async () => {
    const page = await openPage('view');
    await expectUsable(page);
    for (const rule of ['bus-reversed', 'bus-shifted', 'bus-stuck', 'byte-order', 'frame-incomplete']) {
      await page.getByLabel('Example', { exact: true }).selectOption(rule);
      expect(await textsOf(page, '.verdict .finding')).toEqual([expect.stringContaining(rule)]);
    }
  });

  test("a file gives the command's pictures and findings, and can be read by hand", async () => {
    const { raw } = await capture({ ...FRAME, faults: ['bus-reversed'] });
    const expected = await view(raw, { guess: true });
    const page = await openPage('view');
    await choose(page, 'Open a file', {
      name: '<i>frame.bin',
      mimeType: 'application/octet-stream',
      buffer: Buffer.from(raw),
    });
    expect([
      await shows(page, AS_READ, expected.asRead),
      await shows(page, REPAIRED, expected.picture),
    ]).toEqual([true, true]);
    expect(await textsOf(page, '.verdict .finding')).toEqual(
      expected.findings.map(({ message }) => expect.stringContaining(message)),
    );
    expect(await textsOf(page, '.source header')).toEqual([expect.stringContaining('<i>frame.bin')]);
    expect(await textsOf(page, '.guess')).toHaveLength(expected.guesses.length);

    await page.getByLabel('Width').fill('80');
    expect((await pixelsOf(page, '.by-hand canvas')).length).toBe(4 * 80 * 240);
    await page.locator('.by-hand .enlarge').click();
    expect(await page.locator('dialog[open]').count()).toBe(1);
  });

  test('a pasted dump is read, and prose is refused with the text intact', async () => {
    const { raw, picture } = await capture(FRAME);
    const page = await openPage('view');
    await paste(
      page,
      'textarea',
      Buffer.from(raw).toString('hex').replace(/../g, '$& ').replace(/.{48}/g, '$&\n'),
    );
    await page.getByLabel('Format').selectOption('RGBP');
    expect(await shows(page, AS_READ, picture)).toBe(true);
    await page.locator('textarea').fill('The picture is green.');
    expect(await textsOf(page, '.refusal p')).toEqual([expect.stringContaining('text')]);
    expect(await page.locator('textarea').inputValue()).toBe('The picture is green.');
  });
});
