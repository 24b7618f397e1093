import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import { CeuError } from '../base/errors.js';
import { startThreads } from '../pipeline/platform/node.js';

/** A thread takes about as long to start and warm up as this many tasks take to run. */
const TASKS_PER_THREAD = 12;
/** Each holds an image and some frames, and a container often shows more cores than it has memory for. */
const MOST_AUTOMATIC_THREADS = 8;

function automaticThreads(tasks: number): number {
  const worthwhile = Math.floor(tasks / TASKS_PER_THREAD);
  const threads = Math.min(availableParallelism(), worthwhile, MOST_AUTOMATIC_THREADS);
  return threads > 1 ? threads : 0;
}

/** One kind of task: a scenario of a suite, or a pair of pictures. */
export interface TaskKind<Task, Result> {
  /** The workers' module, as the `imports` of package.json name it. */
  readonly module: string;
  /** What that module does, on the calling thread. */
  perform(task: Task): Promise<Result>;
  nameOf(task: Task): string;
}

/** Runs whole tasks, each on one worker thread; with no threads, on this one. */
export class TaskPool<Task, Result> {
  private readonly threads: number;
  private readonly piscina: Piscina<Task, Result> | undefined;

  constructor(
    private readonly work: TaskKind<Task, Result>,
    tasks: number,
    workers = automaticThreads(tasks),
  ) {
    this.threads = Math.min(workers, tasks);
    if (this.threads === 0) return;
    this.piscina = startThreads(work.module, this.threads);
    // A thread that dies idle loses nothing, and is replaced. One that dies at work fails its task.
    this.piscina.on('error', () => {});
  }

  /** Takes each task from `tasks` only when a thread is about to need it. Stops at the first exception. */
  async run(tasks: Iterator<Task>, take: (task: Task, result: Result) => void): Promise<void> {
    let stopped = false;
    const lane = async (): Promise<void> => {
      for (let next = tasks.next(); !next.done; next = tasks.next()) {
        const result = await this.runOne(next.value);
        if (stopped) return;
        take(next.value, result);
      }
    };
    // Two lanes to a thread, so that its next task is waiting when it finishes one.
    await Promise.all(Array.from({ length: 2 * this.threads || 1 }, lane)).finally(() => {
      stopped = true;
    });
  }

  async close(): Promise<void> {
    await this.piscina?.destroy();
  }

  private async runOne(task: Task): Promise<Result> {
    if (!this.piscina) {
      // Lets a signal in.
      await nextTurn();
      return this.work.perform(task);
    }
    return this.piscina.run(task).catch((error: Error) => {
      const cause = `a worker thread died in "${this.work.nameOf(task)}" (${error.message})`;
      throw new CeuError(`${cause}; try again with --workers 0`);
    });
  }
}
