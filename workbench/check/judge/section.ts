/** An array's address is not known, but its section may say in which memory it lies. */
import { createFinding, type Finding } from '../../../base/finding.js';
import type { Chip } from '../../../emulator/ceu/chips.js';
import { isTcmSection, unreachableWords } from '../../../emulator/validator/rules/memory-map.js';
import type { Buffer } from '../evidence/buffer.js';

export function unreachableArray({ part }: Buffer, chip: Chip): Finding[] {
  const section = /"([^"]*)"/.exec(part?.value.array.attributes.join() ?? '')?.[1];
  if (!part || !chip.bus || !isTcmSection(section)) return [];
  const { file, line } = part;
  const { name } = part.value.array;
  const message = `${name} is in the section ${section}, which lies in ${unreachableWords('a TCM', chip)}`;
  const edit = { file, line, name, to: '.bss', how: `take it out of ${section}` };
  return [createFinding('buffer-unreachable', message, { at: part, edits: [edit] })];
}
