/** Works out expressions. */

import { binary, chosen, literal, unary } from './arithmetic.js';
import { forkAt } from './control.js';
import { convert } from './conversion.js';
import { typeNamed } from './declarations.js';
import { INT } from './integers.js';
import type { Lvalue } from './places.js';
import { operate, sizeValue } from './pointers.js';
import type { Run } from './run.js';
import { isFunction, type Scope } from './scope.js';
import { type CodeSpan, spanOf } from './source.js';
import { statementsOf } from './statements.js';
import type { Syntax } from './syntax.js';
import { constant, either, integer, truthOf, typeOf, unknown, unknownFrom, type Value } from './values.js';

const STANDARD = new Map([
  ['true', 1],
  ['false', 0],

  ['nullptr', 0],
]);
const literals = new WeakMap<Syntax, Value>();

function located(value: Value, { at }: Syntax): Value {
  if (value.kind !== 'integer') return { ...value, at, literal: undefined };
  return {
    kind: 'integer',
    value: value.value,
    type: value.type,
    at,
    literal: undefined,
    pointsTo: value.pointsTo,
  };
}

function spelt(value: Value, at: CodeSpan, number: CodeSpan): Value {
  if (value.kind !== 'integer') return { ...value, at, literal: number };
  return { kind: 'integer', value: value.value, type: value.type, at, literal: number, pointsTo: undefined };
}

export class Expressions {
  constructor(private readonly run: Run) {}

  perform(expression: Syntax, scope: Scope): void {
    if (expression.type === 'call_expression') this.run.calls.call(expression, scope, false);
    else this.value(expression, scope);
  }

  peek(expression: Syntax, scope: Scope): Value {
    return this.peeking(() => this.value(expression, scope));
  }

  value(expression: Syntax, scope: Scope): Value {
    const { run } = this;
    run.budget.step(expression);
    const of = (field: string): Value => this.value(expression.get(field), scope);
    switch (expression.type) {
      case 'identifier':
      case 'number_literal':
      case 'string_literal':
        return this.leaf(expression, scope);
      case 'parenthesized_expression': {
        const inner = expression.parts[0] ?? expression;
        const value =
          inner.type === 'compound_statement' ? this.lastOf(inner, scope.inner()) : this.value(inner, scope);
        return value.at?.editable === false ? { ...value, at: expression.at } : value;
      }
      case 'binary_expression':
        return located(this.binary(expression, scope), expression);
      case 'unary_expression':
        return located(unary(expression.get('operator').type, of('argument')), expression);
      case 'cast_expression':
        return convert(of('value'), run.declarations.typeOf(expression.get('type'), scope));
      case 'conditional_expression':
        return this.conditional(expression, scope);
      case 'comma_expression':
        of('left');
        return of('right');
      case 'assignment_expression':
      case 'update_expression':
        return this.assign(expression, scope);
      case 'call_expression':
        return run.calls.call(expression, scope, true);
      case 'sizeof_expression':
        return located(this.size(expression, scope), expression);
      case 'pointer_expression':
      case 'field_expression':
      case 'subscript_expression':
      case 'compound_literal_expression':
        if (expression.find('operator')?.type !== '&') return this.load(expression, scope);
        return located(this.run.lvalues.place(expression.get('argument'), scope).address(), expression);
      default:
        return located(unknown('it cannot be read as C'), expression);
    }
  }

  /** GNU C's block in brackets has the value of its last statement. */
  private lastOf(block: Syntax, scope: Scope): Value {
    const statements = statementsOf(block);
    const last = statements.at(-1)?.type === 'expression_statement' ? statements.at(-1)?.parts[0] : undefined;
    this.run.control.block(last ? statements.slice(0, -1) : statements, scope);
    return last ? this.value(last, scope) : unknown('it is a block');
  }

  private peeking<T>(look: () => T): T {
    const { run } = this;
    const [was, moment] = [run.isPeeking, run.store.mark()];
    run.isPeeking = true;
    const result = look();
    run.isPeeking = was;
    run.store.rewind(moment);
    return result;
  }

