/** Runs statements. */
import { HALT, type Jump } from './branches.js';
import { readOnlyParameters } from './declarations.js';
import { Loop } from './loop.js';
import { operate } from './pointers.js';
import type { Run } from './run.js';
import type { Scope } from './scope.js';
import { nameIn, statementsOf } from './statements.js';
import { remembered, type Syntax } from './syntax.js';
import { truthOf, type Unknown, unknown, unknownFrom, type Value } from './values.js';
import { makeVariable, says } from './variables.js';

const ASSIGNS = /^(?:[-+*/%&|^]|<<|>>)?=$|^\+\+$|^--$/;

const nothing = (): undefined => undefined;
const AT_RUN_TIME: Unknown = { ...unknown('it is decided at run time'), status: 'outside' };
const NO_RESULT = unknown('nothing is returned');

const canJump = remembered((statement) =>
  statement.tokens.some(({ text }) => /^(?:break|return|goto)$/.test(text)),
);
const textOf = remembered((condition) => condition.tokens.map(({ text }) => text).join(' '));

/** Conditions that are written alike and lack the same values are one choice, wherever they stand. */
const choiceAt = ({ needs }: Unknown, syntax: Syntax): string => `${textOf(syntax)} of ${needs.join()}`;

/** A condition that is not known, as the cause of whatever its two ways disagree on. */
export function forkAt(condition: Value, syntax: Syntax): Unknown {
  const cause = unknownFrom(condition);
  return { ...cause, fork: cause.fork ?? choiceAt(cause, syntax), at: syntax.at };
}

export class Control {
  /** How often a known condition has decided whether to jump. A loop in which none does has no end of its own. */
  decisions = 0;

  constructor(private readonly run: Run) {}

  block(statements: readonly Syntax[], scope: Scope, start = 0): Jump | undefined {
    const { budget } = this.run;
    const { steps } = budget;
    let jump: Jump | undefined;
    for (let index = start; index < statements.length; index++) {
      const statement = statements[index] as Syntax;
      if (statement.type === 'label') {
        const label = statement.token.text;
        jump = this.run.branches.atLabel(
          label,
          jump?.kind === 'goto' && jump.label === label ? undefined : jump,
        );
      } else if (!jump) jump = this.statement(statement, scope);
      if (jump?.kind !== 'goto') continue;
      const { label } = jump;
      const back = statements.findIndex(({ type, token }) => type === 'label' && token.text === label);
      if (back < 0 || back > index) continue;
      if (budget.idleSince(steps) > budget.loopSteps) return this.run.halt();
      this.run.host.wait?.();
      [index, jump] = [back, undefined];
    }
    return jump;
  }

  statement(statement: Syntax, scope: Scope): Jump | undefined {
    const jump = this.perform(statement, scope);
    return this.run.branches.isHalted ? HALT : jump;
  }

  decide(
    condition: Value,
    syntax: Syntax,
    first: () => Jump | undefined,
    second: () => Jump | undefined,
  ): Jump | undefined {
    const { host, branches } = this.run;
    if (branches.isHalted) return HALT;
    const holds = truthOf(condition) ?? host.choose?.(choiceAt(unknownFrom(condition), syntax));
    if (holds === undefined) return branches.fork(forkAt(condition, syntax), first, second);
    return holds ? first() : second();
  }

  private perform(statement: Syntax, scope: Scope): Jump | undefined {
    const { run } = this;
    run.budget.step(statement);
    const [first] = statement.parts;
    switch (statement.type) {
      case 'expression_statement':
        if (first) run.expressions.perform(first, scope);
        return undefined;
      case 'compound_statement':
        return this.block(statementsOf(statement), scope.inner());
      case 'if_statement':
        return this.branch(statement, scope);
      case 'switch_statement':
        return this.choose(statement, scope);
      case 'for_statement':
      case 'while_statement':
      case 'do_statement':
        return run.branches.within('break', () => new Loop(run, statement, scope.inner()).follow());
      case 'return_statement':
        return {
          kind: 'return',
          value: first ? run.expressions.value(first, scope) : NO_RESULT,
        };
      case 'break_statement':
        return { kind: 'break' };
      case 'continue_statement':
        return { kind: 'continue' };
      case 'goto_statement':
        return { kind: 'goto', label: statement.get('label').text };
      case 'unreadable':
        return this.passOver(statement, scope);
      default:
        if (/^(?:declaration|type_definition|\w+_specifier)$/.test(statement.type))
          this.declare(statement, scope);
        return undefined;
    }
  }

