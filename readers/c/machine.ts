/** One run of some C: its state and its bounds. Expressions, calls and statements each have a file, and meet here. */
import { Branches, HALT, type Jump } from './branches.js';
import { Budget, OutOfSteps } from './budget.js';
import { Calls } from './calls.js';
import { Control } from './control.js';
import { Declarations } from './declarations.js';
import { Expressions } from './expressions.js';
import type { Host } from './host.js';
import { Lvalues } from './lvalues.js';
import type { Environment, Run } from './run.js';
import { deviceState } from './scope.js';
import type { CodeSpan } from './source.js';
import { Store } from './store.js';
import { integer, numberOf } from './values.js';

export class CMachine implements Run {
  readonly store = new Store();
  readonly budget = new Budget();
  readonly branches: Branches = new Branches(this.store);
  readonly expressions: Expressions = new Expressions(this);
  readonly lvalues: Lvalues = new Lvalues(this);
  readonly calls: Calls = new Calls(this);
  readonly control: Control = new Control(this);
  readonly declarations = new Declarations((expression, scope) => this.expressions.peek(expression, scope));
  host: Host = {};
  isPeeking = false;
  /** How often the present way has made progress. */
  private readonly achieved = deviceState('the progress', 0, (a, b) => Math.max(a, b));
  /** Of the ways that have halted, the one that got furthest. */
  private furthest: { readonly achieved: number; restore(): void } | undefined;

  constructor(readonly environment: Environment) {}

  progress(): void {
    this.budget.progress();
    this.store.set(this.achieved, integer(this.achievedNow + 1));
  }

  halt(): Jump {
    if (this.isPeeking) return HALT;
    if (this.achievedNow > (this.furthest?.achieved ?? 0))
      this.furthest = { achieved: this.achievedNow, restore: this.store.save() };
    this.branches.isHalted = true;
    return HALT;
  }

  /**
   * Runs a thread until it ends, halts, or has had its steps, and gives the place if it is cut short. One that halts in
   * its main loop has done its work, so that is the state which the next thread finds.
   */
  thread(name: string, body: () => void, steps: number): CodeSpan | undefined {
    const { store, budget } = this;
    const [moment, unwind] = [store.mark(), this.branches.checkpoint()];
    budget.begin(steps);
    this.calls.entry = name;
    try {
      body();
      return undefined;
    } catch (error) {
      if (error instanceof OutOfSteps) return error.at;
      throw error;
    } finally {
      unwind();
      store.forgetFrom(moment);
      budget.begin(Number.POSITIVE_INFINITY);
      this.isPeeking = false;
      if (this.furthest && this.furthest.achieved > this.achievedNow) this.furthest.restore();
    }
  }

  private get achievedNow(): number {
    return numberOf(this.store.get(this.achieved)) ?? 0;
  }
}
