import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../../../node/firmware/fsp/project.js';
import { readCproject } from '../../../../readers/project/eclipse.js';
import { isWindows, scratchFolder } from '../../../support/cli.js';
import { FSP_PROJECT } from '../../../support/firmware.js';

/** A copy with these files written, or removed if null. */
function changed(files) {
  const folder = join(scratchFolder(), 'camera/e2studio');
  cpSync(FSP_PROJECT, folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    if (text === null) rmSync(join(folder, name), { recursive: true });
    else writeFileSync(join(folder, name), text);
  }
  return folder;
}

const GENERATED = ['ra_gen/hal_data.c', 'ra_gen/main.c', 'ra_gen/vector_data.c'];

test("a project's sources, paths and macros are those of its first configuration", () => {
  const project = openProject(changed({ 'src/deep/a_test.c': '', 'Debug/x.c': '', 'notes/x.c': '' }));
  expect(project).toMatchObject({
    part: 'R7FA8D1BHECBD',
    sources: ['lib/Checks/checksum.c', ...GENERATED, 'src/hal_entry.c'],
    drivers: ['ra/fsp/src/bsp/mcu/all/bsp_irq.c', 'ra/fsp/src/r_ceu/r_ceu.c'],
  });
  expect(project.includes).toEqual(
    expect.arrayContaining(['lib/Checks', 'ra/arm/CMSIS_6/CMSIS/Core/Include']),
  );
  expect(project.defines.filter((define) => define.startsWith('FACTOR'))).toEqual(['FACTOR=31']);
});

test('without a .cproject, src and ra_gen are built', () => {
  expect(openProject(changed({ '.cproject': null })).sources).toEqual([
    ...GENERATED,
    'src/hal_entry.c',
    'src/unused/old.c',
  ]);
});

test('a .cproject may be saved as UTF-16, or with a BOM and CRLF', () => {
  const text = `\ufeff${readFileSync(join(FSP_PROJECT, '.cproject'), 'utf8').replaceAll('\n', '\r\n')}`;
  for (const encoding of ['utf8', 'utf16le'])
    expect(openProject(changed({ '.cproject': Buffer.from(text, encoding) })).defines).toContain('FACTOR=31');
});

test.skipIf(isWindows)('links that dangle or go round do no harm (POSIX only)', () => {
  const folder = changed({});
  symlinkSync('..', join(folder, 'src/up'));
  symlinkSync('nowhere.c', join(folder, 'src/gone.c'));
  symlinkSync('self', join(folder, 'src/self'));
  expect(openProject(folder).sources).toEqual(openProject(FSP_PROJECT).sources);
});

test('include paths are read in each of the ways that Eclipse writes them', () => {
  const paths = [
    '&quot;@{workspace_loc:/@{ProjName}}/a&quot;',
    '@{workspace_loc:/name/b c}',
    '@{ProjDirPath}\\d',
    '../e/',
    '@{CWD}',
  ];
  const values = paths.map((path) => `<listOptionValue value="${path.replaceAll('@', '$')}"/>`).join('');
  expect(readCproject(`<c><option valueType="includePath">${values}</option></c>`).includes).toEqual([
    'a',
    'b c',
    'd',
    'e',
  ]);
});

test.each([
  [
    { ra_gen: null, 'configuration.xml': '' },
    /lacks FSP's generated files \(ra_gen\/hal_data.c, .*Generate Project Content/,
  ],
  [
    { 'configuration.xml': '<option key="#RTOS#" value="rtos.awsfreertos"/>' },
    /uses FreeRTOS.*run the image: ceu run FILE.elf.*`ceu check`.*--cflags --fsp/,
  ],
  [{ 'ra_gen/main.c': 'tx_kernel_enter();' }, /uses ThreadX/],
  [{ 'rtconfig.h': '#define RT_NAME_MAX 8' }, /uses RT-Thread/],
  [{ '.cproject': '<cproject>' }, /\.cproject: it is not well-formed XML/],
])('%j is refused with the next step', (files, message) => {
  expect(() => openProject(changed(files))).toThrow(message);
});

test('what is not a project is refused, with the one that was meant', () => {
  const folder = changed({});
  expect(() => openProject(join(folder, '../..'))).toThrow(
    /not an FSP project.*did you mean .*camera.e2studio\?/,
  );
  expect(() => openProject(join(folder, 'src'))).toThrow(/did you mean .*e2studio\?/);
  expect(() => openProject(join(folder, '.cproject'))).toThrow(/is a file; try .*e2studio/);
  expect(() => openProject(join(folder, 'absent'))).toThrow(/cannot read .*absent/);
  expect(() => openProject(scratchFolder())).toThrow(/neither configuration.xml nor ra_gen/);
});
