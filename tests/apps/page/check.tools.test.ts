import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check } from '../../../node/check.js';
import { ceu, lacksChromium, ROOT } from '../../support/cli.js';
import {
  choose,
  copied,
  expectUsable,
  field,
  openPage,
  paste,
  pixelsOf,
  press,
  saved,
  shows,
  textsOf,
} from '../../support/page.js';

const PROJECT = join(ROOT, 'examples/fsp-project');
const [GOT, FIXED] = [1, 2].map((nth) => `.pair figure:nth-child(${nth}) canvas`);
const rulesShown = async (page) => (await textsOf(page, '.verdict .finding')).join('\n');

describe.skipIf(lacksChromium)('Check, in Chromium', () => {
  test("a project gives the command's picture, findings and patch, and a click fixes it", async () => {
    const page = await openPage('check');
    await expectUsable(page);
    await choose(page, 'Open a folder', PROJECT);
    await page.getByLabel('Read as').selectOption('RGBP');
    const { picture, findings } = await check(PROJECT, { expect: 'RGB565' });
    expect(await shows(page, GOT, picture)).toBe(true);
    expect(await textsOf(page, '.verdict .finding')).toEqual(
      findings.map(({ severity, message, rule }) =>
        expect.stringMatching(`^${severity} .*${message.slice(-40)} ${rule}`),
      ),
    );
    expect(await textsOf(page, '.lines .error')).toEqual(['17']);
    expect(`${await saved(page, 'Save patch')}`).toBe(
      ceu(['check', '.', '--expect', 'RGB565', '--patch'], { cwd: PROJECT }).stdout,
    );

    const promised = await pixelsOf(page, FIXED);
    await press(page, 'Apply this fix');
    expect(await rulesShown(page)).not.toContain('byte-order');
    expect((await pixelsOf(page, GOT)).equals(promised)).toBe(true);
    await press(page, 'Undo');
    expect(await rulesShown(page)).toContain('byte-order');
  });

  test('findings follow the keys, a field changes the picture, and the text stays out of the address', async () => {
    const page = await openPage('check');
    const text = `// <img src=x>\n${readFileSync(join(ROOT, 'examples/green-frame.txt'), 'utf8').replace(/^#.*\n/gm, '')}`;
    await paste(page, 'textarea', text);
    expect(await rulesShown(page)).toContain('byte-order');
    const whole = `${text}CFSZR = 0x00f00140\nCDOCR = 0x17\n`;
    await page.locator('textarea').fill(whole);
    expect(await rulesShown(page)).not.toContain('byte-order');
    expect([page.url(), await copied(page, 'Copy link')].join()).not.toMatch(/CDOCR/);

    await page.getByLabel('COBS', { exact: true }).fill('0');
    expect(
      await shows(page, '.trial canvas', (await check({ text: `${whole}CDOCR = 0x16\n` })).picture),
    ).toBe(true);
    expect(await page.locator('textarea').inputValue()).toBe(whole);
  });

  test("a trial of a field keeps the sensor's faults, reads hex, and ends with its input", async () => {
    const page = await openPage('check');
    await press(page, 'Apply this fix');
    await field(page, 'File').selectOption('fsp-project/src/camera.c');
    const source = await page.locator('textarea').inputValue();
    // The table's last row makes the sensor send each byte's bits in reverse order.
    await page.locator('textarea').fill(source.replace(/\{\s*0x4300,[^}]*\},/, '$& {0x4745, 0x01},'));
    const [fault] = await textsOf(page, '.verdict .finding .message');
    const spoilt = await pixelsOf(page, GOT);

    await field(page, 'HFCLP').selectText();
    await field(page, 'HFCLP').pressSequentially('0x140');
    expect(await textsOf(page, '.trial .actions code')).toEqual([
      expect.stringMatching(/CFSZR = 0x....0140/),
    ]);
    expect((await pixelsOf(page, '.trial canvas')).equals(spoilt)).toBe(true);
    expect(await textsOf(page, '.trial .finding .message')).toEqual([fault]);

    await page.locator('textarea').fill(source);
    expect(await textsOf(page, '.trial figcaption b')).toEqual(['As they are']);
  });

  test("a sensor's writes are taken from an analyser, a log, Verilog and mixed encodings", async () => {
    const page = await openPage('check');
    for (const [name, sensor] of [
      ['analyser.csv', 'ov7670'],
      ['driver-log.txt', 'ov2640'],
      ['rom.v', 'ov7670'],
      ['half-utf16.txt', 'ov5640'],
    ]) {
      const path = join(ROOT, 'tests/fixtures/faults/tables', name);
      await field(page, 'Sensor').selectOption(sensor);
      await choose(page, 'Open files', path);
      await page.getByLabel(`The text of ${name}`).waitFor();
      const { signal } = await check(path, { sensor });
      expect(await textsOf(page, '.facts')).toEqual([expect.stringContaining(signal)]);
      await press(page, 'Remove');
    }
  });

  test('without a header the sensor is said to be unchecked, until the header is opened', async () => {
    const page = await openPage('check');
    await choose(
      page,
      'Open files',
      ['configuration.xml', 'src/camera.c', 'src/hal_entry.c'].map((name) => join(PROJECT, name)),
    );
    await page.locator('.unchecked li', { hasText: 'The sensor was not checked' }).waitFor();
    expect(await textsOf(page, '.verdict header p')).toEqual([
      expect.stringMatching(/not checked: .*sensor/),
    ]);
    await choose(page, 'Open files', join(PROJECT, 'src/camera.h'));
    await expect
      .poll(() => textsOf(page, '.verdict header p'), { timeout: 20_000 })
      .toEqual([expect.not.stringContaining('sensor')]);
  });

  test("an example that has been edited still gives way, with its settings, to the user's own", async () => {
    const page = await openPage('check');
    await page.locator('textarea').fill('');
    await paste(page, 'textarea', readFileSync(join(ROOT, 'examples/slips/right.txt'), 'utf8'));
    expect([await textsOf(page, '.refusal p'), await textsOf(page, '.verdict .error')]).toEqual([[], []]);
    expect(await page.getByLabel('Read as').inputValue()).toBe('');
  });

  test("a wrong file gets the command's message, and the page goes on", async () => {
    const page = await openPage('check');
    await paste(page, 'textarea', 'Dear all,');
    const [refusal] = await textsOf(page, '.refusal p');
    expect(refusal.replace(/ in [^;]+;/, '')).toBe(
      ceu(['check'], { input: 'Dear all,' }).stderr.replace(/^ceu: | in standard input;|\n$/g, ''),
    );
    expect(await page.locator('textarea').inputValue()).toBe('Dear all,');
    await page.getByLabel('Example').selectOption('byte-order');
    expect([await textsOf(page, '.refusal p'), await rulesShown(page)]).toEqual([
      [],
      expect.stringContaining('byte-order'),
    ]);
  });
});
