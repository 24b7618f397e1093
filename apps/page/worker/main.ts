/** The worker: everything that the page asks of the emulator. But for a run, each job is given all that it needs, every time. */
import { CeuError } from '../../../base/errors.js';
import { diagnose, exampleBuffer, redraw } from './buffer.js';
import { check, trial } from './check.js';
import { choices } from './choices.js';
import { crop, scene } from './crop.js';
import { patch } from './patch.js';
import { advanceRun, startRun } from './run.js';

const JOBS = {
  choices,
  scene,
  crop,
  check,
  trial,
  patch,
  diagnose,
  redraw,
  exampleBuffer,
  startRun,
  advanceRun,
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export interface Answer {
  readonly output?: unknown;
  /** It is a part of the output, and the rest is still to come. */
  readonly isAhead?: boolean;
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
    const output = await JOBS[name](input, (part) => postMessage({ output: part, isAhead: true }));
    // A frame is made anew for each move of the pointer, so it is handed over and not copied.
    const frame = 'plan' in output ? output.frame : undefined;
    postMessage({ output }, { transfer: frame ? [frame.raw.buffer, frame.picture.data.buffer] : [] });
  } catch (error) {
    postMessage(failure(error));
  }
};
