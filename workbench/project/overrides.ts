/** Registers that an FSP application writes itself, over the driver's head. */

import { hex } from '../../base/notation.js';
import type { RegisterName } from '../../emulator/ceu/registers/fields.js';
import { PLANE_B_OFFSET } from '../../emulator/ceu/registers/fields.js';
import { PROJECT_RULES } from '../../emulator/validator/rules/project.js';
import type { Instance } from '../../readers/fsp/instance.js';
import type { Recording } from '../../readers/registers/recording.js';
import { isAddress, registerAt } from '../check/replay/gaps.js';
import { listed } from '../text/lists.js';
import type { Account } from './account.js';
import { registersWrittenBy } from './code.js';
import { isDevicetree } from './drivers/constraints.js';
import type { Registers } from './drivers/fsp.js';
import { fspRegisters } from './drivers/fsp.js';
import { registerMends } from './edits/registers.js';
import type { Project } from './project.js';
import { isFixOf, type Restated } from './terms.js';

export interface Overrides {
  readonly registers: Registers;
  /** A fault in such a register is mended in that code, since no setting reaches it. */
  restate(found: Restated): Restated;
}

async function writtenOver(
  { code }: Project,
  instance: Instance,
  buffer: number,
): Promise<Recording | undefined> {
  if (!code || isDevicetree(instance) || ![...code.files.values()].some(({ text }) => /\bR_CEU->/.test(text)))
    return undefined;
  const opened = fspRegisters(instance.values, instance.isNew, buffer);
  return registersWrittenBy(code, (offset) => opened[registerAt(offset) ?? 'CAPSR'] ?? 0);
}

export async function overridesOf(
  project: Project,
  instance: Instance,
  buffer: number,
  account: Account,
): Promise<Overrides> {
  const recording = await writtenOver(project, instance, buffer);
  const registers: Partial<Record<RegisterName, number>> = {};
  const placeOf = (line: number): { file: string; line: number } => ({
    file: recording?.fileOf?.(line) ?? '',
    line,
  });
  for (const { offset, value, line } of recording?.steps ?? []) {
    const name = registerAt(offset);
    if (!name || name === 'CAPSR' || offset >= PLANE_B_OFFSET) continue;
    registers[name] = value;
    account.take(
      'register',
      `${name} = ${hex(value)}, taken to be written after the driver is opened`,
      placeOf(line),
    );
  }
  const open = (recording?.unknown ?? []).filter(({ offset }) => !isAddress(registerAt(offset)));
  if (open[0]) {
    const needs = [...new Set(open.flatMap((one) => one.needs))].map((name) => `-D ${name}=VALUE`);
    const message = `The application also writes ${listed(open.map(({ offset }) => registerAt(offset) ?? ''))} itself, with values that are not known. The settings are checked without that${needs.length > 0 ? `; add ${needs.join(' ')}` : ''}.`;
    account.note(PROJECT_RULES.assumed, message, placeOf(open[0].line));
  }
  const restate = (found: Restated): Restated => {
    const { finding } = found;
    if (!recording || !isFixOf(registers, finding)) return found;
    const mends = registerMends(finding, recording);
    const { file, line } = mends[0]?.edit ?? finding;
    return {
      mends,
      finding: {
        ...finding,
        file,
        line,
        edits: [...mends.map(({ edit }) => edit), ...(finding.edits ?? [])],
      },
    };
  };
  return { registers, restate };
}
