/** The worker: everything that the page asks of the emulator. Each job is given all that it needs, every time. */
import { CeuError } from '../../../pipeline/errors.js';
import { choices } from './choices.js';
import { crop, scene } from './crop.js';

const JOBS = { choices, scene, crop };

export type JobName = keyof typeof JOBS;
export type Input<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type Output<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export interface Answer {
  readonly output?: unknown;
  readonly error?: string;
  readonly isBug?: boolean;
}

function failure(error: unknown): Answer {
  if (error instanceof CeuError) return { error: error.message };
  console.error(error);
  return { error: `The emulator failed, through no fault of your input: ${error}`, isBug: true };
}

self.onmessage = async ({ data: { name, input } }: MessageEvent<{ name: JobName; input: never }>) => {
  try {
    postMessage({ output: await JOBS[name](input) });
  } catch (error) {
    postMessage(failure(error));
  }
};
