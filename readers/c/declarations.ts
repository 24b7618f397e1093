/** From the syntax of a declaration to types, and to the names that it brings into a scope. */
import { binary, convertNumber } from './arithmetic.js';
import { CHAR, ENUM, INT, integerType, integerTypeNamed } from './integers.js';
import { type Definition, lazy, type Scope } from './scope.js';
import { nameIn, statementsIn } from './statements.js';
import type { Syntax } from './syntax.js';
import { splitAtCommas } from './tokens.js';
import { INFERRED, isStruct, type StructField, type Type, VOID } from './types.js';
import { integer, numberOf, unknown, type Value } from './values.js';

/** Works out an array's length, a bit-field's width or an enumerator. */
export type EvaluateIn = (expression: Syntax, scope: Scope) => Value;

function basicType(words: readonly string[], scope: Scope): Type {
  const has = (word: string): boolean => words.includes(word);
  const [name = 'int'] = words;
  if (has('float') || has('double')) return { kind: 'real', bits: has('float') ? 32 : 64 };
  if (has('char')) return words.length === 1 ? CHAR : integerType(8, has('signed'));
  if (/^(?:int|short|long|(?:un)?signed)$/.test(name)) {
    const longs = words.filter((word) => word === 'long').length;
    const bits = longs > 1 ? 64 : 32;
    return integerType(has('short') ? 16 : bits, !has('unsigned'));
  }
  return name === 'void' ? VOID : typeNamed(name, scope);
}

export function typeNamed(name: string, scope: Scope): Type {
  if (name === '__auto_type') return INFERRED;
  return scope.findType(name) ?? integerTypeNamed(name) ?? { kind: 'opaque', name };
}

function parametersOf(declarator: Syntax | undefined): readonly Syntax[] {
  let head = declarator;
  while (head && !head.find('parameters')) head = head.find('declarator');
  return head?.get('parameters').parts ?? [];
}

/** For each parameter of a function, whether what it points to is `const`. */
export const readOnlyParameters = (declarator: Syntax | undefined): boolean[] =>
  parametersOf(declarator).map(({ children }) =>
    children.some(({ type, text }) => type === 'type_qualifier' && text === 'const'),
  );

export class Declarations {
  constructor(private readonly evaluate: EvaluateIn) {}

  /** Of a cast, of `sizeof`, or of a parameter. */
  typeOf(descriptor: Syntax, scope: Scope): Type {
    return this.declared(this.specified(descriptor, scope), descriptor.find('declarator'), scope);
  }

  /** The type that a declaration begins with. Tags and enumerators come into the scope on the way. */
  specified(declaration: Syntax, scope: Scope): Type {
    const specifier = declaration.find('type') ?? declaration;
    if (!/^(?:struct|union|enum)_specifier$/.test(specifier.type))
      return basicType(
        specifier.tokens.map(({ text }) => text).filter((word) => !/^(?:const|volatile)$/.test(word)),
        scope,
      );
    const [body, tag] = [specifier.find('body'), specifier.find('name')?.text];
    if (specifier.type === 'enum_specifier') {
      if (body) this.enumerate(body, scope);
      return ENUM;
    }
    const key = `struct ${tag}`;
    const known = (): Type | undefined => scope.findType(key);
    const kind = specifier.type === 'union_specifier' ? 'union' : 'struct';
    if (!body) {
      const fields = (): readonly StructField[] | undefined => {
        const later = known();
        return later?.kind === kind ? later.fields() : undefined;
      };
      return (
        known() ?? {
          kind,
          fields,
          get decorated() {
            const later = known();
            return !isStruct(later) || later.decorated;
          },
        }
      );
    }
    // The enumerators inside a structure are wanted before its members are.
    const fields = lazy(() => this.fieldsIn(body, scope), undefined);
    if (body.tokens.some(({ text }) => text === 'enum')) fields();
    const type: Type = {
      kind,
      fields,
      decorated: declaration.attributes.some((text) => /pack|align/i.test(text)),
    };
    if (tag) scope.bind(key, { kind: 'type', type });
    return type;
  }

