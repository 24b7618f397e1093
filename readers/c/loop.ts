/** Follows a loop to its end, or else as far as is needed to know what it leaves unknown. */
import type { Jump } from './branches.js';
import type { Run } from './run.js';
import type { Scope } from './scope.js';
import { type Moment, merged } from './store.js';
import { remembered, type Syntax } from './syntax.js';
import { areSame, integer, truthOf, type Unknown, unknown, unknownFrom, type Value } from './values.js';

/** The steps of a loop that polls with a timeout. */
const POLL_STEPS = 1000;
const MOST_PASSES = 8;
/** A main loop may do in one pass what the next relies on. */
const MAIN_LOOP_PASSES = 2;
/** Of a loop that goes on for as long as its transfers succeed. */
const MOST_TRANSFERS = 5000;

const ALWAYS = integer(1);

const isConstant = remembered((test) =>
  test.tokens.every(({ kind, text }) => kind !== 'name' || text === 'true'),
);
const hasIndex = remembered((loop) => loop.tokens.some(({ text }) => text === '['));

export class Loop {
  private readonly test: Syntax | undefined;
  /** In the last pass. */
  private hasProgressed = false;

  constructor(
    private readonly run: Run,
    private readonly statement: Syntax,
    private readonly scope: Scope,
  ) {
    this.test = statement.find('condition');
  }

  follow(): Jump | undefined {
    const { run, statement, scope } = this;
    const { branches, store, control, budget } = run;
    const start = statement.find('initializer');
    if (start?.type === 'declaration') control.declare(start, scope);
    else if (start) run.expressions.perform(start, scope);
    const isEndless = !this.test || isConstant(this.test);
    const [{ steps }, { forks }] = [budget, branches];
    const isOnce = statement.type === 'do_statement' && isEndless && truthOf(this.condition()) === false;
    if (isOnce) return this.pass();

    for (let passes = 1; ; passes++) {
      if (!run.isPeeking) run.host.wait?.();
      const [moment, { decisions }, before] = [store.mark(), control, budget.steps];
      const skipsTest = passes === 1 && statement.type === 'do_statement';
      const condition = skipsTest ? ALWAYS : this.condition();
      const succeeds =
        condition.kind === 'unknown' && condition.status === 'bus' && this.isTransferring(passes);
      const holds = truthOf(condition) ?? (succeeds || undefined);
      const jump = holds ? this.pass() : undefined;
      store.forget(moment);
      if (holds === undefined) return this.repeatUnknown(unknownFrom(condition));
      if (!holds || jump) return jump;
      this.hasProgressed = budget.idleSince(before) < budget.steps - before && this.hasChanged(moment);
      if (skipsTest && !isEndless) continue;

      // Nothing here ends it. If it tests a variable, then something elsewhere does.
      const isSteady = !this.hasChanged(moment);
      if (isSteady && !isEndless) return undefined;
      const hasNoExit = isEndless && (isSteady || decisions === control.decisions);
      if (hasNoExit && (passes >= MAIN_LOOP_PASSES || moment.held.size === 0)) {
        const exit = branches.mayHaveBroken;
        if (exit) this.repeatUnknown(exit);
        return run.halt();
      }
      const polls = branches.forks > forks && !isEndless && !hasIndex(statement);
      if (budget.idleSince(steps) > (polls ? POLL_STEPS : budget.loopSteps)) return this.cutShort(isEndless);
    }
  }

  /** A loop that hangs on the result of its last transfer goes on, as long as each pass gets somewhere. */
  private isTransferring(passes: number): boolean {
    return (passes === 1 ? hasIndex(this.statement) : this.hasProgressed) && passes < MOST_TRANSFERS;
  }

  private cutShort(isEndless: boolean): Jump | undefined {
    if (truthOf(this.condition()) === false) return undefined;
    this.repeatUnknown({ ...unknown('its loop is too long to follow'), status: 'outside' });
    return isEndless ? this.run.halt() : undefined;
  }

  private condition(): Value {
    return this.test ? this.run.expressions.value(this.test, this.scope) : ALWAYS;
  }

  private pass(): Jump | undefined {
    const { run, statement, scope } = this;
    const jump = run.branches.within('continue', () => run.control.statement(statement.get('body'), scope));
    const update = statement.find('update');
    if (!jump && update) run.expressions.perform(update, scope);
    return jump;
  }

  /** What a device has been told is no reason for another pass. */
  private hasChanged({ held }: Moment): boolean {
    const { store } = this.run;
    for (const [variable, was] of held) {
      const now = store.get(variable);
      if (!variable.merge && !areSame(was, now) && !(was.kind === 'unknown' && now.kind === 'unknown'))
        return true;
    }
    return false;
  }

  /** Passes that may or may not be made, until whatever they change has become unknown. */
  private repeatUnknown(condition: Unknown): undefined {
    const { store, branches, budget } = this.run;
    const { steps } = budget;
    for (let passes = 1; ; passes++) {
      const moment = store.mark();
      branches.fork(
        condition,
        () => this.pass() ?? void this.condition(),
        () => undefined,
      );
      store.forget(moment);
      if (!this.hasChanged(moment)) return undefined;
      if (passes < MOST_PASSES && (passes === 1 || budget.steps - steps < budget.loopSteps)) continue;
      for (const [variable, was] of moment.held)
        store.set(
          variable,
          variable.merge ? merged(variable, store.get(variable), was, condition) : condition,
        );
      return undefined;
    }
  }
}
