import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import type { Flavour, Platform } from './platform.js';

const require = createRequire(import.meta.url);

/**
 * piscina tries require() on a worker's module first, and Node aborts if the process exits while a thread is in the
 * middle of requiring an ES module. With this flag it falls back on import(), which can be cut short safely.
 */
const IMPORT_ONLY = '--no-experimental-require-module';

/** Starts threads on a module that the `imports` of package.json names. */
export function startThreads<Task, Result>(module: string, count: number): Piscina<Task, Result> {
  // Loaded here, so that a run without workers does not pay for it.
  const { Piscina } = require('piscina') as typeof import('piscina');
  return new Piscina({
    filename: pathToFileURL(require.resolve(module)).href,
    minThreads: count,
    maxThreads: count,
    recordTiming: false,
    execArgv: process.allowedNodeEnvironmentFlags.has(IMPORT_ONLY) ? [IMPORT_ONLY] : [],
  });
}

function compileKernels(flavour: Flavour): WebAssembly.Module {
  const bytes = readFileSync(require.resolve(`#kernels/${flavour}`));
  if (flavour === 'plain' || WebAssembly.validate(bytes)) return new WebAssembly.Module(bytes);
  // Node 20 has relaxed SIMD behind a flag. A module keeps the features it was made with, so the flag can go back.
  const { setFlagsFromString } = require('node:v8') as typeof import('node:v8');
  setFlagsFromString('--experimental-wasm-relaxed-simd');
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    setFlagsFromString('--no-experimental-wasm-relaxed-simd');
  }
}

export const platform: Platform = {
  compileKernels,
  spareCores: () => availableParallelism() - 1,
  startThreads,
};
