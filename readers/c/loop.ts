/** Follows a loop to its end, or else as far as is needed to know what it leaves unknown. */
import type { Jump } from './branches.js';
import type { Run } from './run.js';
import type { Scope } from './scope.js';
import type { Moment } from './store.js';
import type { Syntax } from './syntax.js';
import { areSame, truthOf, type Unknown, unknown, unknownFrom, type Value } from './values.js';

/** The steps that a loop is given: one through a table, one that only counts, and one that polls with a timeout. */
const STEPS = { table: 250_000, count: 20_000, poll: 1000 };
/** After so many steps in all, every loop is cut short. */
const PATIENCE = 500_000;
const MOST_PASSES = 32;

export class Loop {
  private readonly test: Syntax | undefined;

  constructor(
    private readonly run: Run,
    private readonly statement: Syntax,
    private readonly scope: Scope,
  ) {
    this.test = statement.find('condition');
  }

  follow(): Jump | undefined {
    const { run, statement, scope } = this;
    const { branches, store, control } = run;
    const start = statement.find('initializer');
    if (start?.type === 'declaration') control.declare(start, scope);
    else if (start) run.expressions.value(start, scope);
    const isEndless = this.test?.tokens.every(({ kind, text }) => kind !== 'name' || text === 'true') ?? true;
    const { steps } = run;
    const { forks } = branches;
    let walksTable = statement.tokens.some(({ text }) => text === '[');

    for (let skipsTest = statement.type === 'do_statement'; ; skipsTest = false) {
      const [moment, { decisions }] = [store.mark(), control];
      const condition = skipsTest ? undefined : this.condition();
      const holds = condition ? truthOf(condition) : true;
      const jump = holds ? this.pass() : undefined;
      store.forget(moment);
      if (condition && holds === undefined) return this.repeatUnknown(unknownFrom(condition));
      if (!holds || jump) return jump;
      if (skipsTest && !isEndless) continue;

      // A main loop, or a trap: one pass shows what it does.
      if (!this.hasChanged(moment)) return undefined;
      if (isEndless && decisions === control.decisions) {
        const [exit, goesOn] = [branches.mayHaveBroken, truthOf(this.condition() ?? unknownFrom()) !== false];
        return exit && goesOn ? this.repeatUnknown(exit) : undefined;
      }
      walksTable ||= [...moment.held.values()].some(({ kind }) => kind === 'pointer');
      const kind =
        steps > PATIENCE ? 'poll' : walksTable ? 'table' : branches.forks > forks ? 'poll' : 'count';
      if (run.steps - steps > STEPS[kind]) {
        const next = this.condition();
        return next && truthOf(next) === false
          ? undefined
          : this.repeatUnknown(unknown('its loop is too long to follow'));
      }
    }
  }

  private condition(): Value | undefined {
    return this.test && this.run.expressions.value(this.test, this.scope);
  }

  private pass(): Jump | undefined {
    const { run, statement, scope } = this;
    const jump = run.branches.within('continue', () => run.control.statement(statement.get('body'), scope));
    const update = statement.find('update');
    if (!jump && update) run.expressions.value(update, scope);
    return jump;
  }

  private hasChanged({ held }: Moment): boolean {
    const { store } = this.run;
    return [...held].some(([variable, was]) => {
      const now = store.get(variable);
      return !areSame(was, now) && !(was.kind === 'unknown' && now.kind === 'unknown');
    });
  }

  /** Passes that may or may not be made, until whatever they change has become unknown. */
  private repeatUnknown(condition: Unknown): undefined {
    const { store, branches } = this.run;
    for (let passes = 1; ; passes++) {
      const moment = store.mark();
      branches.fork(
        condition,
        () => this.pass() ?? void this.condition(),
        () => undefined,
      );
      store.forget(moment);
      if (!this.hasChanged(moment)) return undefined;
      if (passes < MOST_PASSES && this.run.steps < PATIENCE) continue;
      for (const variable of moment.held.keys()) store.set(variable, condition);
      return undefined;
    }
  }
}
