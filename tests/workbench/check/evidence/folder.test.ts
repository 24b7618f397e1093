/** A project's folder: what is found in it, and what is refused. */
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../../../node/check.js';
import { isWindows, ROOT } from '../../../support/cli.js';
import { example, findingOf, OPTIONS, taken } from '../../../support/example-project.js';

const enabled = (event) => (xml) => xml.replace(`${event}.disabled`, `${event}.enabled`);

test("the chip, the sensor, its table, its clock and the buffer are found, and the vendor's sources are not read", async () => {
  const result = await check(
    example({ 'ra/fsp/src/r_ceu/r_ceu.c': 'void f(void) { R_CEU->CDOCR = 7; }' }),
    OPTIONS,
  );
  expect(taken(result)).toEqual({
    chip: 'R7FA8D1BHECBD',
    sensor: 'ov5640, by its registers',
    table: 'qvga_rgb565: 29 writes',
    XCLK: '24 MHz',
    buffer: 'frame, 153600 bytes',
  });
  expect(findingOf(result, 'byte-order').edits).toMatchObject([
    {
      file: expect.stringMatching(/configuration\.xml$/),
      line: 17,
      name: expect.stringContaining('Byte Swapping'),
    },
  ]);
});

test('CMCYR is a fault only once its interrupt is on', async () => {
  expect(findingOf(await check(example(), OPTIONS), 'sync-period')).toBeUndefined();
  const { edits } = findingOf(
    await check(example({ 'configuration.xml': enabled('ighsie') }), OPTIONS),
    'sync-period',
  );
  expect(edits).toMatchObject([{ name: expect.stringContaining('H-Sync Validation Error') }]);
});

test('a callback that compares the event is pointed out only where VD can come with the end of a frame', async () => {
  const compares = { 'src/hal_entry.c': (code) => code.replace('event &', 'event ==') };
  const withVd = example({ ...compares, 'configuration.xml': enabled('vdie') });
  const atOnce = { ...OPTIONS, signal: '320x240:RGB565_LE,vblank=4,vpulse=1,vback=3' };
  expect(findingOf(await check(example(compares), atOnce), 'event-compared')).toBeUndefined();
  expect(findingOf(await check(withVd, OPTIONS), 'event-compared')).toBeUndefined();
  const result = await check(withVd, atOnce);
  expect(findingOf(result, 'event-compared')).toMatchObject({ severity: 'warning', line: 10 });
});

test('a buffer that is too small is an error', async () => {
  const result = await check(
    example({ 'src/hal_entry.c': (code) => code.replace('uint16_t frame', 'uint8_t frame') }),
    OPTIONS,
  );
  expect(findingOf(result, 'buffer-overrun').severity).toBe('error');
});

test('a register that the application writes after the driver counts', async () => {
  const fixes = (code) => code.replace('    while (true)', '    R_CEU->CDOCR |= 7;\n    while (true)');
  const result = await check(example({ 'src/hal_entry.c': fixes }), OPTIONS);
  expect([result.registers.CDOCR, findingOf(result, 'byte-order')]).toEqual(['0x00000017', undefined]);
});

test('tables that are chosen at run time are listed, each with its flag', async () => {
  const table = (name, width) =>
    `const uint16_t ${name}[][2] = { {0x3008, 0x02}, {0x3017, 0x7f}, {0x3018, 0xf0}, {0x3808, ${width}}, {0x4300, 0x6f}, {0x501f, 1} };`;
  const camera = `${table('small', 1)}\n${table('large', 2)}
    void camera_start(void) {
      if (read_switch()) for (int i = 0; i < 6; i++) sensor_write(small[i][0], small[i][1]);
      else for (int i = 0; i < 6; i++) sensor_write(large[i][0], large[i][1]);
    }`;
  const result = await check(example({ 'src/camera.c': camera }), OPTIONS);
  expect(findingOf(result, 'choice-open')).toBeDefined();
  expect(result.candidates.map(({ flag, value }) => `${flag} ${value.replace(/.*\//, '')}`)).toEqual([
    '--sensor-init camera.c:small',
    '--sensor-init camera.c:large',
  ]);
});

test.skipIf(isWindows)('includes and links that lead out of the folder are not followed', async () => {
  const folder = example({
    'src/hal_entry.c': (code) => `#include "../../outside.h"\n${code.replace('FRAME_WIDTH', 'OUTSIDE')}`,
  });
  writeFileSync(join(folder, '../outside.h'), '#define OUTSIDE 320\n');
  symlinkSync(join(folder, '../outside.h'), join(folder, 'src/outside.h'));
  expect(taken(await check(folder, OPTIONS)).buffer ?? '').not.toContain('153600');
});

test.each([
  [
    'entities',
    { 'configuration.xml': (xml) => xml.replace('<raConf', '<!DOCTYPE a [<!ENTITY b "c">]>\n<raConf') },
    /entit/,
  ],
  ['broken XML', { 'configuration.xml': (xml) => xml.slice(0, 1500) }, /configuration\.xml.*\d+/],
  [
    'two projects',
    {
      'second/configuration.xml': readFileSync(join(ROOT, 'examples/fsp-project/configuration.xml'), 'utf8'),
    },
    /second/,
  ],
])('a folder with %s is refused', (_, changes, message) =>
  expect(check(example(changes), OPTIONS)).rejects.toThrow(message),
);

test('an instance that is not there is answered with those that are', () =>
  expect(check(example(), { ...OPTIONS, instance: 'g_ceu1' })).rejects.toThrow(/g_ceu1.*g_ceu0/));

test.each([
  [
    'a macro that doubles at every step',
    `${Array.from({ length: 40 }, (_, n) => `#define M${n + 1} M${n} + M${n}\n`).join('')}#define M0 1\nR_CEU->CDWDR = M40;`,
  ],
  ['deep brackets', `R_CEU->CDWDR = ${'('.repeat(20_000)}8${')'.repeat(20_000)};`],
  ['a loop that never ends', 'void f(void) { unsigned n = 1; while (n) n += 2; R_CEU->CDWDR = n; }'],
  [
    'a function that calls itself',
    'int f(int n) { return f(n + 1); }\nvoid g(void) { R_CEU->CDWDR = f(0); }',
  ],
])('%s gives a refusal or an unknown value', async (_, text) => {
  const outcome = await check({ text: `R_CEU->CAMCR = 0x10;\n${text}`, ...OPTIONS }).then(
    ({ unknown }) => unknown.join(),
    ({ name }) => name,
  );
  expect(outcome).toMatch(/CDWDR|CeuError/);
});