  /** The type that a declarator makes of `base`. `length` is that of an array whose brackets are empty. */
  declared(
    base: Type,
    declarator: Syntax | undefined,
    scope: Scope,
    length?: (of: Type) => number | undefined,
  ): Type {
    if (!declarator || declarator.children.length === 0) return base;
    const { type: form } = declarator;
    const inner = form.includes('parenthesized') ? declarator.parts[0] : declarator.find('declarator');
    let type = base;
    if (form.includes('pointer')) type = { kind: 'pointer', to: base };
    else if (form.includes('function')) type = { kind: 'function', returns: base };
    else if (form.includes('array')) {
      const size = declarator.find('size');
      const count = lazy(() => (size ? numberOf(this.evaluate(size, scope)) : length?.(base)), undefined);
      type = {
        kind: 'array',
        of: base,
        get length() {
          return count();
        },
      };
    }
    return this.declared(type, inner, scope, length);
  }

  defineFunction(definition: Syntax, scope: Scope): Definition | undefined {
    const declarator = nameIn(definition.find('declarator'));
    const type = this.typeOf(definition, scope);
    if (!declarator || type.kind !== 'function') return undefined;
    const written = parametersOf(definition.find('declarator'));
    const parameters = written.flatMap((parameter) => {
      const name = nameIn(parameter.find('declarator'))?.text;
      const declared = name ? this.typeOf(parameter, scope) : VOID;
      return name
        ? { name, type: declared.kind === 'array' ? { kind: 'pointer' as const, to: declared.of } : declared }
        : [];
    });
    return {
      kind: 'function',
      name: declarator.text,
      declarator,
      body: definition.get('body'),
      scope,
      parameters,
      returns: type.returns,
      readOnly: readOnlyParameters(definition.find('declarator')),
      isVariadic: written.at(-1)?.type === 'variadic_parameter',
    };
  }

  private enumerate(body: Syntax, scope: Scope): void {
    const { code } = body;
    // Each counts from the last that was given a value, so a long list makes no long chain.
    let [anchor, distance] = [(): Value => integer(0), 0];
    for (const [from, to] of splitAtCommas(code.tokens, ...body.inside)) {
      if (code.tokens[from + 1]?.text === '=')
        [anchor, distance] = [
          lazy(() => this.evaluate(code.expression(from + 2, to), scope), unknown('it depends on itself')),
          0,
        ];
      const [start, step, name] = [anchor, distance++, code.tokens[from]?.text ?? ''];
      const value = (): Value => {
        const sum = step === 0 ? start() : binary('+', start(), integer(step));
        return sum.kind === 'integer' && sum.value < 2 ** 31 ? convertNumber(sum, INT) : sum;
      };
      code.names.others.add(name);
      scope.bind(name, { kind: 'constant', value });
    }
  }

  private fieldsIn(body: Syntax, scope: Scope): StructField[] | undefined {
    const fields: StructField[] = [];
    for (const member of statementsIn(body.code, ...body.inside, 'member')) {
      if (member.type !== 'field_declaration') return undefined;
      const base = this.specified(member, scope);
      const first = fields.length;
      for (const [index, child] of member.children.entries()) {
        if (child.field === 'declarator')
          fields.push({
            name: nameIn(child)?.text,
            type: this.declared(base, child, scope),
            width: undefined,
          });
        if (child.type !== 'bitfield_clause') continue;
        const width = numberOf(this.evaluate(child.parts[0] ?? child, scope));
        if (width === undefined || width < 0 || width > 64) return undefined;
        const named = member.children[index - 1]?.field === 'declarator' ? fields.pop() : undefined;
        fields.push({ name: named?.name, type: base, width });
      }
      if (fields.length === first) fields.push({ name: undefined, type: base, width: undefined });
    }
    return fields;
  }
}
