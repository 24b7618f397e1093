// Installs the package in other folders, from a tarball and from a git URL, and uses it there as a user would.
// It needs the registry and gcc, and builds twice, so CI runs it and `npm test` does not.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const TSC = join(ROOT, 'node_modules/typescript/bin/tsc');
const scratch = mkdtempSync(join(tmpdir(), 'ceu package '));

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

/** Uses the library's main types, with neither Node's nor the DOM's at hand. */
const TYPED_USE = `
import { Board, capture, diffPictures, type Finding, type Picture } from 'ceu-emulator';

const result = await capture({ size: '320x240' });
export const picture: Picture = result.picture;
export const findings: readonly Finding[] = result.findings;
export const same: boolean = diffPictures(picture, picture).identical;
const board = new Board({ chip: 'ra8d1' });
export const width: number = board.openDriver().getFormat().width;
// @ts-expect-error There is no such register.
board.read('CAPSRX');
`;
const STRICT = {
  strict: true,
  exactOptionalPropertyTypes: true,
  skipLibCheck: false,
  module: 'nodenext',
  target: 'es2022',
  lib: ['es2022'],
  types: [],
  noEmit: true,
};

function pack() {
  const [{ filename, files }] = JSON.parse(run(ROOT, 'npm', 'pack', '--json', '--pack-destination', scratch));
  const paths = files.map(({ path }) => path);
  const unwanted = paths.filter(
    (path) =>
      !path.startsWith('examples/') && /(^|\/)(tests|benchmarks|goldens)\/|\.test\.|(?<!\.d)\.ts$/.test(path),
  );
  assert.deepEqual(unwanted, [], 'the package holds tests or sources');
  const named = readFileSync(join(ROOT, 'README.md'), 'utf8').match(/\b(docs|examples)\/[\w./-]+/g);
  const missing = named.filter((name) => !paths.some((path) => path.startsWith(name)));
  assert.deepEqual(missing, [], 'the package lacks what its README uses');
  return join(scratch, filename);
}

/** A repository of the files as they are now, committed or not. */
function repository() {
  const folder = join(scratch, 'repository');
  const skipped = ['.git', 'node_modules', 'dist'];
  cpSync(ROOT, folder, { recursive: true, filter: (path) => !skipped.includes(relative(ROOT, path)) });
  const git = (...args) => run(folder, 'git', '-c', 'user.name=check', '-c', 'user.email=', ...args);
  git('init');
  git('add', '--all');
  git('commit', '--no-gpg-sign', '--message', 'Snapshot');
  return `git+${pathToFileURL(folder)}`;
}

function useInstalled(name, source) {
  const folder = join(scratch, name);
  const write = (file, text) => writeFileSync(join(folder, file), text);
  const read = (file) => readFileSync(join(folder, file));
  const ceu = (...args) => run(folder, join(folder, 'node_modules/.bin/ceu'), ...args);
  mkdirSync(folder);
  write('package.json', JSON.stringify({ private: true, type: 'module' }));
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
  cpSync(join(folder, 'node_modules/ceu-emulator/examples'), folder, { recursive: true });

  // WebAssembly on worker threads, against plain TypeScript on one.
  const capture = ['capture', '--sensor', 'fixed', '--size', '600x400'];
  ceu(...capture, '--workers', '2', '--raw', 'simd.raw', '-o', 'out.png', '--report', 'report.html');
  ceu(...capture, '--scaler', 'reference', '--raw', 'reference.raw');
  assert(read('simd.raw').equals(read('reference.raw')), 'the two scalers differ');
  assert.match(String(read('report.html')), /CFLCR/);

  assert(JSON.parse(ceu('test', 'suite/suite.yaml', '--workers', '2', '--json')).passed > 0);
  assert.match(run(folder, process.execPath, 'capture.mjs', 'out.png'), /is 320x240/);
  assert(existsSync(join(folder, 'node_modules/ceu-emulator/schemas/suite.schema.json')));

  if (process.platform === 'linux' && process.arch === 'x64') {
    const cflags = ceu('run', '--cflags').trim().split(' ');
    run(folder, 'gcc', 'firmware/camera.c', 'firmware/camera_test.c', ...cflags, '-o', 'fw');
    ceu('run', '--chip', 'ra8d1', '--signal', '320x240:RGB565_LE', '--raw', 'fw.raw', '--', './fw', 'polled');
    assert.equal(read('fw.raw').length, 320 * 240 * 2);
  }

  write('use.ts', TYPED_USE);
  write('tsconfig.json', JSON.stringify({ compilerOptions: STRICT, files: ['use.ts'] }));
  run(folder, process.execPath, TSC);
  console.log(`the package works when installed from ${name}`);
}

try {
  useInstalled('a tarball', pack());
  useInstalled('a git URL', repository());
} catch (error) {
  console.error(`${error.message}\n${error.stdout ?? ''}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
