/** One pair of a folder's pictures, from files to verdict. It is the module of the worker threads. */
import { CeuError } from '../../base/errors.js';
import { sameSize } from '../../pipeline/geometry.js';
import { withAlpha } from '../../pipeline/picture-kernels.js';
import {
  type CheckedTolerance,
  comparePictures,
  type Difference,
  explainDifference,
  explainSizes,
} from '../../workbench/diff.js';
import type { RenderedSection } from '../../workbench/report/report.js';
import { readBoth } from '../files/images.js';

export interface Pair {
  /** The path within each folder, with `/` on every system. */
  readonly name: string;
  readonly paths: readonly [a: string, b: string];
  readonly tolerance: CheckedTolerance;
  /** Whether to draw a section for the report, should it fail. */
  readonly illustrate: boolean;
}

export interface PairResult {
  readonly name: string;
  /** `missing`: only one folder has it. `error`: a file could not be read. */
  readonly status: 'passed' | 'failed' | 'missing' | 'error';
  /** Why it did not pass. */
  readonly problem: string | null;
  /** Null unless both were read, and are of one size. */
  readonly difference: Difference | null;
  /** Real time. */
  readonly ms: number;
}

export interface PairVerdict {
  readonly result: PairResult;
  readonly section?: RenderedSection | undefined;
  readonly lostBits?: true | undefined;
}

export default async function comparePair({
  name,
  paths,
  tolerance,
  illustrate,
}: Pair): Promise<PairVerdict> {
  const start = performance.now();
  const elapsed = (): number => Math.round(performance.now() - start);
  try {
    const [a, b] = await readBoth(paths);
    const difference = sameSize(a, b) ? comparePictures(a, b, tolerance) : null;
    const explained = (): string =>
      difference ? explainDifference(difference, a).join('; ') : explainSizes(a, b, paths);
    const problem = difference?.passed ? null : explained();
    const result = {
      name,
      status: problem ? 'failed' : 'passed',
      problem,
      difference,
      ms: elapsed(),
    } as const;
    if (!problem || !illustrate) return { result, lostBits: a.lostBits ?? b.lostBits };
    const { renderSection } = await import('../report.js');
    const comparison = { expected: withAlpha(a), actual: withAlpha(b), tolerance, names: paths };
    return { result, section: await renderSection({ title: name, passed: false, comparison }) };
  } catch (error) {
    if (!(error instanceof CeuError)) throw error;
    return { result: { name, status: 'error', problem: error.message, difference: null, ms: elapsed() } };
  }
}
