import { CHIPS, DEFAULT_CHIP } from '../../emulator/ceu/chips.js';
import {
  FIELD,
  type Field,
  type FieldName,
  MIRROR_OFFSET,
  PLANE_B_OFFSET,
  REGISTER,
  REGISTER_WINDOW,
  type RegisterName,
} from '../../emulator/ceu/registers/fields.js';

/** Of the chips that share a base address, the first one here or else in the table is assumed. */
const BY_PREFERENCE = [...CHIPS.filter(({ id }) => id === DEFAULT_CHIP), ...CHIPS];

export interface Location {
  readonly chip: string;
  readonly offset: number;
}

/** Where a physical address lies in some chip's CEU, if it does. */
export function locate(address: number): Location | undefined {
  for (const { id, bases } of BY_PREFERENCE) {
    const base = bases.find((start) => address >= start && address < start + REGISTER_WINDOW);
    if (base !== undefined) return { chip: id, offset: address - base };
  }
  return undefined;
}

/** The source of a pattern for a register's name, with `_A`, `_B` or `_M` after it for a plane or the mirror. */
export const NAME_PATTERN = `(?<![a-z0-9])(${Object.keys(REGISTER).join('|')})(_[abm])?(?![a-z0-9])`;

export function offsetNamed(name: string, suffix = ''): number {
  const plane = { _B: PLANE_B_OFFSET, _M: MIRROR_OFFSET }[suffix.toUpperCase()] ?? 0;
  return REGISTER[name.toUpperCase() as RegisterName].offset + plane;
}

const NAME = new RegExp(NAME_PATTERN, 'i');

/** The offset of the first register that a text names. */
export function firstNamed(text: string): number | undefined {
  const [, name, suffix] = NAME.exec(text) ?? [];
  return name === undefined ? undefined : offsetNamed(name, suffix);
}

export const fieldNamed = (name: string): Field | undefined =>
  Object.hasOwn(FIELD, name.toUpperCase()) ? FIELD[name.toUpperCase() as FieldName] : undefined;
