import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CEU, ceu } from '../../../support/cli.js';
import { FSP_PROJECT, noiseFrame, withCompilers } from '../../../support/firmware.js';

const SIGNAL = ['--signal', '320x240:RGB565_LE'];

const stateOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => [name, statSync(join(folder, name)).ctimeMs])
    .sort();

/** A copy of the project for the enclosing block, in a folder whose name a shell would mangle. */
function project(compiler) {
  const made = { root: '', folder: '', env: {} };
  beforeAll(() => {
    made.root = mkdtempSync(join(tmpdir(), 'ceu-'));
    made.folder = join(made.root, `my "pro'ject" $(x) #1;`);
    made.env = { ...process.env, CC: compiler, CFLAGS: '', XDG_CACHE_HOME: join(made.root, 'cache') };
    cpSync(FSP_PROJECT, made.folder, { recursive: true });
  });
  afterAll(() => rmSync(made.root, { recursive: true, force: true }));

  const start = (keys, flags) =>
    ceu(['run', '--json', '--fsp', made.folder, ...flags], {
      env: made.env,
      input: keys.map((key) => `${key}\n`).join(''),
    });
  function play(keys, flags = SIGNAL) {
    const { status, stdout, stderr } = start(keys, flags);
    expect(stdout, stderr).not.toBe('');
    const result = JSON.parse(stdout);
    const faults = result.findings.filter(({ severity }) => severity !== 'note').map(({ rule }) => rule);
    return {
      ...result,
      exit: status,
      output: stderr,
      faults,
      text: result.findings.map(({ message }) => message).join('\n'),
    };
  }
  return { made, start, play };
}

