import { platform } from '#platform';
import { CeuError } from '../../base/errors.js';
import { arena } from '../arena.js';
import { type KernelCall, type Kernels, kernelModule, SCRATCH_BYTES } from '../kernels.js';
import type { Threads } from '../platform/platform.js';
import type { WorkerShift } from './band-worker.js';
import { JobBoard } from './job-board.js';

/** Idle threads do not hold the process open, so this is the longest that a forgotten pool delays its exit. */
const IDLE_MS = 100;

export function allocateScratch(): number {
  const block = arena.allocate(SCRATCH_BYTES);
  arena.clear(block);
  return block.address;
}

/**
 * Worker threads that help with jobs. A piscina task is a whole shift at the job board and not one band,
 * because a round trip through the event loop takes longer than scaling a VGA frame.
 */
export class WorkerPool {
  private static readonly bySize = new Map<number, WorkerPool>();

  /** Boards share their threads: one runs at a time, and a thread is slow to start. */
  static ofSize(size: number): WorkerPool {
    const pool = WorkerPool.bySize.get(size) ?? new WorkerPool(size);
    WorkerPool.bySize.set(size, pool);
    return pool;
  }

  private readonly board = new JobBoard();
  private readonly threads: Threads<WorkerShift, void>;
  /** The working spaces that no shift is using. */
  private readonly spareScratch: number[];
  private failure: CeuError | undefined;

  private constructor(readonly size: number) {
    if (!platform.startThreads) throw new Error('this platform has no threads that share memory');
    this.threads = platform.startThreads('#band-worker', size);
    this.threads.on('error', (error: Error) => this.fail(error));
    this.spareScratch = Array.from({ length: size }, allocateScratch);
  }

  /** How many bands the workers have done, as opposed to the calling thread. */
  get bandsByWorkers(): number {
    return this.board.bandsByWorkers;
  }

  run(kernels: Kernels, call: KernelCall, first: number, end: number, bands: number): void {
    this.startShifts();
    this.board.complete(kernels, call, first, end, bands);
  }

  /** Resolves when every worker is waiting for a job. */
  async ready(): Promise<void> {
    while (this.board.workersOnShift < this.size) {
      this.startShifts();
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
  }

  /** Lets the process exit at once. The next job calls the workers back. */
  rest(): void {
    this.board.dismiss();
  }

  private startShifts(): void {
    if (this.failure) throw this.failure;
    for (const scratch of this.spareScratch.splice(0)) {
      const shift = {
        module: kernelModule(),
        memory: arena.memory,
        scratch,
        board: this.board.buffer,
        idleMs: IDLE_MS,
      };
      this.threads.run(shift).then(
        () => this.spareScratch.push(scratch),
        (error: Error) => this.fail(error),
      );
    }
  }

  private fail(error: Error): void {
    this.failure = new CeuError(`a worker thread died (${error.message}); try again with --workers 0`);
    this.board.dismiss();
    WorkerPool.bySize.delete(this.size);
  }
}
