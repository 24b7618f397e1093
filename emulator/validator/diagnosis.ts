/**
 * Tells causes from consequences by fixing a set-up as it goes. The rules are tried in order, each on the registers
 * as fixed so far:
 *
 * - one that is broken before and after the earlier fixes is a fault of its own;
 * - one that an earlier fix has cleared is a consequence of that fault;
 * - one that an earlier fix has broken adds its own change to that fix.
 *
 * A late fix can break an early rule, so the rules are then gone through again until none has more to change.
 */
import { RULES, type RuleId } from '../../base/rules/catalogue.js';
import type { Severity } from '../../base/rules/rule.js';
import { type Constraints, changeWithin } from './constraints.js';
import type { SetupRule, Verdict } from './rule.js';
import { type Change, firstField, type Setup, withChange } from './setup.js';

export interface Violation extends Verdict {
  readonly rule: RuleId;
  /** Violations of one rule in one register are counted as one finding, unless they differ in this. */
  readonly apart?: number;
  readonly leads?: boolean;
  /** It is not shown, and nor are the flags that the emulated unit raises because of it. */
  readonly silent?: boolean;
}

/** A violation that follows from no other. */
export interface Cause extends Violation {
  change: Change;
  readonly consequences: Violation[];
  /** A change at the sensor that would do in place of `change`. */
  readonly alternative?: {
    readonly part: NonNullable<SetupRule['atSensor']>;
    readonly onlyAddsRows: boolean;
  };
}

/** A rule reports one register at a time, and none covers more than this many. */
const MOST_ROUNDS = 4;
/** Two rules can undo each other's fixes for ever, as when no frame fits the buffer. */
const MOST_PASSES = 4;

export const severityOf = ({ severity, rule }: Violation): Severity => severity ?? RULES[rule].severity;

/** What a note points out may be meant, so it is not fixed. */
export const isFixable = (violation: Violation): boolean =>
  severityOf(violation) !== 'note' && firstField(violation.change ?? {}) !== undefined;

class Diagnosis {
  readonly faults: Cause[] = [];
  private readonly fixes: { readonly fault: Cause; readonly after: Setup }[] = [];

  constructor(
    private readonly original: Setup,
    private readonly constraints: Constraints,
  ) {}

  /** Holds the set-up to one more rule. */
  examine(rule: SetupRule): void {
    const atFirst = this.violationOf(rule, this.original);
    let violation = this.fixes.length === 0 ? atFirst : this.violationOf(rule, this.present);
    const turnedBy =
      !violation === !atFirst
        ? undefined
        : this.fixes.find(({ after }) => !this.violationOf(rule, after) !== !atFirst)?.fault;
    if (atFirst && !violation && severityOf(atFirst) !== 'note') turnedBy?.consequences.push(atFirst);

    for (let round = 0; violation && round < MOST_ROUNDS; round++) {
      // If an earlier fix broke this rule, that fix grows to cover it, however harmless the violation.
      const isOwed = RULES[rule.id].severity !== 'note' && firstField(violation.change) !== undefined;
      const cause = !atFirst && isOwed ? turnedBy : undefined;
      if (!cause && !atFirst && severityOf(violation) !== 'error') return;
      const fault = cause ?? this.add(violation, round > 0 || violation.problem === atFirst?.problem);
      if (!cause && !isFixable(violation)) return;
      this.fix(fault, violation);
      violation = this.violationOf(rule, this.present);
    }
  }

  /** Fixes the rules that later fixes have broken again. Says whether there were any. */
  settle(rules: readonly SetupRule[]): boolean {
    const { length } = this.fixes;
    const last = this.fixes.at(-1)?.fault;
    if (!last) return false;
    for (const rule of rules) {
      const violation = this.violationOf(rule, this.present);
      if (violation && isFixable(violation))
        this.fix(this.faults.find((fault) => fault.rule === rule.id && isFixable(fault)) ?? last, violation);
    }
    return this.fixes.length > length;
  }

  get present(): Setup {
    return this.fixes.at(-1)?.after ?? this.original;
  }

  private violationOf(rule: SetupRule, setup: Setup): Cause | undefined {
    const verdict = rule.judge(setup);
    if (!verdict) return undefined;
    const change = changeWithin(this.constraints, setup, verdict);
    const violation = { ...verdict, rule: rule.id, change, consequences: [] };
    const isBeyondSettings = firstField(verdict.change ?? {}) && !firstField(change);
    if (!isBeyondSettings) return violation;
    // A note that no setting can act on is hidden. It is kept as the cause of the flags that it explains.
    if (severityOf(violation) === 'note') return { ...violation, silent: true };
    return { ...violation, problem: `${violation.problem} No setting of the driver changes this.` };
  }

  private add(fault: Cause, asGiven: boolean): Cause {
    const added = asGiven
      ? fault
      : { ...fault, problem: `${fault.problem} (That is with the other fixes made.)` };
    this.faults.push(added);
    return added;
  }

  private fix(fault: Cause, { change }: Cause): void {
    this.fixes.push({ fault, after: withChange(this.present, change) });
    fault.change = { ...fault.change, ...change };
  }
}

/** The faults of a set-up. Where two of them change one field, both give the value that it ends with. */
export function diagnose(setup: Setup, rules: readonly SetupRule[], constraints: Constraints = {}): Cause[] {
  const diagnosis = new Diagnosis(setup, constraints);
  for (const rule of rules) diagnosis.examine(rule);
  for (let pass = 0; pass < MOST_PASSES && diagnosis.settle(rules); pass++);
  const { field } = diagnosis.present;
  return diagnosis.faults.map((fault) => {
    if (!isFixable(fault)) return fault;
    const names = Object.keys(fault.change) as (keyof Change)[];
    return { ...fault, change: Object.fromEntries(names.map((name) => [name, field(name)])) };
  });
}
