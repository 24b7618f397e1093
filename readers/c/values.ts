/** What an expression of C comes to. What cannot be worked out is a value too, and says what it lacks. */
import { INT, INT64, type IntegerType, UINT, wrap } from './integers.js';
import type { CodeSpan } from './source.js';
import type { Type } from './types.js';

export type Key = string | number;

interface Located {
  /** The expression that it was worked out in. Copies and casts keep it. */
  readonly at?: CodeSpan | undefined;
  /** The number itself, if it is nothing more. That may be inside a `#define`. */
  readonly literal?: CodeSpan | undefined;
}

export interface Integer extends Located {
  readonly kind: 'integer';
  readonly value: bigint;
  readonly type: IntegerType;
  /** It is an address, of this. */
  readonly pointsTo?: Type | undefined;
}

export interface Unknown extends Located {
  readonly kind: 'unknown';
  readonly why: string;
  /** The names whose values would make it known. */
  readonly needs: readonly string[];
  readonly type?: Type | undefined;
  /** It is this name's value or address, plus `offset` bytes. */
  readonly symbol?: string | undefined;
  readonly offset?: number | undefined;
  /** It is an address in this variable. */
  readonly variable?: CVariable | undefined;
  /** It is what something outside the code answered; `bus` for the outcome of a transfer to the sensor, `beyond` for what lies past an array. */
  readonly status?: 'outside' | 'bus' | 'beyond' | undefined;
  /** The condition on which two ways gave it different values. With one way chosen, it would be known. */
  readonly fork?: string | undefined;
  /** Those bits of its lowest byte that `|` and `&` have settled, and what they are. */
  readonly bits?: { readonly mask: number; readonly value: number } | undefined;
  /** The functions that it may be. */
  readonly functions?: readonly string[] | undefined;
  /** It is the size of so many of a type whose size is not known. */
  readonly sizeOf?: { readonly type: Type; readonly count: number } | undefined;
}

export interface Pointer extends Located {
  readonly kind: 'pointer';
  readonly variable: CVariable;
  readonly path: readonly Key[];
  /** Where a cast has said so. */
  readonly pointsTo?: Type | undefined;
}

/** An array or a structure. Members that have no designator and no declared name go by their position. */
export interface Aggregate extends Located {
  readonly kind: 'aggregate';
  readonly members: ReadonlyMap<Key, Value>;
  /** What the other members are; undefined for zero. */
  readonly rest?: Unknown | undefined;
}

export type Value =
  | Integer
  | Unknown
  | Pointer
  | Aggregate
  | (Located & { readonly kind: 'real'; readonly value: number; readonly bits: 32 | 64 })
  | (Located & { readonly kind: 'string'; readonly text: string })
  | (Located & { readonly kind: 'function'; readonly name: string; readonly unit: string });

export interface CVariable {
  readonly name: string;
  readonly type: Type;
  /** As declared; of the elements, for an array. */
  readonly typeName: string;
  readonly at: CodeSpan | undefined;
  readonly bytes: number | undefined;
  /** `__attribute__((...))`, and the macros that stand for one. */
  readonly attributes: readonly string[];
  /** How long its initialiser is. That is known without reading it. */
  readonly initialiserTokens: number;
  readonly initialiser: CodeSpan | undefined;
  /** It is too large to be kept in the store, so what is in it is the host's to say. */
  readonly isBulk: boolean;
  /** Before any code has run. */
  readonly value: Value;
  /** Where it is defined: outside any function, in one, by an allocation, or not in the given files at all. */
  readonly storage: 'static' | 'local' | 'heap' | 'outside';
  readonly qualifier: 'const' | 'volatile' | undefined;
  /** Variables are numbered as they are made. */
  readonly serial: number;
  /** What it holds where two ways meet, if a host knows better than to call it unknown. */
  readonly merge: ((a: Value, b: Value, condition: Unknown) => Value) | undefined;
  /** Of a local variable, once it has been written. It is the store's. */
  current: Value | undefined;
}

export const integer = (value: bigint | number | boolean, type = INT): Integer => ({
  kind: 'integer',
  value: wrap(BigInt(value), type),
  type,
  at: undefined,
  literal: undefined,
  pointsTo: undefined,
});

/** A constant of a header, in the first type that holds it. */
export const constant = (value: number): Integer =>
  integer(value, [INT, UINT].find(({ bits, signed }) => value < 2 ** (bits - Number(signed))) ?? INT64);

export const unknown = (why: string, needs: readonly string[] = []): Unknown => ({
  kind: 'unknown',
  why,
  needs,
});

export const unknownName = (name: string): Unknown => ({
  kind: 'unknown',
  why: `the value of "${name.slice(0, 40)}" is not known`,
  needs: [name],
  symbol: name,
  offset: 0,
});

