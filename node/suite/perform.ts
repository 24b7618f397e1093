/** Runs a scenario on a board, by the driver, from a file or by a firmware image. */

import type { Board } from '../../emulator/board.js';
import { REGISTERS } from '../../emulator/ceu/registers/fields.js';
import { registersOf } from '../../emulator/ceu/registers/register-file.js';
import type { RegisterSet } from '../../emulator/ceu/registers/register-set.js';
import type { Footage } from '../../sensors/bus/footage.js';
import { captureOn } from '../../workbench/capture.js';
import { withBoard } from '../../workbench/set-up.js';
import type { CaptureSettings } from '../capture.js';
import { type CheckSettings, checkFiles } from '../check.js';
import { codecs } from '../codecs.js';
import { loadSetUp } from '../open-board.js';
import type { ScenarioOutcome } from './judge.js';
import type { FirmwareScenario, Scenario } from './scenario.js';

type BoardWatcher = (board: Board) => void;

async function drive(options: CaptureSettings, watch: BoardWatcher): Promise<ScenarioOutcome> {
  const { frames } = options;
  return withBoard(await loadSetUp(options, frames), async (board) => {
    // As the last capture found them, since the driver resets the unit when it stops.
    let registers: RegisterSet | undefined;
    board.observe({
      captureEnded(capture) {
        if (capture.outcome !== 'CPKIL') registers = capture.registers;
      },
    });
    watch(board);
    const result = await captureOn(board, options, { codecs, frames });
    return {
      picture: () => result.picture,
      registers: Object.fromEntries(registersOf(board.chip).map(({ name }) => [name, registers?.get(name)])),
      events: result.events,
      spoiltBy: [...new Set(result.buffers.flatMap(({ error }) => error ?? []))],
      findings: result.findings,
      plan: result,
    };
  });
}

async function replay(options: CheckSettings, watch: BoardWatcher): Promise<ScenarioOutcome> {
  const result = await checkFiles({ ...options, watch });
  return {
    picture: () => (result.frames > 0 ? result.picture : undefined),
    registers: Object.fromEntries(
      Object.entries(result.registers).map(([name, value]) => [name, Number(value)]),
    ),
    events: result.events,
    spoiltBy: [],
    findings: result.findings,
  };
}

async function runFirmware(options: FirmwareScenario, watch: BoardWatcher): Promise<ScenarioOutcome> {
  const { runImage } = await import('../run/image.js');
  const { result, registers } = await runImage({ ...options, watch, stdout: 'ignore' });
  const { picture, display, frames, events, findings } = result;
  const frame = frames > 0 ? picture : undefined;
  return {
    picture: () => (options.picture === 'display' ? display : frame),
    registers: Object.fromEntries(REGISTERS.map(({ name }) => [name, registers.get(name)])),
    events,
    spoiltBy: [],
    findings,
    console: result.console,
  };
}

export async function perform(
  { options }: Scenario,
  footage: Footage,
  watch: BoardWatcher,
): Promise<ScenarioOutcome> {
  // Scenarios have a core each, so a board gets no threads of its own.
  const shared = { footage, workers: 0 };
  if ('firmware' in options) return runFirmware({ ...options, ...shared }, watch);
  return 'file' in options
    ? replay({ ...options, ...shared }, watch)
    : drive({ ...options, ...shared }, watch);
}
