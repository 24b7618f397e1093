import { addressAsNumber, convert } from './conversion.js';
import { UINT } from './integers.js';
import type { Lvalue, Writer } from './places.js';
import { memberType, storedType, type Type, type TypeMember } from './types.js';
import { integer, type Key, unknownName, type Value } from './values.js';

/** What is reached through a fixed address, a pointer that is not known, a large array, or a name that no file declares. */
export interface Outside {
  /** The address that it began with. For a bare name, that name's. */
  readonly base: Value;
  /** As C would write it, for `-D`: `cfg->size`. */
  readonly name: string | undefined;
  /** The members and indexes that were taken from there; after the name itself, for a bare name. */
  readonly path: readonly Key[];
  /** From `base`, if the types on the way are declared. */
  readonly bit: number | undefined;
  readonly member: Pick<TypeMember, 'type' | 'width'> | undefined;
}

export class OutsidePlace implements Lvalue {
  readonly type: Type | undefined;

  /** `resolve` says what is really there. */
  constructor(
    private readonly outside: Outside,
    private readonly resolve: (outside: Outside) => Lvalue,
  ) {
    this.type = outside.member && storedType(outside.member);
  }

  read(): Value {
    const value = this.resolve(this.outside).read();
    return this.type?.kind === 'opaque' ? value : convert(value, this.type);
  }

  write(value: Value, by: Writer): void {
    this.resolve(this.outside).write(this.type?.kind === 'opaque' ? value : convert(value, this.type), by);
  }

  part(key: Key): Lvalue {
    const { base, name, path, bit } = this.outside;
    const member = memberType(this.type, key);
    const access = path.length === 0 ? '->' : '.';
    const step = typeof key === 'number' ? `[${key}]` : access + key;
    const inner = bit === undefined || member?.bit === undefined ? undefined : bit + member.bit;
    return new OutsidePlace(
      { base, name: name && name + step, path: [...path, key], bit: inner, member },
      this.resolve,
    );
  }

  address(): Value {
    const { base, name, path, bit } = this.outside;
    const type: Type | undefined = this.type && { kind: 'pointer', to: this.type };
    const start = base.kind === 'pointer' ? addressAsNumber(base) : base;
    if (bit !== undefined && start.kind === 'integer')
      return convert(integer(start.value + BigInt(Math.floor(bit / 8)), UINT), type);
    if (start.kind === 'unknown' && start.offset !== undefined && bit !== undefined)
      return { ...start, offset: start.offset + bit / 8, type };
    return {
      ...unknownName(name ?? path.join('.')),
      type,
      ...(start.kind === 'unknown' && start.variable && { variable: start.variable, offset: undefined }),
    };
  }
}
