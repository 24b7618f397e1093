/** C's literals, conversions and operators on numbers. Whatever C leaves undefined comes out as unknown. */
import { commonType, INT, INT64, type IntegerType, promoted, UINT, UINT64, wrap } from './integers.js';
import type { Token } from './tokens.js';
import type { Type } from './types.js';
import {
  type Integer,
  integer,
  truthOf,
  typeOf,
  type Unknown,
  unknown,
  unknownFrom,
  type Value,
} from './values.js';

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const ASCII_END = 128;

function character(text: string): Value {
  const [, plain, octal, hex, escaped] =
    /^\w?'(?:([^\\])|\\([0-7]{1,3})|\\x([\da-f]+)|\\(.))'$/i.exec(text) ?? [];
  let code = ESCAPES[escaped ?? ''] ?? (plain ?? escaped)?.charCodeAt(0);
  if (octal ?? hex) code = octal ? Number.parseInt(octal, 8) : Number.parseInt(hex ?? '', 16);
  return code !== undefined && code < ASCII_END
    ? integer(code)
    : unknown(`the value of ${text} depends on the compiler`);
}

/** `narrowest` is what stands in for `int`: the preprocessor works in 64 bits. */
export function literal({ kind, text }: Pick<Token, 'kind' | 'text'>, narrowest = INT): Value {
  if (kind === 'character') return character(text);
  // Most numbers are small and plain, and tables have thousands of them.
  if (narrowest === INT && /^(?:0x[\da-f]{1,7}|[1-9]\d{0,8}|0)$/i.test(text)) return integer(Number(text));
  const [, digits, suffix = ''] =
    /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i.exec(
      text.replace(/(?<=[\da-f])_(?=[\da-f])/gi, ''),
    ) ?? [];
  if (digits === undefined) {
    const [, real, single] = /^((?:\d*\.\d+|\d+\.)(?:e[+-]?\d+)?|\d+e[+-]?\d+)(?:(f)|l)?$/i.exec(text) ?? [];
    if (real === undefined) return unknown(`"${text.slice(0, 40)}" is not a number`);
    return { kind: 'real', value: single ? Math.fround(Number(real)) : Number(real), bits: single ? 32 : 64 };
  }
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const [isUnsigned, least] = [/u/i.test(suffix), /ll/i.test(suffix) ? 64 : narrowest.bits];
  const type = [INT, UINT, INT64, UINT64].find(
    (candidate) =>
      candidate.bits >= least &&
      (candidate.signed ? !isUnsigned : isUnsigned || digits.startsWith('0')) &&
      wrap(value, candidate) === value,
  );
  return type ? { kind: 'integer', value, type } : unknown('the value does not fit 32 bits');
}

/** A number in another arithmetic type. */
export function convertNumber(value: Value, type: Type): Value {
  const { at, literal: spelt } = value;
  if (value.kind === 'integer' && value.type === type && !value.pointsTo) return value;
  if (value.kind !== 'integer' && value.kind !== 'real') {
    const keepsByte =
      value.kind === 'unknown' && type.kind === 'integer' && type.bits >= 8 && type.flavour !== 'bool';
    return { ...unknownFrom(value), type, at, bits: keepsByte ? value.bits : undefined };
  }
  if (
    value.kind === 'integer' &&
    value.type.flavour === 'char' &&
    value.value >= ASCII_END &&
    !(type.kind === 'integer' && type.bits <= 8)
  )
    return { ...unknown('a plain char is signed on some processors'), type, at };
  if (type.kind === 'real') {
    const exact = Number(value.value);
    return { kind: 'real', value: type.bits === 32 ? Math.fround(exact) : exact, bits: type.bits, at };
  }
  if (type.kind !== 'integer') return value;
  if (value.kind === 'integer')
    return { kind: 'integer', value: wrap(value.value, type), type, at, literal: spelt, pointsTo: undefined };
  if (type.flavour === 'bool') return integer(value.value !== 0, type);
  const whole = Number.isFinite(value.value) ? BigInt(Math.trunc(value.value)) : undefined;
  return whole !== undefined && wrap(whole, type) === whole
    ? { ...integer(whole, type), at }
    : { ...unknown(`${value.value} does not fit its type`), type, at };
}

/** The type in which two operands meet, if both types are known. */
function meetingType(left: Value, right: Value): Type | undefined {
  const [a, b] = [typeOf(left), typeOf(right)];
  if (a?.kind === 'integer' && b?.kind === 'integer') return commonType(a, b);
  if (a?.kind === 'real') return b?.kind === 'real' && b.bits > a.bits ? b : a;
  return b?.kind === 'real' ? b : undefined;
}

