import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ceu, expectRefusal, ROOT, scratchFolder } from '../../support/cli.js';

test('ceu page writes the page that the build made, which is at most 3 MB', () => {
  const cwd = scratchFolder();
  const { status, stdout } = ceu(['page'], { cwd });
  expect([status, stdout]).toEqual([0, expect.stringContaining('ceu.html')]);
  const page = readFileSync(join(cwd, 'ceu.html'));
  expect(page.equals(readFileSync(join(ROOT, 'dist/ceu.html')))).toBe(true);
  expect(page.length).toBeLessThanOrEqual(3e6);
});

test('a folder that does not exist is refused', () =>
  expectRefusal(ceu(['page', '-o', 'nowhere/ceu.html'], { cwd: scratchFolder() }), /cannot write nowhere/));

test("the page's policy lets it compile WebAssembly, and run no script but its own", () =>
  expect(/script-src [^;]*/.exec(readFileSync(join(ROOT, 'dist/ceu.html'), 'utf8'))[0]).toMatch(
    /^script-src 'sha256-[^']+' 'wasm-unsafe-eval'$/,
  ));
