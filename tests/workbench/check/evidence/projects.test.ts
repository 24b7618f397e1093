/** Small projects and files, each with one pattern that real ones use. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkFiles } from '../../../../node/check.js';
import { sensor } from '../../../../node/sensor.js';
import { CEU, ceu, isWindows, ROOT } from '../../../support/cli.js';
import { taken } from '../../../support/example-project.js';
import { folderWith } from '../../../support/files.js';
import { faultsIn, QUICK, uncheckedIn } from '../../../support/sources.js';

const FAULTS = join(ROOT, 'tests/fixtures/faults');
const checked = (path, options = {}) => checkFiles({ file: join(FAULTS, path), ...QUICK, ...options });
const POLARITY = ['hd-polarity configuration.xml:13'];
const QVGA = '320x240:YUYV';

test.each([
  ['control', POLARITY, QVGA, 'ov5640_base: 27 writes'],
  ['driver-behind-pointers', POLARITY, QVGA, 'ov5640_base: 27 writes'],
  ['helper-name-dropped', [], QVGA, 'ov5640_base: 27 writes'],
  ['keil-include-paths/app', POLARITY, QVGA, 'ov5640_base: 27 writes'],
  ['library-taken-for-sensor', POLARITY, QVGA, 'ov5640_base, ov5640_small: 29 writes'],
  ['size-from-cfg-member', POLARITY, QVGA, 'ov5640_base: 27 writes'],
  ['spare-sensor-driver', POLARITY, '320x240:RGB565_BE', 'ov7725_base: 15 writes'],
  ['thread-entry', POLARITY, QVGA, 'ov5640_base, ov5640_small: 29 writes'],
  ['unused-helpers', POLARITY, QVGA, 'ov5640_base, ov5640_small: 29 writes'],
  ['write-helper-with-width', [], '320x240:RGB565_BE', 'ov7725_base: 17 writes'],
])('%s is checked against the writes that its code makes', async (name, faults, signal, table) => {
  const result = await checked(`projects/${name}`);
  expect([faultsIn(result), result.signal.split(',')[0]]).toEqual([faults, signal]);
  expect(taken(result)).toMatchObject({ table, buffer: 'pixels, 153600 bytes' });
  expect(result.findings.filter(({ rule }) => /choice-open|window-crops/.test(rule))).toEqual([]);
  expect(uncheckedIn(result)).not.toContain('sensor');
});

test.each([
  [
    'buffer-behind-pointer',
    {},
    ['buffer-overrun configuration.xml:9'],
    /614400 bytes and small holds 307200/,
  ],
  ['cache-not-checked', {}, ['cache-not-invalidated hal_entry.c:15'], /pixels is read here/],
  ['ov5642-taken-for-ov5640', {}, [], /OV5642, which is not modelled/],
  ['silent-pass', {}, [], /No signal was given/],
  ['software-unswap', { expect: 'YUYV', patch: true }, [], /the code here puts them right/],
  ['step-limit-aborts', {}, ['byte-order configuration.xml:15'], /each 8 bytes are reversed/],
])('%s has no sensor to be checked against, and says so', async (name, options, faults, message) => {
  const result = await checked(`projects/${name}`, options);
  expect([faultsIn(result), uncheckedIn(result)[0], result.patch.length]).toEqual([faults, 'sensor', 0]);
  expect(result.findings.map((finding) => finding.message).join()).toMatch(message);
  expect(taken(result).table).toBeUndefined();
});

test('--complete fails on what is unchecked, and on nothing else', () => {
  const run = (name, ...flags) => ceu(['check', join(FAULTS, 'projects', name), ...flags]);
  const silent = run('silent-pass');
  expect([silent.status, silent.stdout]).toEqual([
    0,
    expect.stringMatching(/^unchecked +sensor: .*--sensor-init/m),
  ]);
  expect([run('silent-pass', '--complete').status, run('helper-name-dropped', '--complete').status]).toEqual([
    1, 0,
  ]);
});

test("the RZ/A driver's calls are read", async () => {
  const result = await checked('projects/rza-driver-api', {
    chip: 'rza1h',
    signal: '640x480:YUYV',
    expect: 'YUYV',
  });
  expect(faultsIn(result).sort()).toEqual(['buffer-overrun main.c:2', 'byte-order main.c:9']);
});

const SMALL = { signal: '128x96:YUYV', expect: 'YUYV' };

test.each([
  ['early-return.c', [], ['value-unknown early-return.c:9']],
  ['early-return.c', ['raw=0'], []],
  ['early-return.c', ['raw=1'], ['byte-order early-return.c:9']],
  ['unknown-callee.c', [], ['value-unknown unknown-callee.c:9']],
])('%s with %j', async (name, defines, faults) =>
  expect(faultsIn(await checked(`code/${name}`, { ...SMALL, defines }))).toEqual(faults),
);

test('a loop that never ends is left, and what it wrote is checked', async () =>
  expect(faultsIn(await checked('code/endless.c', SMALL))).toContain('window-width-unit endless.c:1'));

test.skipIf(isWindows)('SIGTERM ends a check of C (POSIX only)', async () => {
  const child = spawn(process.execPath, [CEU, 'check', '-', '--signal', SMALL.signal]);
  const loops = 'for (n = 0; n < 99999; n++) R_CEU->CAPWR = n;\n'.repeat(200);
  // More than a pipe holds, so that the write ends only once the command is reading.
  await new Promise((done) =>
    child.stdin.end(`/*${' '.repeat(500_000)}*/\nvoid f(int n) {\n${loops}}`, done),
  );
  child.kill('SIGTERM');
  const [status, signal] = await once(child, 'exit');
  expect(signal === 'SIGTERM' || status === 143).toBe(true);
});

test.each([
  ['ov7725', ['method.h'], { width: 640, code: 'YUYV', hsyncForm: 'continuous' }, []],
  ['ov7725', ['method.h:Start'], { width: 640, code: 'YUYV', hsyncForm: 'continuous' }, []],
  [
    'ov7725',
    ['header-in-other-folder/src/sensor.c', 'header-in-other-folder/inc/regs7725.h'],
    { width: 640, signal: expect.stringContaining('vsync=low') },
    ['sensor-gated-clock sensor.c:5'],
  ],
  ['ov2640', ['cached-bank.c:camera_upside_down'], { flip: true }, ['sensor-held-in-reset']],
  [
    'ov7670',
    ['stops-at-first-row.c'],
    { width: 320, code: 'RGB565_BE' },
    ['sensor-gated-clock stops-at-first-row.c:10'],
  ],
])('ceu sensor %s %j', async (name, files, sent, faults) => {
  const result = await sensor(
    name,
    files.map((file) => join(FAULTS, 'tables', file)),
    { image: QUICK.image },
  );
  expect(result).toMatchObject(sent);
  expect(faultsIn(result)).toEqual(faults);
});

test("a driver's helpers are told by what they are given", async () => {
  const code =
    'void f(void) { a(13, 1); b(0x12, 0x14); c(0x40, 0xd0); c(0x15, d(0x3e) | 2); c(0x3a, 0x04); }';
  const sent = await sensor('ov7670', [join(folderWith({ 'driver.c': code }), 'driver.c')], {
    image: QUICK.image,
  });
  expect(sent.signal).toMatch(/^320x240:RGB565_BE.*vsync=low/);
});

test("an OV5642's table is not taken for an OV5640's", async () => {
  const result = await checked('tables/other-sensor.c');
  expect([result.findings.map(({ rule }) => rule), uncheckedIn(result)[0]]).toEqual([
    ['sensor-unknown'],
    'sensor',
  ]);
});
