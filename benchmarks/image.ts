/**
 * A firmware image under `ceu run` with nothing told, from the start of the command to its exit, and in the page. It is the
 * example unless IMAGE names another. The example works on each frame before it asks for another, and so takes 15 of its
 * sensor's 30 a second.
 */
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import { run } from '../index.js';
import { race } from '../node/bench/timing.js';
import { pageAt, VIEWPORT, withChromium } from './chromium.js';
import { type Measurement, runCeu } from './measurement.js';

const IMAGE =
  process.env.IMAGE ?? fileURLToPath(new URL('../../examples/ra8-camera/camera.elf', import.meta.url));
const ROUNDS = 4;
const RUNS = [
  { frames: 1, what: 'to the first frame', atLeast: 0.5 },
  { frames: 100, what: '100 frames', atLeast: 2 },
];

const named = (what: string): string => `${basename(IMAGE)}, ${what}`;
const runFor = (frames: number): ReturnType<typeof runCeu> =>
  runCeu('run', IMAGE, '--frames', String(frames), '--timeout', '600s');

/** From choosing the file to the end of the run. */
async function timeInPage(browser: Browser, frames: number): Promise<number> {
  const page = await browser.newPage(VIEWPORT);
  await page.goto(pageAt(`run?frames=${frames}`));
  const input = await page.locator('input[type=file]').first().elementHandle();
  const start = performance.now();
  await input?.setInputFiles(IMAGE);
  await page.waitForFunction(
    () => document.querySelector('.transport')?.textContent?.includes('Ended'),
    undefined,
    { polling: 10 },
  );
  const ms = performance.now() - start;
  await page.close();
  return ms;
}

async function speeds(browser: Browser): Promise<Measurement[]> {
  const rows: Measurement[] = [];
  for (const { frames, what, atLeast } of RUNS) {
    const { time } = await run({ command: [IMAGE], frames, timeout: '600s', stdout: 'ignore' });
    const { best } = await race(
      { node: () => runFor(frames).ms, page: () => timeInPage(browser, frames) },
      ROUNDS,
      800,
    );
    rows.push(
      {
        name: named(`${what}: speed against real time`),
        value: time / 1e6 / best.node,
        unit: 'x',
        target: { atLeast },
      },
      {
        name: named(`${what}: time in the page against Node`),
        value: best.page / best.node,
        unit: 'x',
        target: { atMost: 2 },
      },
    );
  }
  return rows;
}

export async function measure(): Promise<Measurement[]> {
  const [short, long] = [runFor(100).peakMib, runFor(1000).peakMib];
  return [
    ...(await withChromium(speeds)),
    {
      name: named('peak memory of 1,000 frames against 100'),
      value: long / short,
      unit: 'x',
      target: { atMost: 1.1 },
    },
    {
      name: named('peak memory of 1,000 frames'),
      value: long,
      unit: 'MiB',
      target: { atMost: 400e6 / 2 ** 20 },
    },
  ];
}
