import { element } from '../../base/errors.js';

/** Does the work once and gives the milliseconds that it took. */
export type Contender = () => number | Promise<number>;

export interface Times<Name extends string> {
  readonly best: Record<Name, number>;
  readonly median: Record<Name, number>;
}

export function timed(work: () => unknown): () => number {
  return () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  };
}

export function timedAsync(work: () => Promise<unknown>): Contender {
  return async () => {
    const start = performance.now();
    await work();
    return performance.now() - start;
  };
}

/**
 * Contenders take turns, so that a busy spell of the machine hits them all. A turn repeats the work for
 * `turnMs`, which warms the caches for it. One whose single run outlasts several turns sits some rounds out.
 */
export async function race<Name extends string>(
  contenders: Record<Name, Contender>,
  rounds: number,
  turnMs: number,
): Promise<Times<Name>> {
  const entries = Object.entries<Contender>(contenders).map(([name, run]) => ({
    name,
    run,
    spent: 0,
    samples: [] as number[],
  }));
  for (let round = 1; round <= rounds; round++) {
    for (const entry of entries) {
      while (entry.spent < round * turnMs || entry.samples.length < Math.min(round, 2)) {
        const time = await entry.run();
        entry.samples.push(time);
        entry.spent += time;
      }
    }
  }
  const at = (share: number): Record<Name, number> =>
    Object.fromEntries(
      entries.map(({ name, samples }) => [
        name,
        element(
          samples.toSorted((a, b) => a - b),
          Math.floor((samples.length - 1) * share),
        ),
      ]),
    ) as Record<Name, number>;
  return { best: at(0), median: at(0.5) };
}
