/**
 * V8 lets its heap grow for as long as garbage keeps coming, so a long run would take some 50 MiB more than a short one
 * without holding any more. A job that lasts is therefore collected sooner.
 */
import { setFlagsFromString } from 'node:v8';

const LASTING_MS = 1000;
/** With their usual values, which come back after the job. */
const FLAGS = [
  { name: 'semi-space-growth-factor', steady: 1, usual: 2 },
  { name: 'incremental-marking-soft-trigger', steady: 15, usual: 0 },
];
/** V8 complains of a flag that it has dropped. These have been tried in this version of Node alone. */
const HAS_FLAGS = process.versions.node.startsWith('20.');

function setFlags(which: 'steady' | 'usual'): void {
  for (const flag of FLAGS) setFlagsFromString(`--${flag.name}=${flag[which]}`);
}

export async function withSteadyHeap<Result>(job: () => Promise<Result>): Promise<Result> {
  if (!HAS_FLAGS) return job();
  let isSet = false;
  const timer = setTimeout(() => {
    isSet = true;
    setFlags('steady');
  }, LASTING_MS);
  try {
    return await job();
  } finally {
    clearTimeout(timer);
    if (isSet) setFlags('usual');
  }
}
