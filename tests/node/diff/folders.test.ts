import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { savePng } from '../../../index.js';
import { drawPicture } from '../../../pipeline/picture.js';
import { ceu, expectRefusal, isWindows, scratchFolder } from '../../support/cli.js';

const grey = (level, width = 8) => drawPicture({ width, height: 4 }, () => [level, level, level]);

async function folders(files) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    if (typeof content === 'string') writeFileSync(join(cwd, name), content);
    else await savePng(join(cwd, name), content);
  }
  return { cwd, diff: (...args) => ceu(['diff', ...args], { cwd }) };
}

const MIXED = {
  'a/same.png': grey(9),
  'b/same.png': grey(9),
  'a/deep/near.PNG': grey(9),
  'b/deep/near.PNG': grey(11),
  'a/broken.png': grey(9),
  'b/broken.png': 'not a picture',
  'a/wider.png': grey(9),
  'b/wider.png': grey(9, 10),
  'a/old.png': grey(9),
  'b/new & <odd>.png': grey(9),
  'a/notes.txt': 'no picture by its name',
  'b/._same.png': 'left by macOS',
};

test.each(['0', '2'])(
  'with %s workers every pair is judged, whatever is wrong with the others',
  async (workers) => {
    const { status, stdout, stderr } = (await folders(MIXED)).diff('a', 'b', '--json', '--workers', workers);
    const { pictures, ...totals } = JSON.parse(stdout);
    expect(pictures).toMatchObject([
      { name: 'broken.png', status: 'error', problem: expect.stringContaining('as a picture') },
      { name: 'deep/near.PNG', status: 'failed', difference: { maxError: 2, differingPixels: 32 } },
      { name: 'new & <odd>.png', status: 'missing', problem: 'missing from a' },
      { name: 'old.png', status: 'missing', problem: 'missing from b' },
      { name: 'same.png', status: 'passed', problem: null },
      { name: 'wider.png', status: 'failed', problem: expect.stringContaining('2 px wider') },
    ]);
    expect(totals).toMatchObject({ passed: false, counts: { passed: 1, failed: 2, missing: 2, error: 1 } });
    expect([status, stderr]).toEqual([1, expect.stringContaining('compared 1 of 6')]);
  },
);

test('the text, JUnit and the report name what did not pass, within a tolerance', async () => {
  const { cwd, diff } = await folders(MIXED);
  const { stdout } = diff('a', 'b', '--max-error', '2', '--junit', 'r.xml', '--report', 'r.html');
  expect(stdout).toMatch(/^missing +old.png: missing from b$/m);
  expect(stdout).toMatch(/^6 pictures in .*: 2 passed, 1 different, 2 missing, 1 unreadable$/m);
  expect(stdout).not.toContain('near');
  expect(readFileSync(join(cwd, 'r.xml'), 'utf8')).toContain('tests="6" failures="3" errors="1"');
  expect(readFileSync(join(cwd, 'r.html'), 'utf8')).toMatch(
    /new (&amp;|&#38;) (&lt;|&#60;)odd.*data:image\/png/s,
  );
});

test.skipIf(isWindows)(
  'POSIX only: equal folders are exit 0, even with a link that goes round in a circle',
  async () => {
    const { cwd, diff } = await folders({ 'a/x.png': grey(1), 'b/x.png': grey(1) });
    symlinkSync('.', join(cwd, 'a/again'));
    expect(diff('a', 'b')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^1 picture in .*: 1 passed\n$/),
    });
  },
);

test('what was not compared is named: other files, and the low bits of deep samples', async () => {
  const { diff } = await folders({
    'a/deep.pgm': 'P2 1 1 65535 528',
    'b/deep.pgm': 'P2 1 1 65535 529',
    'a/plain.pgm': 'P2 1 1 255 2',
    'b/plain.pgm': 'P2 1 1 255 2',
    'a/frame.raw': 'one',
    'b/frame.raw': 'other',
  });
  expect(diff('a', 'b').stdout).toMatch(
    /^skipped +frame\.raw: .*\nnote +deep\.pgm: only the top 8 bits.*\n2 pictures/,
  );
  expect(diff('a/deep.pgm', 'b/deep.pgm').stderr).toMatch(/only the top 8 bits/);
  expect(diff('a/plain.pgm', 'b/plain.pgm').stderr).toBe('');
});

test.each([
  [['a', 'nowhere'], /there is no folder nowhere/],
  [['a', 'b/x.png'], /a is a folder, but b.x.png is not/],
  [['none', 'none'], /neither none nor none holds a picture/],
  [['a', 'b', '-o', 'heat.png'], /for folders, use --report/],
  [['a', 'b', '--report', 'b/x.png'], /it is also an input/],
])('%j is refused', async (args, message) => {
  const { diff } = await folders({ 'a/x.png': grey(1), 'b/x.png': grey(1), 'none/a.txt': '' });
  expectRefusal(diff(...args), message);
});
