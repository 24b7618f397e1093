/** Restates the findings of a program's run as changes to its project's settings. */

import type { Finding } from '../../../base/finding.js';
import { REGISTERS } from '../../../emulator/ceu/registers/fields.js';
import type { RegisterSet } from '../../../emulator/ceu/registers/register-set.js';
import { fspRegisters } from '../board/drivers/fsp.js';
import type { Project } from '../evidence/project.js';
import { withHiddenText } from '../patch/apply.js';
import { withSafetyJudged } from '../patch/safety.js';
import { fixedValues, isMoot, restated } from './as-settings.js';

/** The instance that gives these registers is the one meant. If none does, the program has set them itself. */
export function inUsersTerms(
  findings: readonly Finding[],
  { instances, inputs }: Project,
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
    textOf: (file: string): string => inputs.find(({ name }) => name === file)?.text ?? '',
  };
  const kept = findings.filter((finding) => !isMoot(finding, instance));
  const values = fixedValues(
    situation,
    kept.filter(({ severity }) => severity !== 'note'),
  );
  return withSafetyJudged(restated(situation, kept, values), inputs).map(withHiddenText);
}
