import { CeuError } from '../base/errors.js';
import { hex } from '../base/notation.js';
import { checkArgument, describeValue } from '../base/options.js';
import { text } from '../base/values.js';
import {
  type CeuRegister,
  extract,
  type FieldName,
  MIRROR_OFFSET,
  PLANE_B_OFFSET,
  REGISTER_WINDOW,
  REGISTERS,
  type RegisterName,
  registerNamed,
} from '../emulator/ceu/registers/fields.js';
import type { EventFlag } from '../emulator/ceu/registers/table.js';
import { FIREWALL_STEP } from '../emulator/ceu/settings.js';
import { SWAP_EFFECTS, swapOf } from '../emulator/validator/byte-order.js';
import { FLAG_CAUSES } from '../emulator/validator/flag-causes.js';
import { UNITY } from '../pipeline/scale.js';
import { locate } from '../readers/registers/addresses.js';

export interface FieldExplanation {
  readonly name: FieldName;
  /** Such as `5:4`. */
  readonly bits: string;
  readonly value: number;
  readonly meaning: string;
  /** For an error flag that is set. */
  readonly causes: readonly string[];
}

export interface RegisterExplanation {
  readonly register: RegisterName;
  readonly title: string;
  readonly value: string;
  readonly fields: readonly FieldExplanation[];
  /** What the fields come to together, and which bits the register would not keep. */
  readonly remarks: readonly string[];
}

/** By name, by offset or by physical address, on any plane. */
function findRegister(text: string): CeuRegister {
  if (!/^(0x[0-9a-f]+|\d+)$/i.test(text))
    return registerNamed(text.replace(/^(R_)?CEU(_|\.|->)|_[BM]$/gi, ''));
  const place = locate(Number(text))?.offset ?? Number(text);
  const planes = ({ twoPlanes }: CeuRegister): number[] =>
    twoPlanes ? [0, PLANE_B_OFFSET, MIRROR_OFFSET] : [0];
  const found = REGISTERS.find((register) =>
    planes(register).some((plane) => register.offset + plane === place),
  );
  if (found) return found;
  throw new CeuError(`there is no register at ${place < REGISTER_WINDOW ? 'offset ' : ''}${text}`);
}

function ratio(axis: string, whole: number, fraction: number): string {
  if (whole === 0) return fraction === 0 ? `${axis} not scaled` : `${axis} below 1, which is not allowed`;
  return `${axis} reduced by ${Number((whole + fraction / UNITY).toFixed(4))}`;
}

function overall(name: RegisterName, get: (field: FieldName) => number): string | undefined {
  switch (name) {
    case 'CAPWR':
      return `On an 8-bit bus that is ${get('HWDTH') / 2}x${get('VWDTH')} pixels of two bytes.`;
    case 'CFLCR':
      return `${ratio('Width', get('HMANT'), get('HFRAC'))}; ${ratio('height', get('VMANT'), get('VFRAC'))}.`;
    case 'CFWCR':
      return get('FWE')
        ? `The last byte that may be written is at ${hex((get('FWV') + 1) * FIREWALL_STEP - 1)}.`
        : undefined;
    case 'CDOCR':
      return `In memory, ${SWAP_EFFECTS[swapOf(get)]}.`;
    case 'CETCR':
      return get('VBP') && !get('CPE')
        ? 'VBP without CPE: a capture began and never ended. ceu check on all the registers can say why.'
        : undefined;
    default:
      return undefined;
  }
}

/** Explains a value field by field. The register may be a name, an offset or an address. */
export function explainRegister(register: string | number, value: number): RegisterExplanation {
  if (typeof value !== 'number' || value !== value >>> 0)
    throw new CeuError(`${describeValue(value)} is not a 32-bit value`);
  const { name, title, fields } = findRegister(
    typeof register === 'number' ? hex(register) : checkArgument('register', text, register).trim(),
  );
  const dropped = fields.reduce((bits, { storedMask }) => bits & ~storedMask, value) >>> 0;
  const remarks = [
    fields.length === 0 && 'Its fields are not publicly documented.',
    overall(name, (field) => extract(field, value)),
    fields.length > 0 && dropped !== 0 && `Bits ${hex(dropped)} are reserved or fixed, and read 0.`,
  ];
  return {
    register: name,
    title,
    value: hex(value),
    fields: fields.map(({ name: field, lsb, width, meaning, values }) => {
      const amount = extract(field, value);
      return {
        name: field,
        bits: width === 1 ? `${lsb}` : `${lsb + width - 1}:${lsb}`,
        value: amount,
        meaning: values ? `${meaning}: ${values[amount]}` : meaning,
        causes: (name === 'CETCR' && amount === 1 && FLAG_CAUSES[field as EventFlag]) || [],
      };
    }),
    remarks: remarks.filter((remark) => typeof remark === 'string'),
  };
}
