/** The account of a check: what was taken from where, and what the files left open. */
import type { Finding } from '../../emulator/validator/finding.js';
import type { Rule } from '../../emulator/validator/rule.js';
import { PROJECT_RULES } from '../../emulator/validator/rules/project.js';
import { plainFinding } from '../../emulator/validator/wording.js';
import { formatPlace, type Place } from '../../readers/source-file.js';

export interface Source {
  /** Such as `chip`, `settings`, `sensor`, `table` or `buffer`. */
  readonly what: string;
  readonly value: string;
  /** `FILE:LINE`, or a flag. */
  readonly from: string;
}

/** One of several things that the files do not choose between. */
export interface Candidate {
  /** The flag that picks it, and its value. */
  readonly flag: string;
  readonly value: string;
  readonly note: string;
}

export class Account {
  readonly sources: Source[] = [];
  readonly candidates: Candidate[] = [];
  readonly notes: Finding[] = [];

  take(what: string, value: string, from: Place | string): void {
    this.sources.push({ what, value, from: typeof from === 'string' ? from : formatPlace(from) });
  }

  note(rule: Rule, message: string, at?: Place): void {
    this.notes.push({
      ...plainFinding(rule, message, { line: at?.line ?? null }),
      ...(at && { file: at.file }),
    });
  }

  leaveOpen(message: string, candidates: readonly Candidate[]): void {
    this.note(PROJECT_RULES.ambiguous, message);
    this.candidates.push(...candidates);
  }
}
