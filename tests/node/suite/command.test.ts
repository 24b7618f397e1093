import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, test, vi } from 'vitest';
import { Progress } from '../../../apps/cli/text/suite.js';
import { CEU, ceu, expectRefusal, isWindows } from '../../support/cli.js';
import { suiteFile } from '../../support/suite.js';

const HOSTILE = '<script>"a" & \x01</script>';
const MIXED = [{ name: 'good' }, { name: HOSTILE, expect: { events: 'VBP' } }, { name: 'bad', size: 'big' }];
const many = (count) => [
  {
    matrix: { stride: Array.from({ length: count }, (_, n) => 64 + 4 * n) },
    expect: { golden: '{stride}.png' },
  },
];

/** Nothing in the folder but the suite and whole pictures. */
function expectOnlyWholeGoldens(folder) {
  for (const name of readdirSync(folder).filter((name) => name !== 'suite.yaml')) {
    expect(name).toMatch(/^\d+\.png$/);
    expect(PNG.sync.read(readFileSync(join(folder, name))).width).toBe(64);
  }
}

test('failures and totals go to standard output, and progress to standard error', () => {
  const { status, stdout, stderr } = ceu(['test', 'suite.yaml'], { cwd: suiteFile(MIXED).folder });
  expect(status).toBe(1);
  expect(stdout).toMatch(/^ERROR bad \(suite.yaml:9\)\n {2}suite.yaml:10: .*not a size/m);
  expect(stdout).toMatch(/3 scenarios in .*: 1 passed, 1 failed, 1 could not run\n$/);
  expect(stderr).toMatch(/^\[1\/3\] ERROR bad\n\[2\/3\] ok good\n\[3\/3\] FAILED <script>.*\n$/);
});

test('a terminal gets one bar, which is wiped at the end', () => {
  vi.stubEnv('TERM', 'xterm');
  let shown = '';
  const progress = new Progress({ isTTY: true, columns: 80, write: (text) => (shown += text) });
  progress.show({ name: 'a', status: 'failed' }, 1, 4);
  progress.clear();
  expect(shown).toBe('\r\x1b[K[######------------------] 1/4, 1 failed \r\x1b[K');
});

test('an update says which goldens it wrote', () => {
  const { folder, write } = suiteFile([{ expect: { golden: 'a.png' } }]);
  const update = () => ceu(['test', 'suite.yaml', '--update'], { cwd: folder }).stdout;
  expect(update()).toMatch(/^created a.png\n.*1 golden written\n$/);
  write([{ image: 'pattern:ramps', expect: { golden: 'a.png' } }]);
  expect(update()).toMatch(/^changed a.png \(3072 pixels, largest error \d+\)\n/);
});

test('JSON, JUnit and the report tell the same results, with names kept as text', () => {
  const { folder } = suiteFile(MIXED);
  const { stdout } = ceu(
    ['test', 'suite.yaml', '--json', '--junit', 'j.xml', '--report', 'r.html', '--workers', '1'],
    { cwd: folder },
  );
  expect(JSON.parse(stdout)).toMatchObject({
    passed: 1,
    failed: 1,
    errors: 1,
    scenarios: [{ name: 'good', status: 'passed' }, { name: HOSTILE, status: 'failed' }, { status: 'error' }],
  });
  const xml = readFileSync(join(folder, 'j.xml'), 'utf8');
  expect(xml).toContain('<testsuite name="suite.yaml" tests="3" failures="1" errors="1"');
  expect(xml).toContain('name="&#60;script&#62;&#34;a&#34; &#38; \ufffd&#60;/script&#62;"');
  expect(xml).toMatch(/<failure message="VBP was not raised[\s\S]*<error message=/);
  const html = readFileSync(join(folder, 'r.html'), 'utf8');
  expect(html).toMatch(/VBP was not raised[\s\S]*not a size/);
  expect(html).not.toContain('<script>"a"');
});

test.each([
  [['--filter', 'nothing'], /no scenario of suite.yaml matches/],
  [['--shard', '2/2'], /shard 2\/2 is empty/],
  [['--junit', 'suite.yaml'], /also an input/],
  [['--report', '64.png'], /also an input/],
])('%j is refused before anything runs', (flags, message) => {
  const { folder } = suiteFile(many(1));
  expectRefusal(ceu(['test', 'suite.yaml', '--update', ...flags], { cwd: folder }), message);
  expect(readdirSync(folder)).toEqual(['suite.yaml']);
});

test.skipIf(isWindows).each(['0', '2'])(
  'POSIX only: Ctrl-C with %s workers leaves only whole goldens',
  async (workers) => {
    const { folder, path } = suiteFile(many(3000));
    const child = spawn(
      process.execPath,
      [CEU, 'test', path, '--update', '--junit', 'j.xml', '--workers', workers],
      { cwd: folder },
    );
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([130, null]);
    expect(stderr).toMatch(/ceu: interrupted\n$/);
    expect(readdirSync(folder)).not.toContain('12060.png');
    expectOnlyWholeGoldens(folder);
  },
);

test.skipIf(isWindows)(
  'POSIX only: a golden that cannot be written in full ends the run, and the old one stays',
  () => {
    const { folder } = suiteFile([{ image: 'pattern:zone-plate', expect: { golden: 'a.png' } }]);
    writeFileSync(join(folder, 'a.png'), 'old');
    // A limit on the size of files cuts a write short, as a full disk does.
    const limited = ['-c', 'ulimit -f 1; exec "$@"', 'sh', process.execPath, CEU];
    const args = [...limited, 'test', 'suite.yaml', '--update', '--workers', '1'];
    expectRefusal(spawnSync('sh', args, { cwd: folder, encoding: 'utf8' }), /cannot write a.png/);
    expect(readdirSync(folder)).toEqual(['a.png', 'suite.yaml']);
    expect(readFileSync(join(folder, 'a.png'), 'utf8')).toBe('old');
  },
);

test.each([
  ['as it starts', 'process.exit(9)'],
  [
    'at work',
    'let n = 0; const now = performance.now; performance.now = () => ++n > 30 ? process.exit(9) : now.call(performance)',
  ],
])('a worker that dies %s ends the run with a message', (_, death) => {
  const { folder, path } = suiteFile(many(100));
  const preload = join(suiteFile('').folder, 'die.cjs');
  writeFileSync(preload, `if (!require('node:worker_threads').isMainThread) { ${death} }`);
  const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(preload)}` };
  const { status, stdout, stderr } = ceu(['test', path, '--update', '--junit', 'j.xml', '--workers', '2'], {
    cwd: folder,
    env,
    timeout: 60_000,
  });
  expect(stderr).toMatch(/ceu: a worker thread died in "\d+" .*--workers 0\n$/);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expectOnlyWholeGoldens(folder);
});
