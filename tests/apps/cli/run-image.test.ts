import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadPicture, run, runSuite } from '../../../index.js';
import { CEU, ceu, expectRefusal, isWindows, ROOT, scratchFolder } from '../../support/cli.js';
import { DATA, EXAMPLE_IMAGE, lineWith, thumb, tinyImage } from '../../support/images.js';

function saved(content, name = 'fw.hex', folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

test("the README's command gives the console, the frame, the LCD, a trace and a report", async () => {
  const cwd = scratchFolder();
  const outputs = '-o frame.png --display lcd.png --trace ceu.trace --report run.html'.split(' ');
  const { status, stdout, stderr } = ceu(['run', EXAMPLE_IMAGE, '--frames', '3', ...outputs], { cwd });
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^RA8D1 camera\r\n.*\r\n(frame \d: brightness \d+\r\n){3}$/);
  expect(stderr).toMatch(/assumed +The sensor is taken to be an OV5640[\s\S]*ceu run: passed, 3 frames/);

  const [frame, lcd] = await Promise.all(
    ['frame.png', 'lcd.png'].map((name) => loadPicture(join(cwd, name))),
  );
  const row = ({ data, width, channels }, x, y) =>
    Buffer.from(data.subarray((y * width + x) * channels).subarray(0, 320 * channels));
  expect(row(lcd, 80, 16 + 100)).toEqual(row(frame, 0, 100));
  expect(readFileSync(join(cwd, 'run.html'), 'utf8')).toMatch(/LCD[\s\S]*frame 3: brightness/);
  expect(readFileSync(join(cwd, 'ceu.trace'), 'utf8')).toMatch(/^IRQ/m);
  expect(ceu(['check', 'ceu.trace', '--expect', 'RGB565'], { cwd })).toMatchObject({ status: 0 });
});

test('a fault comes at the line of its store, in JSON and for an editor', () => {
  const args = ['run', 'examples/ra8-camera/camera.elf', '--frames', '1', '--expect', 'RGB565_BE'];
  const [file, line] = ['examples/ra8-camera/camera.c', lineWith('CDOCR = ', 'camera.c')];
  const json = ceu([...args, '--json'], { cwd: ROOT });
  expect(json.status).toBe(1);
  expect(JSON.parse(json.stdout)).toMatchObject({
    frames: 1,
    console: expect.stringContaining('frame 1'),
    findings: [{ rule: 'byte-order', file, line, functions: ['camera_start', 'main', 'reset_handler'] }],
  });
  expect(ceu([...args, '--output-format', 'gcc'], { cwd: ROOT }).stdout).toMatch(
    new RegExp(`^${file}:${line}:1: error: .*\\[byte-order\\]\\n`),
  );
});

test("with a project, a fault comes as FSP's setting and as a patch, unless the image is not of that project", () => {
  const cwd = scratchFolder();
  cpSync(join(ROOT, 'examples/fsp-project'), cwd, { recursive: true });
  mkdirSync(join(cwd, 'Debug/ra_gen'), { recursive: true });
  writeFileSync(join(cwd, 'Debug/ra_gen/subdir.mk'), '');
  function runWith(swaps, ...flags) {
    // The one MOVS that gives CDOCR its value.
    const elf = Buffer.from(readFileSync(EXAMPLE_IMAGE));
    const moves = [...elf.subarray(0, 2200).keys()].filter(
      (at) => at % 2 === 0 && (elf.readUInt16LE(at) & 0xf8ff) === 0x2017,
    );
    expect(moves).toHaveLength(1);
    elf[moves[0]] = 0x10 | swaps;
    writeFileSync(join(cwd, 'Debug/camera.elf'), elf);
    return ceu(['run', 'Debug/camera.elf', '--frames', '1', '--patch', ...flags], { cwd });
  }

  // That project has no swaps.
  const { stdout, stderr } = runWith(0);
  expect(stderr).toMatch(/frame 1[\s\S]*configuration.xml:17 {2}g_ceu0 > Output > Byte Swapping/);
  expect(stdout).toMatch(
    /^--- a\/configuration.xml[\s\S]*\n\+.*byte_swapping.*8bit_units,.*16bit_units,.*32bit_units/,
  );
  expect(JSON.parse(runWith(3, '--json').stdout)).toMatchObject({
    findings: [{ rule: 'byte-order', edits: [] }],
    patch: '',
  });
});

test('a program that only prints has standard output to itself, and reads standard input', () => {
  const echo = [
    thumb.semihost(7, 0),
    thumb.load(1, 0x22000000),
    thumb.write(0, 1),
    thumb.semihost(3, 0x22000000),
  ];
  const image = saved(
    tinyImage([thumb.semihost(4, DATA), ...echo, thumb.exit()], { data: 'got \0' }),
    'no-ending',
  );
  expect(ceu(['run', '--chip', 'ra8d1', image], { input: 'q' })).toMatchObject({
    status: 0,
    stdout: 'got q',
  });
});

