import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../../node/check.js';
import { ceu, ROOT, scratchFolder } from '../../support/cli.js';
import { faultsOf } from '../../support/set-ups.js';

const OPTIONS = { chip: 'ra8p1', signal: '320x240:YUYV', expect: 'YUYV', workers: 0 };
const fixture = (name) => join(ROOT, 'tests/fixtures/hardware', name);

test('a second endpoint raises no alarm', async () => {
  expect(faultsOf(await check(fixture('two-endpoints.overlay'), OPTIONS))).toEqual([]);
});

test('one deleted swap earns one edit', async () => {
  expect(faultsOf(await check(fixture('delete-swap.overlay'), OPTIONS))).toMatchObject([
    { rule: 'byte-order', edits: [{ line: 1, how: 'remove "/delete-property/ swap-8bits;"' }] },
  ]);
});

test.each([
  [readFileSync(fixture('delete-swap.overlay'), 'utf8'), 'YUYV'],
  ['&ceu {\n  /delete-property/ swap-16bits;\n};\n', 'UYVY'],
  ['&ceu {\n  swap-16bits;\n  /delete-property/ swap-8bits;\n};\n', 'YUYV'],
])('the patch of %j for %s leaves nothing to find', async (text, format) => {
  const folder = scratchFolder();
  const file = join(folder, 'app.overlay');
  writeFileSync(file, text);
  const flags = ['--chip', 'ra8p1', '--signal', OPTIONS.signal, '--expect', format, '--patch'];
  execFileSync('patch', ['-p1'], {
    cwd: folder,
    input: ceu(['check', 'app.overlay', ...flags], { cwd: folder }).stdout,
  });
  expect(readFileSync(file, 'utf8')).not.toBe(text);
  expect(faultsOf(await check(file, { ...OPTIONS, expect: format }))).toEqual([]);
});
