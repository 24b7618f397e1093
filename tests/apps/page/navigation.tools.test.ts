import { describe, expect, test } from 'vitest';
import { lacksChromium } from '../../support/cli.js';
import { field, openPage, press, settled, textsOf } from '../../support/page.js';

const tab = (page, name) => page.getByRole('link', { name, exact: true }).click();
const hashOf = (page) => page.evaluate(() => location.hash);

describe.skipIf(lacksChromium)('The address, in Chromium', () => {
  test('the open tab changes nothing, and a change just before leaving a view is in its history entry', async () => {
    const page = await openPage('crop?size=64x48');
    await tab(page, 'Crop and scale');
    expect(await hashOf(page)).toBe('#crop?size=64x48');
    await field(page, 'Size').fill('80x60');
    await field(page, 'Size').fill('96x72');
    await tab(page, 'Check');
    await page.goBack();
    expect([await hashOf(page), await field(page, 'Size').inputValue()]).toEqual([
      '#crop?size=96x72',
      '96x72',
    ]);
  });

  test('going back and forward quickly leaves every entry as it was', async () => {
    const page = await openPage('crop?size=64x48');
    await tab(page, 'Check');
    await tab(page, 'View a buffer');
    await page.evaluate(async () => {
      for (const step of [-1, -1, 1, 1, -1, -1, 1, 1]) {
        history.go(step);
        await new Promise((resolve) => addEventListener('popstate', resolve, { once: true }));
      }
    });
    for (const [title, hash] of [
      ['View a buffer', '#view?example=bus-reversed'],
      ['Check', '#check?example=fsp-project'],
      ['Crop and scale', '#crop?size=64x48'],
    ]) {
      expect([await textsOf(page, '[aria-current]'), await hashOf(page)]).toEqual([[title], hash]);
      await page.goBack();
    }
  });

  test('a zoomed picture closes with its view, and a reload keeps the theme and the lack of settings', async () => {
    const page = await openPage('crop?size=64x48');
    await tab(page, 'View a buffer');
    await page.locator('.buffer .enlarge').first().click();
    await page.goBack();
    await expect.poll(() => page.locator('dialog').count()).toBe(0);

    await press(page, 'Switch to the dark theme');
    await field(page, 'Size').fill('');
    await settled(page);
    await page.reload();
    expect(await page.evaluate(() => getComputedStyle(document.body).colorScheme)).toBe('dark');
    expect([await hashOf(page), await field(page, 'Size').inputValue()]).toEqual(['#crop', '']);
  });
});
