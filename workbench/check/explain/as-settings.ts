/** Restates the validator's findings for someone who sets no registers: as changes to the settings of an instance. */

import type { Finding, HexValues } from '../../../base/finding.js';
import { placeOfEdit } from '../../../base/fix.js';
import { extract, FIELD, type RegisterName } from '../../../emulator/ceu/registers/fields.js';
import { generated, type Instance } from '../../../readers/fsp/instance.js';
import {
  type FspSetting,
  MODE,
  SETTINGS,
  settingValue,
  type Values,
  withSetting,
} from '../../../readers/fsp/settings.js';
import { plainMessage } from '../../text/findings.js';
import { driverName, isDevicetree, settingsOf } from '../board/drivers/constraints.js';
import type { Registers } from '../board/drivers/fsp.js';
import { placeOf, settingEdits } from './edits/settings.js';
import { settingsFor } from './settings-for.js';

export const numbersOf = (values: HexValues): Registers =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, Number(value)]));

/** Whether all that fixes a finding is in these registers. */
export const isFixOf = (registers: Registers, { fix }: Finding): boolean =>
  Object.keys(fix).length > 0 && Object.keys(fix).every((name) => name in registers);

const SYNC_CHECKS = FIELD.IGHSIE.mask | FIELD.IGVSIE.mask;

/** FSP puts the size into CMCYR, where it never matches. That matters only if the mismatch interrupts. */
const isAboutSyncCheck = ({ register, fix }: Finding): boolean =>
  register === 'CMCYR' && Object.keys(fix).every((name) => name === 'CMCYR');

/** Whether a finding is true of the registers, but of no concern to someone who has only the settings. */
export function isMoot(finding: Finding, instance: Instance): boolean {
  if (finding.rule === 'reset-values') return true;
  if (finding.severity === 'error') return false;
  if (isAboutSyncCheck(finding)) return (instance.values.interrupts_enabled & SYNC_CHECKS) === 0;
  // These drivers choose their own interrupts, and deal with them.
  return isDevicetree(instance) && (finding.register === 'CEIER' || finding.rule === 'sync-timeout');
}

export interface Situation {
  readonly instance: Instance;
  /** What the driver wrote for the instance's values. */
  readonly registers: Registers;
  /** Those of them that the application has written over. */
  readonly overrides?: Registers;
  /** The bytes that a pixel has on the bus, if that is known. */
  readonly pixelBytes: number | undefined;
  /** Without it, edits carry no replacements that could be trusted. */
  textOf(file: string): string;
}

/** All the settings that the fixes call for, whether or not the instance can hold them. */
function calledFor({ instance, registers, pixelBytes }: Situation, findings: readonly Finding[]): Values {
  const { values, form } = instance;
  const wanted: Partial<Record<RegisterName, number>> = {};
  for (const { fix } of findings) {
    for (const [name, value] of Object.entries(numbersOf(fix)) as [RegisterName, number][]) {
      const bits = value ^ (registers[name] ?? 0);
      wanted[name] = (((wanted[name] ?? registers[name] ?? 0) & ~bits) | (value & bits)) >>> 0;
    }
  }
  // The configurator hides bytes_per_pixel, so change it only in C, or where the user has set it already.
  const setsPixelBytes = form === 'C' || values.bytes_per_pixel !== 2;
  const next = settingsFor(values, registers, wanted, {
    pixelBytes: setsPixelBytes ? pixelBytes : undefined,
  });
  return findings.some(isAboutSyncCheck)
    ? { ...next, interrupts_enabled: next.interrupts_enabled & ~SYNC_CHECKS }
    : next;
}

/** The instance's values with the fixes made, as far as its settings reach. */
export function fixedValues(situation: Situation, findings: readonly Finding[]): Values {
  const { instance } = situation;
  const lacksMode = !instance.isNew && calledFor(situation, findings).capture_format === MODE.imageCapture;
  const needsMode = ({ fix }: Finding): boolean =>
    extract('JPG', Number(fix.CAMCR ?? -1)) === MODE.imageCapture;
  const wanted = calledFor(situation, lacksMode ? findings.filter((one) => !needsMode(one)) : findings);
  const held = settingsOf(instance)
    .filter(({ member }) => !instance.unknown[member])
    .reduce(
      (values, setting) => withSetting(values, setting, settingValue(setting, wanted)),
      instance.values,
    );
  if (isDevicetree(instance)) return held;
  if (instance.form !== 'C' && instance.form !== 'generated C') return generated(held);
  const { interrupts_enabled } = instance.form === 'C' ? wanted : generated(held);
  return { ...held, interrupts_enabled, scale_down_factor: instance.isNew ? wanted.scale_down_factor : 0 };
}

