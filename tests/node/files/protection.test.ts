/** No command loses a user's file, holds back a signal, or stumbles over a name. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bytesOfName, nameOfBytes } from '../../../base/file-names.js';
import { CEU, ceu, expectRefusal, isWindows, ROOT, scratchFolder } from '../../support/cli.js';

function project() {
  const cwd = scratchFolder();
  cpSync(join(ROOT, 'examples/fsp-project'), join(cwd, 'app'), { recursive: true });
  return cwd;
}

test.each([
  ['run', '--fsp', 'app', '--trace', 'app/src/camera.c'],
  ['run', '--fsp', 'app', '--vcd', 'app/configuration.xml'],
  ['capture', '--raw', 'app/src/camera.h'],
])('ceu %s %s %s does not overwrite a source', (...args) => {
  const cwd = project();
  const before = readFileSync(join(cwd, args.at(-1)));
  expectRefusal(ceu(args, { cwd }), /would overwrite a source/);
  expect(readFileSync(join(cwd, args.at(-1)))).toEqual(before);
});

test('nor an input that is found only on the way', () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'init.c'), 'const int regs[][2] = {\n#include "rows.txt"\n};\n');
  writeFileSync(join(cwd, 'rows.txt'), '{0x12, 0x80},\n');
  expectRefusal(ceu(['sensor', 'ov7670', 'init.c', '--raw', 'rows.txt'], { cwd }), /it is also an input/);
});

describe.skipIf(isWindows)('POSIX only', () => {
  test('a link to a source is no way round', () => {
    const cwd = project();
    symlinkSync('app/src/camera.c', join(cwd, 'trace.txt'));
    expectRefusal(ceu(['capture', '--trace', 'trace.txt'], { cwd }), /would overwrite a source/);
  });

  const FRAME = `YUV4MPEG2 W64 H48 F30:1 C444\n${`FRAME\n${'x'.repeat(3 * 64 * 48)}`.repeat(30)}`;
  const ENDLESS = `${' '.repeat(2 ** 18)}\nvoid f(void) { again: R_CEU->CAPWR = 1; goto again; }\n`;

  // Each input is more than a pipe holds, so the command has begun to read when the last of it is written.
  test.each([
    ['SIGINT', 'view awaits its input', ['view', '--guess'], FRAME, false],
    [
      'SIGTERM',
      'capture awaits a frame',
      ['capture', '-', '--size', '64x48', '--frames', '99', '-o', 'out.y4m', '--trace', 't'],
      FRAME,
      false,
    ],
    ['SIGINT', 'check evaluates C', ['check', '--vcd', 'out.vcd'], ENDLESS, true],
  ])('%s is not held back while %s', async (signal, _, args, input, ends) => {
    const cwd = scratchFolder();
    const child = spawn(process.execPath, [CEU, ...args], { cwd });
    onTestFinished(() => void child.kill('SIGKILL'));
    const closed = once(child, 'close');
    await new Promise((written) => child.stdin[ends ? 'end' : 'write'](input, written));
    await sleep(200);
    child.kill(signal);
    expect([await closed, readdirSync(cwd)]).toEqual([[null, signal], []]);
  });

  test('an output is whole although its input was a pipe', () => {
    const cwd = scratchFolder();
    const args = ['--size', '64x48', '--frames', '3', '-o'];
    writeFileSync(join(cwd, 'in.y4m'), FRAME);
    ceu(['capture', 'in.y4m', ...args, 'a.y4m'], { cwd });
    ceu(['capture', '-', ...args, 'b.y4m'], { cwd, input: FRAME });
    expect(readFileSync(join(cwd, 'b.y4m'))).toEqual(readFileSync(join(cwd, 'a.y4m')));
    expect(readdirSync(cwd)).toHaveLength(3);
  });
});

describe.skipIf(!existsSync('/proc/self/cmdline'))('Linux only: names that are not UTF-8', () => {
  /** $N is two Chinese characters in GBK. */
  const shell = (script, cwd) =>
    spawnSync(
      'sh',
      ['-c', `N=$(printf '\\311\\343\\317\\361'); ceu() { "${process.execPath}" "${CEU}" "$@"; }; ${script}`],
      { cwd, encoding: 'latin1' },
    );

  test('are read and written', () => {
    const script =
      'echo 0x12 0x14 >$N.txt && ceu sensor ov7670 $N.txt --raw $N.raw && ceu view $N.raw --guess -o $N.png && ls';
    const { stdout, status } = shell(script, scratchFolder());
    expect([status, stdout]).toEqual([0, expect.stringMatching(/320x240[\s\S]*^\xc9\xe3\xcf\xf1\.png$/m)]);
  });

  test('are found in a project, from within such a folder, and a patch names them', () => {
    const script = `mv app $N && cd $N && mv src/camera.c src/$N.c && sed -i 's/0x3008, 0x02/0x3008, 0x42/' src/$N.c && ceu check . --patch`;
    expect(shell(script, project()).stdout).toContain('+++ b/src/\xc9\xe3\xcf\xf1.c');
  });
});

test('any name can be spelt again', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => void expect(bytesOfName(nameOfBytes(bytes))).toEqual(bytes)),
  );
});
