import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { ceu, lacksProgram, ROOT, scratchFolder } from './cli.js';

export const EXAMPLE = join(ROOT, 'examples/firmware');
export const PROGRAMS = join(ROOT, 'tests/runtime/programs');
export const FSP_PROJECT = join(ROOT, 'tests/runtime/fsp-project');
export const QVGA = ['--chip', 'ra8d1', '--signal', '320x240:RGB565_LE'];

function whyNot(compiler) {
  if (process.platform !== 'linux' || process.arch !== 'x64') return 'this is not x86-64 Linux';
  return lacksProgram(compiler) ? `${compiler} is not installed` : '';
}

/** Defines tests for each of these compilers, or says why they are skipped. */
export function withCompilers(compilers, define) {
  for (const compiler of compilers) {
    const reason = whyNot(compiler);
    if (reason) console.warn(`Skipping the tests that need ${compiler}: ${reason}.`);
    describe.skipIf(reason)(`with ${compiler}${reason && ` (skipped: ${reason})`}`, () => define(compiler));
  }
}

let cflags: string[] | undefined;

/** Builds as a user would, with no warning allowed. `words` are files and flags. */
export function build(compiler, words, folder = scratchFolder()) {
  cflags ??= ceu(['run', '--cflags']).stdout.trim().split(' ');
  const program = join(folder, 'fw');
  const { status, stderr } = spawnSync(
    compiler,
    ['-Wall', '-Wextra', '-Werror', ...words, ...cflags, '-o', program],
    { encoding: 'utf8' },
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return program;
}

export function buildText(compiler, source, words = []) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'main.c'), source);
  return build(compiler, [join(folder, 'main.c'), ...words], folder);
}

/** Runs `ceu run --json`. `output` is what the program printed, and `errors` the ids of the errors found. */
export function runFirmware(flags, ...command) {
  const { status, stdout, stderr } = ceu(['run', '--json', ...flags, '--', ...command]);
  expect(stdout, stderr).not.toBe('');
  const result = JSON.parse(stdout);
  const errors = result.findings.filter(({ severity }) => severity === 'error');
  return {
    ...result,
    exit: status,
    output: stderr,
    errors: errors.map(({ rule }) => rule),
    messages: errors.map(({ message }) => message).join('\n'),
  };
}

/** A frame of bytes with no pattern that a swap or a shift would keep. */
export function noiseFrame(folder, length = 320 * 240 * 2) {
  let state = 1;
  const bytes = Buffer.alloc(length).map(() => {
    state = (state * 48271) % 2147483647;
    return state >> 8;
  });
  const path = join(folder, 'noise.raw');
  writeFileSync(path, bytes);
  return { path, bytes };
}

export const accessesIn = (trace) =>
  readFileSync(trace, 'utf8')
    .split('\n')
    .filter((line) => /^(R|W|IRQ)/.test(line));
