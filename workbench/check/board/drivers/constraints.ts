/** What each vendor's driver lets its user change. */
import { FIELD, type FieldName, type RegisterName } from '../../../../emulator/ceu/registers/fields.js';
import type { RegisterSet } from '../../../../emulator/ceu/registers/register-set.js';
import type { Constraints } from '../../../../emulator/validator/constraints.js';
import type { Change } from '../../../../emulator/validator/setup.js';
import type { Instance } from '../../../../readers/fsp/instance.js';
import { type FspSetting, MODE, NEW_MEMBERS, SETTINGS } from '../../../../readers/fsp/settings.js';

export const isDevicetree = ({ form }: Instance): boolean => form === 'Zephyr' || form === 'Linux';

export function driverName(instance: Instance): string {
  if (isDevicetree(instance)) return `${instance.form}'s driver`;
  return instance.isNew ? "FSP's driver" : "FSP's driver before 6.3";
}

/** Those that the instance's own file can hold. */
export function settingsOf({ form, isNew }: Instance): FspSetting[] {
  if (form === 'Linux') return SETTINGS.filter(({ member }) => member.endsWith('_polarity'));
  if (form === 'Zephyr') return SETTINGS.filter(({ devicetree }) => devicetree);
  return SETTINGS.filter(({ member }) => isNew || !NEW_MEMBERS.includes(member));
}

/** The application chooses these: by its buffer, and under Zephyr and Linux by the format that it sets. */
const OF_THE_APPLICATION: readonly RegisterName[] = ['CDAYR', 'CDACR', 'CAPWR', 'CFSZR', 'CDWDR'];

/** The register fields that nothing in the project changes. */
function unsettableFields(instance: Instance): FieldName[] {
  const settable = new Set<FieldName>(settingsOf(instance).flatMap(({ fields }) => fields));
  if (!isDevicetree(instance)) settable.add('FWFIE');
  return Object.values(FIELD)
    .filter(({ name, register }) => !settable.has(name) && !OF_THE_APPLICATION.includes(register))
    .map(({ name }) => name);
}

/** The drivers work the clip, the stride and the chroma plane out from the size. */
function tied(registers: RegisterSet): Change {
  const isImage = registers.field('JPG') === MODE.imageCapture;
  const scales = (...fields: readonly FieldName[]): boolean =>
    isImage && fields.some((name) => registers.field(name) !== 0);
  const lineBytes = registers.field('HWDTH') * (registers.field('DTIF') + 1);
  const HFCLP = scales('HMANT', 'HFRAC') ? registers.field('HFCLP') : lineBytes / 2;
  const VFCLP = scales('VMANT', 'VFRAC') ? registers.field('VFCLP') : registers.field('VWDTH');
  return {
    ...(!scales('HMANT', 'HFRAC') && { HFCLP }),
    ...(!scales('VMANT', 'VFRAC') && { VFCLP }),
    CHDW: isImage ? HFCLP : lineBytes,
    CACR: isImage ? registers.field('CAYR') + HFCLP * VFCLP : 0,
  };
}

export const constraintsOf = (instance: Instance): Constraints => ({
  unsettable: unsettableFields(instance),
  tied,
});
