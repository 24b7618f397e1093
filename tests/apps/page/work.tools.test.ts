import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lacksChromium, ROOT, scratchFolder } from '../../support/cli.js';
import {
  choose,
  field,
  fileOf,
  openPage,
  paste,
  press,
  saved,
  settled,
  textsOf,
} from '../../support/page.js';

const PROJECT = join(ROOT, 'examples/fsp-project');
const textOf = async (page) => {
  await settled(page);
  return page.locator('textarea').inputValue();
};
const filesOf = (page) => field(page, 'File').locator('option').allInnerTexts();

describe.skipIf(lacksChromium)("The user's work, in Chromium", () => {
  test.each(['check', 'view'])(
    'in #%s, text comes back after an example, a paste and a reload',
    async (view) => {
      const page = await openPage(view);
      await field(page, 'Example').selectOption('');
      await page.locator('textarea').fill('CAMCR = 0x10 // µ');
      await field(page, 'Example').selectOption('byte-order');
      expect(await textOf(page)).not.toContain('µ');
      await field(page, 'Example').selectOption('');
      expect(await textOf(page)).toBe('CAMCR = 0x10 // µ');

      await paste(page, 'body', 'a slip of the hand');
      expect(await textOf(page)).toBe('a slip of the hand');
      await page.locator('h1').click();
      await page.keyboard.press('Control+z');
      expect(await textOf(page)).toBe('CAMCR = 0x10 // µ');
      await press(page, 'Redo');
      expect(await textOf(page)).toBe('a slip of the hand');
      await press(page, 'Undo');
      await page.reload();
      expect(await textOf(page)).toBe('CAMCR = 0x10 // µ');
    },
  );

  test('the patch holds an applied fix and what was typed, and patch -p1 takes it in the project', async () => {
    const page = await openPage('check');
    await field(page, 'Read as').selectOption('RGBP');
    await choose(page, 'Open a folder', PROJECT);
    await press(page, 'Apply this fix');
    const fixed = await textOf(page);
    await field(page, 'File').selectOption('fsp-project/src/camera.h');
    const typed = `// Typed in the page.\n${await textOf(page)}`;
    await page.locator('textarea').fill(typed);

    const cwd = scratchFolder();
    cpSync(PROJECT, cwd, { recursive: true });
    expect(readFileSync(join(cwd, 'configuration.xml'), 'utf8')).not.toBe(fixed);
    execFileSync('patch', ['-p1'], { cwd, input: await saved(page, 'Save patch') });
    expect(
      ['configuration.xml', 'src/camera.h'].map((name) => readFileSync(join(cwd, name), 'utf8')),
    ).toEqual([fixed, typed]);
  });

  test('options outlast the first file, and one more file is added', async () => {
    const page = await openPage('check');
    await field(page, 'Chip').selectOption('ra8p1');
    await field(page, 'Defines').fill('WIDTH=320');
    await choose(page, 'Open files', join(PROJECT, 'configuration.xml'));
    await choose(
      page,
      'Open files',
      ['camera.c', 'camera.h'].map((name) => join(PROJECT, 'src', name)),
    );
    await expect.poll(() => filesOf(page)).toEqual(['configuration.xml', 'camera.c', 'camera.h']);
    expect([await field(page, 'Chip').inputValue(), await field(page, 'Defines').inputValue()]).toEqual([
      'ra8p1',
      'WIDTH=320',
    ]);
    await press(page, 'Remove');
    expect(await filesOf(page)).toHaveLength(2);
  });

  test("an empty or a binary file gets a message in the page's terms, and the editor stays alive", async () => {
    const page = await openPage('check');
    await choose(page, 'Open files', fileOf('dump.txt', ''));
    expect(await textsOf(page, '.refusal p')).toEqual([expect.stringMatching(/dump.txt is empty/)]);
    await choose(
      page,
      'Open files',
      fileOf(
        'frame.bin',
        new Uint8Array(999).map((_, at) => at + 1),
      ),
    );
    expect(await textsOf(page, '.refusal p')).toEqual([
      expect.stringMatching(/^frame.bin is not text(?!.*--).*“View a buffer”/),
    ]);
    await page.locator('textarea').pressSequentially('CAMCR = 0');
    expect([await textOf(page), await textsOf(page, '.refusal p')]).toEqual(['CAMCR = 0', []]);
    expect((await textsOf(page, '.verdict')).join()).not.toMatch(/--[a-z]/);
  });
});
