/** Arithmetic on addresses and sizes, of which a part may be known though the whole is not. */
import { binary, isComparison } from './arithmetic.js';
import { addressAsNumber } from './conversion.js';
import { UINT } from './integers.js';
import { memberType, sizeOf, type Type, VOID } from './types.js';
import {
  areSame,
  type Integer,
  integer,
  type Pointer,
  truthOf,
  typeOf,
  unknown,
  unknownFrom,
  type Value,
} from './values.js';

/** The type of what a pointer really points at. */
export const targetType = ({ variable, path }: Pointer): Type | undefined =>
  path.reduce<Type | undefined>((type, key) => memberType(type, key)?.type, variable.type);

/** Whether the pointer has been cast to something that the variable is not. */
export function isRecast(pointer: Pointer): boolean {
  const [seen, real] = [pointer.pointsTo, targetType(pointer)];
  if (!seen || !real || seen === real || seen.kind === 'opaque' || real === VOID) return false;
  if (real.kind === 'opaque') return seen.kind === 'integer';
  if (seen.kind === 'integer' && real.kind === 'integer') return seen.bits !== real.bits;
  return seen.kind !== real.kind || (sizeOf(seen) ?? sizeOf(real)) !== (sizeOf(real) ?? sizeOf(seen));
}

/** GNU C counts a `void *` in bytes, and so does a name whose type is not known. */
function strideOf(value: Value): number | undefined {
  const type = typeOf(value);
  return type?.kind !== 'pointer' || type.to === VOID ? 1 : sizeOf(type.to);
}

export function advanced(value: Value, count: number): Value {
  if (count === 0) return value;
  if (value.kind === 'pointer') {
    const index = value.path.at(-1);
    if (typeof index !== 'number' || isRecast(value) || value.pointsTo === VOID)
      return advanced(addressAsNumber(value), count);
    return { ...value, path: [...value.path.slice(0, -1), index + count] };
  }
  const stride = strideOf(value);
  if (stride === undefined) return { ...unknownFrom(value), type: typeOf(value) };
  if (value.kind === 'integer')
    return { ...integer(value.value + BigInt(count * stride), UINT), pointsTo: value.pointsTo };
  return value.kind === 'unknown' && value.offset !== undefined
    ? { ...value, offset: value.offset + count * stride }
    : {
        ...unknownFrom(value),
        type: typeOf(value),
        variable: value.kind === 'unknown' ? value.variable : undefined,
      };
}

const isAddress = (value: Value): boolean =>
  value.kind === 'pointer' ||
  typeOf(value)?.kind === 'pointer' ||
  (value.kind === 'unknown' && value.symbol !== undefined);

const isNumber = (value: Value): value is Integer => value.kind === 'integer' && !value.pointsTo;

const asNumber = (value: Value): Value => (value.kind === 'pointer' ? addressAsNumber(value) : value);

function onPointers(operator: string, left: Value, right: Value): Value | undefined {
  if (left.kind === 'pointer' && right.kind === 'pointer') {
    const [a, b] = [left.path.at(-1), right.path.at(-1)];
    const inOneArray =
      left.variable === right.variable && left.path.slice(0, -1).join() === right.path.slice(0, -1).join();
    if (left.variable !== right.variable && /^[=!]=$/.test(operator)) return integer(operator === '!=');
    if (/^[=!]=$/.test(operator) && areSame(left, right)) return integer(operator === '==');
    if (inOneArray && typeof a === 'number' && typeof b === 'number' && !isRecast(left))
      return binary(operator, integer(a), integer(b));
  }
  const [from, to] = [asNumber(left), asNumber(right)];
  if (from.kind === 'unknown' && from.variable) {
    const { variable, offset, type } = from;
    const other = to.kind === 'unknown' && to.variable === variable ? to.offset : undefined;
    if (isComparison(operator) && offset !== undefined && other !== undefined)
      return binary(operator, integer(offset), integer(other));
    // Somewhere in the same variable.
    if (operator === '+' && to.kind === 'unknown') return { ...unknownFrom(to), variable, type };
  }
  const isObject = (value: Value): boolean => !/integer|real/.test(value.kind) && truthOf(value) === true;
  const isNull = (value: Value): boolean => value.kind === 'integer' && value.value === 0n;
  if (isComparison(operator) && ((isObject(left) && isNull(right)) || (isNull(left) && isObject(right))))
    return binary(operator, integer(isObject(left)), integer(isObject(right)));
  if (operator === '-' && left.kind === 'integer' && left.pointsTo && right.kind === 'integer')
    return binary('/', integer(left.value - right.value), integer(strideOf(left) ?? 0));
  return undefined;
}

/** Any binary operator. */
export function operate(operator: string, left: Value, right: Value): Value {
  if (isNumber(left) && isNumber(right)) return binary(operator, left, right);
  if (isAddress(left) && isNumber(right) && (operator === '+' || operator === '-'))
    return advanced(left, Number(operator === '+' ? right.value : -right.value));
  if (isNumber(left) && isAddress(right) && operator === '+') return advanced(right, Number(left.value));
  if (
    operator === '/' &&
    left.kind === 'unknown' &&
    right.kind === 'unknown' &&
    left.sizeOf &&
    right.sizeOf
  ) {
    const [a, b] = [left.sizeOf, right.sizeOf];
    const isSame =
      a.type === b.type ||
      (a.type.kind === 'opaque' && b.type.kind === 'opaque' && a.type.name === b.type.name);
    if (isSame) return binary('/', integer(a.count, UINT), integer(b.count, UINT));
  }

  return onPointers(operator, left, right) ?? binary(operator, asNumber(left), asNumber(right));
}

/** `sizeof table / sizeof table[0]` is known even if the type of a row is not. */
export function sizeValue(type: Type | undefined): Value {
  const bytes = sizeOf(type);
  if (bytes !== undefined && Number.isSafeInteger(bytes)) return integer(bytes, UINT);
  let [element, count] = [type, 1];
  for (; element?.kind === 'array' && element.length !== undefined; element = element.of)
    count *= element.length;
  const value = { ...unknown('the size of its type is not known'), type: UINT };
  return element && element.kind !== 'array' && Number.isSafeInteger(count)
    ? { ...value, sizeOf: { type: element, count } }
    : value;
}
