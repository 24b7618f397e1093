import { dirname, resolve } from 'node:path';
import { fileError } from '../files/input.js';
import { writeOutput } from '../files/output.js';
import { mkdirSync, realpathSync } from '../files/system.js';
import type { Scenario } from './scenario.js';

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/**
 * The scenarios that may write their goldens: of those that share one, the first in the file, whichever are
 * selected. A golden that is also an input belongs to none.
 */
export function goldenOwners(scenarios: readonly Scenario[], inputs: readonly string[]): Set<Scenario> {
  const taken = new Set(inputs.map(realPath));
  const owners = new Set<Scenario>();
  for (const scenario of scenarios) {
    const path = scenario.expect.golden && realPath(scenario.expect.golden);
    if (!path || taken.has(path)) continue;
    taken.add(path);
    owners.add(scenario);
  }
  return owners;
}

export function writeGolden(path: string, png: Uint8Array): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw fileError('write', path, error);
  }
  writeOutput(path, png);
}
