/** What the sensor sends. */
import { sensorFor } from '../../emulator/board.js';
import type { BoardSettings } from '../../emulator/board-options.js';
import type { Hints } from '../../readers/registers/recording.js';
import type { Signal } from '../../sensors/bus/signal.js';
import type { Account } from './account.js';
import type { Project } from './project.js';
import type { ProjectSetUp } from './result.js';

export interface Camera {
  readonly settings: Pick<BoardSettings, 'sensor' | 'signal' | 'sensorInit' | 'xclk'>;
  /** Undefined if nothing says. */
  readonly signal: Signal | undefined;
}

export async function cameraOf(
  _project: Project,
  hints: Hints,
  { board }: ProjectSetUp,
  _account: Account,
): Promise<Camera> {
  const stated = board.signal === undefined ? hints.signals[0]?.signal : undefined;
  const isGiven = board.signal !== undefined || board.sensor !== undefined;
  return { settings: {}, signal: stated ?? (isGiven ? sensorFor(board).signal() : undefined) };
}
