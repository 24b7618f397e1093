/** What a project's files add to a run of its program: the camera that it is for, and the words for the findings. */

import type { Finding } from '../../base/finding.js';
import type { BoardSettings } from '../../emulator/board-options.js';
import { REGISTERS } from '../../emulator/ceu/registers/fields.js';
import type { RegisterSet } from '../../emulator/ceu/registers/register-set.js';
import { findChip } from '../../sensors/chips/catalogue.js';
import { fspRegisters } from './drivers/fsp.js';
import type { Project } from './project.js';
import { sensorsNamedIn } from './tables.js';
import { fixedValues, isMoot, restated } from './terms.js';
import { cameraClockOf } from './wiring.js';

interface Given extends Pick<BoardSettings, 'signal' | 'xclk'> {
  readonly sensor?: unknown;
}

async function onlySensorOf(project: Project): Promise<string | undefined> {
  const [only, another] = await sensorsNamedIn(project);
  return another ? undefined : only;
}

/** The sensor and its clock, where they were not given and the files show them. */
export async function cameraOf(project: Project, given: Given): Promise<{ sensor?: string; xclk?: number }> {
  const sensor = given.signal === undefined ? (given.sensor ?? (await onlySensorOf(project))) : undefined;
  if (typeof sensor !== 'string' || !findChip(sensor)) return {};
  const xclk = given.xclk ?? cameraClockOf(project)?.value;
  return { sensor, ...(xclk && { xclk }) };
}

/** The instance that gives these registers is the one meant. If none does, the program has set them itself. */
export function inUsersTerms(
  findings: readonly Finding[],
  { instances }: Project,
  shown: RegisterSet,
): Finding[] {
  const instance = instances.find(({ values, isNew }) => {
    const own = fspRegisters(values, isNew, 0);
    return (['CAMCR', 'CAMOR', 'CAPWR', 'CDOCR'] as const).every((name) => own[name] === shown.get(name));
  });
  if (!instance) return [...findings];
  const situation = {
    instance,
    registers: Object.fromEntries(REGISTERS.map(({ name }) => [name, shown.get(name)])),
    pixelBytes: instance.values.bytes_per_pixel === 2 ? undefined : 2,
    textOf: () => '',
  };
  const kept = findings.filter((finding) => !isMoot(finding, instance));
  const values = fixedValues(
    situation,
    kept.filter(({ severity }) => severity !== 'note'),
  );
  return restated(situation, kept, values);
}
