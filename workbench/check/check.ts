/** Checks whatever the user has: a project, some of its files, a sensor's table, a dump or a trace. */

import { causeFirst } from '../../base/finding.js';
import type { SetUp } from '../set-up.js';
import { inputsOf, type ProjectFile } from './evidence/files.js';
import { gatherEvidence } from './evidence/gather.js';
import { EvidenceLog } from './evidence/log.js';
import type { EvidenceOptions } from './evidence/options.js';
import { withRowText } from './explain/edits/rows.js';
import { judge } from './judge/judge.js';
import { applyFixes, changedFiles, patchOf, withHiddenText } from './patch/apply.js';
import { withSafetyJudged } from './patch/safety.js';
import { type CheckedFiles, searchPatch } from './patch/search.js';
import type { CheckResult, SourceUsed } from './result.js';

export interface CheckSetUp extends SetUp, Omit<EvidenceOptions, 'board'> {
  /** Finding the patch takes more checks. With `false` it is left empty. */
  readonly wantsPatch?: boolean | undefined;
  /** What the caller has to say of the files, such as why their image was not run. */
  readonly told?: readonly SourceUsed[] | undefined;
}

type Examined = CheckedFiles & Omit<CheckResult, 'patch' | 'fixedFiles' | 'mend'>;

/** One pass: gather the evidence, judge it on a board, and put the findings in the terms of the files. */
async function examine(files: readonly ProjectFile[], setUp: CheckSetUp): Promise<Examined> {
  const { board, codecs, jpegFrames, supervise, wantsPatch, told = [], ...reading } = setUp;
  const inputs = inputsOf(files.filter(({ isTable }) => !isTable));
  const tableFiles = inputsOf(files.filter(({ isTable }) => isTable));
  const texts = [...inputs, ...tableFiles];
  const log = new EvidenceLog();
  const evidence = await gatherEvidence(inputs, tableFiles, { ...reading, board }, log);
  const judged = await judge(evidence, log.unchecked, { board, codecs, jpegFrames, supervise });
  const findings = [...judged.findings, ...log.notes]
    .filter(({ rule }) => !board.ignore?.includes(rule))
    .map((finding) => withRowText(finding, evidence.camera.writes, texts))
    .sort(causeFirst);
  return {
    ...judged,
    findings: withSafetyJudged(findings, texts).map(withHiddenText),
    instances: evidence.kind === 'settings' ? evidence.instances : [],
    sources: [...told, ...log.sources],
    candidates: log.candidates,
    files,
  };
}

async function patchedFiles(first: Examined, setUp: CheckSetUp): Promise<readonly ProjectFile[]> {
  // Of one file of registers, the validator has tried each fix in turn already.
  if (first.input === 'dump' && first.files.length === 1)
    return applyFixes(
      first.files,
      first.findings.filter(({ safe }) => safe),
    );
  return searchPatch(first, ({ files }, finding) =>
    examine(applyFixes(files, [finding]), { ...setUp, supervise: undefined }),
  );
}

export async function checkProject(given: readonly ProjectFile[], setUp: CheckSetUp): Promise<CheckResult> {
  const examined = await examine(given, setUp);
  const { files, ...found } = examined;
  const patched = setUp.wantsPatch === false ? files : await patchedFiles(examined, setUp);
  return withPatch(found, files, (chosen) =>
    changedFiles(files, chosen ? applyFixes(files, chosen) : patched),
  );
}

export function withPatch(
  found: Omit<CheckResult, 'patch' | 'fixedFiles' | 'mend'>,
  files: readonly ProjectFile[],
  fixedFiles: CheckResult['fixedFiles'],
): CheckResult {
  const result: CheckResult = {
    ...found,
    fixedFiles,
    mend: fixedFiles,
    get patch() {
      return patchOf(files, fixedFiles());
    },
  };
  // These stay out of JSON and of copies.
  const hidden = { enumerable: false };
  return Object.defineProperties(result, { fixedFiles: hidden, mend: hidden, patch: hidden });
}
