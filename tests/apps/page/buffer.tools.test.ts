import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { capture } from '../../../node/capture.js';
import { view } from '../../../node/view.js';
import { lacksChromium } from '../../support/cli.js';
import {
  choose,
  expectUsable,
  field,
  fileOf,
  openPage,
  paste,
  pixelsOf,
  press,
  saved,
  shows,
  textsOf,
} from '../../support/page.js';

const [AS_READ, REPAIRED] = [1, 2].map((nth) => `.pair figure:nth-child(${nth}) canvas`);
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

  test('a buffer of half the size, or with short lines, is never called sound', async () => {
    const { raw } = await capture(FRAME);
    const page = await openPage('view');
    const verdictOn = async (bytes) => {
      await choose(page, 'Open a file', fileOf('frame.bin', bytes));
      return (await textsOf(page, '.verdict')).join();
    };
    const half = raw.subarray(0, raw.length / 2);
    expect(await verdictOn(half)).toMatch(/the bytes make 160x60; give the “Size”/);
    await field(page, 'Size').fill('160x120');
    await field(page, 'Format').selectOption('RGBP');
    expect(await verdictOn(raw)).toContain('Nothing looks wrong');
    for (const bytes of [half, raw.filter((_, at) => at % 320 < 160), raw.filter((_, at) => at % 320 < 312)])
      expect(await verdictOn(bytes)).not.toContain('Nothing looks wrong');
  });

  test('an empty file gets a message, and typing replaces a binary one', async () => {
    const page = await openPage('view');
    await choose(page, 'Open a file', fileOf('none.bin', ''));
    expect(await textsOf(page, '.refusal p')).toEqual(['none.bin is empty']);
    await choose(page, 'Open a file', fileOf('frame.bin', (await capture(FRAME)).raw));
    await page.locator('textarea').pressSequentially('ff 00');
    expect(await page.locator('textarea').inputValue()).toBe('ff 00');
    await press(page, 'Undo');
    expect(await textsOf(page, '.source header')).toEqual([expect.stringContaining('frame.bin')]);
  });

  test('the repaired picture and a recovered JPEG are saved', async () => {
    const page = await openPage('view');
    const png = sharp(await saved(page, 'Save repaired PNG'));
    expect(await shows(page, REPAIRED, { data: await png.ensureAlpha().raw().toBuffer() })).toBe(true);

    const jpeg = await png.jpeg().toBuffer();
    await choose(page, 'Open a file', fileOf('frame.bin', Buffer.concat([Buffer.alloc(24), jpeg])));
    expect((await saved(page, 'Save JPEG')).equals(jpeg)).toBe(true);
  });

  test('a pasted PNG of a bad frame is repaired, and a JPEG of it says what was lost', async () => {
    const { raw, picture } = await capture(FRAME);
    const bad = (await view(Buffer.from(raw).swap16(), { size: '160x120', format: 'RGB565' })).picture;
    const file = sharp(bad.data, { raw: { width: 160, height: 120, channels: 4 } });
    const page = await openPage('view');
    await page.evaluate(
      (bytes) => {
        const clipboardData = new DataTransfer();
        clipboardData.items.add(new File([Uint8Array.from(bytes)], 'image.png'));
        document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
      },
      [...(await file.png().toBuffer())],
    );
    await page.locator('.source header', { hasText: 'image.png' }).waitFor();
    expect(await textsOf(page, '.verdict .finding')).toEqual([expect.stringContaining('byte-order')]);
    expect(await shows(page, REPAIRED, picture)).toBe(true);

    await choose(page, 'Open a file', fileOf('photo.jpg', await file.jpeg().toBuffer()));
    expect(await textsOf(page, '.verdict .finding')).toEqual([expect.stringContaining('picture-inexact')]);
    expect(await textsOf(page, '.readings')).toEqual([]);
  });

  test('the range holds for every picture', async () => {
    const { raw } = await capture({ signal: '160x120:YUYV', format: 'YUYV' });
    const page = await openPage('view?range=full');
    await choose(page, 'Open a file', fileOf('frame.bin', raw));
    const { picture } = await view(raw, { guess: true, range: 'full' });
    for (const canvas of [AS_READ, '.by-hand canvas', '.guess canvas >> nth=0'])
      expect(await shows(page, canvas, picture)).toBe(true);
  });
});
