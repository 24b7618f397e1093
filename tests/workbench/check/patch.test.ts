/** `--patch`, applied by the real `patch`, and `--emit`, read back. */

import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { hex } from '../../../base/notation.js';
import { check } from '../../../node/check.js';
import { findingLines } from '../../../workbench/text/findings.js';
import { ceu, lacksProgram, ROOT, scratchFolder } from '../../support/cli.js';
import { example } from '../../support/example-project.js';
import { errorsOf, faultsOf } from '../../support/set-ups.js';

const OPTIONS = { expect: 'RGB565', image: 'pattern:ramps', workers: 0 };
const PREFIX = 'module.driver.ceu.';
const swaps = (...units) => units.map((unit) => `${PREFIX}swap_bits.${unit}bit_units`).join(',');
const choice = (id, name) => [id, `${PREFIX}${id}.${name}`];

const withSettings = (xml, settings) =>
  settings.reduce(
    (text, [id, value]) => text.replace(new RegExp(`(?<="${PREFIX}${id}" value=")[^"]*`), value),
    xml,
  );
const SOUND = withSettings(readFileSync(join(ROOT, 'examples/fsp-project/configuration.xml'), 'utf8'), [
  ['byte_swapping', swaps(8, 16, 32)],
]);

function project(xml) {
  const folder = scratchFolder();
  cpSync(join(ROOT, 'examples/fsp-project'), folder, { recursive: true });
  writeFileSync(join(folder, 'configuration.xml'), xml);
  return folder;
}

function applyPatch(cwd, ...args) {
  const input = ceu(['check', ...args, '--image', 'pattern:bars', '--patch'], {
    cwd,
    encoding: 'buffer',
  }).stdout;
  execFileSync('patch', ['-p1', '--binary'], { cwd, input });
}

/** Slips that only the CEU's side can explain. */
const plainSlip = fc.oneof(
  fc.constantFrom([], [8], [16], [8, 32]).map((units) => ['byte_swapping', swaps(...units)]),
  fc.constantFrom(
    choice('hsync_polarity', 'low'),
    choice('bus_size', '16_bit'),
    choice('capture_format', 'image_capture'),
    choice('interrupts_enabled.ighsie', 'enabled'),
  ),
  fc.constantFrom(['x_pixels', 640], ['x_pixels', 324], ['y_pixels', 480], ['y_pixels', 320]),
  fc.tuple(fc.constantFrom('x_start_pixel', 'y_start_pixel'), fc.integer({ min: 1, max: 40 })),
);

const TABLE = readFileSync(join(ROOT, 'examples/fsp-project/src/camera.c'), 'utf8');
const ROWS = [...TABLE.matchAll(/ *\{(0x\w+), (0x\w+)\},.*\n/g)];

const anySlip = fc.oneof(
  fc
    .oneof(
      plainSlip,
      fc.subarray([8, 16, 32]).map((units) => ['byte_swapping', swaps(...units)]),
      fc.tuple(fc.constantFrom('x_pixels', 'y_pixels'), fc.integer({ min: 100, max: 700 })),
    )
    .map((setting) => ({ 'configuration.xml': withSettings(SOUND, [setting]) })),
  fc.tuple(fc.constantFrom(...ROWS), fc.integer({ min: 0, max: 7 })).map(([[row, register, value], bit]) => ({
    'src/camera.c': TABLE.replace(
      row,
      row.replace(`${register}, ${value}`, `${register}, ${hex(value ^ (1 << bit), 2)}`),
    ),
  })),
  fc.constantFrom(...ROWS).map(([row]) => ({ 'src/camera.c': TABLE.replace(row, '') })),
);

const checkExample = (changes, options = {}) =>
  check(example({ 'configuration.xml': SOUND, ...changes }), { ...OPTIONS, ...options });
const changedLines = ({ patch }) =>
  new TextDecoder()
    .decode(patch)
    .split('\n')
    .filter((line) => /^[-+] /.test(line))
    .map((line) => line.replace(/ +/, ' '));

