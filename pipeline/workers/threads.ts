import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';

/**
 * piscina tries require() on a worker's module first, and Node aborts if the process exits while a thread is in the
 * middle of requiring an ES module. With this flag it falls back on import(), which can be cut short safely.
 */
const IMPORT_ONLY = '--no-experimental-require-module';

/** Starts threads on a module that the `imports` of package.json names. */
export function startThreads<Task, Result>(module: string, count: number): Piscina<Task, Result> {
  // Loaded here, so that a run without workers does not pay for it.
  const require = createRequire(import.meta.url);
  const { Piscina } = require('piscina') as typeof import('piscina');
  return new Piscina({
    filename: pathToFileURL(require.resolve(module)).href,
    minThreads: count,
    maxThreads: count,
    recordTiming: false,
    execArgv: process.allowedNodeEnvironmentFlags.has(IMPORT_ONLY) ? [IMPORT_ONLY] : [],
  });
}
