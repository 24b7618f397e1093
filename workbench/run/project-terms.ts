/** Restates what an image did wrong as changes to the project that it was built from. */
import { CeuError } from '../../base/errors.js';
import { causeFirst, type Finding } from '../../base/finding.js';
import type { Board } from '../../emulator/board.js';
import type { RegisterSet } from '../../emulator/ceu/registers/register-set.js';
import { type CheckSetUp, checkProject } from '../check/check.js';
import { inputsOf, type ProjectFile } from '../check/evidence/files.js';
import { readProject } from '../check/evidence/project.js';
import { inUsersTerms } from '../check/explain/running.js';
import { applyFixes, changedFiles } from '../check/patch/apply.js';
import type { CheckResult } from '../check/result.js';
import { plainMessage } from '../text/findings.js';
import type { ImageRunResult } from './result.js';

export interface FinishedRun {
  readonly result: ImageRunResult;
  /** It may be closed. */
  readonly board: Board;
  /** As the last capture found them. */
  readonly registers: RegisterSet;
}

type ProjectReading = Pick<CheckSetUp, 'codecs' | 'loadParser' | 'wantsPatch'>;

/** The fault itself, without the rows that a message may name in brackets, which a run does not know. */
const gistOf = (finding: Finding): string =>
  plainMessage(finding)
    .replace(/ \([^()]*:\d+\)/g, '')
    .replace(/\. .*/, '.');

const isTwin = (read: Finding, run: Finding): boolean =>
  read.rule === run.rule &&
  read.line !== null &&
  // The run has seen the sensor's set-up, and so may have doubts that the sources do not raise.
  !(read.safe && run.caveat) &&
  gistOf(read) === gistOf(run) &&
  JSON.stringify([read.fix, read.writes]) === JSON.stringify([run.fix, run.writes]);

/** What `check` makes of the sources, when it is told what the run has found out. */
async function checked(
  { board }: FinishedRun,
  files: readonly ProjectFile[],
  reading: ProjectReading,
): Promise<CheckResult | undefined> {
  const { chip, sensor, validator } = board;
  if (!sensor.device) return undefined;
  const told = { chip: chip.id, sensor: sensor.name, expect: validator.intent.expect?.fourcc };
  return checkProject(files, { ...reading, board: told }).catch((error: unknown) => {
    if (error instanceof CeuError) return undefined;
    throw error;
  });
}

/**
 * The run says what is wrong, and the sources only say where. Their edits are taken if reading them comes to the same
 * fault with the same fix. Otherwise the fix is put as settings of the FSP instance that gives the registers.
 */
export async function inProjectTerms(
  run: FinishedRun,
  files: readonly ProjectFile[],
  reading: ProjectReading,
): Promise<{ findings: Finding[]; fixed: ProjectFile[] }> {
  const read = await checked(run, files, reading);
  const twinOf = (finding: Finding): Finding | undefined =>
    read?.findings.find((other) => isTwin(other, finding));
  const { findings: all } = run.result;
  const confirmed = all.flatMap((finding) => {
    const twin = twinOf(finding);
    return twin ? { ...twin, count: finding.count, pc: finding.pc, echoes: finding.echoes } : [];
  });
  const project = await readProject(inputsOf(files), reading);
  const others = inUsersTerms(
    all.filter((finding) => !twinOf(finding)),
    project,
    run.registers,
  );
  const findings = [...confirmed, ...others].sort(causeFirst);

  const safe = findings.filter((finding) => finding.safe);
  // Where the two agree throughout, the patch of `check` is better: it goes on to what the first fixes bring to light.
  const agrees =
    read?.findings.filter((finding) => finding.safe).length === safe.length &&
    !others.some((finding) => finding.safe);
  return {
    findings,
    fixed: read && agrees ? read.fixedFiles() : changedFiles(files, applyFixes(files, safe)),
  };
}
