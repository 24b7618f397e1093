import { checkOptions, type Given, pick, withoutFlags } from '../base/options.js';
import { CAMERA_OPTIONS } from '../emulator/board-options.js';
import { type PlanResult, planOn } from '../workbench/plan.js';
import { REQUEST_OPTIONS } from '../workbench/request.js';
import { withBoard } from '../workbench/set-up.js';
import { loadSetUp, OPEN_OPTIONS } from './open-board.js';

/** It takes the whole board of a capture, so that one object of options can serve both. */
export const PLAN_OPTIONS = {
  ...withoutFlags(OPEN_OPTIONS),
  ...CAMERA_OPTIONS,
  sensor: OPEN_OPTIONS.sensor,
  ...REQUEST_OPTIONS,
};

export type PlanOptions = Given<typeof PLAN_OPTIONS>;

/** Negotiates only, and gives the outcome and the register values. */
export async function plan(options?: PlanOptions): Promise<PlanResult> {
  const settings = checkOptions('plan', PLAN_OPTIONS, options);
  return withBoard(
    await loadSetUp(settings),
    async (board) => planOn(board, pick(REQUEST_OPTIONS, settings)).result,
  );
}
