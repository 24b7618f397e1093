/** The register table, indexed: registers and fields by name, and the only place where masks are made. */
import { CeuError, unknownName } from '../../../pipeline/errors.js';
import { EVENT_FLAGS, type EventFlag, type FieldSpec, type RegisterSpec, TABLE } from './table.js';

export type RegisterName = keyof typeof TABLE;
export type FieldOf<Name extends RegisterName> = Name extends unknown
  ? keyof (typeof TABLE)[Name]['fields']
  : never;
/** No two registers have a field of the same name. */
export type FieldName = FieldOf<RegisterName>;

export interface Field extends FieldSpec {
  readonly name: FieldName;
  readonly register: RegisterName;
  /** Of its register. */
  readonly offset: number;
  readonly mask: number;
  /** The mask without the low bits that are fixed at 0. */
  readonly storedMask: number;
}

export interface Register extends Omit<RegisterSpec, 'fields'> {
  readonly name: RegisterName;
  readonly fields: readonly Field[];
}

export const PLANE_B_OFFSET = 0x1000;
export const MIRROR_OFFSET = 0x2000;
/** The span of addresses that the unit answers to, planes included. */
export const REGISTER_WINDOW = 0x3000;

export const REGISTERS: readonly Register[] = Object.entries<RegisterSpec>(TABLE).map(([name, spec]) => ({
  ...spec,
  name: name as RegisterName,
  fields: Object.entries(spec.fields).map(([fieldName, field]) => ({
    ...field,
    name: fieldName as FieldName,
    register: name as RegisterName,
    offset: spec.offset,
    mask: (2 ** field.width - 1) * 2 ** field.lsb,
    storedMask: (2 ** field.width - (field.step ?? 1)) * 2 ** field.lsb,
  })),
}));

const byName = <Item extends { name: string }>(items: readonly Item[]) =>
  Object.fromEntries(items.map((item) => [item.name, item])) as Readonly<Record<Item['name'], Item>>;

export const REGISTER = byName(REGISTERS);
export const FIELD = byName(REGISTERS.flatMap((register) => register.fields));

/** In any letter case. */
export function registerNamed(name: string): Register {
  const found = REGISTERS.find((register) => register.name === name.toUpperCase());
  if (!found) throw unknownName('register', name, Object.keys(REGISTER));
  return found;
}

export function extract(name: FieldName, registerValue: number): number {
  const { mask, lsb } = FIELD[name];
  return (registerValue & mask) >>> lsb;
}

export function insert(name: FieldName, registerValue: number, value: number): number {
  const { mask, lsb, width, register } = FIELD[name];
  if (value < 0 || value >= 2 ** width) {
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
