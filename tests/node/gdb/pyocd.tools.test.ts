/** `check --gdb` against pyOCD's server code: Debian's, or whichever PYTHONPATH names. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { capture } from '../../../node/capture.js';
import { ceu, ROOT, scratchFolder } from '../../support/cli.js';
import { CEU_BASE, FRAME_BASE, registerBytes, SOUND } from '../../support/gdb-server.js';

const PYTHON = '/usr/bin/python3';
const lacksPyocd = !process.env.CEU_REQUIRE_ALL && spawnSync(PYTHON, ['-Bc', 'import pyocd']).status !== 0;

async function checkThroughPyocd(frame, ...flags) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'registers.bin'), registerBytes(SOUND));
  writeFileSync(join(cwd, 'frame.bin'), frame);
  const script = join(ROOT, 'tests/node/gdb/pyocd_server.py');
  const server = spawn(PYTHON, ['-B', script, `${CEU_BASE}=registers.bin`, `${FRAME_BASE}=frame.bin`], {
    cwd,
  });
  onTestFinished(() => server.kill());
  const port = Number.parseInt((await once(server.stdout, 'data'))[0], 10);
  const { stdout } = ceu(['check', '--gdb', `127.0.0.1:${port}`, '--chip', 'ra8d1', '--json', ...flags], {
    cwd,
  });
  const result = JSON.parse(stdout);
  return { cwd, ...result, faults: result.findings.filter(({ severity }) => severity !== 'note') };
}

describe.skipIf(lacksPyocd)('pyOCD', () => {
  test('gives the frame, and is known by its features', async () => {
    const { raw } = await capture({ signal: '160x120:RGB565_LE', format: 'RGB565' });
    const { cwd, faults, target } = await checkThroughPyocd(
      raw,
      '--expect',
      'RGB565',
      '--board-raw',
      'b.bin',
    );
    expect([faults, readFileSync(join(cwd, 'b.bin')).equals(raw)]).toEqual([[], true]);
    expect(target).toMatch(/pyOCD .* resumes it/);
  });

  test('refuses what it cannot read, in packets of its own size', async () => {
    const { faults } = await checkThroughPyocd(Buffer.alloc(16));
    expect(faults).toMatchObject([
      { rule: 'buffer-unread', message: expect.stringMatching(/1020 bytes.*E01/) },
    ]);
  });

  test('so its zeros are an empty frame', async () => {
    const { faults } = await checkThroughPyocd(Buffer.alloc(38400));
    expect(faults.map(({ rule }) => rule)).toEqual([
      expect.stringMatching(/^(frame-incomplete|no-picture)$/),
    ]);
  });
});