  declare(declaration: Syntax, scope: Scope): void {
    const { run } = this;
    const base = run.declarations.specified(declaration, scope);
    for (const declarator of declaration.all('declarator')) {
      const name = nameIn(declarator)?.text ?? '';
      const isType = declaration.type === 'type_definition';
      const isPrototype =
        declarator.type === 'function_declarator' && declarator.get('declarator').children.length === 0;
      if (isType || isPrototype || says(declaration, 'extern')) {
        const type = run.declarations.declared(base, declarator, scope);
        scope.bind(
          name,
          isType
            ? { kind: 'type', type }
            : { kind: 'external', type, readOnly: readOnlyParameters(declarator) },
        );
        continue;
      }
      const variable = says(declaration, 'static')
        ? run.environment.staticVariable(declaration, declarator, scope)
        : makeVariable(() => run, declaration, base, declarator, scope, 'local');
      if (!variable) continue;
      scope.bind(name, { kind: 'variable', variable });
      // An initialiser has its effects now, and sees the values of now.
      if (variable.storage === 'local') void variable.value;
    }
  }

  private branch(statement: Syntax, scope: Scope): Jump | undefined {
    const { run } = this;
    const [consequence, otherwise] = [statement.get('consequence'), statement.find('alternative')?.parts[0]];
    let condition = run.expressions.value(statement.get('condition'), scope);
    const [taken, passed] = truthOf(condition) ? [consequence, otherwise] : [otherwise, consequence];
    // What a jump passes over is the rest of the function.
    const skipped = passed ?? (taken && canJump(taken) ? run.calls.running?.body : undefined);
    if (
      truthOf(condition) !== undefined &&
      this.isSought(statement, skipped, scope) &&
      !(taken && run.host.seeks?.(taken))
    )
      condition = AT_RUN_TIME;
    const first = (): Jump | undefined => this.statement(consequence, scope);
    const second = (): Jump | undefined => otherwise && this.statement(otherwise, scope);
    if (truthOf(condition) !== undefined && canJump(statement)) this.decisions++;
    return this.decide(condition, statement.get('condition'), first, second);
  }

  /** Whether the host wants code run that hangs on a variable or a call, which another thread may yet change. */
  private isSought(statement: Syntax, code: Syntax | undefined, scope: Scope): boolean {
    if (!code || !this.run.host.seeks?.(code)) return false;
    return statement.get('condition').tokens.some(({ kind, text }) => {
      const binding = kind === 'name' ? scope.find(text) : undefined;
      return (
        binding?.kind === 'function' ||
        (binding?.kind === 'variable' && binding.variable.qualifier !== 'const')
      );
    });
  }

  private choose(statement: Syntax, outer: Scope): Jump | undefined {
    const { expressions, branches } = this.run;
    const known = expressions.value(statement.get('condition'), outer);
    const subject = this.isSought(statement, statement.get('body'), outer) ? AT_RUN_TIME : known;
    const [statements, scope] = [statementsOf(statement.get('body')), outer.inner()];
    const from = (index: number): Jump | undefined =>
      index < 0 ? undefined : branches.within('break', () => this.block(statements, scope, index));
    const search = (start: number): Jump | undefined => {
      for (let index = start; index < statements.length; index++) {
        const { type, children } = statements[index] as Syntax;
        if (type !== 'case' || !children[0]) continue;
        const matches: Value = operate('==', subject, expressions.value(children[0], scope));
        if (truthOf(matches) !== false)
          return this.decide(
            matches,
            children[0],
            () => from(index),
            () => search(index + 1),
          );
      }
      return from(statements.findIndex(({ type, token }) => type === 'label' && token.text === 'default'));
    };
    if (subject.kind === 'integer') this.decisions++;
    return search(0);
  }

  /** What a statement that cannot be parsed seems to assign becomes unknown, and a block in it may or may not run. */
  private passOver(statement: Syntax, scope: Scope): undefined {
    const { store, host, branches } = this.run;
    const lost = unknown(`line ${statement.at.line} cannot be read as C`);
    const head = statement.code.tokens.slice(statement.from, statement.children[0]?.from ?? statement.to);
    const assigns = head.findLastIndex(({ text }) => ASSIGNS.test(text));
    for (const [index, { text }] of head.entries()) {
      const binding = index <= assigns + 1 && assigns >= 0 ? scope.find(text) : undefined;
      if (binding?.kind === 'variable' && binding.variable.qualifier !== 'const')
        store.set(binding.variable, lost);
    }
    host.unreadable?.(statement);
    for (const block of statement.children) branches.fork(lost, () => this.statement(block, scope), nothing);
    return undefined;
  }
}
