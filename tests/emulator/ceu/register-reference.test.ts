/** docs/registers.md is made from the register table. `npx vitest run register-reference -u` makes it again. */
import { expect, test } from 'vitest';
import { hex } from '../../../base/notation.js';
import { CHIPS } from '../../../emulator/ceu/chips.js';
import { REGISTERS } from '../../../emulator/ceu/registers/fields.js';

const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
const yes = (holds) => (holds ? 'yes' : '');

function fieldRow({ name, lsb, width, meaning, values, step, needs }) {
  const notes = [
    meaning,
    values?.map((text, value) => `${value}: ${text}`).join(', '),
    step && `A multiple of ${step}`,
    needs && `Only on chips with ${needs === 'wideBus' ? 'the 16-bit bus' : 'edge selects'}`,
  ];
  return [width === 1 ? lsb : `${lsb + width - 1}:${lsb}`, name, `${notes.filter(Boolean).join('. ')}.`];
}

const summary = ({ name, offset, title, reset, access, twoPlanes, protected: guarded, only, fields }) => [
  hex(offset, 2),
  fields.length > 0 ? `[${name}](#${name.toLowerCase()})` : name,
  title,
  hex(reset ?? 0, 1),
  access ?? '',
  yes(twoPlanes),
  yes(guarded),
  only?.join(', ') ?? '',
];

const chipRow = (chip) => [
  chip.id,
  chip.parts.join(', '),
  chip.bases.map((base) => hex(base)).join(', '),
  yes(chip.wideBus),
  yes(chip.dataEnableFetch),
  yes(chip.edgeSelect),
  chip.strictAlignment,
  `${chip.largestInput.width}x${chip.largestInput.height}`,
];

const page = `# Registers

<!-- Made from emulator/ceu/registers/table.ts by: npx vitest run register-reference -u -->

Registers are 32 bits wide. Bits outside every field read 0. A register with two planes has plane B at +0x1000 and
the plane that is not in use at +0x2000. Writing a protected register during capture raises IGRW. Of the registers
without a link, only the name and the offset are known. [accuracy.md](accuracy.md) says what is assumed.

${table(['Offset', 'Name', 'Title', 'Reset', 'Access', 'Two planes', 'Protected', 'Only on'], REGISTERS.map(summary))}

## Chips

${table(['Id', 'Parts', 'Bases', '16-bit bus', 'Data enable fetch', 'Edge selects', 'Units of 8', 'Largest input'], CHIPS.map(chipRow))}

${REGISTERS.filter(({ fields }) => fields.length > 0)
  .map(
    ({ name, title, offset, fields }) =>
      `## ${name}\n\n${title}, at ${hex(offset, 2)}.\n\n${table(['Bits', 'Field', 'Meaning'], fields.map(fieldRow))}\n`,
  )
  .join('\n')}`;

test('docs/registers.md is up to date with the register table', async () => {
  await expect(page).toMatchFileSnapshot('../../../docs/registers.md');
});
