/** Drives a run slice by slice, at no more than the speed of the real board unless it is given an end. */
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Engine } from '../engine.js';
import type { RunInput, RunProgress } from '../worker/run.js';

const NANOSECONDS_PER_MS = 1e6;
/** A slice covers at most this much virtual time: about one frame of a camera. */
const SLICE_MS = 33;
/** A sleeping firmware can pass a second in one step, and keys must not wait that long. */
const LONGEST_REST_MS = 200;

export interface RunControls {
  readonly isPaused: boolean;
  readonly pins: string;
}

export interface RunHandle {
  /** Undefined until the first slice is over. */
  readonly progress: RunProgress | undefined;
  readonly error: string | undefined;
  /** Keys that this run does not take are left for the next. */
  readonly type: (keys: string) => void;
}

const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Starts from reset whenever `input` is another object. */
export function useRun(input: RunInput | undefined, controls: RunControls): RunHandle {
  const [state, setState] = useState<Partial<Omit<RunHandle, 'type'>>>({});
  const live = useRef({ ...controls, keys: '' }).current;
  Object.assign(live, controls);

  useLayoutEffect(() => {
    setState({});
    if (!input) return;
    const engine = new Engine();
    const isPaced = !input.settings.frames && !input.settings.time;
    let isWanted = true;
    const drive = async (): Promise<void> => {
      let progress = await engine.call('startRun', input);
      setState({ progress });
      while (isWanted && !progress.isOver) {
        if (live.isPaused) {
          await sleep(SLICE_MS);
          continue;
        }
        const [began, from] = [performance.now(), progress.time];
        const until = isPaced ? from + SLICE_MS * NANOSECONDS_PER_MS : Number.POSITIVE_INFINITY;
        const slice = { keys: live.keys, pins: live.pins, until };
        live.keys = '';
        progress = { ...progress, ...(await engine.call('advanceRun', slice)) };
        setState({ progress });
        const ahead = (progress.time - from) / NANOSECONDS_PER_MS - (performance.now() - began);
        if (progress.awaitsKey) await sleep(SLICE_MS);
        else if (isPaced && ahead > 0) await sleep(Math.min(ahead, LONGEST_REST_MS));
      }
      engine.close();
    };
    drive().catch(({ message }: Error) => setState((before) => ({ ...before, error: message })));
    return () => {
      isWanted = false;
      engine.close();
    };
  }, [input]);

  return {
    progress: state.progress,
    error: state.error,
    type: (keys) => {
      live.keys += keys;
    },
  };
}
