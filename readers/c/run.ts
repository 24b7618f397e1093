/** What the parts of the evaluator ask of each other. They are mutually recursive, as C's grammar is. */
import type { Branches, Jump } from './branches.js';
import type { Declarations } from './declarations.js';
import type { Host } from './host.js';
import type { Place } from './places.js';
import type { Definition, Scope, Variable } from './scope.js';
import type { Store } from './store.js';
import type { Syntax } from './syntax.js';
import type { Value } from './values.js';

/** What holds for every run of a program. */
export interface Environment {
  /** The value that `-D` gives a name. */
  given(name: string, scope: Scope): Value | undefined;
  /** A constant of a header that is not among the files. */
  constant(name: string): number | undefined;
  definition(name: string, unit: string): Definition | undefined;
  /** Makes the variable of a declarator that outlives a call, the first time that it is asked for. */
  staticVariable(declaration: Syntax, declarator: Syntax, scope: Scope): Variable | undefined;
}

export interface Run {
  readonly environment: Environment;
  readonly host: Host;
  readonly store: Store;
  readonly branches: Branches;
  readonly declarations: Declarations;
  readonly expressions: {
    value(expression: Syntax, scope: Scope): Value;
    /** The value, with no effect and no call followed. */
    peek(expression: Syntax, scope: Scope): Value;
  };
  readonly lvalues: {
    place(expression: Syntax, scope: Scope): Place;
    target(pointer: Value): Place;
  };
  readonly calls: { call(expression: Syntax, scope: Scope): Value };
  readonly control: {
    readonly decisions: number;
    block(statements: readonly Syntax[], scope: Scope): Jump | undefined;
    statement(statement: Syntax, scope: Scope): Jump | undefined;
    declare(declaration: Syntax, scope: Scope): void;
  };
  readonly steps: number;
  isPeeking: boolean;
  step(syntax: Syntax): void;
}
