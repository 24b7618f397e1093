/** Runs the emulator in a worker, so that no job can freeze the page. */
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Answer, JobInput, JobName, JobOutput } from './worker/main.js';

/** A job that has run this long is given up as soon as its answer is no longer wanted. */
const PATIENCE_MS = 3000;
/** Quicker jobs than this show no sign of being under way. */
const SLOW_MS = 300;

interface Order {
  readonly name: JobName;
  readonly input: unknown;
  readonly deliver: (answer: Answer) => void;
}

let script: string | undefined;

/** The build puts the worker's code in the page as text. */
function startWorker(): Worker {
  const code = document.getElementById('worker')?.textContent ?? '';
  script ??= URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
  return new Worker(script);
}

/** The first is started before the page is drawn, so that it gets ready meanwhile. */
let spare: Worker | undefined = startWorker();

function takeWorker(): Worker {
  const worker = spare ?? startWorker();
  spare = undefined;
  return worker;
}

/** One job runs at a time, and of those that wait only the latest of each name is kept. */
export class Engine {
  private worker: Worker | undefined;
  private running: { readonly order: Order; readonly timer: number; overdue: boolean } | undefined;
  private readonly waiting = new Map<JobName, Order>();

  run(order: Order): void {
    this.waiting.set(order.name, order);
    this.advance();
  }

  /** For a job that a click asks for. It rejects with the message to show. */
  call<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
    return new Promise((resolve, reject) => {
      const deliver = ({ output, error }: Answer): void =>
        error === undefined ? resolve(output as JobOutput<Name>) : reject(new Error(error));
      this.run({ name, input, deliver });
    });
  }

  /** Ends the job that is under way, which then never answers, and frees all that the worker holds. */
  close(): void {
    clearTimeout(this.running?.timer);
    this.running = undefined;
    this.waiting.clear();
    this.discardWorker();
  }

  private advance(): void {
    if (this.running?.overdue && this.waiting.has(this.running.order.name)) {
      this.discardWorker();
      this.running = undefined;
    }
    const [order] = this.waiting.values();
    if (this.running || !order) return;
    this.waiting.delete(order.name);
    const timer = window.setTimeout(() => {
      running.overdue = true;
      this.advance();
    }, PATIENCE_MS);
    const running = { order, timer, overdue: false };
    this.running = running;
    this.worker ??= takeWorker();
    this.worker.onmessage = ({ data }: MessageEvent<Answer>) =>
      data.isAhead ? order.deliver(data) : this.finish(data);
    this.worker.onerror = ({ message }) =>
      this.finish({ error: `this browser cannot run the emulator: ${message}`, isBug: true });
    this.worker.postMessage({ name: order.name, input: order.input });
  }

  private finish(answer: Answer): void {
    const { running } = this;
    this.running = undefined;
    clearTimeout(running?.timer);
    // What a bug leaves behind cannot be trusted.
    if (answer.isBug) this.discardWorker();
    this.advance();
    running?.order.deliver(answer);
  }

  private discardWorker(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }
}

export interface JobState<Name extends JobName> {
  /** The latest that there has been. It outlasts an error, so that the page does not jump as the user types. */
  readonly output: JobOutput<Name> | undefined;
  readonly error: string | undefined;
  /** The answer is not yet that to the present input. */
  readonly pending: boolean;
  readonly slow: boolean;
}

/** Runs a job whenever `input` is another object. */
export function useJob<Name extends JobName>(
  engine: Engine,
  name: Name,
  input: JobInput<Name> | undefined,
): JobState<Name> {
  const [last, setLast] = useState<{ input?: unknown; output?: JobOutput<Name>; error?: string }>({});
  const [slowInput, setSlowInput] = useState<unknown>(undefined);
  const pending = input !== undefined && last.input !== input;
  useLayoutEffect(() => {
    if (input === undefined) return setLast({});
    const timer = setTimeout(() => setSlowInput(input), SLOW_MS);
    const deliver = ({ output, error, isAhead }: Answer): void => {
      if (!isAhead) clearTimeout(timer);
      setLast((before) => ({
        input: isAhead ? before.input : input,
        error,
        output: output ? { ...before.output, ...(output as JobOutput<Name>) } : before.output,
      }));
    };
    engine.run({ name, input, deliver });
    return () => clearTimeout(timer);
  }, [engine, name, input]);
  return { output: last.output, error: last.error, pending, slow: pending && slowInput === input };
}
