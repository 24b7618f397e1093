import { CHIPS, DEFAULT_CHIP } from '../../emulator/ceu/chips.js';
import {
  type CeuField,
  FIELD,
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

export const fieldNamed = (name: string): CeuField | undefined =>
  Object.hasOwn(FIELD, name.toUpperCase()) ? FIELD[name.toUpperCase() as FieldName] : undefined;

const FIELD_CONSTANT = /CEU\w{0,20}_([a-z0-9]{1,8})_(Pos|Msk)$/i;

/** The value of a name such as `R_CEU_CAPWR_VWDTH_Pos`, which CMSIS headers define. */
export function fieldConstant(name: string): number | undefined {
  const [, field = '', kind] = FIELD_CONSTANT.exec(name) ?? [];
  return fieldNamed(field)?.[kind?.toUpperCase() === 'POS' ? 'lsb' : 'mask'];
}

/** Such as `CAPWR`, or `CAPWR_B` on plane B. */
export function nameAt(offset: number): string | undefined {
  const register = Object.values(REGISTER).find((one) => one.offset === offset % PLANE_B_OFFSET);
  if (offset >= MIRROR_OFFSET) return register && `${register.name}_M`;
  return register && register.name + (offset >= PLANE_B_OFFSET ? '_B' : '');
}

/** By an address of its unit, or by Renesas' name for the register block of an RA8. */
export function chipImpliedBy(text: string): string | undefined {
  for (const [address] of text.matchAll(/0x[0-9a-f]{8}/gi)) {
    const chip = locate(Number(address))?.chip;
    if (chip) return chip;
  }
  return /\bR_CEU(?:->|_Type)/i.test(text) ? 'ra8d1' : undefined;
}
