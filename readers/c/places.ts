/** What can be assigned to: a variable, a part of one, some bits of a word, or something outside the given files. */
import { binary } from './arithmetic.js';
import { convert, isWord } from './conversion.js';
import { INT, integerType, UINT64 } from './integers.js';
import type { Store } from './store.js';
import type { Syntax } from './syntax.js';
import { isStruct, memberType, sizeOf, storedType, type Type, type TypeMember } from './types.js';
import {
  type CVariable,
  integer,
  type Key,
  memberOf,
  typeOf,
  unknown,
  unknownFrom,
  unknownName,
  type Value,
} from './values.js';

/** Each write copies the members, so a buffer that is filled in a loop is given up on. */
const MOST_WRITTEN_MEMBERS = 512;

/** The code that writes. `value` is the expression that gives the whole of the new value, if there is one. */
export interface Writer {
  readonly code: Syntax;
  readonly value?: Syntax | undefined;
}

export interface Lvalue {
  readonly type: Type | undefined;
  read(): Value;
  write(value: Value, by: Writer): void;
  part(key: Key): Lvalue;
  address(): Value;
}

/** A value that lives nowhere, such as a function's result. */
export const temporary = (value: Value, type = typeOf(value)): Lvalue => ({
  type,
  read: () => value,
  write: () => undefined,
  part: (key) =>
    temporary(
      value.kind === 'aggregate' ? (memberOf(value, key) ?? integer(0)) : unknownFrom(value),
      memberType(type, key)?.type,
    ),
  address: () => unknownFrom(value),
});

/** `word` with `value` in the bits from `lsb`. */
export function withBits(word: Value, lsb: number, width: number, value: Value): Value {
  if (word.kind !== 'integer' || value.kind !== 'integer') return unknownFrom(value, word);
  const [mask, shift] = [2n ** BigInt(width) - 1n, BigInt(lsb)];
  return integer((word.value & ~(mask << shift)) | ((value.value & mask) << shift), UINT64);
}

export const bitsOf = ({ type, width }: Pick<TypeMember, 'type' | 'width'>): number =>
  width ?? 8 * (sizeOf(type) ?? 0);

/** Bits of a word, counted from the least significant, as on a little-endian processor. */
export class BitsPlace implements Lvalue {
  readonly type: Type;

  constructor(
    private readonly word: Lvalue,
    private readonly lsb: number,
    private readonly member: Pick<TypeMember, 'type' | 'width'>,
    private readonly pointer: Value,
  ) {
    this.type = storedType(member);
  }

  read(): Value {
    const { type } = this;
    if (type.kind === 'real') return unknown('it is the bits of a float');
    const shifted = binary('>>', convert(this.word.read(), UINT64), integer(this.lsb));
    const bits = convert(shifted, integerType(Math.min(bitsOf(this.member), UINT64.bits), false));
    return convert(bits, type);
  }

  write(value: Value, by: Writer): void {
    const [width, fitted] = [bitsOf(this.member), convert(value, this.type)];
    if (this.lsb === 0 && width === 8 * (sizeOf(this.word.type) ?? 0))
      this.word.write(fitted.kind === 'real' ? unknownFrom() : fitted, by);
    else this.word.write(withBits(this.word.read(), this.lsb, width, fitted), { code: by.code });
  }

  part(key: Key): Lvalue {
    return partOfWord(this.word, this.lsb, this.type, key, this.pointer);
  }

  address(): Value {
    return this.pointer;
  }
}

function partOfWord(word: Lvalue, lsb: number, type: Type | undefined, key: Key, outer: Value): Lvalue {
  const member = memberType(type, key);
  const pointer = outer.kind === 'pointer' ? { ...outer, path: [...outer.path, key] } : outer;
  if (member?.bit !== undefined && member.bit >= 0 && lsb + member.bit < UINT64.bits)
    return new BitsPlace(word, lsb + member.bit, member, pointer);
  return spoiling(word, unknown(`there is no member ${key}`));
}

/** Somewhere in `whole`, but it is not known where. A write leaves all of it unknown. */
export function spoiling(whole: Lvalue, cause: Value): Lvalue {
  const value = unknownFrom(cause);
  const place: Lvalue = {
    type: undefined,
    read: () => value,
    write: (_, { code }) => whole.write(value, { code }),
    part: () => place,
    address: () => value,
  };
  return place;
}

