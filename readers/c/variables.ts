/** Makes the variable that a declarator declares. */
import { convert, isWord } from './conversion.js';
import { initialValue, lengthOf } from './initialisers.js';
import type { Run } from './run.js';
import { type Scope, Variable } from './scope.js';
import { nameIn } from './statements.js';
import type { Syntax } from './syntax.js';
import { elementOf, isStruct, type Type } from './types.js';
import { type CVariable, integer, unknownName, type Value } from './values.js';

/** Whether a declaration has this keyword before its declarators. */
export const says = (declaration: Syntax, keyword: string): boolean =>
  declaration.children.some(
    (child) =>
      /^(?:storage_class_specifier|type_qualifier)$/.test(child.type) && child.children[0]?.type === keyword,
  );

/** A longer initialiser is that of a picture or a font, and is left unknown. */
const MOST_TOKENS = 50_000;

function uninitialised(name: string, type: Type, isZero: boolean): Value {
  if (!isZero) return convert(unknownName(name), type);
  const hasMembers = type.kind === 'array' || (isStruct(type) && !isWord(type));
  return hasMembers ? { kind: 'aggregate', members: new Map() } : convert(integer(0), type);
}

/**
 * Undefined for a function's prototype. In an excerpt, the value without an initialiser is unknown, also where C makes
 * it zero: code that was not given is the likeliest to set it.
 */
export function makeVariable(
  runOf: () => Run,
  declaration: Syntax,
  base: Type,
  declarator: Syntax,
  scope: Scope,
  storage: CVariable['storage'],
): Variable | undefined {
  const identifier = nameIn(declarator);
  const initialiser = declarator.find('value');
  const { declarations, environment } = runOf();
  const type: Type = declarations.declared(base, declarator, scope, () =>
    variable ? lengthOf(variable.value) : undefined,
  );
  if (!identifier || type.kind === 'function') return undefined;
  const { text: name } = identifier;

  const initial = (): Value => {
    const { expressions } = runOf();
    const isRead = initialiser && initialiser.to - initialiser.from <= MOST_TOKENS;
    const value = isRead
      ? initialValue(initialiser, type, (expression) => expressions.value(expression, scope))
      : uninitialised(name, type, !initialiser && storage === 'static' && environment.isWhole);
    const given =
      type.kind !== 'array' &&
      (storage !== 'local' || value.kind === 'unknown' || value.literal) &&
      environment.given(name, scope);
    return given ? convert(given, type) : value;
  };
  const element = elementOf(type);
  const qualifier =
    element.kind === 'pointer'
      ? undefined
      : (['const', 'volatile'] as const).find((word) => says(declaration, word));
  const specifier = declaration.get('type');
  const typeName =
    specifier.find('body') || specifier.find('name') ? (specifier.find('name')?.text ?? '') : specifier.text;
  const variable: Variable = new Variable({
    name,
    type,
    typeName,
    storage,
    qualifier,
    declarator: identifier,
    attributes: declaration.attributes,
    initialiser,
    initial,
  });
  return variable;
}
