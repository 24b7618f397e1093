import { extract, REGISTER, type RegisterName } from '../../emulator/ceu/registers/fields.js';
import { hex } from '../../pipeline/notation.js';
import { table } from './layout.js';

type Values = readonly (readonly [RegisterName, number])[];

/** The fields that are not 0, or the register's title if there is none. */
function fieldSummary(name: RegisterName, value: number): string {
  const { fields, title } = REGISTER[name];
  const set = fields.filter((field) => extract(field.name, value) !== 0);
  return set.length === 0
    ? title
    : `${title}: ${set.map((field) => `${field.name}=${extract(field.name, value)}`).join(' ')}`;
}

export const registerLines = (values: Values): string[] =>
  table(values.map(([name, value]) => [name, hex(value), fieldSummary(name, value)]));

/** Text that cannot end a C comment, open another or splice lines, whatever a user named their sensor. */
const inComment = (text: string): string => text.replace(/[^\w .,:+=()-]/g, '_');

/** A C function that programs the unit and starts a capture. `addresses` are offsets into the buffer. */
export function cLines(
  heading: readonly string[],
  base: number,
  values: Values,
  addresses: Values,
): string[] {
  const statement = (name: RegisterName, expression: string, note: string): string[] => [
    `    CEU_REG(${hex(REGISTER[name].offset, 2)}) = ${expression};`,
    `/* ${name.padEnd(5)}  ${note} */`,
  ];
  const address = ([name, offset]: Values[number]): string[] =>
    statement(name, `buffer + ${offset}u`, REGISTER[name].title);
  return [
    '/*',
    ...heading.map((line) => ` * ${inComment(line)}`),
    ' */',
    '#include <stdint.h>',
    '',
    `#define CEU_REG(offset) (*(volatile uint32_t *)(uintptr_t)(${hex(base)}u + (offset)))`,
    '',
    '/* Call while the unit is stopped, at least 10 camera clocks before a start. */',
    'void ceu_configure(void)',
    '{',
    ...table(values.map(([name, value]) => statement(name, `${hex(value)}u`, fieldSummary(name, value)))),
    '}',
    '',
    '/* Captures the next frame into a buffer aligned to 32 bytes. CETCR.CPE says when it is done. */',
    'void ceu_start(uint32_t buffer)',
    '{',
    ...table([
      ...addresses.map(address),
      statement('CETCR', `${hex(0)}u`, 'Clear the event flags'),
      statement('CAPSR', `${hex(1)}u`, 'CE'),
    ]),
    '}',
  ];
}