describe('the patch changes only the cause', () => {
  test('after one slip in a sound project, it restores the original or is empty', async () => {
    const linesOf = (text) =>
      text
        .replace(/\/\*.*/g, '')
        .split('\n')
        .map((line) => line.trim())
        .sort();
    const sound = { 'configuration.xml': SOUND, 'src/camera.c': TABLE };
    const outcomes = new Set();
    await fc.assert(
      fc.asyncProperty(anySlip, async (slipped) => {
        const [[name, text]] = Object.entries(slipped);
        const fixed = (await checkExample(slipped)).fixedFiles();
        outcomes.add(fixed.length);
        for (const file of fixed) {
          const after = new TextDecoder().decode(file.bytes);
          expect(file.name.endsWith(name)).toBe(true);
          // A row that was lost comes back at the table's end, and without its comment.
          if (text.split('\n').length < sound[name].split('\n').length)
            expect(linesOf(after)).toEqual(linesOf(sound[name]));
          else expect(after).toBe(sound[name]);
        }
      }),
      { numRuns: Number(process.env.SLIPS ?? 30) },
    );
    expect(outcomes).toEqual(new Set([0, 1]));
  });

  test("a slip in the sensor's mode leaves the line time, and its expression, alone", async () => {
    const result = await check(join(ROOT, 'tests/fixtures/faults/patch-overwrites-expression'), {
      workers: 0,
    });
    expect(changedLines(result)).toEqual([
      '- sensor_write_reg(0x12, 0x46); /* the one slip: should be 0x06 */',
      '+ sensor_write_reg(0x12, 0x06); /* the one slip: should be 0x06 */',
    ]);
    const folder = scratchFolder();
    cpSync(join(ROOT, 'tests/fixtures/faults/patch-overwrites-expression'), folder, { recursive: true });
    writeFileSync(join(folder, 'src/hal_entry.c'), result.fixedFiles()[0].bytes);
    expect(faultsOf(await check(folder, { workers: 0 }))).toEqual([]);
  });

  test('a table that lacks its format row gets the row, and the width stays', async () => {
    const slipped = { 'src/camera.c': TABLE.replace('{0x4300, 0x6f},', '') };
    const result = await checkExample(slipped);
    expect(faultsOf(result)).toMatchObject([{ rule: 'format-unreachable', safe: true }]);
    expect(changedLines(result)).toEqual(['+ {0x4300, 0x6f},']);
    expect(changedLines(await checkExample(slipped, { expect: undefined }))).toEqual([]);
  });

  test('a table that never wakes the sensor gets that row, and its standby row stays', async () => {
    const result = await checkExample({ 'src/camera.c': TABLE.replace(/.*0x3008, 0x02.*\n/, '') });
    expect(changedLines(result)).toEqual(['+ {0x3008, 0x02},']);
  });

  test.each([
    ['byte-order', { 'src/camera.c': TABLE.replace('{0x4300, 0x6f}', '{0x4300, 0x61}') }],
    ['hd-polarity', { 'src/camera.c': TABLE.replace('{0x4300', '{0x4740, 0x22}, {0x4300') }],
    ['window-exceeds-signal', { 'src/camera.c': TABLE.replace('FRAME_HEIGHT & 0xff', '0x78') }],
  ])('%s could be the slip of either side, so it says so and patches neither', async (rule, slipped) => {
    const result = await checkExample(slipped);
    expect(errorsOf(result)).toMatchObject([{ rule, safe: false, caveat: expect.stringMatching(/^Either/) }]);
    expect(result.patch).toHaveLength(0);
  });

  test('a fix that is in doubt does not hold back one that is safe, nor ride along with it', async () => {
    const result = await checkExample({
      'configuration.xml': withSettings(SOUND, [['byte_swapping', '']]),
      'src/camera.c': TABLE.replace('{0x4300', '{0x4740, 0x22}, {0x4300'),
    });
    expect(result.fixedFiles().map(({ bytes }) => new TextDecoder().decode(bytes))).toEqual([SOUND]);
  });

  test('swaps are left alone until the format is stated, since the application may undo them', async () => {
    const result = await check(example(), { ...OPTIONS, expect: undefined });
    expect(faultsOf(result)).toMatchObject([
      { rule: 'byte-order', caveat: expect.stringContaining('--expect') },
    ]);
    expect(result.patch).toHaveLength(0);
  });

  test('an expression is not overwritten', async () => {
    const text =
      'enum { CDS = 16 };\nR_CEU->CAMCR = 0x10;\nR_CEU->CAPWR = 0x00600100;\nR_CEU->CFSZR = 0x00600080;\nR_CEU->CDWDR = 256;\nR_CEU->CDOCR = CDS | 1;\n';
    const result = await check({ text, signal: '128x96:YUYV', expect: 'YUYV', workers: 0 });
    expect(errorsOf(result)).toMatchObject([
      { rule: 'byte-order', caveat: expect.stringContaining('expression') },
    ]);
    expect(result.patch).toHaveLength(0);
  });

  test('a fault in the second of two files is blamed on that file, and patched there', async () => {
    const files = ['a.c', 'b.c'].map((name) => join(ROOT, 'tests/fixtures/faults/two-files', name));
    const result = await check({ files, signal: '128x96:YUYV', expect: 'YUYV', workers: 0 });
    expect(errorsOf(result)).toMatchObject([
      { rule: 'byte-order', file: expect.stringMatching(/b\.c$/), line: 2 },
    ]);
    expect(findingLines(errorsOf(result)).join()).toContain('b.c:2');
    expect(result.fixedFiles()).toMatchObject([{ name: expect.stringMatching(/b\.c$/) }]);
  });
});

