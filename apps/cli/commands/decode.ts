import type { Command } from 'commander';
import { CeuError } from '../../../base/errors.js';
import { hex } from '../../../base/notation.js';
import { readExpression } from '../../../readers/registers/expression.js';
import { NotUnderstood } from '../../../readers/registers/recording.js';
import { explainRegister, type RegisterExplanation } from '../../../workbench/explain-register.js';
import { table } from '../../../workbench/text/layout.js';
import { addFlags, JSON_OUTPUT } from '../flags.js';
import { examples, print, printJson } from '../output.js';

/** Above this a field is an address, and reads better in hex. */
const LARGEST_COUNT = 2 ** 23;

/** Eight digits that cannot be decimal are hex, as debuggers print them. */
function parseValue(written: string): number {
  const text = written.trim().replace(/^(?=0|.*[a-f])(?=[0-9a-f]{8}$)/i, '0x');
  let why = 'there is more after the number';
  try {
    const { value, end } = readExpression(text, 0);
    if (end === text.length) return value;
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    why = error.why;
  }
  throw new CeuError(`cannot read the value "${written}": ${why}; write it like 0x01e00500`);
}

function lines({ register, value, title, fields, remarks }: RegisterExplanation): string[] {
  const isFlags = register === 'CETCR' || register === 'CEIER';
  const shown = fields.filter((field) => !isFlags || field.value !== 0);
  const rows = shown.flatMap(({ name, bits, value: amount, meaning, causes }) => [
    ['', name, `[${bits}]`, amount > LARGEST_COUNT ? hex(amount) : `${amount}`, meaning],
    ...causes.map((cause, index) => ['', '', '', '', `${index === 0 ? 'likely:' : '    or:'} ${cause}`]),
  ]);
  return [
    `${register} = ${value}  ${title}`,
    ...(isFlags && rows.length === 0 ? ['  none is set'] : table(rows)),
    ...remarks,
  ];
}

function run(register: string, value: string, flags: { json?: boolean }): void {
  const explanation = explainRegister(register, parseValue(value));
  if (flags.json) printJson(explanation);
  else print(lines(explanation));
}

export function define(program: Command): void {
  const command = program
    .command('decode')
    .description('explain one register value field by field')
    .argument('<register>', 'a name, an offset or an address')
    .argument('<value>', 'a number, or a C expression of numbers');
  addFlags(command, JSON_OUTPUT)
    .addHelpText('after', examples('ceu decode CETCR 0x01120300', "ceu decode CAPWR '(480 << 16) | 1280'"))
    .action(run);
}
