import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** One row of `npm run bench`. A ratio compares two things that were timed in the same run. */
export interface Measurement {
  readonly name: string;
  readonly value: number;
  readonly unit: 'x' | 'ms' | 's' | 'MiB';
  readonly target?: { readonly atLeast: number } | { readonly atMost: number };
}

export const geometricMean = (ratios: readonly number[]): number =>
  ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);

export const CEU = fileURLToPath(new URL('../apps/cli/ceu.cjs', import.meta.url));

const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

interface TimedRun {
  readonly ms: number;
  readonly stderr: string;
}

/** Runs node from start to exit, which must be with the status `expected`. */
export function runNodeExpecting(expected: number, ...args: readonly string[]): TimedRun {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  if (status !== expected) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  return { ms: performance.now() - start, stderr };
}

export const runNode = (...args: readonly string[]): TimedRun => runNodeExpecting(0, ...args);

export async function inScratchFolder<Result>(
  use: (folder: string) => Promise<Result> | Result,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'ceu-bench-'));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs `ceu`, and gives its time and its peak resident memory. */
export function runCeu(...args: readonly string[]): { readonly ms: number; readonly peakMib: number } {
  const { ms, stderr } = runNode('--import', REPORT_PEAK, CEU, ...args);
  return { ms, peakMib: Number([...stderr.matchAll(/^peak (\d+)$/gm)].at(-1)?.[1]) / 1024 };
}
