/** The register table, indexed: registers and fields by name, and the only place where masks are made. */
import { CeuError, unknownName } from '../../../base/errors.js';
import { EVENT_FLAGS, type EventFlag, type FieldSpec, type RegisterSpec, TABLE } from './table.js';

export type RegisterName = keyof typeof TABLE;
export type FieldOf<Name extends RegisterName> = Name extends unknown
  ? keyof (typeof TABLE)[Name]['fields']
  : never;
/** No two registers have a field of the same name. */
export type FieldName = FieldOf<RegisterName>;

declare module '../../../base/finding.js' {
  interface CeuNames {
    readonly register: RegisterName;
    readonly field: FieldName;
  }
}

export interface CeuField extends FieldSpec {
  readonly name: FieldName;
  readonly register: RegisterName;
  /** Of its register. */
  readonly offset: number;
  /** The largest value that it holds. */
  readonly most: number;
  readonly mask: number;
  /** The mask without the low bits that are fixed at 0. */
  readonly storedMask: number;
}

export interface CeuRegister extends Omit<RegisterSpec, 'fields'> {
  readonly name: RegisterName;
  readonly fields: readonly CeuField[];
}

export const PLANE_B_OFFSET = 0x1000;
export const MIRROR_OFFSET = 0x2000;
/** The span of addresses that the unit answers to, planes included. */
export const REGISTER_WINDOW = 0x3000;

// Every register, and every field, is given the same shape, and the indexes are plain objects. That lets the
// compiler turn a lookup by a literal name into a constant, which a stream of frames depends on for its speed.

function fieldOf(register: RegisterName, offset: number, name: string, spec: FieldSpec): CeuField {
  const { lsb, width, meaning, values, step, needs } = spec;
  const [mask, storedMask] = [1, step ?? 1].map((least) => (2 ** width - least) * 2 ** lsb) as [
    number,
    number,
  ];
  const most = 2 ** width - 1;
  return {
    name: name as FieldName,
    register,
    offset,
    lsb,
    width,
    most,
    mask,
    storedMask,
    meaning,
    values,
    step,
    needs,
  };
}

export const REGISTERS: readonly CeuRegister[] = Object.entries<RegisterSpec>(TABLE).map(([key, spec]) => {
  const name = key as RegisterName;
  const { offset, title, reset, access, twoPlanes, only } = spec;
  const fields = Object.entries(spec.fields).map((entry) => fieldOf(name, offset, ...entry));
  return { name, offset, title, reset, access, twoPlanes, protected: spec.protected, only, fields };
});

function byName<Item extends { name: string }>(items: readonly Item[]): Readonly<Record<Item['name'], Item>> {
  return Object.freeze(Object.fromEntries(items.map((item) => [item.name, item]))) as Record<
    Item['name'],
    Item
  >;
}

export const REGISTER = byName(REGISTERS);
export const FIELD = byName(REGISTERS.flatMap((register) => register.fields));

/** In any letter case. */
export function registerNamed(name: string): CeuRegister {
  const found = REGISTERS.find((register) => register.name === name.toUpperCase());
  if (!found) throw unknownName('register', name, Object.keys(REGISTER));
  return found;
}

export function extract(name: FieldName, registerValue: number): number {
  const { mask, lsb } = FIELD[name];
  return (registerValue & mask) >>> lsb;
}

export function insert(name: FieldName, registerValue: number, value: number): number {
  const { mask, lsb, width, most, register } = FIELD[name];
  if (value < 0 || value > most) {
    throw new CeuError(`${value} does not fit the ${width} bits of ${register}.${name}`);
  }
  return ((registerValue & ~mask) | (value << lsb)) >>> 0;
}

/** A register's value from its fields. Those left out are 0. */
export function pack<Name extends RegisterName>(
  _register: Name,
  fields: { readonly [Key in FieldOf<Name>]?: number | boolean },
): number {
  let value = 0;
  for (const [name, field] of Object.entries(fields)) value = insert(name as FieldName, value, Number(field));
  return value;
}

/** The bits of these events, in CETCR and CEIER alike. */
export const eventMask = (...flags: readonly EventFlag[]): number =>
  flags.reduce((mask, flag) => mask | FIELD[flag].mask, 0);

export const eventsIn = (value: number): EventFlag[] => EVENT_FLAGS.filter((flag) => extract(flag, value));
