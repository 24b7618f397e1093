/** What can be told of a function from its text, without running it. */

import type { CMachine } from './machine.js';
import { type Definition, lazy, type Scope, Variable } from './scope.js';
import type { CodeSpan } from './source.js';
import { nameIn, statementsOf } from './statements.js';
import type { Syntax } from './syntax.js';
import { type CVariable, unknownName, type Value } from './values.js';

export interface CComparison {
  readonly at: CodeSpan;
  readonly operator: '==' | '!=' | 'case';
  /** The side that is no constant, as written but without spaces: `p_args->event`. */
  readonly subject: string;
  readonly value: Value;
}

interface Survey {
  readonly comparisons: CComparison[];
  readonly variables: CVariable[];
}

const compact = (expression: Syntax): string =>
  expression.type === 'parenthesized_expression' && expression.parts[0]
    ? compact(expression.parts[0])
    : expression.tokens.map(({ text }) => text).join('');

/** Goes through every statement once. Whatever the function assigns to is unknown throughout. */
function survey({ body, scope: outer, parameters }: Definition, machine: CMachine): Survey {
  const found: Survey = { comparisons: [], variables: [] };
  const { expressions, control, store } = machine;
  machine.isPeeking = true;
  const assigned = new Set<string>();
  const findAssigned = (syntax: Syntax): void => {
    const isAddress = syntax.type === 'pointer_expression' && syntax.get('operator').type === '&';
    if (/^(?:assignment|update)_expression$/.test(syntax.type) || isAddress) {
      const target = syntax.find('left') ?? syntax.get('argument');
      if (!isAddress || target.type === 'identifier')
        assigned.add(
          (isAddress ? '&' : '') + (target.tokens.find(({ kind }) => kind === 'name')?.text ?? ''),
        );
    }
    for (const child of syntax.type === 'compound_statement' ? statementsOf(syntax) : syntax.children)
      findAssigned(child);
  };
  findAssigned(body);

  const visit = (syntax: Syntax, outerScope: Scope, subject: string): void => {
    const scope = /^(?:compound|for)_statement$/.test(syntax.type) ? outerScope.inner() : outerScope;
    const value = (expression: Syntax): Value => expressions.peek(expression, scope);
    if (/^(?:declaration|type_definition|enum_specifier)$/.test(syntax.type)) {
      control.declare(syntax, scope);
      for (const declarator of syntax.all('declarator')) {
        const binding = scope.own(nameIn(declarator)?.text ?? '');
        if (binding?.kind !== 'variable') continue;
        const { variable } = binding;
        found.variables.push(variable);
        if (
          assigned.has(variable.name) ||
          (assigned.has(`&${variable.name}`) && variable.type.kind === 'integer')
        )
          store.set(variable, unknownName(variable.name));
      }
    } else if (syntax.type === 'case' && syntax.children[0]) {
      found.comparisons.push({ at: syntax.at, operator: 'case', subject, value: value(syntax.children[0]) });
    } else if (syntax.type === 'binary_expression' && /^[=!]=$/.test(syntax.get('operator').type)) {
      const [left, right] = [syntax.get('left'), syntax.get('right')];
      const [variable, constant] =
        value(right).kind !== 'integer' && value(left).kind === 'integer' ? [right, left] : [left, right];
      found.comparisons.push({
        at: syntax.at,
        operator: syntax.get('operator').type as '==' | '!=',
        subject: compact(variable),
        value: value(constant),
      });
    }
    const inner = syntax.type === 'switch_statement' ? compact(syntax.get('condition')) : subject;
    for (const child of syntax.type === 'compound_statement' ? statementsOf(syntax) : syntax.children)
      visit(child, scope, inner);
  };
  const scope = outer.inner();
  for (const parameter of parameters)
    scope.bind(parameter.name, {
      kind: 'variable',
      variable: new Variable({ ...parameter, storage: 'local', initial: () => unknownName(parameter.name) }),
    });
  visit(body, scope, '');
  return found;
}

export class CFunction {
  readonly name: string;
  private readonly names: () => ReadonlySet<string>;
  private readonly survey: () => Survey;

  constructor(
    readonly definition: Definition,
    newMachine: () => CMachine,
  ) {
    this.name = definition.name;
    this.names = lazy(
      () => new Set(definition.body.tokens.flatMap(({ kind, text }) => (kind === 'name' ? text : []))),
      new Set(),
    );
    this.survey = lazy(() => survey(definition, newMachine()), { comparisons: [], variables: [] });
  }

  get at(): CodeSpan {
    return this.definition.declarator.at;
  }

  /** Every name in its body, in the order of their first use. This needs no parsing. */
  get mentions(): ReadonlySet<string> {
    return this.names();
  }

  /** Whether something in it is initialised with braces. */
  get hasInitialisers(): boolean {
    return this.definition.body.tokens.some(
      ({ text }, index, all) => text === '=' && all[index + 1]?.text === '{',
    );
  }

  get comparisons(): readonly CComparison[] {
    return this.survey().comparisons;
  }

  /** Those that it declares, static or not. */
  get variables(): readonly CVariable[] {
    return this.survey().variables;
  }
}
