/** One run of some C: its state and its bounds. Expressions, calls and statements each have a file, and meet here. */
import { CeuError } from '../../base/errors.js';
import { Branches } from './branches.js';
import { Calls } from './calls.js';
import { Control } from './control.js';
import { Declarations } from './declarations.js';
import { Expressions } from './expressions.js';
import type { Host } from './host.js';
import { Lvalues } from './lvalues.js';
import type { Environment, Run } from './run.js';
import { placeOf } from './source.js';
import { Store } from './store.js';
import type { Syntax } from './syntax.js';

const MOST_STEPS = 1_500_000;

export class Machine implements Run {
  readonly store = new Store();
  readonly branches: Branches = new Branches(this.store);
  readonly expressions: Expressions = new Expressions(this);
  readonly lvalues: Lvalues = new Lvalues(this);
  readonly calls: Calls = new Calls(this);
  readonly control: Control = new Control(this);
  readonly declarations = new Declarations((expression, scope) => this.expressions.peek(expression, scope));
  steps = 0;
  isPeeking = false;

  constructor(
    readonly environment: Environment,
    readonly host: Host = {},
  ) {}

  step(syntax: Syntax): void {
    if (++this.steps > MOST_STEPS)
      throw new CeuError(`${placeOf(syntax.at)}: the code takes more than ${MOST_STEPS} steps to follow`);
  }
}
