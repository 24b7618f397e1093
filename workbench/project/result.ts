import type { Finding } from '../../base/finding.js';
import type { Checked } from '../../base/options.js';
import type { Place } from '../../readers/source-file.js';
import type { CheckResult } from '../check/result.js';
import type { SetUp } from '../set-up.js';
import type { Candidate, Source } from './account.js';
import type { CodeOptions } from './code.js';
import type { ProjectFile } from './files.js';
import type { PROJECT_OPTIONS } from './options.js';

export interface ProjectSetUp extends SetUp, CodeOptions, Checked<typeof PROJECT_OPTIONS> {
  /** `FILE[:TABLE]` among the files, in the order in which they are written. */
  readonly tables?: readonly string[] | undefined;
}

export interface InstanceSummary extends Place {
  readonly name: string;
  readonly summary: string;
  /** It is the one that was checked. */
  readonly chosen: boolean;
}

/** What one way of checking comes to. */
export interface Outcome extends CheckResult {
  readonly instances: readonly InstanceSummary[];
}

export interface ProjectResult extends Outcome {
  /** What was taken from where. */
  readonly sources: readonly Source[];
  readonly candidates: readonly Candidate[];
  /** The edits of every error and warning as a unified diff, in the files' own encoding. Empty if there are none. */
  readonly patch: Uint8Array;
  /** The files that change with the edits of these findings; by default, those of the patch. */
  fixedFiles(findings?: readonly Finding[]): ProjectFile[];
  /** @deprecated The first name of `fixedFiles`. */
  mend(findings?: readonly Finding[]): ProjectFile[];
}
