/** `--patch`, applied by the real `patch`, and `--emit`, read back. */
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check } from '../../../node/check.js';
import { ceu, lacksProgram, ROOT, scratchFolder } from '../../support/cli.js';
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

const slip = fc.oneof(
  fc.subarray([8, 16, 32], { maxLength: 2 }).map((units) => ['byte_swapping', swaps(...units)]),
  fc.constantFrom(
    choice('hsync_polarity', 'low'),
    choice('bus_size', '16_bit'),
    choice('capture_format', 'image_capture'),
    choice('interrupts_enabled.ighsie', 'enabled'),
  ),
  fc.constantFrom(['x_pixels', 640], ['x_pixels', 324], ['y_pixels', 480], ['y_pixels', 320]),
  fc.tuple(fc.constantFrom('x_start_pixel', 'y_start_pixel'), fc.integer({ min: 1, max: 40 })),
);

describe.skipIf(lacksProgram('patch'))('--patch', () => {
  test('mends one or two FSP settings, so that the check is clean and the picture is right', async () => {
    const right = await check(project(SOUND), OPTIONS);
    expect(faultsOf(right)).toEqual([]);
    await fc.assert(
      fc.asyncProperty(fc.array(slip, { minLength: 1, maxLength: 2 }), async (slips) => {
        const folder = project(withSettings(SOUND, slips));
        applyPatch(folder, '.', '--expect', 'RGB565');
        const mended = await check(folder, OPTIONS);
        expect(faultsOf(mended)).toEqual([]);
        expect(Buffer.from(mended.raw).equals(right.raw)).toBe(true);
      }),
      { numRuns: Number(process.env.SLIPS ?? 14) },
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
  test('mends a value in register code, and leaves the rest of its line', () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'camera.c'), REGISTERS('0x10'));
    applyPatch(folder, 'camera.c', '--signal', '128x96:YUYV', '--expect', 'YUYV');
    expect(readFileSync(join(folder, 'camera.c'), 'utf8')).toBe(REGISTERS('0x17'));
  });

  test("mends a row of the sensor's table", async () => {
    const folder = project(SOUND);
    const path = join(folder, 'src/camera.c');
    const sound = readFileSync(path, 'utf8');
    writeFileSync(path, sound.replace('{0x3017, 0x7f}', '{0x3017, 0x00}'));
    expect(errorsOf(await check(folder, OPTIONS))).toMatchObject([{ rule: 'sensor-pads' }]);
    applyPatch(folder, '.', '--expect', 'RGB565');
    expect(faultsOf(await check(folder, OPTIONS))).toEqual([]);
  });

  test('mends a devicetree overlay', async () => {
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
