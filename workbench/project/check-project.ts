/** Checks whatever the user has: a project, some of its files, a sensor's table, a dump or a trace. */

import { type Finding, SEVERITIES } from '../../emulator/validator/finding.js';
import { Account } from './account.js';
import { CameraFinder } from './camera.js';
import { checkRegisters } from './check-registers.js';
import { checkSettings } from './check-settings.js';
import { mendedFiles, patchOf } from './edits/mender.js';
import { inputsOf, type ProjectFile } from './files.js';
import { hintsOf } from './hints.js';
import { chooseInstance } from './instances.js';
import type { Project } from './project.js';
import { readProject } from './project.js';
import type { Outcome, ProjectResult, ProjectSetUp } from './result.js';

export type { ProjectResult, ProjectSetUp };

async function outcomeOf(project: Project, setUp: ProjectSetUp, account: Account): Promise<Outcome> {
  if (project.instances.length === 0) return checkRegisters(project, setUp, account);
  const hints = hintsOf(project);
  const loose = project.inputs.filter(({ kind, found }) => kind === 'other' && !found);
  const camera = await new CameraFinder(project, setUp, account).find(hints, loose);
  return checkSettings(
    project,
    chooseInstance(project, setUp.instance, camera.signal, account),
    camera,
    hints,
    setUp,
    account,
  );
}

const rank = ({ leads, severity }: Finding): number => (leads ? -1 : SEVERITIES.indexOf(severity));

export async function checkProject(
  files: readonly ProjectFile[],
  setUp: ProjectSetUp,
): Promise<ProjectResult> {
  const inputs = inputsOf(files.filter(({ isTable }) => !isTable));
  const tableFiles = inputsOf(files.filter(({ isTable }) => isTable));
  const account = new Account();
  const { mends, ...outcome } = await outcomeOf(await readProject(inputs, setUp, tableFiles), setUp, account);
  const findings = [...outcome.findings, ...account.notes]
    .filter(({ rule }) => !setUp.board.ignore?.includes(rule))
    .sort((a, b) => rank(a) - rank(b));
  const mend = (
    chosen: readonly Finding[] = findings.filter(({ severity }) => severity !== 'note'),
  ): ProjectFile[] => mendedFiles([...inputs, ...tableFiles], mends(), chosen);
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
