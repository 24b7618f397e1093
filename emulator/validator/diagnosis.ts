/**
 * Tells causes from effects by mending a set-up as it goes. The rules are tried in order, each on the registers
 * as mended so far:
 *
 * - one that is broken before and after the earlier mends is a fault of its own;
 * - one that an earlier mend has cleared is an echo of that fault;
 * - one that an earlier mend has broken adds its own change to that mend.
 */
import type { RegisterName } from '../ceu/registers/fields.js';
import type { Rule, SetupRule, Verdict } from './rule.js';
import { amended, type Change, type Setup } from './setup.js';

export interface Breach extends Verdict {
  readonly rule: Rule;
  /** Keeps it apart from other breaches of the rule in the same register, which are otherwise only counted. */
  readonly apart?: number;
  /** The register whose value it leaves unknown. Findings about that are folded under it. */
  readonly hides?: RegisterName | undefined;
}

export interface Fault extends Breach {
  change: Change;
  readonly echoes: Breach[];
}

/** A rule reports one register at a time, and none covers more than this many. */
const MOST_ROUNDS = 4;

export function diagnose(original: Setup, rules: readonly SetupRule[]): Fault[] {
  const faults: Fault[] = [];
  const mends: { readonly fault: Fault; readonly after: Setup }[] = [];

  for (const rule of rules) {
    const atFirst = rule.judge(original);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const present = mends.at(-1)?.after ?? original;
      const verdict = present === original ? atFirst : rule.judge(present);
      const turned =
        round === 0 && !verdict === !atFirst
          ? undefined
          : mends.find(({ after }) => !rule.judge(after) !== !atFirst);
      if (!verdict) {
        if (round === 0 && atFirst && (atFirst.severity ?? rule.severity) !== 'note')
          turned?.fault.echoes.push({ ...atFirst, rule });
        break;
      }
      const severity = verdict.severity ?? rule.severity;
      const change = verdict.change ?? {};
      // What a note points out may be meant, so it is not mended.
      const mendable = severity !== 'note' && Object.keys(change).length > 0;
      let fault = !atFirst && mendable ? turned?.fault : undefined;
      if (fault) {
        fault.change = { ...fault.change, ...change };
      } else if (atFirst || severity === 'error') {
        const asGiven = round > 0 || verdict.problem === atFirst?.problem;
        const problem = asGiven ? verdict.problem : `${verdict.problem} (That is with the other fixes made.)`;
        fault = { ...verdict, rule, problem, change, echoes: [] };
        faults.push(fault);
      }
      if (!fault || !mendable) break;
      mends.push({ fault, after: amended(present, change) });
    }
  }
  return faults;
}
