/** The built page in Chromium, opened from its file. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { CHROMIUM, ROOT } from './cli.js';

export const [DESKTOP, PHONE] = [1280, 375];
const PAGE = pathToFileURL(join(ROOT, 'dist/ceu.html')).href;

let launched: ReturnType<typeof chromium.launch> | undefined;
afterAll(async () => (await launched)?.close());

/** Waits until no job has been under way for a few frames. */
export const settled = (page) =>
  page.evaluate(async () => {
    for (let quiet = 0; quiet < 4; ) {
      await new Promise(requestAnimationFrame);
      quiet = document.querySelector('[aria-busy=true]') ? 0 : quiet + 1;
    }
  });

/** Whatever the test goes on to do, the page must log nothing and ask for nothing. */
export async function openPage(hash) {
  launched ??= chromium.launch({ executablePath: CHROMIUM });
  const page = await (await launched).newPage({ viewport: { width: DESKTOP, height: 900 }, offline: true });
  const complaints = [];
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on(
    'request',
    (request) =>
      /^(blob|data):/.test(request.url()) || request.url().startsWith(PAGE) || complaints.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(`${PAGE}#${hash}`);
  await settled(page);
  return page;
}

export async function textsOf(page, selector) {
  await settled(page);
  return (await page.locator(`${selector}:visible`).allInnerTexts()).map((text) =>
    text.replace(/\s+/g, ' ').trim(),
  );
}

/** RGBA. It is read from a copy, since a canvas that is read often earns a warning. */
export async function pixelsOf(page, selector) {
  await settled(page);
  const codes = await page.locator(selector).evaluate((canvas) => {
    const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    context.drawImage(canvas, 0, 0);
    return context.getImageData(0, 0, canvas.width, canvas.height).data.join();
  });
  return Buffer.from(codes.split(',').map(Number));
}

export const shows = async (page, selector, { data }) =>
  (await pixelsOf(page, selector)).equals(Buffer.from(data));

export const fileOf = (name, content) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(content),
});

export const field = (page, label) => page.getByLabel(label, { exact: true }).locator('visible=true');

export const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click();

export async function choose(page, button, files) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, button)]);
  await chooser.setFiles(files);
  await settled(page);
}

export async function saved(page, button) {
  await settled(page);
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
  return readFileSync(await download.path());
}

export async function copied(page, button) {
  await settled(page);
  await page.evaluate(() =>
    addEventListener('copy', ({ clipboardData }) =>
      Object.assign(window, { copied: clipboardData.getData('text/plain') }),
    ),
  );
  await press(page, button);
  return page.evaluate(() => window.copied);
}

export const paste = (page, selector, text) =>
  page.locator(selector).evaluate((target, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', text);
    target.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  }, text);

/** On a desktop in the light theme and on a phone in the dark one, it fits and axe finds nothing serious. */
export async function expectUsable(page) {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  for (const [width, colorScheme] of [
    [PHONE, 'dark'],
    [DESKTOP, 'light'],
  ]) {
    await page.setViewportSize({ width, height: 900 });
    await page.emulateMedia({ colorScheme });
    const found = await page.evaluate(async () => ({
      width: document.documentElement.scrollWidth,
      faults: (await axe.run({ preload: false, resultTypes: ['violations'] })).violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    }));
    expect(found).toEqual({ width, faults: [] });
  }
}
