import { expect, test } from 'vitest';
import { changesOf, joined } from '../../../apps/page/check/file-list.js';
import { retyped, sourceOfText } from '../../../apps/page/source.js';

const sources = (...names) =>
  names.map((name) => ({ ...sourceOfText(name, 'a\n'), found: name.includes('/') }));
const PROJECT = ['app/configuration.xml', 'app/src/camera.c'];

test.each([
  ['a header joins a project', PROJECT, ['ov5640.h'], [...PROJECT, 'ov5640.h']],
  ['a folder of drivers joins a project', PROJECT, ['lib/ov5640.c'], [...PROJECT, 'lib/ov5640.c']],
  ['a file that was saved anew takes its own place', PROJECT, ['camera.c'], PROJECT],
  ['another project replaces it', PROJECT, ['other/configuration.xml'], ['other/configuration.xml']],
  [
    'a folder opened again loses its deleted files',
    ['src/a.c', 'src/b.c', 'x.h'],
    ['src/a.c'],
    ['x.h', 'src/a.c'],
  ],
])('%s', (_, present, opened, expected) => {
  const { kept, added } = joined(sources(...present), sources(...opened));
  expect([...kept, ...added].map(({ name }) => name)).toEqual(expected);
});

test('the paths of a patch begin inside the folder, unless it changes files of several', () => {
  const pathsOf = (...names) =>
    changesOf(
      sources(...names).map((source) => retyped(source, 'b\n')),
      [],
    ).files.map(({ path }) => path);
  expect(pathsOf(...PROJECT)).toEqual(['configuration.xml', 'src/camera.c']);
  expect(pathsOf('src/camera.c', 'ra_gen/hal_data.c')).toEqual(['src/camera.c', 'ra_gen/hal_data.c']);
});
