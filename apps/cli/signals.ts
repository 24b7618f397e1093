/**
 * Ctrl-C. Node runs a handler only between two turns of the event loop, so one would hold a signal back for as long as C
 * is evaluated or a pipe is awaited. Signals are therefore caught only while something has to be tidied up, which
 * shows in a listener for `exit`. At any other time they end the process at once.
 */
import { constants } from 'node:os';

const SIGNALS = ['SIGHUP', 'SIGINT', 'SIGTERM'] as const;
/** A shell gives a command that a signal ended this status, plus the signal's number. */
const SIGNALLED = 128;

export const INTERRUPTED = SIGNALLED + constants.signals.SIGINT;

let interruptible: AbortController | undefined;

/** Ctrl-C stops this job in place of the command, so that there is still a result. A second one ends both. */
export async function withInterruption<Result>(
  job: (interruption: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const needSignals = (): void => {};
  interruptible = new AbortController();
  process.on('exit', needSignals);
  try {
    return await job(interruptible.signal);
  } finally {
    interruptible = undefined;
    process.off('exit', needSignals);
  }
}

function exitOn(signal: NodeJS.Signals): void {
  if (signal === 'SIGINT' && interruptible && !interruptible.signal.aborted) {
    interruptible.abort();
    return;
  }
  process.stderr.write('ceu: interrupted\n');
  process.exit(SIGNALLED + constants.signals[signal]);
}

export function catchSignalsWhileNeeded(): void {
  const others = process.listenerCount('exit');
  process.on('newListener', (event) => {
    if (event !== 'exit' || process.listenerCount('exit') > others) return;
    for (const signal of SIGNALS) process.on(signal, exitOn);
  });
  process.on('removeListener', (event) => {
    if (event !== 'exit' || process.listenerCount('exit') > others) return;
    for (const signal of SIGNALS) process.off(signal, exitOn);
  });
}
