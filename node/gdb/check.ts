import { CeuError } from '../../base/errors.js';
import type { Supervisor } from '../../workbench/set-up.js';
import { type BoardResult, checkBoard } from '../../workbench/view/board/check-board.js';
import type { CheckSettings } from '../check.js';
import { loadSetUp } from '../open-board.js';
import { withRecorders } from '../recorders.js';
import { GdbRemote } from './remote.js';

export interface GdbResult extends BoardResult {
  /** In what state the target is left, in words. */
  readonly target: string;
}

/** `server` is HOST:PORT. Whatever is wrong with the settings is said before it is connected to. */
export async function checkOverGdb(
  server: string,
  settings: CheckSettings,
  showProgress?: (text: string) => void,
): Promise<GdbResult> {
  if (settings.chip === undefined)
    throw new CeuError('--gdb needs --chip too, which says where the registers are');
  const setUp = await loadSetUp(settings);
  const supervise: Supervisor = (board, job) => {
    settings.watch?.(board);
    return withRecorders(board, { vcd: settings.vcd }, job);
  };
  const remote = new GdbRemote(server);
  try {
    const result = await checkBoard(remote, { ...setUp, supervise }, showProgress);
    return { ...result, target: remote.targetState };
  } finally {
    await remote.close();
  }
}
