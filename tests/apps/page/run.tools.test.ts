import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { ceu, lacksChromium, ROOT, scratchFolder } from '../../support/cli.js';
import {
  choose,
  expectUsable,
  field,
  fileOf,
  openPage,
  pixelsOf,
  press,
  saved,
  textsOf,
} from '../../support/page.js';

const EXAMPLE = join(ROOT, 'examples/ra8-camera');
const IMAGE = join(EXAMPLE, 'camera.elf');
const [SCENE, FRAME, LCD] = [1, 2, 3].map((nth) => `.screens figure:nth-child(${nth}) canvas`);
const PATIENCE = { timeout: 60_000 };

const until = (page, selector, text) =>
  page.locator(selector).filter({ hasText: text }).first().waitFor(PATIENCE);
const framesOf = async (page) => Number(/(\d+) frame/.exec(await page.locator('.clock').innerText())[1]);
async function afterFrames(page, count) {
  await until(page, '.clock', 'frame');
  const least = (await framesOf(page)) + count;
  await expect.poll(() => framesOf(page), PATIENCE).toBeGreaterThanOrEqual(least);
}

/** The example, with one run of bytes in place of another. */
function patched(from, to) {
  const bytes = readFileSync(IMAGE);
  const at = bytes.indexOf(from, 0, 'hex');
  expect([at >= 0, bytes.lastIndexOf(from, undefined, 'hex')]).toEqual([true, at]);
  bytes.write(to, at, 'hex');
  return fileOf('camera.elf', bytes);
}

describe.skipIf(lacksChromium)('Run, in Chromium', () => {
  test("the example gives the command's frame, LCD, console and time", async () => {
    const cwd = scratchFolder();
    const flags = [
      '--frames',
      '3',
      '--image',
      'pattern:moving',
      '--raw',
      'frame.bin',
      '--display',
      'lcd.png',
    ];
    const expected = JSON.parse(ceu(['run', IMAGE, ...flags, '--json'], { cwd }).stdout);
    const page = await openPage('run?frames=3&image=pattern:moving');
    await press(page, 'Run the example');
    await until(page, '.transport', 'Ended');
    expect((await saved(page, 'Save bytes')).equals(readFileSync(join(cwd, 'frame.bin')))).toBe(true);
    const lcd = await sharp(join(cwd, 'lcd.png')).ensureAlpha().raw().toBuffer();
    expect((await pixelsOf(page, LCD)).equals(lcd)).toBe(true);
    expect(await page.getByRole('log').textContent()).toBe(expected.console.replaceAll('\r', ''));
    expect(await textsOf(page, '.clock')).toEqual([
      `${(expected.time / 1e9).toFixed(3)} s of virtual time, 3 frames`,
    ]);
    expect(await page.locator(SCENE).count()).toBe(1);
    await expectUsable(page);
  });

  test('it takes keys and pins, pauses and resets, all by keyboard', async () => {
    const page = await openPage('run?example=ra8-camera&pin=P008=1');
    const activate = (name) => page.getByRole('button', { name, exact: true }).press('Enter');
    await afterFrames(page, 1);
    const card = await pixelsOf(page, FRAME);
    await field(page, 'Console input').fill('b');
    await field(page, 'Console input').press('Enter');
    await afterFrames(page, 4);
    const bars = await pixelsOf(page, FRAME);
    expect(bars.equals(card)).toBe(false);

    await activate('Pause');
    await page.waitForTimeout(500);
    const clock = await textsOf(page, '.clock');
    await activate('P008 is high');
    await page.waitForTimeout(300);
    expect(await textsOf(page, '.clock')).toEqual(clock);

    // The example looks at its button as it starts.
    await activate('Reset');
    await afterFrames(page, 1);
    expect((await pixelsOf(page, FRAME)).equals(bars)).toBe(true);
    expect((await page.getByRole('log').textContent()).match(/RA8D1 camera/g)).toHaveLength(1);
  });

  test('a slip is shown with its line', async () => {
    const page = await openPage('run?frames=2');
    // movs r2, #0x17 is the value for CDOCR. Without its low bits there are no swaps.
    const source = readFileSync(join(EXAMPLE, 'camera.c'));
    await choose(page, 'Open an image', [patched('1722', '1022'), fileOf('camera.c', source)]);
    await until(page, '.transport', 'Ended');
    const line = `${source}`.split('\n').findIndex((text) => text.includes('CDOCR = ')) + 1;
    expect((await textsOf(page, '.finding'))[0]).toMatch(
      new RegExp(`byte-order.*camera.c:${line}|camera.c:${line}.*byte-order`),
    );
    await until(page, '.source-line', `${line} CDOCR = `);
  });

  test('a firmware that spins leaves the page alive, and a wrong file gets a message', async () => {
    const page = await openPage('run');
    // A vector table, and then: adds r0, #1; b .-2
    const spinning = ':020000040200F8\n:0C00000000100022090000020130FDE7A2\n:00000001FF\n';
    await choose(page, 'Open an image', fileOf('spin.hex', spinning));
    await until(page, '.clock', /^(?!0\.000)/);
    await press(page, 'Pause');
    await until(page, '.transport', 'Paused');

    await choose(page, 'Open an image', fileOf('notes.txt', 'Dear all,'));
    await until(page, '.refusal p', 'notes.txt');
    await press(page, 'Run the example');
    await afterFrames(page, 1);
  });
});
