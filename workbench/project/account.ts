/** The account of a check: what was taken from where, and what the files left open. */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import type { RuleId } from '../../base/rules/catalogue.js';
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

  note(rule: RuleId, message: string, at?: Place): void {
    this.notes.push(createFinding(rule, message, { at }));
  }

  leaveOpen(message: string, candidates: readonly Candidate[]): void {
    this.note('choice-open', message);
    this.candidates.push(...candidates);
  }
}
