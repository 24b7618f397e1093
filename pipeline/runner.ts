import { platform } from '#platform';
import { type Checked, option } from '../base/options.js';
import { oneOf, whole } from '../base/values.js';
import { arena } from './arena.js';
import { clamp } from './geometry.js';
import type { Job, JobRunner } from './jobs.js';
import { bindKernels, type Kernels, kernelCall, kernelModule } from './kernels.js';
import { referenceFetch, referenceImage } from './reference.js';
import { UNITY } from './scale.js';
import { allocateScratch, WorkerPool } from './workers/pool.js';

const MOST_WORKERS = 64;

export const RUNNER_OPTIONS = {
  /** They help the calling thread, up to the spare cores. */
  workers: option(
    '--workers <n>',
    whole(0, MOST_WORKERS),
    'worker threads, 0 for none (default: started when there is enough work)',
  ),
  /** The two give the same bytes. The reference always runs inline. */
  scaler: option(
    '--scaler <scaler>',
    oneOf('scaler', ['simd', 'reference']),
    'which makes the bytes: simd (default) or reference',
  ),
};

const MOST_AUTOMATIC_WORKERS = 3;
/** Starting threads can cost 100 ms, so by default they wait until large jobs have taken this long. */
const MS_BEFORE_WORKERS = 1000;
/** A smaller band is over before another thread could pick it up. */
const LEAST_BAND_BYTES = 256 * 1024;
/** Jobs of fewer bands gain too little to be worth starting threads for. */
const LEAST_AUTOMATIC_BANDS = 12;
const BANDS_PER_THREAD = 4;

let kernels: Kernels | undefined;

function inputBytes(job: Job): number {
  const linesPerOutput = job.kind === 'image' ? Math.max(1, job.verticalScale / UNITY) : 1;
  return (job.end - job.first) * linesPerOutput * job.sourceStride;
}

/** Decides which code runs a job, and on which threads. */
export class PixelRunner implements JobRunner {
  /** For the benchmark, which times the very job that a capture made. */
  lastJob: Job | undefined;
  /** @internal It would bring WebAssembly's types into the public ones. */
  pool: WorkerPool | undefined;
  private msAlone = 0;

  constructor(private readonly options: Checked<typeof RUNNER_OPTIONS> = {}) {
    const { workers = 0 } = options;
    // A thread without a core of its own would only hold the others up, in the middle of a band.
    if (workers > 0 && platform.startThreads)
      this.pool = WorkerPool.ofSize(clamp(platform.spareCores(), 1, workers));
  }

  /** Resolves when the workers that were asked for have started. Jobs need not wait for that. */
  async ready(): Promise<void> {
    await this.pool?.ready();
  }

  run(job: Job): void {
    this.lastJob = job;
    if (this.options.scaler === 'reference' && job.kind === 'image') referenceImage(arena.bytes, job);
    else if (this.options.scaler === 'reference' && job.kind === 'fetch') referenceFetch(arena.bytes, job);
    else this.runKernel(job);
  }

  private runKernel(job: Job): void {
    kernels ??= bindKernels(kernelModule(), arena.memory, allocateScratch());
    const { pool } = this;
    const worthwhileBands = Math.floor(inputBytes(job) / LEAST_BAND_BYTES);
    if (pool && worthwhileBands > 1) {
      const bands = Math.min(worthwhileBands, (pool.size + 1) * BANDS_PER_THREAD);
      pool.run(kernels, kernelCall(job), job.first, job.end, bands);
      return;
    }
    const start = performance.now();
    kernels(kernelCall(job), job.first, job.end);
    if (this.options.workers !== undefined || worthwhileBands < LEAST_AUTOMATIC_BANDS) return;
    this.msAlone += performance.now() - start;
    const size =
      this.msAlone > MS_BEFORE_WORKERS ? Math.min(platform.spareCores(), MOST_AUTOMATIC_WORKERS) : 0;
    if (size > 0) this.pool = WorkerPool.ofSize(size);
  }
}
