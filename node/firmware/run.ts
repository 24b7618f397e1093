import type { Board } from '../../emulator/board.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { Finding } from '../../emulator/validator/finding.js';
import { CeuError } from '../../pipeline/errors.js';
import type { Picture } from '../../pipeline/picture.js';
import { FrameGrabber } from '../../workbench/frame-grabber.js';
import { type OpenOptions, openBoard } from '../open-board.js';
import { type RecordingOptions, withRecorders } from '../recorders.js';
import { type Launch, runProgram } from './program.js';
import { RuntimeSession, type SessionLimits } from './session.js';
import { verdictOn } from './verdict.js';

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
  /** The last finished frame or, if there is none, what the CEU left in its place. */
  readonly picture: Picture;
  /** That frame as the CEU wrote it. */
  readonly raw: Uint8Array;
}

const DEFAULT_TIMEOUT = 60e9;

/** Runs a firmware program against a board, with the validator watching. */
export async function run(options: RunOptions): Promise<RunResult> {
  const { command: [name, ...args] = [], timeout = DEFAULT_TIMEOUT, stdout = 'stdout' } = options;
  if (!name) throw new CeuError('name the program to run, as in: ceu run --chip ra8d1 -- ./fw');
  if (process.platform === 'win32') throw new CeuError('ceu run needs a POSIX system; on Windows, use WSL');
  const board = await openBoard(options);
  try {
    const grabber = new FrameGrabber(board);
    options.watch?.(board);
    const session = new RuntimeSession(board, options);
    const ending = await withRecorders(board, options, async () => {
      const ended = await runProgram(session, { command: [name, ...args], timeout, stdout });
      if (session.failure) throw session.failure;
      return ended;
    });
    board.reportUnusedFaults();
    const { picture, raw } = await grabber.grab();
    return {
      chip: board.chip.id,
      status: session.stopped ? null : ending.status,
      frames: grabber.frames,
      time: board.now,
      events: grabber.events,
      findings: verdictOn(board, session, ending, { ...options, timeout }),
      picture,
      raw,
    };
  } finally {
    board.close();
  }
}
