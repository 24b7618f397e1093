/** Checks whatever the user has: a project, some of its files, a sensor's table, a dump or a trace. */

import { causeFirst, type Finding } from '../../base/finding.js';
import { Account } from './account.js';
import { CameraFinder } from './camera.js';
import { checkRegisters } from './check-registers.js';
import { checkSettings } from './check-settings.js';
import { applyFixes, patchOf, withHiddenText } from './edits/apply.js';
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

export async function checkProject(
  files: readonly ProjectFile[],
  setUp: ProjectSetUp,
): Promise<ProjectResult> {
  const inputs = inputsOf(files.filter(({ isTable }) => !isTable));
  const tableFiles = inputsOf(files.filter(({ isTable }) => isTable));
  const account = new Account();
  const outcome = await outcomeOf(await readProject(inputs, setUp, tableFiles), setUp, account);
  const findings = [...outcome.findings, ...account.notes]
    .filter(({ rule }) => !setUp.board.ignore?.includes(rule))
    .sort(causeFirst)
    .map(withHiddenText);
  const fixedFiles = (chosen: readonly Finding[] = findings.filter(({ safe }) => safe)): ProjectFile[] =>
    applyFixes([...inputs, ...tableFiles], chosen);
  const result: ProjectResult = {
    ...outcome,
    findings,
    sources: account.sources,
    candidates: account.candidates,
    fixedFiles,
    mend: fixedFiles,
    get patch() {
      return patchOf(files, fixedFiles());
    },
  };
  // These stay out of JSON and of copies, and cost nothing unless they are used.
  const hidden = { enumerable: false };
  return Object.defineProperties(result, { fixedFiles: hidden, mend: hidden, patch: hidden });
}
