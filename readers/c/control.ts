/** Runs statements. */
import type { Jump } from './branches.js';
import { Loop } from './loop.js';
import { operate } from './pointers.js';
import type { Run } from './run.js';
import type { Scope } from './scope.js';
import { nameIn, statementsOf } from './statements.js';
import type { Syntax } from './syntax.js';
import { truthOf, unknown, unknownFrom, type Value } from './values.js';
import { makeVariable, says } from './variables.js';

const ASSIGNS = /^(?:[-+*/%&|^]|<<|>>)?=$|^\+\+$|^--$/;

const nothing = (): undefined => undefined;
const jumpers = new WeakMap<Syntax, boolean>();

function canJump(statement: Syntax): boolean {
  const can =
    jumpers.get(statement) ?? statement.tokens.some(({ text }) => /^(?:break|return|goto)$/.test(text));
  jumpers.set(statement, can);
  return can;
}

export class Control {
  /** How often a known condition has decided whether to jump. A loop in which none does has no end of its own. */
  decisions = 0;

  constructor(private readonly run: Run) {}

  block(statements: readonly Syntax[], scope: Scope, start = 0): Jump | undefined {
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
      if (back >= 0 && back <= index) [index, jump] = [back, undefined];
    }
    return jump;
  }

  statement(statement: Syntax, scope: Scope): Jump | undefined {
    const { run } = this;
    run.step(statement);
    const [first] = statement.parts;
    switch (statement.type) {
      case 'expression_statement':
        if (first) run.expressions.value(first, scope);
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
          value: first ? run.expressions.value(first, scope) : unknown('nothing is returned'),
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
      if (isType || says(declaration, 'extern')) {
        scope.bind(name, {
          kind: isType ? 'type' : 'external',
          type: run.declarations.declared(base, declarator, scope),
        });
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
    const condition = run.expressions.value(statement.get('condition'), scope);
    const otherwise = statement.find('alternative')?.parts[0];
    const first = (): Jump | undefined => this.statement(statement.get('consequence'), scope);
    const second = (): Jump | undefined => otherwise && this.statement(otherwise, scope);
    const holds = truthOf(condition);
    if (holds === undefined)
      return run.branches.fork(unknownFrom(condition), first, second, () =>
        run.host.guard?.(statement.get('condition')),
      );
    if (canJump(statement)) this.decisions++;
    return holds ? first() : second();
  }

  private choose(statement: Syntax, outer: Scope): Jump | undefined {
    const { expressions, branches } = this.run;
    const subject = expressions.value(statement.get('condition'), outer);
    const [statements, scope] = [statementsOf(statement.get('body')), outer.inner()];
    const from = (index: number): Jump | undefined =>
      index < 0 ? undefined : branches.within('break', () => this.block(statements, scope, index));
    const search = (start: number): Jump | undefined => {
      for (let index = start; index < statements.length; index++) {
        const { type, children } = statements[index] as Syntax;
        if (type !== 'case' || !children[0]) continue;
        const matches: Value = operate('==', subject, expressions.value(children[0], scope));
        const holds = truthOf(matches);
        if (holds === undefined)
          return branches.fork(
            unknownFrom(matches),
            () => from(index),
            () => search(index + 1),
          );
        if (holds) return from(index);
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
    host.unreadable?.(statement, store);
    for (const block of statement.children) branches.fork(lost, () => this.statement(block, scope), nothing);
    return undefined;
  }
}
