/** The rules that judge one access by itself. */

import { hex } from '../../base/notation.js';
import type { RuleId } from '../../base/rules/catalogue.js';
import type { Chip } from '../ceu/chips.js';
import type { Access } from '../ceu/observer.js';
import { type CeuField, extract, type FieldName } from '../ceu/registers/fields.js';
import type { Port } from '../ceu/registers/register-file.js';
import type { Violation } from './diagnosis.js';

/** The rule that a field breaks when its low bits are dropped. Any other is an address. */
const UNIT_RULES: Partial<Record<FieldName, RuleId>> = {
  HWDTH: 'window-width-unit',
  VWDTH: 'window-height-unit',
  HFCLP: 'clip-unit',
  VFCLP: 'clip-unit',
  CHDW: 'stride-unit',
  HFRAC: 'scale-unit',
  VFRAC: 'scale-unit',
  CBVS: 'bundle-lines',
};

const SIZES: readonly FieldName[] = ['HWDTH', 'VWDTH', 'HFCLP', 'VFCLP'];

export function oddAccess({ kind, offset, bytes }: Access, port: Port | undefined, chip: Chip): Violation {
  const problem = port
    ? `a ${bytes}-byte ${kind} at offset ${hex(offset, 2)}, but registers take only aligned 32-bit accesses.`
    : `A ${kind} at offset ${hex(offset, 2)}, where ${chip.id} has no register.`;
  return { rule: 'bad-access', at: port?.register.name ?? null, problem };
}

function droppedField(field: CeuField, value: number, { writableMask }: Port, chip: Chip): Violation {
  const { name, step } = field;
  const [written, kept] = [extract(name, value), extract(name, value & writableMask)];
  const violation = (rule: RuleId, problem: string): Violation => ({
    rule,
    at: name,
    problem,
    change: { [name]: kept },
  });
  if (step) {
    const show = (amount: number): string => (field.width === 32 ? hex(amount) : `${amount}`);
    const problem = `${name} goes in steps of ${step}, so ${show(written)} is cut down to ${show(kept)}.`;
    // The value that is left may break this rule too. That is a separate finding, with its own fix.
    const cut = { ...violation(UNIT_RULES[name] ?? 'address-alignment', problem), apart: 0 };
    if (!SIZES.includes(name)) return cut;
    if ((written + 1) % 4 !== 0) return { ...cut, caveat: 'A larger size could be the one that is meant.' };
    return {
      ...cut,
      problem: `${problem} Sizes are not written minus one.`,
      change: {},
    };
  }
  if (name === 'DTIF')
    return violation('wide-bus-absent', `${chip.id} has only 8 data pins, so DTIF stays 0.`);
  if (name === 'JPG') {
    const problem = `${chip.id} has no data enable fetch, so JPG is taken as ${kept}.`;
    return { rule: 'feature-absent', at: name, problem, raises: ['VBP'] };
  }
  const problem = `${chip.id} samples only on the rising clock edge, so ${name} stays 0.`;
  return { ...violation('feature-absent', problem), severity: 'warning' };
}

/** What is wrong with a written value, some of whose bits the register does not keep. */
export function droppedBits(value: number, port: Port, chip: Chip): Violation[] {
  const { fields, access, name } = port.register;
  const dropped = value & ~port.writableMask;
  const real = access === 'read-only' ? [] : fields;
  const violations = real
    .filter(({ mask }) => dropped & mask)
    .map((field) => droppedField(field, value, port, chip));
  const reserved = real.reduce((bits, { mask }) => bits & ~mask, dropped) >>> 0;
  if (reserved === 0) return violations;
  const problem = `bits ${hex(reserved)} are ${access ?? 'reserved'}. They must be written 0, and are dropped.`;
  return [
    ...violations,
    {
      rule: name === 'CDWDR' ? 'stride-unit' : 'reserved-bits',
      at: name,
      problem,
      apart: 0,
    },
  ];
}
