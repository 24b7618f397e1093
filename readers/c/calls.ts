/** Follows calls into the functions that the files define, and allows for what the others may do. */
import { OutOfSteps } from './budget.js';
import { convert } from './conversion.js';
import type { CCall } from './host.js';
import { builtinNamed } from './library.js';
import { forgetReached } from './memory.js';
import type { Run } from './run.js';
import { type Definition, type Scope, Variable } from './scope.js';
import { statementsOf } from './statements.js';
import type { Syntax } from './syntax.js';
import { VOID } from './types.js';
import { type CVariable, numberOf, type Unknown, unknown, unknownName, type Value } from './values.js';

const DEEPEST = 48;
/** The steps of a call that leads to nothing the host wants to see, such as one that draws a screen. */
const ALLOWANCE = 8000;

const resultOf = (name: string, definition: Definition | undefined): Unknown => ({
  ...unknown(`the result of "${name}" is not known`, [name]),
  type: definition?.returns,
  status: 'outside',
});

export class Calls {
  readonly entered = new Set<string>();
  entry = '';
  private readonly active: Definition[] = [];
  private current: CCall | undefined;
  /** Functions that have used up an allowance, each with what it had changed by then. They are not followed again. */
  private readonly givenUp = new Map<Definition, readonly CVariable[]>();
  /** The steps that each function has taken without any effect, as one does that only lets time pass. */
  private readonly wasted = new Map<Definition, number>();

  constructor(private readonly run: Run) {}

  get running(): Definition | undefined {
    return this.active.at(-1);
  }

  call(syntax: Syntax, scope: Scope, isUsed: boolean): Value {
    const { run } = this;
    const { name, definition, callee } = this.callee(syntax.get('function'), scope);
    const args = syntax.get('arguments').parts.map((argument) => run.expressions.value(argument, scope));
    const notFollowed = (): Value => run.environment.given(name, scope) ?? resultOf(name, definition);
    const readOnly = definition?.readOnly ?? readOnlyOf(name, scope);
    const call: CCall = { name, readOnly, callee, args, definition, syntax, caller: this.current, isUsed };
    let outcome: Value | undefined;
    const proceed = (): Value => {
      outcome ??= this.perform(call) ?? notFollowed();
      return outcome;
    };
    const isSkipped = run.isPeeking || run.branches.isHalted;
    const value = isSkipped ? notFollowed() : (run.host.call?.(call, proceed) ?? proceed());
    return value.at ? value : { ...value, at: syntax.at };
  }

  /** Parameters without an argument are unknown. */
  enter(definition: Definition, args: readonly Value[]): Value {
    const { run, active } = this;
    const { name, parameters, body, returns } = definition;
    // A recursion that hangs on something unknown would never end.
    const isCircling =
      run.branches.doubts > 0 && active.indexOf(definition) !== active.lastIndexOf(definition);
    if (isCircling || active.length >= DEEPEST) return resultOf(name, definition);
    const scope = definition.scope.inner();
    for (const [index, { name: parameter, type }] of parameters.entries()) {
      const argument = args[index];
      const given = argument?.kind === 'unknown' ? run.environment.given(parameter, scope) : undefined;
      const value = convert(given ?? argument ?? unknownName(parameter), type);
      const variable = new Variable({ name: parameter, type, storage: 'local', initial: () => value });
      scope.bind(parameter, { kind: 'variable', variable });
    }
    // A macro may stand for its name.
    this.entered.add(name).add(definition.declarator.at.text);
    active.push(definition);
    try {
      const jump = run.branches.within('return', () => run.control.block(statementsOf(body), scope));
      return jump?.kind === 'return' ? convert(jump.value, returns) : resultOf(name, definition);
    } finally {
      active.pop();
    }
  }

  private callee(syntax: Syntax, scope: Scope): Pick<CCall, 'name' | 'definition' | 'callee'> {
    const { expressions, environment } = this.run;
    const inner = syntax.type === 'parenthesized_expression' ? syntax.parts[0] : undefined;
    const written = inner?.type === 'pointer_expression' ? inner.get('argument') : syntax;
    const callee = expressions.value(written, scope);
    if (callee.kind === 'function')
      return { name: callee.name, definition: environment.definition(callee.name, callee.unit), callee };
    const member = written.type === 'field_expression' ? written.get('field').text : undefined;
    const isNamed = callee.kind === 'unknown' && /^\w+$/.test(callee.symbol ?? '');
    const name = (isNamed ? callee.symbol : member) ?? written.text;
    const isMethod = member && isObjectOfClass(written.get('argument'), scope);
    return { name, definition: isMethod ? environment.definition(member, scope.unit) : undefined, callee };
  }

  /** Undefined if the result is not known. */
  private perform(call: CCall): Value | undefined {
    const { run } = this;
    const { name, definition, args } = call;
    const isMember = call.syntax.get('function').type === 'field_expression';
    const builtin = isMember ? undefined : builtinNamed(name);
    if (builtin) return builtin(run, call);
    // Where a pointer that is NULL would be called, some other way must have set it.
    if (numberOf(call.callee) === 0 && run.branches.doubts > 0) run.halt();
    if (!definition) return void this.forgetArguments(call);
    this.current = call;
    try {
      const matters = run.host.matters?.(name) ?? true;
      return matters ? this.enter(definition, args) : this.enterBriefly(definition, call);
    } finally {
      this.current = call.caller;
    }
  }

  private enterBriefly(definition: Definition, call: CCall): Value | undefined {
    const { store, budget, branches } = this.run;
    const wasted = this.wasted.get(definition) ?? 0;
    if (definition.isVariadic || wasted > ALLOWANCE) return undefined;
    if (this.givenUp.has(definition)) return this.giveUp(definition, call);
    if (budget.isInAllowance) return this.enter(definition, call.args);
    const [moment, unwind, { steps }] = [store.mark(), branches.checkpoint(), budget];
    budget.allow(ALLOWANCE);
    try {
      const result = this.enter(definition, call.args);
      const isIdle = definition.returns === VOID && moment.held.size === 0 && !branches.isHalted;
      this.wasted.set(definition, isIdle ? wasted + budget.steps - steps : Number.NEGATIVE_INFINITY);
      store.forget(moment);
      return result;
    } catch (error) {
      if (!(error instanceof OutOfSteps) || error.isFinal) throw error;
      unwind();
      store.forgetFrom(moment);
      this.givenUp.set(
        definition,
        [...moment.held.keys()].filter(({ storage }) => storage === 'static'),
      );
    } finally {
      budget.allow();
    }
    return this.giveUp(definition, call);
  }

  private giveUp(definition: Definition, call: CCall): undefined {
    const lost: Value = { ...unknown(`${definition.name} is too long to follow`), status: 'outside' };
    for (const variable of this.givenUp.get(definition) ?? []) this.run.store.set(variable, lost);
    this.forgetArguments(call);
    return undefined;
  }

  /** A function that is not followed may change whatever its pointers reach, unless they are to `const`. */
  private forgetArguments({ args, syntax, readOnly }: CCall): void {
    for (const [index, argument] of args.entries())
      if (!readOnly[index]) forgetReached(this.run, argument, syntax);
  }
}

function readOnlyOf(name: string, scope: Scope): readonly boolean[] {
  const binding = /^\w+$/.test(name) ? scope.find(name) : undefined;
  return (binding?.kind === 'external' && binding.readOnly) || [];
}

function isObjectOfClass(object: Syntax, scope: Scope): boolean {
  const binding = object.type === 'identifier' ? scope.find(object.text) : undefined;
  return binding?.kind === 'variable' && object.code.names.classes.has(binding.variable.typeName);
}