  private leaf(expression: Syntax, scope: Scope): Value {
    const { token } = expression;
    if (token.kind !== 'name') {
      let value = literals.get(expression);
      if (!value) {
        const text = (): string =>
          expression.tokens.map((part) => part.text.replace(/^\w*"|"$/g, '')).join('');
        const { at } = expression;
        value =
          token.kind === 'string'
            ? { kind: 'string', text: text(), at }
            : spelt(literal(token), at, token.outer ? spanOf(token.spelt) : at);
        literals.set(expression, value);
      }
      return value;
    }
    const { text: name } = token;
    const binding = scope.find(name);
    if (isFunction(binding)) return { kind: 'function', name, unit: scope.unit, at: expression.at };
    if (binding?.kind === 'variable')
      return this.read(this.run.lvalues.variable(binding.variable), expression, scope);
    const { environment } = this.run;
    const known = binding ? undefined : (STANDARD.get(name) ?? environment.constant(name));
    const ofHeader = known === undefined ? undefined : constant(known);
    const value = binding?.kind === 'constant' ? binding.value() : ofHeader;
    if (value) return { ...(environment.given(name, scope) ?? value), at: expression.at };
    const loaded = this.load(expression, scope);
    return loaded.kind === 'unknown' && token.hidden?.has(name)
      ? { ...loaded, why: `"${name}" expands without end` }
      : loaded;
  }

  private load(expression: Syntax, scope: Scope): Value {
    return this.read(this.run.lvalues.place(expression, scope), expression, scope);
  }

  private read(place: Lvalue, expression: Syntax, scope: Scope): Value {
    const value = place.type?.kind === 'array' ? place.part(0).address() : place.read();
    const given =
      value.kind === 'unknown' &&
      value.symbol &&
      value.offset === 0 &&
      this.run.environment.given(value.symbol, scope);
    if (given) return located(place.type?.kind === 'opaque' ? given : convert(given, place.type), expression);
    return value.at ? value : located(value, expression);
  }

  private binary(expression: Syntax, scope: Scope): Value {
    const operator = expression.get('operator').type;
    const left = this.value(expression.get('left'), scope);
    let right: Value = left;
    const evaluate = (): undefined => {
      right = this.value(expression.get('right'), scope);
    };
    if (operator !== '&&' && operator !== '||') {
      evaluate();
      return operate(operator, left, right);
    }
    const holds = truthOf(left);
    if (holds === undefined) this.run.branches.fork(unknownFrom(left), evaluate, () => undefined);
    else if (holds === (operator === '&&')) evaluate();
    return binary(operator, left, right);
  }

  private conditional(expression: Syntax, scope: Scope): Value {
    const condition = this.value(expression.get('condition'), scope);
    const [first, second] = [expression.find('consequence'), expression.get('alternative')];
    const holds = truthOf(condition);
    if (holds !== undefined) {
      const [taken, other] = holds ? [first, second] : [second, first];
      // Only its type is wanted of the other arm.
      return chosen(
        taken ? this.value(taken, scope) : condition,
        other ? this.peek(other, scope) : condition,
      );
    }
    let [a, b]: (Value | undefined)[] = [];
    this.run.control.decide(
      condition,
      expression.get('condition'),
      () => {
        a = first ? this.value(first, scope) : condition;
      },
      () => {
        b = this.value(second, scope);
      },
    );
    if (!a || !b) return a ?? b ?? condition;
    return located(
      either(chosen(a, b), chosen(b, a), forkAt(condition, expression.get('condition'))),
      expression,
    );
  }

  private assign(expression: Syntax, scope: Scope): Value {
    const operator = expression.get('operator').type;
    const [right, isStep] = [expression.get('right'), expression.type === 'update_expression'];
    const operand = isStep ? integer(1, INT) : this.value(right, scope);
    const target = expression.get(isStep ? 'argument' : 'left');
    const place = this.run.lvalues.place(target, scope);
    let old = operator === '=' ? operand : place.read();
    if (operator !== '=' && old.kind === 'unknown' && old.symbol && old.offset === 0)
      old = this.run.environment.given(old.symbol, scope) ?? old;
    const value =
      operator === '=' ? operand : located(operate(operator.slice(0, -1), old, operand), expression);
    place.write(value, { code: expression, value: operator === '=' ? right : undefined });
    return isStep && expression.children[0] === target ? old : convert(value, place.type);
  }

  private size(expression: Syntax, scope: Scope): Value {
    const descriptor = expression.find('type');
    if (descriptor) return sizeValue(this.run.declarations.typeOf(descriptor, scope));
    let operand = expression.get('value');
    while (operand.type === 'parenthesized_expression' && operand.parts[0]) operand = operand.parts[0];
    if (operand.type === 'identifier' && !scope.find(operand.text))
      return { ...sizeValue(typeNamed(operand.text, scope)) };
    return sizeValue(
      this.peeking(() =>
        operand.type === 'call_expression'
          ? typeOf(this.value(operand, scope))
          : this.run.lvalues.place(operand, scope).type,
      ),
    );
  }
}