const COMPARISONS: Readonly<Record<string, (a: bigint | number, b: bigint | number) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

const ON_INTEGERS: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

const ON_REALS: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

export const isComparison = (operator: string): boolean => operator in COMPARISONS;

function promote(value: Value): Value {
  const type = typeOf(value);
  return type?.kind === 'integer' ? convertNumber(value, promoted(type)) : value;
}

function shift(operator: string, left: Value, right: Value): Value {
  const type = typeOf(left);
  if (left.kind !== 'integer' || right.kind !== 'integer') return { ...unknownFrom(left, right), type };
  if (right.value < 0n || right.value >= left.type.bits)
    return { ...unknown(`it shifts by ${right.value}`), type };
  return integer(operator === '<<' ? left.value << right.value : left.value >> right.value, left.type);
}

function onIntegers(operator: string, { value: a, type }: Integer, { value: b }: Integer): Value {
  if (b === 0n && (operator === '/' || operator === '%')) return { ...unknown('it divides by zero'), type };
  const exact = ON_INTEGERS[operator]?.(a, b);
  if (exact === undefined) return unknown(`${operator} is no operator`);
  return type.signed && wrap(exact, type) !== exact
    ? { ...unknown('it overflows a signed integer'), type }
    : integer(exact, type);
}

/** A driver that sets some bits of a register says what those are, whatever it has read. */
function settledBits(operator: string, left: Value, right: Value): Unknown['bits'] {
  if (operator !== '|' && operator !== '&') return undefined;
  const bitsOf = (one: Value): NonNullable<Unknown['bits']> =>
    one.kind === 'integer'
      ? { mask: 0xff, value: Number(BigInt.asUintN(8, one.value)) }
      : (one.kind === 'unknown' && one.bits) || { mask: 0, value: 0 };
  const [a, b] = [bitsOf(left), bitsOf(right)];
  const decisive = operator === '|' ? a.value | b.value : (a.mask & ~a.value) | (b.mask & ~b.value);
  const mask = (a.mask & b.mask) | decisive;
  return mask === 0 ? undefined : { mask, value: operator === '|' ? a.value | b.value : a.value & b.value };
}

/** `truth` is the type of a comparison's result. */
export function binary(operator: string, left: Value, right: Value, truth: IntegerType = INT): Value {
  if (operator === '<<' || operator === '>>') return shift(operator, promote(left), promote(right));
  if (operator === '&&' || operator === '||') {
    const [decisive, truths] = [operator === '||', [truthOf(left), truthOf(right)]];
    if (truths.includes(decisive)) return integer(decisive, truth);
    return truths.includes(undefined)
      ? { ...unknownFrom(left, right), type: truth }
      : integer(!decisive, truth);
  }
  const type = meetingType(left, right);
  const [a, b] = type ? [convertNumber(left, type), convertNumber(right, type)] : [left, right];
  const compare = COMPARISONS[operator];
  if (a.kind === 'integer' && b.kind === 'integer')
    return compare ? integer(compare(a.value, b.value), truth) : onIntegers(operator, a, b);
  if (a.kind === 'real' && b.kind === 'real' && type) {
    if (compare) return integer(compare(a.value, b.value), truth);
    return convertNumber({ ...a, value: ON_REALS[operator]?.(a.value, b.value) ?? Number.NaN }, type);
  }
  return { ...unknownFrom(a, b), type: compare ? truth : type, bits: settledBits(operator, a, b) };
}

export function unary(operator: string, operand: Value, truth: IntegerType = INT): Value {
  if (operator === '!') {
    const holds = truthOf(operand);
    return holds === undefined ? { ...unknownFrom(operand), type: truth } : integer(!holds, truth);
  }
  const value = promote(operand);
  if (operator === '+') return value;
  if (value.kind === 'real' && operator === '-')
    return { kind: 'real', value: -value.value, bits: value.bits };
  if (value.kind !== 'integer') return { ...unknownFrom(value), type: typeOf(value) };
  return operator === '~' ? integer(~value.value, value.type) : binary('-', integer(0, value.type), value);
}

/** The arm of `?:` that was taken, in the type that it has together with the other. */
export function chosen(taken: Value, other: Value): Value {
  const type = meetingType(taken, other);
  if (taken.kind === 'integer' && taken.pointsTo) return taken;
  if (type) return convertNumber(taken, type);
  // The other arm may be unsigned.
  return taken.kind === 'integer' && taken.value < 0n ? unknownFrom(other) : taken;
}
