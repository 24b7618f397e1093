/** A plan as source code. `ceu check` reads the chip, the signal and the format back from its heading. */

import { element } from '../../base/errors.js';
import type { Board } from '../../emulator/board.js';
import { nameOfChip } from '../../emulator/ceu/chips.js';
import type { RegisterName } from '../../emulator/ceu/registers/fields.js';
import { addressesFor } from '../../emulator/driver/configuration.js';
import type { Driver } from '../../emulator/driver/driver.js';
import { type EmitKind, type PlanResult, setUpRegisters } from '../plan.js';
import { table } from '../text/layout.js';
import { outcomeRows } from '../text/plan.js';
import { cLines, commentLines } from './c.js';
import { settingLines } from './emit.js';

/** Throws a CeuError that says why, if a vendor's driver cannot be made to do the plan. */
export function emitPlan(kind: EmitKind, board: Board, driver: Driver, result: PlanResult): string[] {
  const heading = [
    ...table([
      ...outcomeRows(result),
      ...result.findings.map(({ severity, message }) => [severity, message]),
    ]),
    '',
    `chip: ${nameOfChip(board.chip)}`,
    `signal: ${result.signal}`,
    `expect: ${result.state.format.pixelformat.trim()}`,
  ];
  if (kind !== 'c') return [...commentLines(heading), ...settingLines(kind, board, driver.configuration)];
  const addresses = Object.entries(addressesFor(driver.configuration, 0)) as [RegisterName, number][];
  return [
    ...commentLines(heading),
    ...cLines(element(board.chip.bases, 0), setUpRegisters(driver), addresses),
  ];
}
