import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CEU = join(ROOT, 'dist/apps/cli/main.js');

/** Other people's files, beside the project. Tests that need them are skipped without them, except in CI. */
export const SHARED = join(ROOT, '../shared');
export const lacksShared = !existsSync(SHARED) && !process.env.CI;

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
