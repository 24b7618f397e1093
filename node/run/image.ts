/** An image's run, with what the portable job leaves to its caller: files, the real clock, the terminal and a debugger. */

import type { Readable } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { pick } from '../../base/options.js';
import type { Board } from '../../emulator/board.js';
import type { RegisterSet } from '../../emulator/ceu/registers/register-set.js';
import { type FirmwareImage, readFirmware } from '../../readers/firmware/image.js';
import { IMAGE_RUN_OPTIONS } from '../../workbench/run/options.js';
import type { FinishedRun } from '../../workbench/run/project-terms.js';
import { FirmwareRun } from '../../workbench/run/run.js';
import type { SetUp } from '../../workbench/set-up.js';
import { readBytes } from '../files/input.js';
import { loadSetUp } from '../open-board.js';
import { Recordings } from '../recorders.js';
import { forwardKeys } from './keys.js';
import { DEFAULT_TIMEOUT, type ImageSettings } from './options.js';
import { ImageProject } from './project.js';

const LARGEST_IMAGE = 512 * 2 ** 20;
/** How long it works before it looks for keys and for Ctrl-C, and how long it rests while it cannot. */
const TURN_MS = 20;
const REST_MS = 5;
const MOST_UNREAD = 2 ** 20;
/** Under a debugger, the sensor is found beforehand, in no more than this. */
const SENSOR_SEARCH_MS = 15_000;

/** What only the command has. */
export interface CommandHooks {
  readonly keys?: (Readable & { readonly isTTY?: boolean }) | undefined;
  readonly interruption?: AbortSignal | undefined;
  readonly onListening?: ((port: number) => void) | undefined;
}

export interface ImageOutcome extends FinishedRun {
  readonly project: ImageProject;
}

async function runToEnd(
  run: FirmwareRun,
  settings: ImageSettings,
  { keys, interruption }: CommandHooks,
): Promise<void> {
  const { timeout = DEFAULT_TIMEOUT, frames, time, stdout = 'stdout' } = settings;
  const start = performance.now();
  const elapsed = (): number => 1e6 * (performance.now() - start);
  // Someone at a menu needs real seconds to answer it.
  const isAttended = keys?.isTTY && frames === undefined && time === undefined;
  const isAhead = (): boolean => run.frames === 0 && run.session.ra8.awaitsKey && run.time > elapsed();
  // What a slow reader has not taken would pile up in memory.
  const isUnread = (): boolean => stdout !== 'ignore' && process[stdout].writableLength > MOST_UNREAD;

  while (run.ended === undefined) {
    const rests = isUnread() || (isAttended && isAhead());
    if (!rests) run.advance(isAttended && run.frames === 0 ? 1 : TURN_MS);
    await (rests || run.isBlocked ? setTimeout(REST_MS) : setImmediate());
    if (interruption?.aborted) run.stop('interrupted');
    else if (elapsed() >= timeout) run.stop({ timeout });
  }
}

/** A run that starts again would confuse whoever is stepping through it. */
async function withSensorFound(image: FirmwareImage, setUp: SetUp, settings: ImageSettings): Promise<SetUp> {
  const trial = await FirmwareRun.start(image, setUp, pick(IMAGE_RUN_OPTIONS, settings));
  try {
    trial.endInput();
    const until = performance.now() + SENSOR_SEARCH_MS;
    if (!trial.isSensorOpen) return setUp;
    while (trial.isSensorOpen && performance.now() < until && trial.advance(TURN_MS)) await setImmediate();
    return { ...setUp, board: { ...setUp.board, sensor: trial.session.board.sensor.name } };
  } finally {
    trial.close();
  }
}

export async function runImage(settings: ImageSettings, hooks: CommandHooks = {}): Promise<ImageOutcome> {
  const { firmware, debug, stdout = 'stdout' } = settings;
  const path = typeof firmware === 'string' ? firmware : undefined;
  const image = readFirmware(
    path ?? 'the image',
    typeof firmware === 'string' ? readBytes(firmware, LARGEST_IMAGE) : firmware,
  );
  const project = new ImageProject(path, settings.project);
  const given = await loadSetUp(settings, settings.frames);
  const setUp = debug === undefined ? given : await withSensorFound(image, given, settings);

  let recordings: Recordings | undefined;
  let registers: RegisterSet | undefined;
  const watch = (board: Board): void => {
    recordings?.close();
    recordings = new Recordings(board, settings);
    registers = undefined;
    board.observe({ captureEnded: (capture) => (registers = capture.registers) });
    settings.watch?.(board);
  };
  const run = await FirmwareRun.start(image, setUp, pick(IMAGE_RUN_OPTIONS, settings), {
    onConsole: stdout === 'ignore' ? undefined : (text) => process[stdout].write(text),
    pathOf: (recorded) => project.pathOf(recorded),
    watch,
  });
  const stopKeys = await forwardKeys(run, settings.input, hooks.keys);
  try {
    const runsOn =
      debug === undefined || (await (await import('./gdb/server.js')).serveGdb(run, debug, hooks));
    if (runsOn && (debug === undefined || (settings.frames ?? settings.time) !== undefined))
      await runToEnd(run, settings, hooks);
    const result = await run.result();
    recordings?.keep();
    const sensorFound =
      setUp === given
        ? []
        : [`The sensor is taken to be an ${result.sensor?.toUpperCase()}, from a trial run.`];
    const { board } = run.session;
    return {
      result: { ...result, assumed: [...result.assumed, ...sensorFound] },
      registers: registers ?? board.ceu.registers.inUse,
      board,
      project,
    };
  } finally {
    stopKeys();
    recordings?.close();
    run.close();
  }
}
