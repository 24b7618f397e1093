/** A plan as register writes in C. */

import { hex } from '../../base/notation.js';
import { REGISTER, type RegisterName } from '../../emulator/ceu/registers/fields.js';
import { table } from '../text/layout.js';
import { fieldSummary, type RegisterList } from '../text/registers.js';

/** Text that cannot end a C comment, open another or splice lines, whatever a user named their sensor. */
const inComment = (text: string): string => text.replace(/[^\w .,:;'+=()-]/g, '_');

export const commentLines = (lines: readonly string[]): string[] => [
  '/*',
  ...lines.map((line) => ` * ${inComment(line)}`.trimEnd()),
  ' */',
];

/** A C function that programs the unit and starts a capture. `addresses` are offsets into the buffer. */
export function cLines(base: number, values: RegisterList, addresses: RegisterList): string[] {
  const statement = (name: RegisterName, expression: string, note: string): string[] => [
    `    CEU_REG(${hex(REGISTER[name].offset, 2)}) = ${expression};`,
    `/* ${name.padEnd(5)}  ${note} */`,
  ];
  const address = ([name, offset]: RegisterList[number]): string[] =>
    statement(name, `buffer + ${offset}u`, REGISTER[name].title);
  return [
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