const MOST_NEEDS = 12;

/** What comes of operands of which some are not known. */
export function unknownFrom(...operands: readonly Value[]): Unknown {
  const unknowns = operands.filter((operand) => operand.kind === 'unknown');
  const [first, second] = unknowns;
  const needs = second
    ? [...new Set(unknowns.flatMap((operand) => operand.needs))].slice(0, MOST_NEEDS)
    : (first?.needs ?? []);
  // A pointer is tested only to see whether something has failed.
  const statuses = unknowns.map(
    ({ status, type }) => status ?? (type?.kind === 'pointer' ? 'outside' : undefined),
  );
  return {
    kind: 'unknown',
    why: first?.why ?? 'it is not a number',
    needs,
    status: statuses.includes('outside') ? 'outside' : statuses.find(Boolean),
    fork: unknowns.find(({ fork }) => fork)?.fork,
  };
}

export const numberOf = (value: Value | undefined): number | undefined =>
  value?.kind === 'integer' ? Number(value.value) : undefined;

/** The variable that a value is an address in. */
export const variableOf = (value: Value | undefined): CVariable | undefined =>
  value?.kind === 'pointer' || value?.kind === 'unknown' ? value.variable : undefined;

/** The name that a value is the address of, or stands for. */
export function symbolOf(value: Value | undefined): string | undefined {
  if (value?.kind === 'function') return value.name;
  return value?.kind === 'unknown' ? value.symbol : variableOf(value)?.name;
}

/** Undefined for a member that the initialiser leaves out, which in C is zero. */
export function memberOf(value: Value | undefined, ...path: readonly Key[]): Value | undefined {
  let member = value;
  for (const key of path) {
    if (member?.kind === 'aggregate') member = member.members.get(key) ?? member.rest;
    else if (member?.kind !== 'unknown') return undefined;
  }
  return member;
}

/** Undefined if it is not known. */
export function truthOf(value: Value): boolean | undefined {
  if (value.kind === 'unknown') return value.variable && true;
  if (value.kind === 'aggregate') return undefined;
  return value.kind === 'integer' || value.kind === 'real' ? Number(value.value) !== 0 : true;
}

export function typeOf(value: Value): Type | undefined {
  if ((value.kind === 'integer' || value.kind === 'pointer') && value.pointsTo)
    return { kind: 'pointer', to: value.pointsTo };
  if (value.kind === 'real') return { kind: 'real', bits: value.bits };
  return value.kind === 'integer' || value.kind === 'unknown' ? value.type : undefined;
}

export function areSame(a: Value, b: Value): boolean {
  if (a === b) return true;
  if ((a.kind === 'integer' && b.kind === 'integer') || (a.kind === 'real' && b.kind === 'real'))
    return a.value === b.value;
  if (a.kind === 'pointer' && b.kind === 'pointer')
    return a.variable === b.variable && a.path.join() === b.path.join();
  if (a.kind === 'unknown' && b.kind === 'unknown')
    return (
      a.variable !== undefined && a.variable === b.variable && a.offset !== undefined && a.offset === b.offset
    );
  return a.kind === 'function' && b.kind === 'function' && a.name === b.name && a.unit === b.unit;
}

/** What is known of a value that is one or the other, depending on `condition`. It is `a` itself if that says no more. */
export function either(a: Value, b: Value, condition: Unknown): Value {
  if (areSame(a, b)) return a;
  if (a.kind === 'aggregate' && b.kind === 'aggregate') {
    const members = new Map<Key, Value>();
    let isNew = !a.rest && b.rest !== undefined;
    for (const key of new Set([...a.members.keys(), ...b.members.keys()])) {
      const ours = memberOf(a, key) ?? integer(0);
      const merged = either(ours, memberOf(b, key) ?? integer(0), condition);
      members.set(key, merged);
      isNew ||= merged !== ours;
    }
    return isNew ? { ...a, members, rest: a.rest ?? b.rest } : a;
  }
  const functions = [...new Set([...functionsIn(a), ...functionsIn(b)])];
  const merged = { ...unknownFrom(condition, a, b), type: typeOf(a), functions };
  if (a.kind !== 'unknown' || a.variable || a.bits || functions.length > functionsIn(a).length) return merged;
  const keepsSymbol =
    a.symbol === undefined || (b.kind === 'unknown' && a.symbol === b.symbol && a.offset === b.offset);
  return keepsSymbol && !a.sizeOf ? a : merged;
}

function functionsIn(value: Value): readonly string[] {
  if (value.kind === 'function') return [value.name];
  return (value.kind === 'unknown' && value.functions) || [];
}