test('--timeout ends a firmware that prints for ever', () => {
  const image = saved(
    tinyImage([thumb.semihost(4, DATA), thumb.loop(9)], { data: `${'x'.repeat(999)}\n\0` }),
  );
  const { status, stdout } = ceu(['run', image, '--timeout', '200ms', '--json'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  expect({ status, ...JSON.parse(stdout) }).toMatchObject({
    status: null,
    ended: 'timeout',
    findings: [{ rule: 'program-stuck' }],
  });
  expect(status).toBe(1);
});

test.skipIf(isWindows)('Ctrl-C stops the run, says where it was, and still writes the frame', async () => {
  const frame = join(scratchFolder(), 'frame.png');
  const child = spawn(process.execPath, [CEU, 'run', EXAMPLE_IMAGE, '-o', frame]);
  onTestFinished(() => child.kill('SIGKILL'));
  let stdout = '';
  child.stdout.on('data', (text) => {
    if (!stdout.includes('frame 1') && `${stdout}${text}`.includes('frame 1')) child.kill('SIGINT');
    stdout += text;
  });
  expect(await once(child, 'close')).toEqual([130, null]);
  expect(stdout).toMatch(/The run was stopped after[\s\S]*main\(\)[\s\S]*program-interrupted/);
  expect(existsSync(frame)).toBe(true);
});

test("a project's folder stands for its image", () => {
  const folder = scratchFolder();
  expectRefusal(ceu(['run', folder]), /folder with no built image/);
  copyFileSync(EXAMPLE_IMAGE, join(folder, 'app.elf'));
  expect(ceu(['run', folder, '--time', '1ms'])).toMatchObject({ status: 0 });
});

test.each([
  [['missing.elf'], /cannot read missing.elf: no such file/],
  [[EXAMPLE_IMAGE, EXAMPLE_IMAGE], /only one image runs at a time.*TrustZone/],
  [[EXAMPLE_IMAGE, 'fast'], /takes no arguments/],
  [[EXAMPLE_IMAGE, '--fames', '3'], /unknown option '--fames'.*--frames/],
  [[EXAMPLE_IMAGE, '--chip', 'rza1h'], /RA8/],
  [[EXAMPLE_IMAGE, '--pin', 'P016=0'], /--pin: "P016" is not a pin/],
  [[EXAMPLE_IMAGE, '--pin', 'P008'], /like P008=0/],
  [[EXAMPLE_IMAGE, '--patch'], /name it with --project/],
  [[EXAMPLE_IMAGE, '--raw', EXAMPLE_IMAGE], /cannot write/],
  [['--time', '1s', '--', 'true'], /--time is for a firmware image/],
])('run %j is refused', (args, message) => expectRefusal(ceu(['run', ...args]), message));

test('a raw binary and an ELF of another processor are refused, and never started', () => {
  const elf = Buffer.from(readFileSync(EXAMPLE_IMAGE));
  expectRefusal(
    ceu(['run', saved(Buffer.from('00000e22c1010002', 'hex'), 'app.bin')]),
    /raw binary.*objcopy/,
  );
  elf.writeUInt16LE(94, 18);
  expectRefusal(ceu(['run', saved(elf, 'app')]), /built for Xtensa/);
});

test('the library runs an image, from a path, from bytes, or as a command', async () => {
  const options = { frames: 1, stdout: 'ignore', workers: 0 };
  const byPath = await run(EXAMPLE_IMAGE, options);
  expect(byPath).toMatchObject({ frames: 1, findings: [], picture: { width: 320, height: 240 } });
  for (const named of [{ firmware: readFileSync(EXAMPLE_IMAGE) }, { command: [EXAMPLE_IMAGE] }])
    expect(await run({ ...named, ...options })).toMatchObject({ time: byPath.time, console: byPath.console });
});

test("a suite holds an image's frame, LCD and console against what is expected", async () => {
  const folder = scratchFolder();
  const suite = (more) =>
    saved(
      `defaults: { firmware: ${JSON.stringify(EXAMPLE_IMAGE)}${more} }
scenarios:
  - { name: frame, expect: { golden: frame.png, findings: [], console: "RA8D1 camera\\nOV5640" } }
  - { name: lcd, picture: display, expect: { golden: lcd.png, registers: { CDWDR: 640 } } }`,
      'suite.yaml',
      folder,
    );
  expect(await runSuite(suite(''), { update: true, workers: 0 })).toMatchObject({ passed: 2 });
  expect(await loadPicture(join(folder, 'lcd.png'))).toMatchObject({ width: 480 });
  const changed = await runSuite(suite(', pin: P008=0, expect: { console: goodbye }'), { workers: 0 });
  expect(changed.scenarios.map(({ problems }) => problems)).toEqual([
    [expect.stringMatching(/differs from/)],
    ['the console does not show "goodbye"', expect.stringMatching(/differs from/)],
  ]);
});