describe.skipIf(lacksProgram('patch'))('--patch', () => {
  test('fixes one or two FSP settings, so that the check is clean and the picture is right', async () => {
    const right = await check(project(SOUND), OPTIONS);
    expect(faultsOf(right)).toEqual([]);
    await fc.assert(
      fc.asyncProperty(fc.array(plainSlip, { minLength: 1, maxLength: 2 }), async (slips) => {
        const folder = project(withSettings(SOUND, slips));
        applyPatch(folder, '.', '--expect', 'RGB565');
        const fixed = await check(folder, OPTIONS);
        expect(faultsOf(fixed)).toEqual([]);
        expect(Buffer.from(fixed.raw).equals(right.raw)).toBe(true);
      }),
      { numRuns: Number(process.env.SLIPS ?? 6) },
    );
  });

  test.each([
    ['CRLF and a byte-order mark', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['a legacy code page', (text) => Buffer.from(text.replace('Cut down', 'Gek\xfcrzt'), 'latin1')],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('keeps %s', (_, encoded) => {
    const folder = project(encoded(withSettings(SOUND, [['x_pixels', 640]])));
    applyPatch(folder, '.', '--expect', 'RGB565');
    expect(readFileSync(join(folder, 'configuration.xml')).equals(encoded(SOUND))).toBe(true);
  });

  const REGISTERS = (swap) =>
    `R_CEU->CAMCR = 0x10;\nR_CEU->CAPWR = 0x00600100;\nR_CEU->CFSZR = 0x00600080;\nR_CEU->CDWDR = 256;\nR_CEU->CDOCR = ${swap}; /* swaps */\n`;
  test('fixes a value in register code, and leaves the rest of its line', () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'camera.c'), REGISTERS('0x10'));
    applyPatch(folder, 'camera.c', '--signal', '128x96:YUYV', '--expect', 'YUYV');
    expect(readFileSync(join(folder, 'camera.c'), 'utf8')).toBe(REGISTERS('0x17'));
  });

  test("fixes a row of the sensor's table", async () => {
    const folder = project(SOUND);
    const path = join(folder, 'src/camera.c');
    const sound = readFileSync(path, 'utf8');
    writeFileSync(path, sound.replace('{0x3017, 0x7f}', '{0x3017, 0x00}'));
    expect(errorsOf(await check(folder, OPTIONS))).toMatchObject([{ rule: 'sensor-pads' }]);
    applyPatch(folder, '.', '--expect', 'RGB565');
    expect(faultsOf(await check(folder, OPTIONS))).toEqual([]);
  });

  test('fixes a devicetree overlay', async () => {
    const folder = scratchFolder();
    const overlay = ceu([
      'plan',
      '--signal',
      '320x240:RGB565_LE',
      '--format',
      'RGB565',
      '--emit',
      'devicetree',
    ]).stdout;
    writeFileSync(join(folder, 'app.overlay'), overlay);
    const signal = '320x240:RGB565_BE,hsync=low';
    const checked = () => check(join(folder, 'app.overlay'), { ...OPTIONS, signal });
    expect(errorsOf(await checked()).length).toBeGreaterThan(0);
    applyPatch(folder, 'app.overlay', '--signal', signal, '--expect', 'RGB565');
    expect(faultsOf(await checked())).toEqual([]);
  });
});

test.each([
  ['fsp', '--sensor ov5640 --size 320x240 --format RGB565'],
  ['fsp', '--signal 640x480:YUYV,hsync=low --size 320x240 --format NV12'],
  ['fsp', '--signal 640x480:UYVY --crop 400x300+40+30 --size 256x192 --format NV16'],
  ['fsp', '--signal 640x480:GREY,vsync=low --crop 320x240+8+4 --size 320x240 --format GREY'],
  ['devicetree', '--signal 320x240:RGB565_LE,vsync=low --format RGB565'],
])("--emit %s reads back to the plan's registers: %s", async (form, flags) => {
  const args = ['plan', '--chip', 'ra8d1', ...flags.split(' ')];
  const { registers } = JSON.parse(ceu([...args, '--json']).stdout).state;
  const file = join(scratchFolder(), form === 'fsp' ? 'settings.c' : 'app.overlay');
  writeFileSync(file, ceu([...args, '--emit', form]).stdout);
  const result = await check(file, { image: 'pattern:bars', workers: 0 });
  const shape = (values) =>
    ['CAMCR', 'CAMOR', 'CAPWR', 'CFLCR', 'CFSZR', 'CDWDR'].map((name) => values[name]);
  expect(shape(result.registers)).toEqual(shape(registers));
  expect([result.registers.CDOCR, faultsOf(result)]).toEqual([registers.CDOCR, []]);
});
