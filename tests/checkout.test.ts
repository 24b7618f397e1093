/** The project on other people's machines. */
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lacksProgram, ROOT, scratchFolder } from './support/cli.js';

test.skipIf(lacksProgram('git'))('a checkout has LF line ends, even where git is set to make CRLF', () => {
  const cwd = scratchFolder();
  const git = (...args) =>
    expect(spawnSync('git', ['-c', 'core.autocrlf=true', ...args], { cwd }).status).toBe(0);
  cpSync(join(ROOT, '.gitattributes'), join(cwd, '.gitattributes'));
  writeFileSync(join(cwd, 'a.md'), 'one\ntwo\n');
  git('init');
  git('add', '.');
  rmSync(join(cwd, 'a.md'));
  git('checkout', '--', 'a.md');
  expect(readFileSync(join(cwd, 'a.md'), 'utf8')).toBe('one\ntwo\n');
});

test("no test goes by the variable CI, which is set on machines that lack this project's tools", () => {
  const sources = readdirSync(join(ROOT, 'tests'), { recursive: true }).filter((name) =>
    name.endsWith('.ts'),
  );
  expect(sources.filter((name) => /env\.CI\b/.test(readFileSync(join(ROOT, 'tests', name), 'utf8')))).toEqual(
    [],
  );
});
