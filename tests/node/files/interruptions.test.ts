import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CEU, ceu, expectRefusal, isWindows, scratchFolder } from '../../support/cli.js';

const OUTPUTS = [
  ['-o', 'out.png'],
  ['-o', 'out.y4m'],
  ['--raw', 'out.raw'],
  ['--vcd', 'out.vcd'],
  ['--report', 'out.html'],
];

function folderWith(name) {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), 'earlier');
  return folder;
}

function expectUntouched(folder, name) {
  expect(readdirSync(folder)).toEqual([name]);
  expect(readFileSync(join(folder, name), 'utf8')).toBe('earlier');
}

describe.skipIf(isWindows)('POSIX only: no half-written output is left', () => {
  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('after %s in mid-stream', async (signal, status) => {
    const cwd = folderWith('out.y4m');
    const args = [
      '--signal',
      '64x48:YUYV',
      '--frames',
      '1000000',
      '-o',
      'out.y4m',
      '--trace',
      't',
      '--report',
      'r',
    ];
    const child = spawn(process.execPath, [CEU, 'capture', ...args], { cwd });
    onTestFinished(() => void child.kill('SIGKILL'));
    const begun = () => readdirSync(cwd).some((name) => statSync(join(cwd, name)).size > 10_000);
    await vi.waitUntil(begun, { timeout: 60_000 });
    const [message, closed] = [child.stderr.toArray(), once(child, 'close')];
    child.kill(signal);
    expect([(await closed)[0], (await message).join('')]).toEqual([status, 'ceu: interrupted\n']);
    expectUntouched(cwd, 'out.y4m');
  });

  // A limit on file size makes a write fail half-way, as a full disk does, and needs no privileges.
  test.each(OUTPUTS)('when %s %s runs out of room', (flag, name) => {
    const cwd = folderWith(name);
    const command = [process.execPath, CEU, 'capture', '--size', '640x480', flag, name];
    const run = spawnSync('sh', ['-c', 'ulimit -f 4 && exec "$@"', 'sh', ...command], {
      cwd,
      encoding: 'utf8',
    });
    expectRefusal(run, `cannot write ${name}: the file would be larger`);
    expectUntouched(cwd, name);
  });

  test.skipIf(!existsSync('/dev/full'))('and a full disk is called that', () => {
    expectRefusal(ceu(['capture', '--size', '320x240', '-o', '/dev/full']), /the disk is full/);
  });
});
