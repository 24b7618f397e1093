import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/cli.js';

/** From the top down. A folder may import from those after it. */
const LAYERS = [
  ['apps'],
  ['node'],
  ['workbench'],
  ['readers'],
  ['emulator'],
  ['sensors', 'test-images'],
  ['pipeline'],
  ['base'],
];
const PORTABLE = [...LAYERS.slice(2).flat(), 'apps/page'];

function importsOf(folder) {
  const files = readdirSync(join(ROOT, folder), { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  expect(files.length).toBeGreaterThan(0);
  return files.flatMap((name) => {
    const file = posix.join(folder, name.replaceAll('\\', '/'));
    const text = readFileSync(join(ROOT, file), 'utf8');
    return [...text.matchAll(/(?:^(?:import|export|\})[^'\n]*from |^import |\bimport\()'([^']+)'/gm)].map(
      ([, path]) => ({
        file: file.replace(/\.tsx?$/, '.js'),
        target: path.startsWith('.') ? posix.join(posix.dirname(file), path) : path,
      }),
    );
  });
}

const IMPORTS = LAYERS.flat().flatMap(importsOf);
const within = (path, folders) => folders.some((folder) => path.startsWith(`${folder}/`));
const layerOf = (path) => LAYERS.findIndex((folders) => within(path, folders));

test('imports point down the layers', () => {
  expect(
    IMPORTS.filter(
      ({ file, target }) =>
        target === 'index.js' || (layerOf(target) >= 0 && layerOf(target) < layerOf(file)),
    ),
  ).toEqual([]);
});

test('no job knows the report', () => {
  const isReport = (path) => within(path, ['workbench/report']);
  expect(
    IMPORTS.filter(({ file, target }) => within(file, ['workbench']) && !isReport(file) && isReport(target)),
  ).toEqual([]);
});

function circlesIn(imports) {
  const circles = [];
  const done = new Set();
  function visit(file, path) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    if (path.includes(file) || done.has(file)) return;
    for (const edge of imports) if (edge.file === file) visit(edge.target, [...path, file]);
    done.add(file);
  }
  for (const { file } of imports) visit(file, []);
  return circles;
}

test('no file is in a circle of imports, even of types', () => {
  expect(circlesIn(IMPORTS)).toEqual([]);
  const upward = { file: 'base/errors.js', target: 'base/options.js' };
  expect(circlesIn([...IMPORTS, upward])).not.toEqual([]);
});

test('the portable folders import nothing of Node, but for the one seam', () => {
  const ofNode = ({ target }) => /^(node[:/]|(piscina|sharp|commander)$)/.test(target);
  const files = IMPORTS.filter((edge) => within(edge.file, PORTABLE) && ofNode(edge)).map(({ file }) => file);
  expect([...new Set(files)]).toEqual(['pipeline/platform/node.js']);
});

test("the portable folders type-check without Node's types", () => {
  const tsc = ['node_modules/typescript/bin/tsc', '--project', 'tsconfig.portable.json', '--listFiles'];
  const { status, stdout } = spawnSync(process.execPath, tsc, { cwd: ROOT, encoding: 'utf8' });
  expect(stdout.split('\n').filter((line) => /error TS|@types\/node\//.test(line))).toEqual([]);
  expect(status).toBe(0);
});

const DATA_OF_THE_UNIT = [
  'emulator/ceu/chips',
  'emulator/ceu/memory-maps',
  'emulator/ceu/registers/',
  'emulator/ceu/settings',
];

test.each([
  ['base', ['fastest-levenshtein']],
  ['pipeline', ['node:', '#platform', '#kernels/', 'piscina']],
  ['sensors', ['pipeline']],
  ['test-images', ['pipeline']],
  ['emulator', ['sensors', 'test-images', 'pipeline']],
  ['emulator/ceu', ['emulator/clock', 'sensors/bus', 'pipeline']],
  ['emulator/driver', [...DATA_OF_THE_UNIT, 'sensors', 'pipeline']],
])('%s imports only from %j', (folder, allowed) => {
  expect(
    importsOf(folder).filter(
      ({ target }) => ![folder, 'base', ...allowed].some((prefix) => target.startsWith(prefix)),
    ),
  ).toEqual([]);
});

/** The kernels are AssemblyScript, and `declare module` adds to a type of another file. */
function typesIn(folder) {
  const files = readdirSync(join(ROOT, folder), { recursive: true })
    .map((name) => posix.join(folder, name.replaceAll('\\', '/')))
    .filter((file) => /\.tsx?$/.test(file) && !within(file, ['pipeline/assembly']));
  return files.flatMap((file) =>
    [
      ...readFileSync(join(ROOT, file), 'utf8').matchAll(
        /^(?:export )?(?:abstract )?(?:interface|type|class) (\w+)/gm,
      ),
    ].map(([, name]) => ({ name, file })),
  );
}

test('no type name is declared twice', () => {
  const types = [...LAYERS.flat(), 'benchmarks'].flatMap(typesIn);
  expect(types).toContainEqual({ name: 'Finding', file: 'base/finding.ts' });
  expect(types.filter((type) => types.some((other) => other !== type && other.name === type.name))).toEqual(
    [],
  );
});

test('every file and folder that docs/architecture.md names is there', () => {
  const paths = [...LAYERS.flat(), 'benchmarks', 'runtime', 'tests'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map(
      (name) => `/${folder}/${name.replaceAll('\\', '/')}/`,
    ),
  );
  const named = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8').match(
    /(?<=`)[\w./-]+(?:\.ts|\/)(?=`)/g,
  );
  expect(named).toContain('base/finding.ts');
  const isThere = (name) =>
    name === 'index.ts' || paths.some((path) => path.includes(posix.join('/', name, '/')));
  expect(named.filter((name) => !isThere(name))).toEqual([]);
});
