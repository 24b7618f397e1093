/** Checks whatever the user has: a project, some of its files, a sensor's table, a dump or a trace. */
import { causeFirst, type Finding } from '../../base/finding.js';
import type { SetUp } from '../set-up.js';
import { inputsOf, type ProjectFile } from './evidence/files.js';
import { gatherEvidence } from './evidence/gather.js';
import { EvidenceLog } from './evidence/log.js';
import type { EvidenceOptions } from './evidence/options.js';
import { withRowText } from './explain/edits/rows.js';
import { judge } from './judge/judge.js';
import { applyFixes, patchOf, withHiddenText } from './patch/apply.js';
import type { CheckResult } from './result.js';

export type CheckSetUp = SetUp & EvidenceOptions;

export async function checkProject(files: readonly ProjectFile[], setUp: CheckSetUp): Promise<CheckResult> {
  const { board, codecs, jpegFrames, supervise, ...reading } = setUp;
  const inputs = inputsOf(files.filter(({ isTable }) => !isTable));
  const tableFiles = inputsOf(files.filter(({ isTable }) => isTable));
  const texts = [...inputs, ...tableFiles];
  const log = new EvidenceLog();
  const evidence = await gatherEvidence(inputs, tableFiles, { ...reading, board }, log);
  const judged = await judge(evidence, { board, codecs, jpegFrames, supervise });
  const findings = [...judged.findings, ...log.notes]
    .filter(({ rule }) => !board.ignore?.includes(rule))
    .map((finding) => withHiddenText(withRowText(finding, evidence.camera.writes, texts)))
    .sort(causeFirst);
  const fixedFiles = (chosen: readonly Finding[] = findings.filter(({ safe }) => safe)): ProjectFile[] =>
    applyFixes(texts, chosen);
  const result: CheckResult = {
    ...judged,
    findings,
    instances: evidence.kind === 'settings' ? evidence.instances : [],
    sources: log.sources,
    candidates: log.candidates,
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
