/** Runs a program that was built for this computer, with its accesses to the CEU passed on to a board. */
import { CeuError } from '../../base/errors.js';
import type { Finding } from '../../base/finding.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { Picture } from '../../pipeline/picture.js';
import { FrameGrabber } from '../../workbench/frame-grabber.js';
import { withBoard } from '../../workbench/set-up.js';
import { codecs } from '../codecs.js';
import { loadSetUp } from '../open-board.js';
import { withRecorders } from '../recorders.js';
import { DEFAULT_TIMEOUT, type RunSettings } from '../run/options.js';
import { runProgram } from './program.js';
import { RuntimeSession } from './session.js';
import { verdictOn } from './verdict.js';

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

async function runOnBoard(options: RunSettings): Promise<RunResult> {
  const { command: [name, ...args] = [], timeout = DEFAULT_TIMEOUT, stdout = 'stdout' } = options;
  if (!name)
    throw new CeuError(
      'name the program to run: an image, as in ceu run camera.elf, or one for this computer, as in ceu run --chip ra8d1 -- ./fw',
    );
  if (process.platform === 'win32')
    throw new CeuError(
      'a program for this computer needs a POSIX system, such as WSL; an image runs anywhere',
    );
  return withBoard(await loadSetUp(options, options.frames), async (board) => {
    const grabber = new FrameGrabber(board);
    options.watch?.(board);
    const session = new RuntimeSession(board, options);
    const ending = await withRecorders(board, options, async () => {
      const ended = await runProgram((line) => session.answer(line), {
        command: [name, ...args],
        timeout,
        stdout,
      });
      if (session.failure) throw session.failure;
      return ended;
    });
    board.reportUnusedFaults();
    const { picture, raw } = await grabber.grab(codecs);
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
  });
}

export async function runHostProgram(options: RunSettings): Promise<RunResult> {
  if (options.fsp === undefined) return runOnBoard(options);
  const { runFspProject } = await import('./fsp/run-project.js');
  return runFspProject(options.fsp, options, runOnBoard);
}
