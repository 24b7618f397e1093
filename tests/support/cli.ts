import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CEU = join(ROOT, 'dist/apps/cli/ceu.cjs');

/** `.ci/run` sets it. A test that lacks a program then fails, where elsewhere it is skipped. */
export const skipsNothing = Boolean(process.env.CEU_REQUIRE_ALL);

export const isWindows = process.platform === 'win32';

export const lacksProgram = (name) => !skipsNothing && Boolean(spawnSync(name, ['--version']).error);

export const CHROMIUM = process.env.CHROMIUM ?? '/usr/bin/chromium';
export const lacksChromium = !existsSync(CHROMIUM) && !skipsNothing;

/** Other people's files, beside the project. No clone has them, so even `.ci/run` skips their tests without them. */
export const SHARED = join(ROOT, '../shared');
export const lacksShared = !existsSync(SHARED);

/** Runs the built command. */
export function ceu(args, options = {}) {
  return spawnSync(process.execPath, [CEU, ...args], { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
}

/** An empty folder that goes away when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ceu-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Exit 2, and one line that matches. */
export function expectRefusal({ status, stdout, stderr }, message) {
  expect(stderr).toMatch(message);
  expect(stderr.trim().split('\n')).toHaveLength(1);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
}
