import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import { CeuError } from '../../pipeline/errors.js';
import { startThreads } from '../../pipeline/platform/node.js';
import { FootageCache } from './footage-cache.js';
import type { Task, Verdict } from './run-scenario.js';

/** A thread takes about as long to start and warm up as this many scenarios take to run. */
const SCENARIOS_PER_THREAD = 12;
/** Each holds an image and some frames, and a container often shows more cores than it has memory for. */
const MOST_AUTOMATIC_THREADS = 8;

function automaticThreads(scenarios: number): number {
  const worthwhile = Math.floor(scenarios / SCENARIOS_PER_THREAD);
  const threads = Math.min(availableParallelism(), worthwhile, MOST_AUTOMATIC_THREADS);
  return threads > 1 ? threads : 0;
}

/** Runs whole scenarios, each on one worker thread; with no threads, on this one. */
export class ScenarioPool {
  private readonly threads: number;
  private readonly cache = new FootageCache();
  private readonly piscina: Piscina<Task, Verdict> | undefined;

  constructor(scenarios: number, workers = automaticThreads(scenarios)) {
    this.threads = Math.min(workers, scenarios);
    if (this.threads === 0) return;
    this.piscina = startThreads('#scenario-worker', this.threads);
    // A thread that dies idle loses nothing, and is replaced. One that dies at work fails its task.
    this.piscina.on('error', () => {});
  }

  /** Takes each task from `tasks` only when a thread is about to need it. Stops at the first exception. */
  async run(tasks: Iterator<Task>, take: (task: Task, verdict: Verdict) => void): Promise<void> {
    let stopped = false;
    const lane = async (): Promise<void> => {
      for (let next = tasks.next(); !next.done; next = tasks.next()) {
        const verdict = await this.runOne(next.value);
        if (stopped) return;
        take(next.value, verdict);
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

  private async runOne(task: Task): Promise<Verdict> {
    if (!this.piscina) {
      // Lets a signal in.
      await nextTurn();
      return (await import('./run-scenario.js')).runScenario(task, this.cache);
    }
    return this.piscina.run(task).catch((error: Error) => {
      const cause = `a worker thread died in "${task.scenario.name}" (${error.message})`;
      throw new CeuError(`${cause}; try again with --workers 0`);
    });
  }
}
