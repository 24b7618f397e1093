import { CeuError } from '../../base/errors.js';
import type { Finding } from '../../base/finding.js';
import {
  type Checked,
  checkOptions,
  type Given,
  option,
  type Reader,
  unexpected,
} from '../../base/options.js';
import { callback, duration, listOf, oneOf, text, whole } from '../../base/values.js';
import type { Board } from '../../emulator/board.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { Picture } from '../../pipeline/picture.js';
import { FrameGrabber } from '../../workbench/frame-grabber.js';
import { withBoard } from '../../workbench/set-up.js';
import { codecs } from '../codecs.js';
import { path, RECORDING_OPTIONS } from '../file-options.js';
import { loadSetUp, OPEN_OPTIONS } from '../open-board.js';
import { withRecorders } from '../recorders.js';
import { runProgram } from './program.js';
import { RuntimeSession } from './session.js';
import { verdictOn } from './verdict.js';

const i2cAddress: Reader<number | string, number> = {
  read(given) {
    const address = typeof given === 'string' && /^(0x[0-9a-f]+|\d+)$/i.test(given) ? Number(given) : given;
    if (typeof address === 'number' && Number.isInteger(address) && address >= 0 && address < 128)
      return address;
    throw unexpected('a 7-bit address, such as 0x43', given);
  },
};

export const RUN_OPTIONS = {
  command: option(
    undefined,
    listOf(text),
    'a program that was built with compilerFlags(), and its arguments',
  ),
  fsp: option(
    '--fsp [folder]',
    path,
    'build and run a bare-metal FSP project; with a program, that was built from it',
  ),
  ...OPEN_OPTIONS,
  ram: option(
    '--ram <ADDR+BYTES>',
    OPEN_OPTIONS.buffer,
    "plain memory in place of other peripherals' registers",
  ),
  i2cDevice: option(
    '--i2c-device <address>',
    listOf(i2cAddress, ','),
    'another device on the I²C bus, which keeps what is written',
  ),
  frames: option('--frames <n>', whole(1, 1e9), 'end a program that loops for ever after this many frames'),
  waitLimit: option('--wait-limit <time>', duration, 'most virtual time without a frame (default: 10s)'),
  timeout: option('--timeout <time>', duration, 'most real time for the whole run (default: 60s)'),
  ...RECORDING_OPTIONS,
  stdout: option(
    undefined,
    oneOf('stream', ['stdout', 'stderr', 'ignore']),
    "where the program's standard output goes",
  ),
  watch: option(undefined, callback<(board: Board) => void>(), 'called before the program starts'),
};

export type RunOptions = Given<typeof RUN_OPTIONS>;
export type RunSettings = Checked<typeof RUN_OPTIONS>;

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

async function runOnBoard(options: RunSettings): Promise<RunResult> {
  const { command: [name, ...args] = [], timeout = DEFAULT_TIMEOUT, stdout = 'stdout' } = options;
  if (!name)
    throw new CeuError(
      'name the program to run, as in: ceu run --chip ra8d1 -- ./fw, or an FSP project with --fsp',
    );
  if (process.platform === 'win32') throw new CeuError('ceu run needs a POSIX system; on Windows, use WSL');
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

export async function runFirmware(options: RunSettings): Promise<RunResult> {
  if (options.fsp === undefined) return runOnBoard(options);
  const { runFspProject } = await import('./fsp/run-project.js');
  return runFspProject(options.fsp, options, runOnBoard);
}

/** Runs a firmware program against a board, with the validator watching. */
export const run = async (options: RunOptions): Promise<RunResult> =>
  runFirmware(checkOptions('run', RUN_OPTIONS, options));
