// examples/registers.test.ts is a test itself, and vitest runs it with these.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { ceu, ROOT, scratchFolder } from '../support/cli.js';

test('the library example writes its picture', () => {
  const cwd = scratchFolder();
  const { stdout, status } = spawnSync(process.execPath, [join(ROOT, 'examples/capture.mjs')], {
    cwd,
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({
    status: 0,
    stdout: expect.stringMatching(/CFLCR is 0x[0-9a-f]{8}\n$/),
  });
  expect(PNG.sync.read(readFileSync(join(cwd, 'capture.png')))).toMatchObject({ width: 320, height: 240 });
});

test('the example suite passes', () => {
  const { stdout, status } = ceu(['test', join(ROOT, 'examples/suite/suite.yaml')]);
  expect(stdout).toMatch(/^11 scenarios in .*: 11 passed\n$/);
  expect(status).toBe(0);
});
