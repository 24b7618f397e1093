import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPicture } from '../../../node/pictures.js';
import { ceu, expectRefusal, scratchFolder } from '../../support/cli.js';
import { asDump, asWrites, IMAGE, recording, SIGNAL } from '../../support/set-ups.js';

const check = (registers, ...flags) =>
  ceu(['check', '-', '--signal', SIGNAL, ...flags], { input: asDump(registers) });

test('a fault is exit 1, with its cause, its fix and its line first', () => {
  const { status, stdout } = check({ ...IMAGE, CFSZR: 0 });
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^error +CFSZR = 0x00000000: the clip is 0 pixels wide and 0 lines high[^[]*\n +Set CFSZR = 0x00600080 \(128x96\)\./,
  );
  expect(stdout).toContain('[clip-empty, line 3]');
});

test('--json, -o, --raw and --report give the state, the picture, the bytes and a page', async () => {
  const [png, raw, html] = ['out.png', 'out.raw', 'out.html'].map((name) => join(scratchFolder(), name));
  const { status, stdout } = ceu([
    'check',
    recording('dumps/gdb-x.txt'),
    '--json',
    '-o',
    png,
    '--raw',
    raw,
    '--report',
    html,
  ]);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    chip: 'sh7724',
    frames: 1,
    events: ['HD', 'VD', 'CPE'],
    registers: { CDOCR: '0x00000007' },
  });
  expect(await loadPicture(png)).toMatchObject({ width: 320, height: 240 });
  expect(readFileSync(raw)).toHaveLength(320 * 240 * 1.5);
  expect(readFileSync(html, 'utf8')).toContain('No signal was given');
});

test('--strict fails on a warning, unless it is ignored', () => {
  const statusWith = (...flags) => check({ ...IMAGE, CEIER: 1 }, ...flags).status;
  expect([statusWith(), statusWith('--strict'), statusWith('--strict', '--ignore', 'errors-masked')]).toEqual(
    [0, 1, 0],
  );
});

test('--fix prints a set that passes, with two faults of one register both fixed', () => {
  const { stdout, stderr } = check(
    { ...IMAGE, CAMCR: 0x201, CFSZR: 0, CDOCR: 0x10 },
    '--expect',
    'NV16',
    '--fix',
  );
  expect(stderr).toMatch(/hd-polarity/);
  expect(stdout).toMatch(/^CAMCR += 0x00000000 +# was 0x00000201$/m);
  expect(ceu(['check', '--signal', SIGNAL, '--expect', 'NV16', '--strict'], { input: stdout }).status).toBe(
    0,
  );
});

test('what plan prints, as a table or as C, can be checked', () => {
  const source = ['--signal', '640x480:YUYV', '--chip', 'ra8d1'];
  for (const form of [[], ['--emit', 'c']]) {
    const { stdout: input } = ceu(['plan', ...source, '--size', '320x240', ...form]);
    const { status, stdout } = ceu(['check', ...source, '--expect', 'NV12', '--json'], { input });
    expect([status, JSON.parse(stdout).registers.CFSZR]).toEqual([0, '0x00f00140']);
  }
});

test('a long trace is replayed to its end, and its repeated finding is counted', () => {
  const input = asWrites({ ...IMAGE, CETCR: 0 }) + 'W 0x08 0x00000004\nR 0x7c 0x00000000\n'.repeat(100_000);
  const { frames, findings } = JSON.parse(ceu(['check', '--signal', SIGNAL, '--json'], { input }).stdout);
  expect([frames, findings]).toMatchObject([
    1,
    [{ rule: 'reserved-bits', count: 100_000, line: 10 }, { rule: 'start-supplied' }],
  ]);
});

test.each([
  [['--ignore', 'clip'], /unknown rule "clip"/],
  [['--buffer', '153600'], /ADDRESS\+BYTES/],
  [['--buffer', '0xffffff00+4096'], /32-bit address space/],
  [['--expect', 'RGB3'], /unknown format/],
])('%j is refused', (flags, message) => expectRefusal(check(IMAGE, ...flags), message));

test('a file that is missing, has no register or is too large is refused, and is never overwritten', () => {
  const file = join(scratchFolder(), 'regs.txt');
  expectRefusal(ceu(['check', file]), /no such file/);
  writeFileSync(file, 'nothing here\n');
  expectRefusal(ceu(['check', file]), /no CEU register found/);
  expectRefusal(ceu(['check', file, '--raw', file]), /also an input/);
  truncateSync(file, 256 * 2 ** 20 + 1);
  expectRefusal(ceu(['check', file]), /larger than 256 MiB/);
});

test('list rules gives each id with its severity', () => {
  expect(ceu(['list', 'rules']).stdout).toMatch(/^ +clip-empty +error +CFSZR/m);
});
