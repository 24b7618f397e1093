import { hex } from '../../base/notation.js';
import { extract, REGISTER, type RegisterName } from '../../emulator/ceu/registers/fields.js';
import { table } from './layout.js';

export type RegisterList = readonly (readonly [name: RegisterName, value: number])[];

/** The fields that are not 0, or the register's title if there is none. */
export function fieldSummary(name: RegisterName, value: number): string {
  const { fields, title } = REGISTER[name];
  const set = fields.filter((field) => extract(field.name, value) !== 0);
  return set.length === 0
    ? title
    : `${title}: ${set.map((field) => `${field.name}=${extract(field.name, value)}`).join(' ')}`;
}

export const registerLines = (values: RegisterList): string[] =>
  table(values.map(([name, value]) => [name, hex(value), fieldSummary(name, value)]));
