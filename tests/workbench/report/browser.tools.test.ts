import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { hex } from '../../../base/notation.js';
import { openBoard, savePng } from '../../../index.js';
import { ReportRecorder, writeReport } from '../../../node/report.js';
import { drawPicture } from '../../../pipeline/picture.js';
import { CHROMIUM, ceu, lacksChromium, scratchFolder } from '../../support/cli.js';

const [DESKTOP, PHONE] = [1280, 375];

const SIZE = { width: 80, height: 60 };
const EXPECTED = drawPicture(SIZE, (x, y) => [x, y, 100]);
const ACTUAL = drawPicture(SIZE, (x, y) => [x, y, x === 30 && y === 20 ? 160 : 100]);

describe.skipIf(lacksChromium)(
  `in Chromium${lacksChromium ? ` (skipped: there is no ${CHROMIUM})` : ''}`,
  () => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath: CHROMIUM });
    });
    afterAll(() => browser?.close());

    /** Whatever the test goes on to do, the page must fit, log nothing and ask for nothing. */
    async function open(path, width = DESKTOP) {
      const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
      const url = pathToFileURL(path).href;
      const complaints = [];
      page.on('console', (message) => complaints.push(message.text()));
      page.on('pageerror', (error) => complaints.push(error.message));
      page.on('request', (request) => {
        if (request.url() !== url && !request.url().startsWith('data:')) complaints.push(request.url());
      });
      onTestFinished(async () => {
        const state = await page.evaluate(() => ({
          width: document.documentElement.scrollWidth,
          brokenImages: [...document.images].filter((image) => image.naturalWidth === 0).length,
        }));
        await page.close();
        expect({ ...state, complaints }).toEqual({ width, brokenImages: 0, complaints: [] });
      });
      await page.goto(url);
      return page;
    }

    function reportOf(args, status, cwd = scratchFolder()) {
      expect(ceu([...args, '--report', 'out.html'], { cwd }).status).toBe(status);
      return join(cwd, 'out.html');
    }

    async function diffReport(actual, name = 'b.png') {
      const cwd = scratchFolder();
      await savePng(join(cwd, 'a.png'), EXPECTED);
      await savePng(join(cwd, name), actual);
      return reportOf(['diff', 'a.png', name], 1, cwd);
    }

    const texts = async (page, selector) =>
      (await page.locator(selector).allTextContents()).map((text) => text.replace(/\s+/g, ' ').trim());

    test.each([DESKTOP, PHONE])('a capture shows its whole way, %i pixels wide', async (width) => {
      const args = ['capture', '--crop', '800x600+400+150', '--size', '320x240', '--frames', '2'];
      const page = await open(reportOf(args, 0), width);
      expect(await texts(page, 'h3')).toEqual([
        'Scene',
        'Result',
        'Summary',
        'Stages',
        'Timeline',
        'Axes',
        'Negotiation',
        'Registers',
      ]);

      const scene = await page.locator('.canvas img').boundingBox();
      for (const [kind, expected] of [
        ['sensor', [0, 0, 1, 1]],
        ['window', [0.25, 0.125, 0.5, 0.5]],
        ['user', [0.25, 0.125, 0.5, 0.5]],
      ]) {
        const box = await page.locator(`.outline.${kind}`).boundingBox();
        const shares = [
          (box.x - scene.x) / scene.width,
          (box.y - scene.y) / scene.height,
          box.width / scene.width,
          box.height / scene.height,
        ];
        expect(shares).toEqual(expected.map((share) => expect.closeTo(share, 2)));
      }

      expect((await texts(page, '.negotiation li i')).join(' ')).toBe('1 2 3 4 5 6 1 2 3 4 5 6 7 8 9 10');
      expect(await texts(page, '[data-register=CFSZR] td:nth-child(3)')).toEqual(['320', '240']);
      expect(await texts(page, '.mark')).toEqual(['VD', 'CPE', 'VD', 'CPE']);

      await page.locator('.result button').click();
      await page.locator('dialog input').fill('2');
      await page.locator('dialog img').hover({ position: { x: 4 * 160 + 1, y: 4 * 120 + 1 } });
      expect(await page.locator('dialog output').textContent()).toMatch(/^pixel 160,120: RGB \d+ \d+ \d+$/);
    });

    test('a checked dump shows its fault beside the register, and the frame that it gives', async () => {
      const cwd = scratchFolder();
      const dump = {
        CAMCR: 0x10,
        CAPWR: 0x600100,
        CFSZR: 0x600080,
        CDWDR: 0x100,
        CDAYR: 0xc000000,
        CDOCR: 0x16,
      };
      writeFileSync(
        join(cwd, 'dump.txt'),
        Object.entries(dump)
          .map(([name, value]) => `${name} = ${hex(value)}\n`)
          .join(''),
      );
      const page = await open(
        reportOf(['check', 'dump.txt', '--signal', '128x96:UYVY', '--expect', 'UYVY'], 1, cwd),
      );
      expect(await texts(page, 'h3')).toEqual([
        'Scene',
        'Result',
        'Summary',
        'Stages',
        'Timeline',
        'Registers',
      ]);
      expect(await texts(page, '[data-register=CDOCR] .wrong th')).toEqual(['COBS']);
      expect(await texts(page, '[data-register=CDOCR] .fix')).toEqual(['Set CDOCR = 0x00000017.']);
    });

    test('a suite opens on its failure, with the difference above the capture that made it', async () => {
      const cwd = scratchFolder();
      await savePng(join(cwd, 'golden.png'), EXPECTED);
      const scenarios = [
        { name: 'sound', signal: '80x60:YUYV', expect: { events: ['CPE'] } },
        { name: 'changed', signal: '80x60:YUYV', expect: { golden: 'golden.png' } },
      ];
      writeFileSync(join(cwd, 'suite.yaml'), JSON.stringify({ version: 1, scenarios }));
      const page = await open(reportOf(['test', 'suite.yaml'], 1, cwd));
      expect(await texts(page, 'h2')).toEqual(['changed', 'sound']);
      expect((await texts(page, '.entry[open] h3')).slice(0, 2)).toEqual(['Difference', 'Scene']);
      await expect.poll(() => page.locator('.place').first().textContent()).toMatch(/^pixel \d+,\d+$/);
    });

    test('a spoilt frame is the first thing said, and is marked on the timeline', async () => {
      const page = await open(
        reportOf(['capture', '--signal', '64x48:YUYV', '--frames', '2', '--fault', 'break-off,line=9'], 1),
      );
      expect(await page.locator('.body > :first-child').textContent()).toContain('VBP spoilt 1 of 2 frames');
      expect(await texts(page, '.mark.bad')).toEqual(['VBP']);
      expect(await page.locator('.bar.bad').textContent()).toContain('lost: short frame');
    });

    test.each([DESKTOP, PHONE])(
      'a difference has a slider and a pixel zoom, %i pixels wide',
      async (width) => {
        const page = await open(await diffReport(ACTUAL), width);
        await expect
          .poll(() => texts(page, '.inspect output'))
          .toEqual(['RGB 30 20 100', 'RGB 30 20 160', 'Δ 0 0 60', 'pixel 30,20']);
        const centres = await page.$$eval('.trio canvas', (canvases) =>
          canvases.map((canvas) => [
            ...canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data,
          ]),
        );
        expect(centres.slice(0, 2)).toEqual([
          [30, 20, 100, 255],
          [30, 20, 160, 255],
        ]);
        expect(centres[2][0]).toBe(255);

        await page.locator('.inspect').press('ArrowRight');
        expect(await texts(page, '.inspect output')).toEqual([
          'RGB 31 20 100',
          'RGB 31 20 100',
          'Δ 0 0 0',
          'pixel 31,20',
        ]);
        const probe = page.locator('.probe img').first();
        const box = await probe.boundingBox();
        await probe.hover({ position: { x: (box.width * 10.5) / 80, y: (box.height * 50.5) / 60 } });
        expect(await page.locator('.place').textContent()).toBe('pixel 10,50');

        const shown = async (split) => {
          await page.locator('.split').fill(split);
          return page
            .locator('.wipe img + img')
            .evaluate((image) => `${image.alt} ${getComputedStyle(image).clipPath}`);
        };
        expect([await shown('25'), await shown('100')]).toEqual([
          'Expected inset(0px 75% 0px 0px)',
          'Expected inset(0px 0% 0px 0px)',
        ]);
      },
    );

    test('pictures of different sizes are shown side by side, and a file name stays text', async () => {
      const name = `<b id="x">it's &amp; ünï.png`;
      const page = await open(
        await diffReport(
          drawPicture({ width: 40, height: 30 }, () => [0, 0, 0]),
          name,
        ),
        PHONE,
      );
      expect(await page.title()).toBe(`ceu diff: a.png against ${name}`);
      expect(await page.locator('.mismatch header p').textContent()).toContain(`${name} is 40x30`);
      expect([await page.locator('.mismatch img').count(), await page.locator('#x').count()]).toEqual([2, 0]);
    });

    test.each([DESKTOP, PHONE])(
      'in a list, findings stand by their register and all text stays text, %i pixels wide',
      async (width) => {
        const text = `</script></title><img id="x" src="x.png">"'&lt;${'long'.repeat(40)}`;
        const board = await openBoard({ signal: '64x48:YUYV' });
        const recorder = new ReportRecorder();
        recorder.watch(board);
        board.write('CAPWR', 0x00300040);
        board.close();
        const finding = {
          rule: 'a-rule',
          severity: 'error',
          register: 'CAPWR',
          message: text,
          fix: { CAPWR: '0x00300080' },
          line: 3,
          count: 1,
          echoes: [{ message: text }],
        };
        const path = join(scratchFolder(), 'out.html');
        await writeReport(path, text, [
          {
            title: 'folded',
            passed: true,
            comparison: {
              expected: EXPECTED,
              actual: ACTUAL,
              tolerance: { maxError: 60 },
              names: [text, text],
            },
          },
          {
            title: text,
            passed: false,
            problems: [text],
            facts: [['label', text]],
            findings: [finding],
            recorder,
          },
        ]);

        const page = await open(path, width);
        expect([await page.title(), await texts(page, 'h2'), await page.locator('#x').count()]).toEqual([
          text,
          [text, 'folded'],
          0,
        ]);
        expect(await page.locator('[data-register=CAPWR] .finding').textContent()).toContain(text);
        expect(await texts(page, '[data-register=CAPWR] .wrong td:nth-child(3)')).toEqual(['64 → 128']);

        expect(await page.locator('.comparison').isVisible()).toBe(false);
        await page.locator('summary', { hasText: 'folded' }).click();
        await expect.poll(() => page.locator('.place').textContent()).toBe('pixel 30,20');
      },
    );
  },
);
