import type { Board } from '../../emulator/board.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { Finding } from '../../emulator/validator/finding.js';
import { CeuError } from '../../pipeline/errors.js';
import { formatDuration } from '../../pipeline/notation.js';
import { type OpenOptions, openBoard } from '../open-board.js';
import { type RecordingOptions, withRecorders } from '../recorders/recorders.js';
import { failed, killed, NOT_CONNECTED, notConnected, stuck } from './findings.js';
import { type Ending, type Launch, runProgram } from './program.js';
import { RuntimeSession, type SessionLimits } from './session.js';

export interface RunOptions extends OpenOptions, RecordingOptions, SessionLimits {
  /** A program that was built with `compilerFlags()`, and its arguments. */
  readonly command: readonly string[];
  /** Real nanoseconds after which it is stopped. Default: a minute. */
  readonly timeout?: number | undefined;
  /** Where its standard output goes. Default: to ours. */
  readonly stdout?: Launch['stdout'] | undefined;
  /** @internal Called before the program starts. */
  readonly watch?: ((board: Board) => void) | undefined;
}

export interface RunResult {
  readonly chip: string;
  /** The program's exit status; null if it crashed or was stopped. */
  readonly status: number | null;
  /** Frames that ended with CPE. */
  readonly frames: number;
  /** Virtual nanoseconds. */
  readonly time: number;
  /** Every flag that was raised. */
  readonly events: readonly EventFlag[];
  /** Causes first. A program that failed, crashed or was stuck has an error here. */
  readonly findings: readonly Finding[];
}

const DEFAULT_TIMEOUT = 60e9;

function endingFindings(
  session: RuntimeSession,
  { status, signal, timedOut }: Ending,
  timeout: number,
): Finding[] {
  const { fatal, stopped, connected, watchdog } = session;
  if (fatal) return [fatal];
  if (stopped) return [];
  if (timedOut) {
    const stop = `the program was stopped after ${formatDuration(timeout)} of real time (--timeout)`;
    if (!connected) return [stuck(`${stop}. ${NOT_CONNECTED}`)];
    const endless = `${stop} and ${watchdog.frames} frames. If it is meant to go on for ever, give --frames.`;
    return [stuck(watchdog.frames > 1 ? endless : `${stop}, ${watchdog.situation}.`)];
  }
  if (signal) return [killed(signal, connected ? '' : ` ${NOT_CONNECTED}`)];
  return [...(connected ? [] : [notConnected()]), ...(status ? [failed(status)] : [])];
}

/** Runs a firmware program against a board, with the validator watching. */
export async function run(options: RunOptions): Promise<RunResult> {
  const { command: [name, ...args] = [], timeout = DEFAULT_TIMEOUT, stdout = 'stdout' } = options;
  if (!name) throw new CeuError('name the program to run, as in: ceu run --chip ra8d1 -- ./fw');
  if (process.platform === 'win32') throw new CeuError('ceu run needs a POSIX system; on Windows, use WSL');
  const board = await openBoard(options);
  try {
    const events = new Set<EventFlag>();
    board.observe({ event: (flag) => events.add(flag) });
    options.watch?.(board);
    const session = new RuntimeSession(board, options);
    const ending = await withRecorders(board, options, async () => {
      const ended = await runProgram(session, { command: [name, ...args], timeout, stdout });
      if (session.failure) throw session.failure;
      return ended;
    });
    return {
      chip: board.chip.id,
      status: session.stopped ? null : ending.status,
      frames: session.watchdog.frames,
      time: board.now,
      events: [...events],
      findings: [...board.findings, ...session.dmaFindings, ...endingFindings(session, ending, timeout)],
    };
  } finally {
    board.close();
  }
}
