/** What was taken from where, and what the files left open. */

import type { Finding } from '../../../base/finding.js';
import { createFinding } from '../../../base/finding.js';
import { formatPlace, type Place } from '../../../base/place.js';
import type { RuleId } from '../../../base/rules/catalogue.js';
import type { Candidate, SourceUsed, Unchecked } from '../result.js';

export class EvidenceLog {
  readonly sources: SourceUsed[] = [];
  readonly candidates: Candidate[] = [];
  readonly notes: Finding[] = [];
  readonly unchecked: Unchecked[] = [];

  take(what: string, value: string, from: Place | string): void {
    this.sources.push({ what, value, from: typeof from === 'string' ? from : formatPlace(from) });
  }

  note(rule: RuleId, message: string, at?: Place): void {
    this.notes.push(createFinding(rule, message, { at }));
  }

  leaveUnchecked(what: Unchecked['what'], why: string): void {
    this.unchecked.push({ what, why });
  }

  leaveOpen(message: string, candidates: readonly Candidate[]): void {
    this.note('choice-open', message);
    this.candidates.push(...candidates);
  }
}
