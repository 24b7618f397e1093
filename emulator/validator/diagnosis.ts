/**
 * Tells causes from effects by mending a set-up as it goes. The rules are tried in order, each on the registers
 * as mended so far:
 *
 * - one that is broken before and after the earlier mends is a fault of its own;
 * - one that an earlier mend has cleared is an echo of that fault;
 * - one that an earlier mend has broken adds its own change to that mend.
 *
 * A late mend can break an early rule, so the rules are then gone through again until none has more to change.
 */
import { type Constraints, remedyWithin } from './constraints.js';
import type { Severity } from './finding.js';
import type { Rule, SetupRule, Verdict } from './rule.js';
import { amended, type Change, firstField, type Setup } from './setup.js';

export interface Breach extends Verdict {
  readonly rule: Rule;
  /** Keeps it apart from other breaches of the rule in the same register, which are otherwise only counted. */
  readonly apart?: number;
  readonly leads?: boolean;
  /** It is not shown, and nor are the flags that the emulated unit raises because of it. */
  readonly silent?: boolean;
}

export interface Fault extends Breach {
  change: Change;
  readonly echoes: Breach[];
}

/** A rule reports one register at a time, and none covers more than this many. */
const MOST_ROUNDS = 4;
/** Rules that pull against each other for good, as when no frame fits the buffer, are left to it after this many. */
const MOST_PASSES = 4;

export const severityOf = ({ severity, rule }: Breach): Severity => severity ?? rule.severity;

/** What a note points out may be meant, so it is not mended. */
export const isMendable = (breach: Breach): boolean =>
  severityOf(breach) !== 'note' && firstField(breach.change ?? {}) !== undefined;

class Diagnosis {
  readonly faults: Fault[] = [];
  private readonly mends: { readonly fault: Fault; readonly after: Setup }[] = [];

  constructor(
    private readonly original: Setup,
    private readonly constraints: Constraints,
  ) {}

  /** Holds the set-up to one more rule. */
  examine(rule: SetupRule): void {
    const atFirst = this.breachOf(rule, this.original);
    let breach = this.mends.length === 0 ? atFirst : this.breachOf(rule, this.present);
    const turnedBy =
      !breach === !atFirst
        ? undefined
        : this.mends.find(({ after }) => !this.breachOf(rule, after) !== !atFirst)?.fault;
    if (atFirst && !breach && severityOf(atFirst) !== 'note') turnedBy?.echoes.push(atFirst);

    for (let round = 0; breach && round < MOST_ROUNDS; round++) {
      // A mend is complete: it leaves nothing new to point out, however harmless.
      const isOwed = rule.severity !== 'note' && firstField(breach.change) !== undefined;
      const cause = !atFirst && isOwed ? turnedBy : undefined;
      if (!cause && !atFirst && severityOf(breach) !== 'error') return;
      const fault = cause ?? this.add(breach, round > 0 || breach.problem === atFirst?.problem);
      if (!cause && !isMendable(breach)) return;
      this.mend(fault, breach);
      breach = this.breachOf(rule, this.present);
    }
  }

  /** Makes the changes that the mends still call for, as part of the last. Says whether there were any. */
  settle(rules: readonly SetupRule[]): boolean {
    const { length } = this.mends;
    const last = this.mends.at(-1)?.fault;
    if (!last) return false;
    for (const rule of rules) {
      const breach = this.breachOf(rule, this.present);
      if (breach && isMendable(breach))
        this.mend(this.faults.find((fault) => fault.rule === rule && isMendable(fault)) ?? last, breach);
    }
    return this.mends.length > length;
  }

  get present(): Setup {
    return this.mends.at(-1)?.after ?? this.original;
  }

  private breachOf(rule: SetupRule, setup: Setup): Fault | undefined {
    const verdict = rule.judge(setup);
    if (!verdict) return undefined;
    const change = remedyWithin(this.constraints, setup, verdict);
    const breach = { ...verdict, rule, change, echoes: [] };
    const isBeyondSettings = firstField(verdict.change ?? {}) && !firstField(change);
    if (!isBeyondSettings) return breach;
    // Advice that cannot be taken is no advice. The flags that it accounts for still need it as their cause.
    if (severityOf(breach) === 'note') return { ...breach, silent: true };
    return { ...breach, problem: `${breach.problem} No setting of the driver changes this.` };
  }

  private add(fault: Fault, asGiven: boolean): Fault {
    const added = asGiven
      ? fault
      : { ...fault, problem: `${fault.problem} (That is with the other fixes made.)` };
    this.faults.push(added);
    return added;
  }

  private mend(fault: Fault, { change }: Fault): void {
    this.mends.push({ fault, after: amended(this.present, change) });
    fault.change = { ...fault.change, ...change };
  }
}

/** The faults of a set-up. Where two of them change one field, both give the value that it ends with. */
export function diagnose(setup: Setup, rules: readonly SetupRule[], constraints: Constraints = {}): Fault[] {
  const diagnosis = new Diagnosis(setup, constraints);
  for (const rule of rules) diagnosis.examine(rule);
  for (let pass = 0; pass < MOST_PASSES && diagnosis.settle(rules); pass++);
  const { field } = diagnosis.present;
  return diagnosis.faults.map((fault) => {
    if (!isMendable(fault)) return fault;
    const names = Object.keys(fault.change) as (keyof Change)[];
    return { ...fault, change: Object.fromEntries(names.map((name) => [name, field(name)])) };
  });
}
