/** The declarations that ship, compiled against what the library's functions really return. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../dist/index.js';
import { ROOT, scratchFolder } from './support/cli.js';

const inExamples = (name) => join(ROOT, 'examples', name);
const SMALL = { signal: '128x96:YUYV', workers: 0 };
const PIXEL = { width: 1, height: 1, data: Uint8Array.of(0, 0, 0, 255) };
const runsPrograms = process.platform === 'linux' && process.arch === 'x64';

/** Each function's type of result and, where that is an object of data, a call that gives one. */
const RESULTS = {
  benchScaler: ['ceu.BenchResult[]'],
  capture: ['ceu.CaptureResult', () => library.capture(SMALL)],
  check: [
    'ceu.CheckResult',
    () => library.check(inExamples('fsp-project'), { expect: 'RGB565', workers: 0 }),
  ],
  compilerFlags: ['string[]'],
  diffPictures: ['ceu.Difference', () => library.diffPictures(PIXEL, PIXEL)],
  explainRegister: ['ceu.RegisterExplanation', () => library.explainRegister('CAMCR', 1)],
  heatMap: ['ceu.Picture', () => library.heatMap(PIXEL, PIXEL)],
  loadPicture: ['ceu.Picture'],
  openBoard: ['ceu.Board'],
  plan: ['ceu.PlanResult', () => library.plan({ signal: SMALL.signal })],
  run: ['ceu.RunResult', runsPrograms && (() => library.run({ command: ['true'], ...SMALL }))],
  runSuite: [
    'ceu.SuiteResult',
    () => library.runSuite(inExamples('suite/suite.yaml'), { shard: '1/4', workers: 0 }),
  ],
  savePng: ['void'],
  sensor: ['ceu.SensorResult', () => library.sensor('ov7670', [[0x12, 0x14]])],
  view: [
    'ceu.ViewResult',
    () => library.view(new Uint8Array(6144), { size: '64x48', format: 'YUYV', guess: true }),
  ],
  writeDiffReport: ['void'],
};

const PREAMBLE = `import * as ceu from ${JSON.stringify(join(ROOT, 'dist/index.js'))};
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Members<T> = { [Key in keyof T]: true };
true satisfies Same<ceu.Finding['severity'], ceu.Severity>;
true satisfies Same<ceu.Finding['register'], ceu.RegisterName | null>;`;

/** It compiles only if the type has each of these members, and requires no other. */
const hasMembers = (type, names) =>
  `({ ${names.map((name) => `${name}: true`).join(', ')} }) satisfies Members<${type}>;`;

function compilerErrors(lines) {
  const cwd = scratchFolder();
  const compilerOptions = { strict: true, module: 'nodenext', lib: ['es2022'], types: [], noEmit: true };
  writeFileSync(join(cwd, 'use.mts'), [PREAMBLE, ...lines].join('\n'));
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['use.mts'] }));
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  return spawnSync(process.execPath, [tsc], { cwd, encoding: 'utf8' }).stdout.trim();
}

test('every public function has its result in the table', () => {
  const functions = Object.keys(library).filter((name) => /^[a-z]/.test(name));
  expect(Object.keys(RESULTS)).toEqual(functions.sort());
});

test("each result's type is exported, and has just the members that the result has", async () => {
  const lines = [];
  for (const [name, [type, call]] of Object.entries(RESULTS)) {
    lines.push(`true satisfies Same<Awaited<ReturnType<typeof ceu.${name}>>, ${type}>;`);
    if (!call) continue;
    const result = await call();
    lines.push(hasMembers(type, Object.getOwnPropertyNames(result)));
    for (const finding of result.findings ?? []) {
      lines.push(hasMembers('ceu.Finding', Object.keys(finding)));
      for (const edit of finding.edits) lines.push(hasMembers('ceu.Edit', Object.keys(edit)));
    }
  }
  expect(lines.join()).toContain('ceu.Edit');
  expect(compilerErrors(lines)).toBe('');
});

test('a member too many or too few does not compile', () => {
  const errors = compilerErrors([
    hasMembers('ceu.Picture', ['width', 'height', 'data', 'depth']),
    hasMembers('ceu.Picture', ['width', 'height']),
  ]);
  expect(errors).toMatch(/'depth'.*'data'/s);
});
