/** Finds the patch: applies the safe fix of a root cause, checks again, and goes on from there. */
import { CeuError } from '../../../base/errors.js';
import { type Finding, isFault } from '../../../base/finding.js';
import { rankOf } from '../../../base/rules/catalogue.js';
import type { ProjectFile } from '../evidence/files.js';

/** Some files, and what a check of them found. */
export interface CheckedFiles {
  readonly files: readonly ProjectFile[];
  readonly findings: readonly Finding[];
}

/** Makes a finding's edits in the files, and checks the result. */
export type Recheck = (state: CheckedFiles, finding: Finding) => Promise<CheckedFiles>;

/** A check takes up to seconds, and a project with more faults than this needs a person. */
const MOST_CHECKS = 32;

const kindOf = ({ rule, register }: Finding): string => `${rule} ${register}`;
const faultsOf = ({ findings }: CheckedFiles): Finding[] => findings.filter(isFault);
const countIn = (state: CheckedFiles, finding: Finding): number =>
  faultsOf(state).filter((other) => kindOf(other) === kindOf(finding)).length;

const addsRows = ({ edits = [] }: Finding): boolean => edits.some(({ add, instead }) => add && !instead);

/** The catalogue has causes ahead of their consequences, and a cause may be the milder of the two. */
const safeFixes = (findings: readonly Finding[]): Finding[] =>
  findings.filter(({ safe }) => safe).sort((a, b) => rankOf(a.rule) - rankOf(b.rule));

class PatchSearch {
  private checks = 0;

  constructor(private readonly recheck: Recheck) {}

  /** The files after the fix that leaves the fewest faults, which is the root cause's. Undefined if none helps. */
  async improved(state: CheckedFiles): Promise<CheckedFiles | undefined> {
    let best: CheckedFiles | undefined;
    for (const finding of safeFixes(faultsOf(state))) {
      const next = await this.followedThrough(state, state, finding);
      if (next && (!best || faultsOf(next).length < faultsOf(best).length)) best = next;
      if (best && faultsOf(best).length === 0) break;
    }
    return best;
  }

  /** A fix helps if its fault goes, and any fault that it brings about can be fixed in turn. */
  private async followedThrough(
    start: CheckedFiles,
    state: CheckedFiles,
    finding: Finding,
  ): Promise<CheckedFiles | undefined> {
    const next = await this.tried(state, finding);
    if (!next || countIn(next, finding) >= countIn(state, finding)) return undefined;
    // Rows may only seem to be missing, while the fault that is in doubt is their cause.
    if (addsRows(finding) && faultsOf(next).some(({ caveat }) => caveat)) return undefined;
    const added = faultsOf(next).filter((fault) => countIn(next, fault) > countIn(start, fault));
    // A later fix may have undone the first.
    if (added.length === 0) return faultsOf(next).length < faultsOf(start).length ? next : undefined;
    const [following] = safeFixes(added);
    return following && this.followedThrough(start, next, following);
  }

  private async tried(state: CheckedFiles, finding: Finding): Promise<CheckedFiles | undefined> {
    if (++this.checks > MOST_CHECKS) return undefined;
    try {
      return await this.recheck(state, finding);
    } catch (error) {
      if (error instanceof CeuError) return undefined;
      throw error;
    }
  }
}

/** All the files, with every fix that helps. */
export async function searchPatch(start: CheckedFiles, recheck: Recheck): Promise<readonly ProjectFile[]> {
  const search = new PatchSearch(recheck);
  let state = start;
  for (let next = await search.improved(state); next; next = await search.improved(state)) state = next;
  return state.files;
}
