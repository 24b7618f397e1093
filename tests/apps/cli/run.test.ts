import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPicture } from '../../../node/pictures.js';
import { CEU, ceu, expectRefusal, isWindows, ROOT, scratchFolder } from '../../support/cli.js';
import { build, EXAMPLE, noiseFrame, QVGA, runFirmware, withCompilers } from '../../support/firmware.js';

const SOURCES = [join(EXAMPLE, 'camera.c'), join(EXAMPLE, 'camera_test.c')];

const posixOnly = test.skipIf(isWindows);

posixOnly.each([
  [[], /name the program to run/],
  [['--', './absent'], /cannot run \.\/absent: no such program/],
  [['--', 'LICENSE'], /write it as \.\/LICENSE/],
  [['--', './LICENSE'], /not an executable file/],
  [['--timeout', '5', '--', 'true'], /--timeout: "5" is not a duration/],
  [['--trace', 'LICENSE', '--', './LICENSE'], /it is also an input/],
])('run %j is refused (POSIX only)', (args, message) => {
  expectRefusal(ceu(['run', ...args], { cwd: ROOT }), message);
});

posixOnly(
  "a program's arguments, input and output pass through, and one without the runtime is pointed out (POSIX only)",
  () => {
    const { status, stdout } = ceu(['run', 'sh', '-c', 'cat; echo "$0"', '--json'], { input: 'in\n' });
    expect(stdout).toMatch(/^in\n--json\nwarning .*never connected to the emulator/);
    expect(status).toBe(0);
    expect(ceu(['run', '--strict', 'true']).status).toBe(1);
    expect(ceu(['run', '--strict', '--ignore', 'program-not-connected', 'true']).status).toBe(0);
  },
);

posixOnly("a program with another version's runtime is refused (POSIX only)", () => {
  const program = ['sh', '-c', 'echo ceu_hello 999 >&3; read reply <&3'];
  expectRefusal(ceu(['run', '--', ...program]), /another version's runtime; build it again/);
});

posixOnly(
  '--cflags names files that a shell can find when the package lies in a folder with a space (POSIX only)',
  () => {
    const project = join(scratchFolder(), 'my project');
    const copy = join(project, 'ceu');
    for (const name of ['dist', 'runtime', 'package.json'])
      cpSync(join(ROOT, name), join(copy, name), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
    const main = join(copy, 'dist/apps/cli/ceu.cjs');
    const { stdout } = spawnSync(process.execPath, [main, 'run', '--cflags'], {
      cwd: project,
      encoding: 'utf8',
    });
    expect(stdout.trim().split(' ').at(-1)).toBe('ceu/runtime/ceu_runtime.c');
  },
);

withCompilers(['gcc'], (compiler) => {
  test('it writes the frame, the picture, a waveform, a report and a trace that check can replay', async () => {
    const cwd = scratchFolder();
    const { path, bytes } = noiseFrame(cwd);
    const files = [
      '-o',
      'a.png',
      '--raw',
      'a.raw',
      '--trace',
      'a.trace',
      '--vcd',
      'a.vcd',
      '--report',
      'a.html',
    ];
    const { status, stdout } = ceu(
      ['run', ...QVGA, '--image', path, ...files, '--', build(compiler, SOURCES)],
      { cwd },
    );
    expect({ status, stdout }).toEqual({ status: 0, stdout: 'frames: 1, recoveries: 0\n' });
    expect(readFileSync(join(cwd, 'a.raw')).equals(bytes)).toBe(true);
    expect(readFileSync(join(cwd, 'a.vcd'), 'utf8')).toContain('CPTON');
    expect(readFileSync(join(cwd, 'a.html'), 'utf8')).toContain('1 frame in');

    expect(ceu(['check', 'a.trace', ...QVGA, '--image', path, '-o', 'b.png'], { cwd }).status).toBe(0);
    const [ours, replayed] = await Promise.all(
      ['a.png', 'b.png'].map((name) => loadPicture(join(cwd, name))),
    );
    expect(ours).toMatchObject({ width: 320, height: 240 });
    expect(Buffer.from(ours.data).equals(replayed.data)).toBe(true);
  });

  test("the emulator's own failure is exit 2, and not the program's", () => {
    const { status, stderr } = ceu([
      'run',
      ...QVGA,
      '--memory-limit',
      '64KiB',
      '--',
      build(compiler, SOURCES),
    ]);
    expect({ status, stderr }).toEqual({
      status: 2,
      stderr: expect.stringMatching(/^ceu: .*--memory-limit\n$/),
    });
  });

  test('the listings of docs/host-programs.md work as printed', () => {
    const folder = scratchFolder();
    const page = readFileSync(join(ROOT, 'docs/host-programs.md'), 'utf8');
    const listings = (language) =>
      [...page.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, text]) => text);
    cpSync(EXAMPLE, join(folder, 'examples/firmware'), { recursive: true });
    mkdirSync(join(folder, 'bin'));
    symlinkSync(CEU, join(folder, 'bin/ceu'));
    const env = { ...process.env, PATH: `${join(folder, 'bin')}:${process.env.PATH}` };
    const shell = spawnSync('sh', ['-ec', listings('sh').join('')], { cwd: folder, env, encoding: 'utf8' });
    expect(shell.status, shell.stdout + shell.stderr).toBe(0);
    expect(shell.stdout).toContain('frames: 3, recoveries: 1');
    expect(existsSync(join(folder, 'examples/firmware/frame.png'))).toBe(true);

    writeFileSync(join(folder, 'main.c'), listings('c').join(''));
    const program = build(compiler, [`-I${EXAMPLE}`, join(EXAMPLE, 'camera.c'), join(folder, 'main.c')]);
    expect(runFirmware(QVGA, program)).toMatchObject({ exit: 0, frames: 1 });
  });
});
