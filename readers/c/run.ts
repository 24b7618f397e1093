/** What the parts of the evaluator ask of each other. They are mutually recursive, as C's grammar is. */
import type { Branches, Jump } from './branches.js';
import type { Budget } from './budget.js';
import type { Declarations } from './declarations.js';
import type { Host } from './host.js';
import type { SourceOutline } from './outline.js';
import type { Lvalue } from './places.js';
import type { Definition, Scope, Variable } from './scope.js';
import type { Store } from './store.js';
import type { Syntax } from './syntax.js';
import type { CVariable, Value } from './values.js';

/** What holds for every run of a program. */
export interface Environment {
  readonly outline: SourceOutline;
  /** All of it is among the files, so a variable that is not initialised starts as zero. */
  readonly isWhole: boolean;
  /** The value that `-D` gives a name. */
  given(name: string, scope: Scope): Value | undefined;
  /** A constant of a header that is not among the files. */
  constant(name: string): number | undefined;
  definition(name: string, unit?: string): Definition | undefined;
  /** Makes the variable of a declarator that outlives a call, the first time that it is asked for. */
  staticVariable(declaration: Syntax, declarator: Syntax, scope: Scope): Variable | undefined;
}

export interface Run {
  readonly environment: Environment;
  readonly host: Host;
  readonly store: Store;
  readonly budget: Budget;
  readonly branches: Branches;
  readonly declarations: Declarations;
  readonly expressions: {
    value(expression: Syntax, scope: Scope): Value;
    /** For its effects alone. */
    perform(expression: Syntax, scope: Scope): void;
    /** The value, with no effect and no call followed. */
    peek(expression: Syntax, scope: Scope): Value;
  };
  readonly lvalues: {
    place(expression: Syntax, scope: Scope): Lvalue;
    target(pointer: Value): Lvalue;
    variable(variable: CVariable): Lvalue;
  };
  readonly calls: {
    /** The functions that have been run. */
    readonly entered: ReadonlySet<string>;
    /** The name of the function that the thread began in, and the function that is running. */
    readonly entry: string;
    readonly running: Definition | undefined;
    call(expression: Syntax, scope: Scope, isUsed: boolean): Value;
    enter(definition: Definition, args: readonly Value[]): Value;
  };
  readonly control: {
    readonly decisions: number;
    block(statements: readonly Syntax[], scope: Scope): Jump | undefined;
    statement(statement: Syntax, scope: Scope): Jump | undefined;
    declare(declaration: Syntax, scope: Scope): void;
    /** Takes the way that a condition says, or both. */
    decide(
      condition: Value,
      syntax: Syntax,
      first: () => Jump | undefined,
      second: () => Jump | undefined,
    ): Jump | undefined;
  };
  isPeeking: boolean;
  /** The present way never goes on. */
  halt(): Jump;
  /** The host has been told something that it wants to know. */
  progress(): void;
}
