/** The page in Chromium, opened from a file. */
import type { Browser, Page } from 'playwright-core';
import { element } from '../base/errors.js';
import { pageAt, VIEWPORT, withChromium } from './chromium.js';
import type { Measurement } from './measurement.js';

const OPENINGS = 5;
const MOVES = 120;

const median = (values: readonly number[]): number =>
  element(
    values.toSorted((a, b) => a - b),
    values.length >> 1,
  );

interface Probed {
  /** For each picture of the output, the milliseconds from its cause to the end of the frame that showed it. */
  delays: number[];
}

/** Runs in the page. The cause of the first picture is the opening of the file, and of the others a pointer's move. */
function probe(): void {
  const delays: number[] = [];
  let cause = 0;
  Object.assign(window, { delays });
  addEventListener(
    'pointermove',
    () => {
      cause = performance.now();
    },
    true,
  );
  const { putImageData } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.putImageData = function (
    this: CanvasRenderingContext2D,
    ...args: unknown[]
  ) {
    Reflect.apply(putImageData, this, args);
    if (this.canvas.closest('.result'))
      requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - cause)));
  };
}

async function delaysOf(page: Page, count: number): Promise<number[]> {
  await page.waitForFunction((least) => (window as unknown as Probed).delays.length >= least, count, {
    polling: 50,
  });
  return page.evaluate(() => (window as unknown as Probed).delays);
}

async function open(browser: Browser): Promise<Page> {
  const page = await browser.newPage(VIEWPORT);
  await page.addInitScript(probe);
  await page.goto(pageAt('crop?sensor=ov2640&crop=1200x900+200+150&size=640x480'));
  return page;
}

/** Half the moves resize the crop, through the sensor's modes, and half of them move it. */
async function drag(page: Page): Promise<number[]> {
  let pictures = (await delaysOf(page, 1)).length;
  for (const grip of ['.handle [data-across=end][data-down=end]', '.handle']) {
    const { x = 0, y = 0, width = 0, height = 0 } = (await page.locator(grip).boundingBox()) ?? {};
    const way = grip === '.handle' ? 1 : -1;
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    for (let step = 1; step <= MOVES / 2; step++) {
      await page.mouse.move(x + width / 2 + 2 * way * step, y + height / 2 + 1.5 * way * step);
      await delaysOf(page, ++pictures);
    }
    await page.mouse.up();
  }
  return (await delaysOf(page, pictures)).slice(1);
}

export const measure = (): Promise<Measurement[]> =>
  withChromium(async (browser) => {
    const openings: number[] = [];
    while (openings.length < OPENINGS) {
      const page = await open(browser);
      openings.push(element(await delaysOf(page, 1), 0));
      await page.close();
    }
    const redraws = await drag(await open(browser));
    return [
      {
        name: 'Page: from opening to the first picture, median',
        value: median(openings),
        unit: 'ms',
        target: { atMost: 1000 },
      },
      {
        name: 'Page: redraw while a crop is dragged, ov2640 to 640x480, median',
        value: median(redraws),
        unit: 'ms',
        target: { atMost: 33 },
      },
    ];
  });
