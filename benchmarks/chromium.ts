import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { CeuError } from '../base/errors.js';

const CHROMIUM = process.env.CHROMIUM ?? '/usr/bin/chromium';

export const VIEWPORT = { viewport: { width: 1440, height: 900 } };

/** The page as a file, at one of its views. */
export const pageAt = (view: string): string =>
  `${pathToFileURL(createRequire(import.meta.url).resolve('#page')).href}#${view}`;

export async function withChromium<Result>(use: (browser: Browser) => Promise<Result>): Promise<Result> {
  if (!existsSync(CHROMIUM))
    throw new CeuError(`there is no ${CHROMIUM}; set CHROMIUM to the browser's path`);
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  try {
    return await use(browser);
  } finally {
    await browser.close();
  }
}
