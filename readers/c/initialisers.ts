/** Initialisers in braces, with designators, and with inner braces left out. */
import { convert, isWord } from './conversion.js';
import { UINT64 } from './integers.js';
import { bitsOf, withBits } from './places.js';
import { type Code, Syntax } from './syntax.js';
import { closerOf, splitAtCommas } from './tokens.js';
import { isStruct, memberType, storedType, type Type } from './types.js';
import { type Aggregate, integer, type Key, numberOf, unknown, unknownFrom, type Value } from './values.js';

const DEEPEST = 32;
const LONGEST_RANGE = 4096;

type EvaluateElement = (expression: Syntax) => Value;

interface Element {
  /** Several for `[1 ... 3] =`, one empty one without a designator, and none if a designator is not known. */
  readonly paths: readonly (readonly Key[])[];
  readonly value: Syntax;
}

interface Growing extends Aggregate {
  readonly members: Map<Key, Value>;
}

function elementAt(code: Code, from: number, to: number, evaluate: EvaluateElement): Element {
  const { tokens } = code;
  let paths: Key[][] = [[]];
  let index = from;
  while (index + 1 < to && (tokens[index]?.text === '.' || tokens[index]?.text === '[')) {
    let keys: Key[] = [tokens[index + 1]?.text ?? ''];
    const last = tokens[index]?.text === '[' ? closerOf(tokens, index, to) : index + 1;
    if (tokens[index]?.text === '[') {
      const dots = tokens.slice(index, last).findIndex(({ text }) => text === '...');
      const bound = (start: number, end: number): number =>
        numberOf(evaluate(code.expression(start, end))) ?? Number.NaN;
      const low = bound(index + 1, dots < 0 ? last : index + dots);
      const count = (dots < 0 ? low : bound(index + dots + 1, last)) - low + 1;
      keys =
        count * paths.length <= LONGEST_RANGE ? Array.from({ length: count }, (_, step) => low + step) : [];
    }
    paths = paths.flatMap((path) => keys.map((key) => [...path, key]));
    index = last + 1;
  }
  const start = Math.min(tokens[index]?.text === '=' ? index + 1 : index, to);
  if (start < to && tokens[start]?.text === '{')
    return {
      paths,
      value: new Syntax(
        code,
        closerOf(tokens, start, to) >= to - 1 ? 'initializer_list' : 'unreadable',
        start,
        to,
      ),
    };
  return { paths, value: code.expression(start, to) };
}

/** The members that an initialiser goes through, in order. Those of a nameless structure count as the outer one's. */
function memberNames(type: Type | undefined): string[] | undefined {
  const names = (isStruct(type) ? type.fields() : undefined)?.flatMap(
    ({ name, type: inner }) => name ?? memberNames(inner) ?? [],
  );
  return type?.kind === 'union' ? names?.slice(0, 1) : names;
}

const isWhole = (type: Type | undefined): boolean =>
  type?.kind === 'array' || memberNames(type) !== undefined;

/** The key after `previous`, or the first. Undefined at the end. */
function nextKey(type: Type | undefined, previous: Key | undefined, isOutermost: boolean): Key | undefined {
  const names = memberNames(type);
  if (names && previous === undefined) return names[0];
  if (names) return names.includes(`${previous}`) ? names[names.indexOf(`${previous}`) + 1] : undefined;
  if (typeof previous === 'string') return undefined;
  const index = (previous ?? -1) + 1;
  return isOutermost || (type?.kind === 'array' && index < (type.length ?? 0)) ? index : undefined;
}

function typeAt(type: Type | undefined, path: readonly Key[]): Type | undefined {
  return path.reduce<Type | undefined>((outer, key) => {
    const member = memberType(outer, key);
    return member && storedType(member);
  }, type);
}

/** The place after `path`, in an inner aggregate if one is half filled. */
function following(type: Type | undefined, path: readonly Key[]): Key[] | undefined {
  for (let depth = Math.max(path.length - 1, 0); depth >= 0; depth--) {
    const key = nextKey(typeAt(type, path.slice(0, depth)), path[depth], depth === 0);
    if (key !== undefined) return [...path.slice(0, depth), key];
  }
  return undefined;
}

function put(
  whole: Value | undefined,
  type: Type | undefined,
  path: readonly Key[],
  value: Value,
  made: Set<Value>,
): Value {
  const [key] = path;
  if (key === undefined) return convert(value, type);
  if (isWord(type)) {
    let [lsb, member] = [0, { type: type as Type, width: undefined as number | undefined }];
    for (const step of path) {
      const inner = memberType(member.type, step);
      if (inner?.bit === undefined || lsb + inner.bit >= UINT64.bits) return unknownFrom(value);
      [lsb, member] = [lsb + inner.bit, inner];
    }
    return withBits(
      whole?.kind === 'aggregate' || !whole ? integer(0) : whole,
      lsb,
      bitsOf(member),
      convert(value, storedType(member)),
    );
  }
  const members = whole?.kind === 'aggregate' ? whole.members : [];
  const growing = (
    whole && made.has(whole)
      ? whole
      : { kind: 'aggregate', members: new Map(members), at: whole?.at ?? value.at }
  ) as Growing;
  made.add(growing);
  growing.members.set(key, put(growing.members.get(key), typeAt(type, [key]), path.slice(1), value, made));
  return growing;
}

/** The value of `initialiser`, in braces or not, for an object of `type`. */
export function initialValue(
  initialiser: Syntax,
  type: Type | undefined,
  evaluate: EvaluateElement,
  depth = 0,
): Value {
  if (initialiser.type !== 'initializer_list') return convert(evaluate(initialiser), type);
  if (depth > DEEPEST) return unknown(`it is nested more than ${DEEPEST} deep`);
  const { code, at } = initialiser;
  const elements = splitAtCommas(code.tokens, ...initialiser.inside).map(([from, to]) =>
    elementAt(code, from, to, evaluate),
  );
  if (type?.kind === 'integer' || type?.kind === 'real' || type?.kind === 'pointer')
    return elements[0]
      ? initialValue(elements[0].value, type, evaluate, depth + 1)
      : convert(integer(0), type);

  const made = new Set<Value>();
  let whole: Value = isWord(type) ? integer(0) : { kind: 'aggregate', members: new Map(), at };
  let [last, isLost]: [readonly Key[] | undefined, boolean] = [[], false];
  for (const { paths, value: syntax } of elements) {
    if (paths.length === 0) [last, isLost] = [undefined, true];
    for (const designated of paths) {
      const path: Key[] | undefined = designated.length > 0 ? [...designated] : last && following(type, last);
      last = path;
      if (!path) continue;
      const isList = syntax.type === 'initializer_list';
      const value = isList ? initialValue(syntax, typeAt(type, path), evaluate, depth + 1) : evaluate(syntax);
      while (
        !isList &&
        value.kind !== 'aggregate' &&
        value.kind !== 'string' &&
        isWhole(typeAt(type, path)) &&
        path.length < DEEPEST
      )
        path.push(nextKey(typeAt(type, path), undefined, true) ?? 0);
      whole = put(whole, type, path, value, made);
    }
  }
  return isLost && whole.kind === 'aggregate'
    ? { ...whole, rest: unknown('an index in its initialiser is not known') }
    : whole;
}

/** How many elements an initialiser gives an array whose brackets are empty. */
export function lengthOf(value: Value): number | undefined {
  if (value.kind !== 'aggregate' || value.rest) return undefined;
  let length = 0;
  for (const key of value.members.keys()) length = Math.max(length, Number(key) + 1 || 0);
  return length;
}