withCompilers(['gcc', 'clang'], (compiler) => {
  const { made, start, play } = project(compiler);

  test('the project builds as it is, and its frame is exact', () => {
    const before = stateOf(made.folder);
    const { path, bytes } = noiseFrame(made.root);
    const sum = bytes.reduce((total, byte) => (Math.imul(total, 31) + byte) >>> 0, 0);
    expect(play(['frame', 'end'], [...SIGNAL, '--image', path])).toMatchObject({
      exit: 0,
      chip: 'ra8d1',
      frames: 1,
      faults: [],
      output: `sum ${sum.toString(16).padStart(8, '0')}\n`,
    });
    expect(stateOf(made.folder)).toEqual(before);
  });

  test('start-up, masks, counters, the UART and drivers that are not provided', () => {
    const { exit, output, text } = play(['start', 'masked', 'counters', 'uart', 'others', 'end']);
    expect({ exit, output }).toEqual({
      exit: 0,
      output: 'warm starts 123, open 1\nmask 0 1, frame 0 1\n20 ms\nby wire\nerrors 0\n',
    });
    expect(text).toContain('did nothing and succeeded: R_ADC_Open, g_adc_on_adc, infer.');
  });

  test("it reads the sensor's ID and programs it, and traps when another device does not answer", () => {
    const { output, frames, findings } = play(
      ['sensor', 'frame', 'expander'],
      ['--sensor', 'ov5640', '--expect', 'RGB565'],
    );
    expect({ output, frames }).toEqual({ output: expect.stringMatching(/^id 5640\nsum/), frames: 1 });
    expect(findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      {
        rule: 'program-trapped',
        message: expect.stringContaining('BKPT in sensor_write(), called from play()'),
      },
    ]);
  });

  test("newlib's own functions, and BASEPRI against the CEU's priority", () =>
    expect(play(['newlib', 'priority', 'end']).output).toBe(
      '-25 fffffffe -5%   a\n90: frame 1\n80: frame 0\n',
    ));

  // gcc needs another package for C++.
  if (compiler === 'clang')
    test('C++ may cast a pointer to 32 bits', () => {
      const file = join(made.folder, 'src/extra.cpp');
      writeFileSync(
        file,
        '#include <stdio.h>\nchar one[1]; int said = printf("%d\\n", (unsigned)(one + 1) - (unsigned)one);',
      );
      const { output } = play(['end']);
      rmSync(file);
      expect(output).toBe('1\n');
    });

  if (compiler !== 'gcc') return;

  test.each([
    [['disabled', 'frame'], 1, 'error', /line is up, but no handler has ever run.*in wait_for_frame/],
    [['cache off', 'no event', 'frame'], 1, 'warning', /no interrupt told the program.*Frame End Event/],
    [['end'], 1, 'error', /ended without capturing a frame/],
    [['frame', 'end'], 2, 'error', /ended after 1 frame, and --frames asks for 2/],
  ])('%j is no pass in silence with --frames %d', (keys, frames, severity, message) => {
    const { findings } = play(keys, [...SIGNAL, '--frames', String(frames), '--wait-limit', '200ms']);
    expect(findings[0]).toMatchObject({ severity, message: expect.stringMatching(message) });
  });

  test('a sensor that is sent nothing is pointed out', () => {
    const silence = /sent the sensor nothing.*--sensor-init/;
    expect(play(['end'], ['--sensor', 'ov5640']).text).toMatch(silence);
    expect(play(['sensor', 'end'], ['--sensor', 'ov5640']).text).not.toMatch(silence);
  });

  test('the sensor comes from the project', () =>
    expect(play(['sensor', 'frame', 'end'], [])).toMatchObject({
      output: expect.stringMatching(/^id 5640/),
      frames: 1,
    }));

  test("findings name FSP's settings, and CMCYR is none", () => {
    const { findings } = play(['frame', 'end'], ['--signal', '320x240:RGB565_BE', '--expect', 'RGB565']);
    expect(findings).toMatchObject([
      {
        rule: 'byte-order',
        edits: [
          {
            file: expect.stringMatching(/hal_data\.c$/),
            line: 6,
            name: expect.stringContaining('Byte Swapping'),
          },
        ],
      },
    ]);
  });

  test('one byte a pixel is an error when RGB565 is expected', () => {
    const path = join(made.folder, 'ra_gen/hal_data.c');
    const sound = readFileSync(path, 'utf8');
    writeFileSync(path, sound.replace('.bytes_per_pixel = 2', '.bytes_per_pixel = 1'));
    const { exit, findings } = play(['frame', 'end'], [...SIGNAL, '--expect', 'RGB565']);
    writeFileSync(path, sound);
    expect([exit, findings[0]]).toMatchObject([1, { severity: 'error', edits: [{ line: 13, to: '2' }] }]);
  });

  test.each([
    [['stale'], ['cache-not-invalidated'], /`frame`, and it was not invalidated/],
    [['half'], ['cache-not-invalidated'], /76800 of its 153600 bytes were not/],
    [
      ['crowded'],
      ['cache-line-shared'],
      /`crowded` shares a cache line with another variable, here `(before|after)`/,
    ],
    [['uncached', 'mpu', 'stale'], [], /The MPU is on.*`frame`, and it was not invalidated/],
    [['too many'], ['dma-outside-memory'], /`too_many` takes 921600 bytes.*only 896 KiB/],
    [['divide'], ['program-crashed'], /in play\(\), divided by zero/],
    [['uncached', 'cache off', 'stale'], [], /^/],
    [['fault'], ['program-trapped'], /Arm assembly that cannot run on this host in play\(\)/],
    [['never'], ['program-stuck'], /in wait_for_frame\(\), called from play\(\)/],
  ])('%j earns %j', (keys, faults, message) => {
    expect(play([...keys, 'end'])).toMatchObject({ faults, text: expect.stringMatching(message) });
  });

  test('a buffer in an uncached section needs no maintenance, and --frames ends a loop', () => {
    expect(play(['uncached', 'endless'], [...SIGNAL, '--frames', '3'])).toMatchObject({
      exit: 0,
      frames: 3,
      faults: [],
    });
  });

  test('a buffer in SDRAM is an error on a chip that has none', () => {
    expect(play(['sdram', 'end'], [...SIGNAL, '--chip', 'ra8e1']).text).toMatch(
      /`in_sdram` is in the section \.sdram, but RA8E1 has no SDRAM/,
    );
  });

  test('a menu that has had its keys has passed, and one that got none is told how to give them', () => {
    const flags = [...SIGNAL, '--wait-limit', '100ms'];
    expect(play(['frame'], flags)).toMatchObject({ exit: 0, frames: 1 });
    expect(play([], flags)).toMatchObject({
      exit: 1,
      text: expect.stringMatching(/waiting for a key on RTT.*echo 2 \|/),
    });
  });

  test('--cflags --fsp serves a build of your own', () => {
    const script =
      'cd "$0" && gcc -Ira/maker/inference src/*.c ra_gen/*.c ../own.c $("$@" run --cflags --fsp) -o ../fw';
    writeFileSync(
      join(made.root, 'own.c'),
      'unsigned checksum(void) { return 5; } int infer(void) { return 0; }',
    );
    const built = spawnSync('sh', ['-c', script, made.folder, process.execPath, CEU], {
      env: made.env,
      encoding: 'utf8',
    });
    expect(built).toMatchObject({ status: 0, stderr: '' });
    const result = play(['frame', 'end'], [...SIGNAL, '--', join(made.root, 'fw')]);
    expect(result).toMatchObject({ exit: 0, chip: 'ra8d1', output: 'sum 00000005\n' });
  });

  const cached = () => {
    const [store] = readdirSync(join(made.root, 'cache/ceu-emulator'));
    return new Map(stateOf(join(made.root, 'cache/ceu-emulator', store)));
  };

  test('only what a change touches is compiled again, and a failure leaves nothing behind', () => {
    expect(play(['end']).exit).toBe(0);
    const before = cached();
    appendFileSync(join(made.folder, 'src/SEGGER_RTT/SEGGER_RTT.h'), '/* changed */\n');
    expect(play(['end']).exit).toBe(0);
    const remade = [...cached()].filter(([name, time]) => name.endsWith('.o') && before.get(name) !== time);
    expect(remade.map(([name]) => name.split('-')[0])).toEqual(['hal_entry.c']);

    const file = join(made.folder, 'src/hal_entry.c');
    const text = readFileSync(file, 'utf8');
    writeFileSync(file, `int broken = ;\n${text}`);
    expect(start([], [])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(
        /^ceu: src\/hal_entry.c does not compile.*\n {2}src\/hal_entry.c:1:14: error: expected expression[\s\S]*#ifndef __x86_64__/,
      ),
    });
    writeFileSync(file, text.replace('play(line);', 'mine(line);'));
    expect(start([], [])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/does not link[\s\S]*undefined reference to `mine'/),
    });
    expect([...cached().keys()].filter((name) => name.startsWith('making'))).toEqual([]);
  });
});

withCompilers(['gcc'], (compiler) => {
  const { made } = project(compiler);

  test('a project whose folder and source have names that are not UTF-8 is built', () => {
    const script = `N=$(printf '\\311\\343'); mv "$0" $N && mv $N/lib/Checks/checksum.c $N/lib/Checks/$N.c && "$@" --fsp $N`;
    const command = [process.execPath, CEU, 'run', '--json', ...SIGNAL];
    const { stdout, stderr } = spawnSync('sh', ['-c', script, made.folder, ...command], {
      cwd: made.root,
      env: made.env,
      encoding: 'utf8',
    });
    expect(stdout, stderr).toContain('"findings"');
  });
});
