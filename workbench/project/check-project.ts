/** Checks whatever the user has: a project, some of its files, a sensor's table, a dump or a trace. */
import { type Finding, SEVERITIES } from '../../emulator/validator/finding.js';
import { INPUT_RULES } from '../../emulator/validator/rules/observed.js';
import { Account } from './account.js';
import { cameraOf } from './camera.js';
import { checkRegisters } from './check-registers.js';
import { checkSettings } from './check-settings.js';
import { mendedFiles, patchOf } from './edits/mender.js';
import { type Input, inputsOf, type ProjectFile } from './files.js';
import { hintsOf } from './hints.js';
import { chooseInstance } from './instances.js';
import { readProject } from './project.js';
import type { Outcome, ProjectResult, ProjectSetUp } from './result.js';

export type { ProjectResult, ProjectSetUp };

async function outcomeOf(inputs: readonly Input[], setUp: ProjectSetUp, account: Account): Promise<Outcome> {
  const project = await readProject(inputs, setUp);
  if (project.instances.length === 0) return checkRegisters(project, setUp, account);
  const hints = hintsOf(project);
  const camera = await cameraOf(project, hints, setUp, account);
  return checkSettings(
    project,
    chooseInstance(project, setUp.instance, camera.signal, account),
    camera,
    hints,
    setUp,
    account,
  );
}

/** The worst first, but for a note that the validator has put above them all. */
function inOrder(
  judged: readonly Finding[],
  notes: readonly Finding[],
  ignore: readonly string[] = [],
): Finding[] {
  const lead = judged.find(({ rule }, index) => rule === INPUT_RULES.assumedSignal.id && index === 0);
  const rank = (finding: Finding): number => (finding === lead ? -1 : SEVERITIES.indexOf(finding.severity));
  return [...judged, ...notes].filter(({ rule }) => !ignore.includes(rule)).sort((a, b) => rank(a) - rank(b));
}

export async function checkProject(
  files: readonly ProjectFile[],
  setUp: ProjectSetUp,
): Promise<ProjectResult> {
  const inputs = inputsOf(files);
  const account = new Account();
  const { mends, ...outcome } = await outcomeOf(inputs, setUp, account);
  const findings = inOrder(outcome.findings, account.notes, setUp.board.ignore);
  const mend = (
    chosen: readonly Finding[] = findings.filter(({ severity }) => severity !== 'note'),
  ): ProjectFile[] => mendedFiles(inputs, mends(), chosen);
  const result: ProjectResult = {
    ...outcome,
    findings,
    sources: account.sources,
    candidates: account.candidates,
    mend,
    get patch() {
      return patchOf(files, mend());
    },
  };
  // These two stay out of JSON and of copies, and cost nothing unless they are used.
  return Object.defineProperties(result, { mend: { enumerable: false }, patch: { enumerable: false } });
}