function withMember(whole: Value | undefined, [key, ...deeper]: readonly Key[], value: Value): Value {
  if (key === undefined) return value;
  const members = new Map(whole?.kind === 'aggregate' ? whole.members : []);
  const lost = whole?.kind === 'unknown' ? unknownFrom(whole) : undefined;
  const rest = whole?.kind === 'aggregate' ? whole.rest : lost;
  members.set(key, withMember(members.get(key) ?? rest, deeper, value));
  return { kind: 'aggregate', members, rest, at: whole?.at };
}

export class VariablePlace implements Lvalue {
  constructor(
    private readonly store: Store,
    readonly variable: CVariable,
    readonly path: readonly Key[] = [],
    readonly type: Type | undefined = path.length === 0 ? variable.type : undefined,
  ) {}

  read(): Value {
    const { variable, path, type } = this;
    let value: Value | undefined = this.store.get(variable);
    for (const key of path) {
      // Without the declaration, a name cannot be matched with a position.
      if (
        value?.kind === 'aggregate' &&
        typeof key === 'string' &&
        !value.members.has(key) &&
        value.members.has(0) &&
        !isAllZero(value)
      )
        return unknown(`the type of "${variable.name}" is not known`);
      value =
        value?.kind === 'aggregate' || value?.kind === 'unknown'
          ? memberOf(value, key)
          : value && numberAsWhole(value);
    }
    if (value === undefined)
      return type?.kind === 'array' || (isStruct(type) && !isWord(type))
        ? { kind: 'aggregate', members: new Map() }
        : convert(integer(0, INT), type);
    if (value.kind !== 'unknown') return value;
    const name =
      variable.name + path.map((key) => (typeof key === 'string' ? `.${key}` : `[${key}]`)).join('');
    const isInherited =
      path.length > 0 &&
      !value.variable &&
      (value.symbol === variable.name || (value.needs.length === 1 && value.needs[0] === variable.name));
    return {
      ...(isInherited ? { ...unknownName(name), status: value.status, fork: value.fork } : value),
      type: type?.kind === 'opaque' ? value.type : (type ?? value.type),
    };
  }

  write(value: Value, _by?: Writer): void {
    const { store, variable, path } = this;
    const whole = path.length === 0 ? undefined : store.get(variable);
    const parent = memberOf(whole, ...path.slice(0, -1));
    const isBuffer = parent?.kind === 'aggregate' && parent.members.size > MOST_WRITTEN_MEMBERS;
    if (isBuffer) store.set(variable, withMember(whole, path.slice(0, -1), unknownName(variable.name)));
    else store.set(variable, withMember(whole, path, convert(value, this.type)));
  }

  part(key: Key): Lvalue {
    const { type } = this;
    if (isWord(type)) return partOfWord(this, 0, type, key, this.address());
    const fields =
      isStruct(type) && !type.fields()?.some(({ name }) => name === key) ? type.fields() : undefined;
    const union = fields?.find(
      (field) => !field.name && field.type.kind === 'union' && memberType(field.type, key),
    );
    if (union && isWord(union.type)) {
      // A union without a name is kept under that of its first member.
      const first = (isStruct(union.type) && union.type.fields()?.[0]?.name) || `${fields?.indexOf(union)}`;
      const word = new VariablePlace(this.store, this.variable, [...this.path, first], union.type);
      return partOfWord(word, 0, union.type, key, this.address());
    }
    if (type?.kind === 'union' || union) {
      const { store, variable, path } = this;
      const whole = union ? new VariablePlace(store, variable, [...path, 'a large union']) : this;
      return spoiling(whole, unknown('it is a member of a large union'));
    }
    if (
      // The length may take all of the initialiser to work out, and an array has a first element.
      typeof key === 'number' &&
      key !== 0 &&
      (key < 0 || (type?.kind === 'array' && key >= (type.length ?? Number.POSITIVE_INFINITY)))
    ) {
      const beyond = spoiling(new VariablePlace(this.store, this.variable), {
        ...unknown(`it is outside the array "${this.variable.name}"`),
        status: 'beyond',
      });
      return {
        ...beyond,
        address: () => ({ kind: 'pointer', variable: this.variable, path: [...this.path, key] }),
      };
    }
    const member = memberType(type, key);
    return new VariablePlace(this.store, this.variable, [...this.path, key], member && storedType(member));
  }

  address(): Value {
    return { kind: 'pointer', variable: this.variable, path: this.path };
  }
}

const isAllZero = (value: Value): boolean =>
  value.kind === 'aggregate'
    ? [...value.members.values()].every(isAllZero)
    : value.kind === 'integer' && value.value === 0n;

/** `= {0}` sets a whole structure of a type that is not declared. */
const numberAsWhole = (value: Value): Value | undefined =>
  isAllZero(value) ? undefined : unknownFrom(value);