/** Whether a setting's own value changes or, in C, a member that goes with it. */
function differs(setting: FspSetting, before: Values, after: Values): boolean {
  const scale = setting.member.endsWith('_output_size') ? setting.fields : [];
  const firewall =
    setting.member === 'capture_format' &&
    (before.interrupts_enabled ^ after.interrupts_enabled) & FIELD.FWFIE.mask;
  return (
    settingValue(setting, before) !== settingValue(setting, after) ||
    Boolean(firewall) ||
    scale.some((name) => extract(name, before.scale_down_factor) !== extract(name, after.scale_down_factor))
  );
}

export const changedSettings = (before: Values, after: Values): FspSetting[] =>
  SETTINGS.filter((setting) => differs(setting, before, after));

const blames = ({ field }: Finding, { fields }: FspSetting): boolean =>
  field !== null && fields.includes(field);

/** What would fix it outside the instance's file, or that nothing would. */
function beyondSettings(situation: Situation, finding: Finding): string {
  const { instance } = situation;
  const wanted = calledFor(situation, [finding]);
  const { x_capture_pixels: width, y_capture_pixels: height } = wanted;
  const resizes = width !== instance.values.x_capture_pixels || height !== instance.values.y_capture_pixels;
  if (isDevicetree(instance) && resizes && wanted.capture_format === instance.values.capture_format)
    return `The size is not in the devicetree: have the application set the format to ${width}x${height}.`;
  if (finding.fix.CDAYR) return `Pass ${finding.fix.CDAYR} to the driver as the buffer.`;
  return `No setting of ${driverName(instance)} changes that.`;
}

/**
 * `values` are the settings as they should finally be. Each one that changes is told under the finding that blames
 * it, or else under those whose fix calls for it.
 */
export function restated(situation: Situation, findings: readonly Finding[], values: Values): Finding[] {
  const { instance, textOf } = situation;
  const faults = findings.filter(({ severity }) => severity !== 'note');
  const changed = changedSettings(instance.values, values);
  const callsFor = (finding: Finding): FspSetting[] =>
    changedSettings(instance.values, fixedValues(situation, [finding]));
  const told = new Map(
    faults.map((finding) => {
      const called = callsFor(finding).filter((setting) => changed.includes(setting));
      const own = called.filter(
        (setting) => blames(finding, setting) || !faults.some((other) => blames(other, setting)),
      );
      return [finding, own.length > 0 ? own : called];
    }),
  );
  // A change that only showed after the other fixes is listed under the first finding.
  const lead = [...told.values()].find((settings) => settings.length > 0);
  lead?.push(...changed.filter((setting) => ![...told.values()].flat().includes(setting)));

  return findings.map((finding) => {
    if (isFixOf(situation.overrides ?? {}, finding)) return finding;
    const isNote = finding.severity === 'note';
    const target = isNote ? fixedValues(situation, [finding]) : values;
    const own = (told.get(finding) ?? callsFor(finding))
      .flatMap((setting) => settingEdits({ instance, setting, values: target, textOf }))
      .map((edit) =>
        isNote ? { ...edit, how: `if that is not meant, ${edit.how ?? `set it to ${edit.to}`}` } : edit,
      );
    const edits = [...own, ...(finding.edits ?? [])];
    if (finding.register === null && own.length === 0) return { ...finding, edits };

    const blamed = settingsOf(instance).find((setting) => blames(finding, setting));
    const { file, line } = placeOfEdit(own[0]) ?? (blamed ? placeOf(instance, blamed) : instance.place);
    const isStuck = own.length === 0 && Object.keys(finding.fix).length > 0;
    const said = own.length > 0 ? finding.message : plainMessage(finding);
    const message = isStuck && !isNote ? `${said} ${beyondSettings(situation, finding)}` : said;
    const fix = isStuck || isAboutSyncCheck(finding) ? {} : finding.fix;
    return { ...finding, message, fix, edits, file, line };
  });
}
