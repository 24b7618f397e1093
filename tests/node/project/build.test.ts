import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildOf, changedSince, projectAround } from '../../../node/project/build.js';
import { folderWith } from '../../support/files.js';

const SOURCES = {
  'app/src/main.c': '',
  'app/src/old.c': '',
  'app/Debug/made.c': '',
  'common/Eye.c': '',
  'common/spare.c': '',
  'common/eye.h': '',
};
const appWith = (files) => join(folderWith({ ...SOURCES, ...files }), 'app');

test("e² studio's linked folders are built, without what is excluded", () => {
  const build = buildOf(
    appWith({
      'app/.project':
        '<p><link><name>src/lib</name><locationURI>$%7BPARENT-1-PROJECT_LOC%7D/common</locationURI></link></p>',
      'app/.cproject': `<c><option valueType="includePath"><listOptionValue value="\${ProjDirPath}/src/lib"/></option>
        <entry kind="sourcePath" name="src" excluding="old.c|lib/spare.c"/></c>`,
    }),
  );
  expect(build).toMatchObject({
    sources: ['../common/Eye.c', 'src/main.c'],
    headers: ['../common/eye.h'],
    includes: ['../common'],
    problems: [],
  });
});

test("Keil's files are found in any case, and missing ones are named", () => {
  const file = (path, built = 1) =>
    `<File><FilePath>${path}</FilePath><FileOption><IncludeInBuild>${built}</IncludeInBuild></FileOption></File>`;
  const build = buildOf(
    appWith({
      'app/app.uvprojx': `<Project><Target><Device>R7FA8D1BH</Device>
        <Cads><Define>A, B=2 C</Define><IncludePath>..\\common;C:\\Keil</IncludePath></Cads>
        <Group>${file('..\\COMMON\\eye.c')}${file('.\\src\\old.c', 0)}${file('gone.c')}</Group></Target></Project>`,
    }),
  );
  expect(build).toMatchObject({
    part: 'R7FA8D1BH',
    sources: ['../common/Eye.c', 'src/main.c'],
    includes: ['../common'],
    defines: ['A', 'B=2', 'C'],
    problems: [{ file: 'app.uvprojx', why: 'it names sources that are missing: gone.c' }],
  });
});

test('compile_commands.json from another machine is read where the project is now', () => {
  const commands = [
    {
      directory: 'D:\\boards\\app\\Debug',
      command: 'gcc -DNAME=\\"x\\" -D W=320 -I"D:/boards/common" -I ../src -c ../src/main.c',
      file: '../src/main.c',
    },
    { directory: 'D:/boards/app', arguments: ['gcc', '-DLIBRARY'], file: 'd:/boards/common/Eye.c' },
  ];
  expect(buildOf(appWith({ 'app/Debug/compile_commands.json': JSON.stringify(commands) }))).toMatchObject({
    sources: ['../common/Eye.c', 'src/main.c'],
    includes: ['../common', 'src'],
    defines: ['NAME="x"', 'W=320'],
  });
});

test.each([
  ['.cproject', '<cproject>', /not well-formed XML/],
  ['a.uvprojx', '', /not well-formed XML/],
  ['compile_commands.json', '[{', /not JSON/],
  ['compile_commands.json', '{}', /not a list/],
])('a damaged %s is named, and the folder is read all the same', (file, text, why) => {
  expect(buildOf(appWith({ [`app/${file}`]: text }))).toMatchObject({
    sources: ['src/main.c', 'src/old.c'],
    problems: [{ file, why: expect.stringMatching(why) }],
  });
});

test('images come with the newest first, and lead back to their project', () => {
  const folder = appWith({ 'app/configuration.xml': '', 'app/Debug/a.elf': '', 'app/Debug/b.hex': '' });
  const [old, fresh] = [join(folder, 'Debug/a.elf'), join(folder, 'Debug/b.hex')];
  utimesSync(old, 1000, 1000);
  utimesSync(fresh, new Date(2100, 0), new Date(2100, 0));
  const build = buildOf(folder);
  expect(build.images).toEqual(['Debug/b.hex', 'Debug/a.elf']);
  expect([changedSince(folder, build, old), changedSince(folder, build, fresh)]).toEqual([
    'src/main.c',
    undefined,
  ]);
  expect(projectAround(old)).toBe(folder);
});
