/** Holds what a scenario did against what it expects. Each unmet expectation is one line. */

import { CeuError } from '../../base/errors.js';
import type { Finding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import { extract, type RegisterName } from '../../emulator/ceu/registers/fields.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import { formatRect, formatSize, sameSize } from '../../pipeline/geometry.js';
import type { Picture } from '../../pipeline/picture.js';
import { ESCAPES } from '../../readers/text/terminal.js';
import { type CheckedTolerance, comparePictures, type Difference } from '../../workbench/diff.js';
import type { PlanResult } from '../../workbench/plan.js';
import { readPicture } from '../files/images.js';
import { existsSync } from '../files/system.js';
import type { Expectations } from './scenario.js';

/** What a capture, a replay and a firmware's run have in common. */
export interface ScenarioOutcome {
  /** The last finished frame, converted only if it is needed. */
  readonly picture: () => Picture | undefined;
  readonly registers: Readonly<Partial<Record<RegisterName, number | undefined>>>;
  readonly events: readonly EventFlag[];
  /** The flags for which the driver marked a buffer as bad. */
  readonly spoiltBy: readonly EventFlag[];
  readonly findings: readonly Finding[];
  readonly plan?: PlanResult;
  readonly console?: string;
}

function registerProblems({ registers }: ScenarioOutcome, expect: Expectations): string[] {
  return expect.registers.flatMap(({ register, field, value }) => {
    const actual = registers[register];
    if (actual === undefined) return [`${register} has no value here`];
    if (!field) return actual === value ? [] : [`${register} is ${hex(actual)}, expected ${hex(value)}`];
    const part = extract(field, actual);
    return part === value ? [] : [`${register}.${field} is ${part}, expected ${value}`];
  });
}

function eventProblems({ events, spoiltBy }: ScenarioOutcome, expect: Expectations): string[] {
  const raised = `raised: ${events.join(', ') || 'none'}`;
  return [
    ...expect.events
      .filter((flag) => !events.includes(flag))
      .map((flag) => `${flag} was not raised (${raised})`),
    ...expect.noEvents.filter((flag) => events.includes(flag)).map((flag) => `${flag} was raised`),
    ...spoiltBy
      .filter((flag) => !expect.events.includes(flag))
      .map((flag) => `a frame was spoilt by ${flag}; list it under events if that is meant`),
  ];
}

function findingProblems({ findings }: ScenarioOutcome, { findings: listed }: Expectations): string[] {
  const counts = ({ severity }: Finding): boolean => (listed ? severity !== 'note' : severity === 'error');
  return [
    ...(listed ?? [])
      .filter((id) => !findings.some(({ rule }) => rule === id))
      .map((id) => `${id} was not found`),
    ...findings
      .filter((finding) => counts(finding) && !listed?.includes(finding.rule))
      .map(({ severity, message, rule }) => `unexpected ${severity}: ${message} [${rule}]`),
  ];
}

/** A console ends its lines as it likes, and may colour them. */
function consoleProblems({ console: text = '' }: ScenarioOutcome, expect: Expectations): string[] {
  const shown = text.replace(ESCAPES, '').replaceAll('\r', '');
  return expect.console
    .filter((wanted) => !shown.includes(wanted))
    .map((wanted) => `the console does not show ${JSON.stringify(wanted)}`);
}

/** All but the golden. */
export const problemsOf = (outcome: ScenarioOutcome, expect: Expectations): string[] =>
  [findingProblems, eventProblems, registerProblems, consoleProblems].flatMap((judge) =>
    judge(outcome, expect),
  );

export interface GoldenComparison {
  readonly exists: boolean;
  readonly expected?: Picture;
  readonly difference?: Difference;
  readonly problem?: string;
}

export async function compareWithGolden(
  path: string,
  actual: Picture | undefined,
  tolerance: CheckedTolerance,
): Promise<GoldenComparison> {
  const exists = existsSync(path);
  if (!actual) return { exists, problem: `no frame was finished, so there is none to compare with ${path}` };
  if (!exists) return { exists, problem: `${path} is missing; write it with --update` };
  const expected = await readPicture(path).catch((error: Error) => {
    if (error instanceof CeuError) return error;
    throw error;
  });
  if (expected instanceof CeuError) return { exists, problem: expected.message };
  if (!sameSize(expected, actual)) {
    const problem = `the frame is ${formatSize(actual)}, but ${path} is ${formatSize(expected)}`;
    return { exists, expected, problem };
  }
  const difference = comparePictures(expected, actual, tolerance);
  const { passed, differingPixels, region, maxError, psnr } = difference;
  if (passed || !region) return { exists, expected, difference };
  const problem =
    `the frame differs from ${path} in ${differingPixels} pixel${differingPixels === 1 ? '' : 's'} within ` +
    `${formatRect(region)}; largest error ${maxError}, PSNR ${psnr?.toFixed(2)} dB`;
  return { exists, expected, difference, problem };
}
