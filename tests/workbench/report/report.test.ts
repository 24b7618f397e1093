import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { capture } from '../../../index.js';
import { renderSection, writeReport } from '../../../node/report.js';
import { CEU, scratchFolder } from '../../support/cli.js';

test('failures come first, and a section can be rendered elsewhere and sent', async () => {
  const path = join(scratchFolder(), 'out.html');
  const sent = structuredClone(
    await renderSection({ title: 'second', passed: false, problems: ['no golden'] }),
  );
  await writeReport(path, 'a suite', [
    { title: 'first', passed: true },
    sent,
    { title: 'third', passed: true },
  ]);
  const page = readFileSync(path, 'utf8');
  expect([...page.matchAll(/<h2>(\w+)/g)].map(([, title]) => title)).toEqual(['second', 'first', 'third']);
  expect(page).toMatch(/1 failed.*2 passed.*no golden/s);
});

test('asking for a report changes nothing in the capture, and gives the same file each time', async () => {
  const folder = scratchFolder();
  const options = { signal: '64x48:YUYV', image: 'pattern:moving', frames: 6, faults: ['lost-vd,frame=2'] };
  const [a, b] = [join(folder, 'a.html'), join(folder, 'b.html')];
  expect(await capture({ ...options, report: a })).toEqual(await capture(options));
  await capture({ ...options, report: b });
  expect(readFileSync(a, 'utf8')).toBe(readFileSync(b, 'utf8'));
});

test('a capture loads the report only when asked for it, and no image library for it', () => {
  const loaded = (...args) => {
    const options = {
      env: { ...process.env, NODE_DEBUG: 'esm,module' },
      encoding: 'utf8',
      cwd: scratchFolder(),
      maxBuffer: 2 ** 28,
    };
    // The command reads its chunks itself, so Node's own log has only the libraries.
    const spy = join(options.cwd, 'spy.cjs');
    writeFileSync(
      spy,
      "const fs = require('fs'), read = fs.readFileSync; fs.readFileSync = (...args) => (console.error(args[0]), read(...args));",
    );
    const { stderr } = spawnSync(
      process.execPath,
      ['-r', spy, CEU, 'capture', '--size', '320x240', ...args],
      options,
    );
    return ['chunk-report-', 'sharp'].filter((name) => stderr.includes(name));
  };
  expect(loaded('--json')).toEqual([]);
  expect(loaded('--report', 'out.html')).toEqual(['chunk-report-']);
});
