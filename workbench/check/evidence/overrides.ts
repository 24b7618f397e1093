/** Registers that an FSP application writes itself, over the driver's head. */

import { hex } from '../../../base/notation.js';
import type { RegisterName } from '../../../emulator/ceu/registers/fields.js';
import { PLANE_B_OFFSET } from '../../../emulator/ceu/registers/fields.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import { registersOf } from '../../../readers/registers/code/follow.js';
import type { Recording } from '../../../readers/registers/recording.js';
import { placeIn } from '../../../readers/registers/recording.js';
import { listed } from '../../text/lists.js';
import { isDevicetree } from '../board/drivers/constraints.js';
import type { Registers } from '../board/drivers/fsp.js';
import { isAddress, registerAt } from '../board/gaps.js';
import type { EvidenceLog } from './log.js';
import type { Project } from './project.js';

export interface Overrides {
  readonly registers: Registers;
  /** The code that writes them. */
  readonly recording: Recording | undefined;
}

export function overridesOf({ code, application }: Project, instance: Instance, log: EvidenceLog): Overrides {
  const recording =
    code && application && !isDevicetree(instance) ? registersOf(code.program, application) : undefined;
  const registers: Partial<Record<RegisterName, number>> = {};
  if (!recording) return { registers, recording };
  for (const step of recording.steps) {
    const { offset, value } = step;
    const name = registerAt(offset);
    if (!name || name === 'CAPSR' || offset >= PLANE_B_OFFSET) continue;
    registers[name] = value;
    log.take(
      'register',
      `${name} = ${hex(value)}, written after the driver is opened`,
      placeIn(recording, step),
    );
  }
  const open = (recording.unknown ?? []).filter(({ offset }) => !isAddress(registerAt(offset)));
  if (open[0]) {
    const needs = [...new Set(open.flatMap((one) => one.needs))].map((name) => `-D ${name}=VALUE`);
    const message = `The application also writes ${listed(open.map(({ offset }) => registerAt(offset) ?? ''))} itself, with values that are not known. The settings are checked without that${needs.length > 0 ? `; add ${needs.join(' ')}` : ''}.`;
    log.note('setting-assumed', message, placeIn(recording, open[0]));
  }
  return { registers, recording };
}
