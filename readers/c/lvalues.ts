import { addressAsNumber, convert } from './conversion.js';
import { initialValue } from './initialisers.js';
import type { Item } from './outline.js';
import { type Outside, OutsidePlace } from './outside.js';
import { BitsPlace, type Lvalue, spoiling, temporary, VariablePlace } from './places.js';
import { advanced, isRecast, operate } from './pointers.js';
import type { Run } from './run.js';
import { isFunction, type Scope, Variable } from './scope.js';
import type { Syntax } from './syntax.js';
import { partAt, sizeOf, type Type, VOID } from './types.js';
import { type CVariable, typeOf, unknown, unknownFrom, unknownName, type Value } from './values.js';

export class Lvalues {
  /** Stand-ins for what the code assigns to without declaring it, by name. */
  private readonly undeclared = new Map<string, Variable>();
  /** For each `volatile`, the functions that set it and that nothing calls. */
  private readonly handlers = new Map<string, readonly Item[]>();

  constructor(private readonly run: Run) {}

  /** What a pointer points at. */
  target(pointer: Value): Lvalue {
    if (pointer.kind === 'pointer') {
      if (isRecast(pointer)) return this.target(addressAsNumber(pointer));
      const { variable, path, pointsTo } = pointer;
      // A block from the heap is whatever it is used as.
      const whole = new VariablePlace(
        this.run.store,
        variable,
        [],
        variable.type === VOID && path.length === 0 ? pointsTo : variable.type,
      );
      return path.reduce<Lvalue>((place, key) => place.part(key), whole);
    }
    const type = typeOf(pointer);
    if (pointer.kind === 'unknown' && pointer.variable && !pointer.variable.isBulk)
      return this.recast(pointer.variable, pointer.offset, type?.kind === 'pointer' ? type.to : undefined);
    const name = pointer.kind === 'unknown' && pointer.offset === 0 ? pointer.symbol : undefined;
    return this.outside({
      base: pointer,
      name,
      path: [],
      bit: 0,
      member: type?.kind === 'pointer' ? { type: type.to, width: undefined } : undefined,
    });
  }

  place(expression: Syntax, scope: Scope): Lvalue {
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
        if (!address || scope.find(name) || expression.get('function').type !== 'identifier')
          return temporary(this.run.expressions.value(expression, scope));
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

  /** A variable read as another type: one of its parts, or some bytes of a number. */
  private recast(variable: CVariable, offset: number | undefined, seen: Type | undefined): Lvalue {
    const whole = new VariablePlace(this.run.store, variable);
    const bytes = sizeOf(seen);
    const fits = (part: Type): boolean => part.kind === seen?.kind && sizeOf(part) === bytes;
    const part = offset === undefined || offset < 0 ? undefined : partAt(variable.type, offset, fits);
    const place = part?.path.reduce<Lvalue>((outer, key) => outer.part(key), whole);
    if (part && place && part.rest === 0 && fits(part.type)) return place;
    if (part && place && seen?.kind === 'integer' && part.rest + (bytes ?? 0) <= (sizeOf(part.type) ?? 0))
      return new BitsPlace(place, 8 * part.rest, { type: seen, width: undefined }, unknownFrom());
    return spoiling(whole, unknown(`"${variable.name}" is read as another type`));
  }

  /** A `volatile` is unknown if a function may set it that nothing calls and that has not run: an interrupt's handler. */
  private isSetElsewhere({ name, qualifier, storage }: CVariable): boolean {
    if (qualifier !== 'volatile' || storage === 'local') return false;
    const { environment, calls } = this.run;
    const { outline } = environment;
    const setters =
      this.handlers.get(name) ??
      outline
        .using(name)
        .filter(({ assigns, names }) => assigns.has(name) && !names.some((one) => outline.isCalled(one)));
    this.handlers.set(name, setters);
    return setters.some(({ names }) => !names.some((one) => calls.entered.has(one)));
  }

  variable(variable: CVariable): Lvalue {
    const { name, type } = variable;
    if (variable.isBulk) {
      const base = addressAsNumber({ kind: 'pointer', variable, path: [] });
      return this.outside({ base, name, path: [], bit: 0, member: { type, width: undefined } });
    }
    if (this.isSetElsewhere(variable))
      this.run.store.set(variable, convert({ ...unknownName(name), status: 'outside' }, type));
    return new VariablePlace(this.run.store, variable);
  }

  private named(expression: Syntax, scope: Scope): Lvalue {
    const { kind, text: name } = expression.token;
    const binding = scope.find(name);
    if (binding?.kind === 'variable') return this.variable(binding.variable);
    if (kind !== 'name' || isFunction(binding) || binding?.kind === 'constant') {
      const value = this.run.expressions.value(expression, scope);
      return { ...temporary(value), address: () => value };
    }
    const member = binding?.kind === 'external' ? { type: binding.type, width: undefined } : undefined;
    return this.outside({ base: unknownName(name), name, path: [name], bit: 0, member });
  }

  private element(array: Syntax, index: Value, scope: Scope): Lvalue {
    const whole =
      array.type === 'call_expression' || array.type === 'cast_expression'
        ? undefined
        : this.place(array, scope);
    const isArray = whole && (whole.type?.kind === 'array' || whole.read().kind === 'aggregate');
    if (isArray && index.kind === 'integer') return whole.part(Number(index.value));
    if (isArray)
      return whole instanceof OutsidePlace
        ? this.target(operate('+', whole.part(0).address(), index))
        : spoiling(whole, index);
    const pointer = whole?.read() ?? this.run.expressions.value(array, scope);
    if (index.kind === 'integer') return this.target(advanced(pointer, Number(index.value)));
    return pointer.kind === 'pointer'
      ? spoiling(new VariablePlace(this.run.store, pointer.variable), index)
      : this.target(operate('+', pointer, index));
  }

  private outside(outside: Outside): Lvalue {
    return new OutsidePlace(outside, (reached) => {
      const { host, store, isPeeking } = this.run;
      const claimed = host.place?.(reached);
      if (claimed) return isPeeking ? temporary(claimed.read(), claimed.type) : claimed;
      const { name, base, path } = reached;
      if (base.kind === 'unknown' && base.variable)
        return temporary(unknown(`what "${base.variable.name}" holds is not known`));
      if (name === undefined)
        return temporary(
          base.kind === 'unknown'
            ? { ...unknownFrom(base), status: base.status }
            : { ...unknown('it is read from the hardware'), status: 'outside' },
        );
      // Capitals are the mark of another peripheral, which need not read as it was written.
      if (path.length > 0 && /^[A-Z_\d]+(?:->|\.)/.test(name))
        return temporary({ ...unknownName(name), status: 'outside' });
      const key = name.replaceAll('->', '.');
      const variable =
        this.undeclared.get(key) ??
        new Variable({ name, type: VOID, storage: 'outside', initial: () => unknownName(name) });
      this.undeclared.set(key, variable);
      return { ...temporary(store.get(variable)), write: (value) => store.set(variable, value) };
    });
  }
}
