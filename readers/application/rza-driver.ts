/** Renesas' driver for the RZ/A. Its structure has a member for each field of the registers, under the field's name. */
import { FIELD, type FieldName, REGISTER } from '../../emulator/ceu/registers/fields.js';
import type { CCall } from '../c/host.js';
import { contentsOf } from '../c/memory.js';
import type { Run } from '../c/run.js';
import { integer, memberOf, numberOf, unknownFrom, type Value } from '../c/values.js';
import type { UnitRegisters } from '../registers/code/unit.js';

/** By the member that points to them; '' for those of the structure itself. */
const MEMBERS: Readonly<Record<string, readonly FieldName[]>> = {
  '': ['JPG', 'DTIF', 'VDPOL', 'HDPOL', 'DSEL', 'FLDSEL', 'HDSEL', 'VDSEL', 'DTARY', 'COLS', 'COWS', 'COBS'],
  cap: ['VOFST', 'HOFST', 'VWDTH', 'HWDTH'],
  clp: ['VFCLP', 'HFCLP'],
};

/** Gives undefined for any other call. */
export function callRzaDriver(
  run: Run,
  unit: UnitRegisters,
  { name, args, syntax }: CCall,
): Value | undefined {
  const [first = unknownFrom()] = args;
  const write = (offset: number, value: Value, field?: FieldName): void =>
    unit.write({ offset, field: field && FIELD[field] }, value, value.at ?? syntax.at, value.at);

  if (name === 'R_CEU_Open' && args.length === 1) {
    const config = contentsOf(run, first);
    const isImage = numberOf(memberOf(config, 'jpg') ?? integer(0)) === 0;
    // Assumed: the driver leaves 4:2:2 as it is, and in a fetch clips to the window.
    write(REGISTER.CDOCR.offset, integer(1), 'CDS');
    for (const [member, fields] of Object.entries(MEMBERS)) {
      const pointer = member === '' ? first : memberOf(config, member);
      if (!pointer || numberOf(pointer) === 0 || (member === 'clp' && !isImage)) continue;
      for (const field of fields) {
        const value = memberOf(contentsOf(run, pointer), field.toLowerCase()) ?? integer(0);
        write(FIELD[field].offset, value, field);
        if (isImage || value.kind !== 'integer' || !field.endsWith('WDTH')) continue;
        const isWidth = field === 'HWDTH';
        write(
          REGISTER.CFSZR.offset,
          integer(isWidth ? value.value / 2n : value.value),
          isWidth ? 'HFCLP' : 'VFCLP',
        );
      }
    }
  } else if (name === 'R_CEU_Execute') {
    for (const [index, register] of (['CDAYR', 'CDACR', 'CDWDR'] as const).entries())
      write(REGISTER[register].offset, args[index] ?? integer(0));
    write(REGISTER.CAPSR.offset, integer(1), 'CE');
  } else return undefined;
  return integer(0);
}
