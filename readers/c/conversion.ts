/** What a cast or an assignment makes of a value. */
import { convertNumber } from './arithmetic.js';
import { UINT } from './integers.js';
import { INFERRED, isStruct, memberType, sizeOf, type Type } from './types.js';
import {
  integer,
  type Pointer,
  type Unknown,
  unknown,
  unknownFrom,
  unknownName,
  type Value,
} from './values.js';

/** Every integer type holds the numbers below this. */
const ALWAYS_FITS = 128;
const WIDEST_WORD = 8;

/** A union that fits a word is kept as that word, and its members are views of it. */
export const isWord = (type: Type | undefined): boolean =>
  type?.kind === 'union' && (sizeOf(type) ?? Number.NaN) <= WIDEST_WORD;

/** Only the linker knows where a variable is. */
export function addressAsNumber({ variable, path, at, pointsTo }: Pointer): Unknown {
  let [type, bit]: [Type | undefined, number | undefined] = [variable.type, 0];
  for (const key of path) {
    const member = memberType(type, key);
    if (key !== 0) bit = bit === undefined || member?.bit === undefined ? undefined : bit + member.bit;
    type = member?.type;
  }
  const to = pointsTo ?? type;
  return {
    ...unknownName(variable.name),
    variable,
    offset: bit === undefined ? undefined : bit / 8,
    type: to && { kind: 'pointer', to },
    at,
  };
}

function toNumber(value: Value, type: Type): Value {
  if (
    type.kind === 'integer' &&
    type.flavour === 'bool' &&
    (value.kind === 'pointer' || value.kind === 'function')
  )
    return integer(1, type);
  const number = value.kind === 'pointer' ? addressAsNumber(value) : value;
  const keepsAll = type.kind === 'integer' && type.bits >= UINT.bits;
  return number.kind === 'unknown' && keepsAll ? { ...number, type } : convertNumber(number, type);
}

/** An undefined type is that of a member of a structure that the files do not declare. It takes anything. */
export function convert(value: Value, type: Type | undefined): Value {
  switch (type?.kind) {
    case 'integer':
    case 'real':
      return toNumber(value, type);
    case 'pointer':
      if (value.kind === 'unknown') return { ...value, type };
      if (value.kind === 'integer') return { ...value, ...integer(value.value, UINT), pointsTo: type.to };
      return value.kind === 'pointer' ? { ...value, pointsTo: type.to } : value;
    case 'opaque': {
      if (type === INFERRED) return value;
      const mayBeCut =
        value.kind === 'real' ||
        (value.kind === 'integer' && (value.value < 0 || value.value >= ALWAYS_FITS));
      return mayBeCut ? { ...unknown(`the type "${type.name}" is not known`), at: value.at } : value;
    }
    default:
      return isStruct(type) && !isWord(type) && value.kind === 'integer' ? unknownFrom(value) : value;
  }
}
