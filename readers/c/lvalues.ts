import { initialValue } from './initialisers.js';
import { type Outside, OutsidePlace } from './outside.js';
import { type Place, spoiling, temporary, VariablePlace } from './places.js';
import { advanced, isRecast, operate } from './pointers.js';
import type { Run } from './run.js';
import { type Scope, Variable } from './scope.js';
import type { Syntax } from './syntax.js';
import { VOID } from './types.js';
import { typeOf, unknown, unknownFrom, unknownName, type Value } from './values.js';

export class Lvalues {
  /** Stand-ins for what the code assigns to without declaring it, by name. */
  private readonly undeclared = new Map<string, Variable>();

  constructor(private readonly run: Run) {}

  /** What a pointer points at. */
  target(pointer: Value): Place {
    if (pointer.kind === 'pointer') {
      const whole = new VariablePlace(this.run.store, pointer.variable);
      if (isRecast(pointer))
        return spoiling(whole, unknown(`"${pointer.variable.name}" is read as another type`));
      return pointer.path.reduce<Place>((place, key) => place.part(key), whole);
    }
    const type = typeOf(pointer);
    const name = pointer.kind === 'unknown' && pointer.offset === 0 ? pointer.symbol : undefined;
    return this.outside({
      base: pointer,
      name,
      path: [],
      bit: 0,
      member: type?.kind === 'pointer' ? { type: type.to, width: undefined } : undefined,
    });
  }

  place(expression: Syntax, scope: Scope): Place {
    const { run } = this;
    const argument = expression.get('argument');
    switch (expression.type) {
      case 'identifier':
      case 'number_literal':
        return this.named(expression, scope);
      case 'parenthesized_expression':
        return expression.parts[0] ? this.place(expression.parts[0], scope) : temporary(unknownFrom());
      case 'pointer_expression':
        return expression.get('operator').type === '*'
          ? this.target(this.run.expressions.value(argument, scope))
          : temporary(this.run.expressions.value(expression, scope));
      case 'field_expression': {
        const whole =
          expression.get('operator').type === '.'
            ? this.place(argument, scope)
            : this.target(this.run.expressions.value(argument, scope));
        return whole.part(expression.get('field').text);
      }
      case 'subscript_expression':
        return this.element(argument, this.run.expressions.value(expression.get('index'), scope), scope);
      case 'compound_literal_expression': {
        const type = run.declarations.typeOf(expression.get('type'), scope);
        const value = initialValue(expression.get('value'), type, (inner) =>
          this.run.expressions.value(inner, scope),
        );
        const typeName = expression.get('type').text;
        return new VariablePlace(
          run.store,
          new Variable({
            name: `(${typeName}){}`,
            type,
            typeName,
            storage: 'local',
            declarator: expression,
            initial: () => value,
          }),
        );
      }
      case 'call_expression': {
        // A macro of a header that was not given, such as REG32(address).
        const [address] = expression.get('arguments').parts;
        const name = expression.get('function').text;
        if (!address || scope.find(name)) return temporary(this.run.expressions.value(expression, scope));
        return this.outside({
          base: this.run.expressions.value(address, scope),
          name: undefined,
          path: [`${name}()`],
          bit: 0,
          member: undefined,
        });
      }
      default:
        return temporary(this.run.expressions.value(expression, scope));
    }
  }

  private named(expression: Syntax, scope: Scope): Place {
    const { kind, text: name } = expression.token;
    const binding = scope.find(name);
    if (binding?.kind === 'variable') return new VariablePlace(this.run.store, binding.variable);
    if (kind !== 'name' || binding?.kind === 'function' || binding?.kind === 'constant') {
      const value = this.run.expressions.value(expression, scope);
      return { ...temporary(value), address: () => value };
    }
    const member = binding?.kind === 'external' ? { type: binding.type, width: undefined } : undefined;
    return this.outside({ base: unknownName(name), name, path: [name], bit: 0, member });
  }

  private element(array: Syntax, index: Value, scope: Scope): Place {
    const whole =
      array.type === 'call_expression' || array.type === 'cast_expression'
        ? undefined
        : this.place(array, scope);
    const isArray = whole && (whole.type?.kind === 'array' || whole.read().kind === 'aggregate');
    if (isArray) return index.kind === 'integer' ? whole.part(Number(index.value)) : spoiling(whole, index);
    const pointer = whole?.read() ?? this.run.expressions.value(array, scope);
    if (index.kind === 'integer') return this.target(advanced(pointer, Number(index.value)));
    return pointer.kind === 'pointer'
      ? spoiling(new VariablePlace(this.run.store, pointer.variable), index)
      : this.target(operate('+', pointer, index));
  }

  private outside(outside: Outside): Place {
    return new OutsidePlace(outside, (reached) => {
      const { host, store, isPeeking } = this.run;
      const claimed = host.place?.(reached, store);
      if (claimed) return isPeeking ? temporary(claimed.read(), claimed.type) : claimed;
      const { name, base, path } = reached;
      if (name === undefined)
        return temporary(
          base.kind === 'unknown' ? unknownFrom(base) : unknown('it is read from the hardware'),
        );
      // Capitals are the mark of another peripheral, which need not read as it was written.
      if (path.length > 0 && /^[A-Z_\d]+(?:->|\.)/.test(name)) return temporary(unknownName(name));
      const variable =
        this.undeclared.get(name) ??
        new Variable({ name, type: VOID, storage: 'outside', initial: () => unknownName(name) });
      this.undeclared.set(name, variable);
      return { ...temporary(store.get(variable)), write: (value) => store.set(variable, value) };
    });
  }
}
