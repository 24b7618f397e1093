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

  test('Tab reaches every control of every view, and Enter goes from one view to the next', async () => {
    const page = await openPage('');
    for (const title of ['Crop and scale', 'Run', 'Check', 'View a buffer']) {
      await page.getByRole('link', { name: title, exact: true }).press('Enter');
      expect(await textsOf(page, '[aria-current]')).toEqual([title]);
      const count = await page.evaluate(() => {
        const controls = document.querySelectorAll(
          'main :is(button, input, select, textarea, summary, [tabindex])',
        );
        window.unreached = new Set([...controls].filter((one) => one.checkVisibility() && !one.disabled));
        document.body.addEventListener('focusin', ({ target }) => unreached.delete(target));
        return unreached.size;
      });
      expect(count).toBeGreaterThan(5);
      // The other tabs and the theme's button come first.
      for (let presses = 0; presses < count + 5; presses++) await page.keyboard.press('Tab');
      expect(await page.evaluate(() => [...unreached].map((one) => one.outerHTML))).toEqual([]);
    }
  });
});
