/** What an input leaves open, and what to print or give next. */

import { hex } from '../../../base/notation.js';
import type { FieldName, RegisterName } from '../../../emulator/ceu/registers/fields.js';
import { extract, PLANE_B_OFFSET, REGISTER, REGISTERS } from '../../../emulator/ceu/registers/fields.js';
import { SETUP_RULES } from '../../../emulator/validator/rules/setup-rules.js';
import type { Setup } from '../../../emulator/validator/setup.js';
import { completed, fieldsOf, lacksSize, type UnknownFields } from '../../../emulator/validator/unknown.js';
import type { Validator } from '../../../emulator/validator/validator.js';
import type { Recording, Step } from '../../../readers/registers/recording.js';
import { placeIn } from '../../../readers/registers/recording.js';
import { listed } from '../../text/lists.js';

export const ADDRESSES: readonly RegisterName[] = ['CDAYR', 'CDACR', 'CDBYR', 'CDBCR'];
/** What a capture depends on in any mode. */
export const ESSENTIAL: readonly RegisterName[] = [
  'CAPCR',
  'CAMCR',
  'CMCYR',
  'CAMOR',
  'CAPWR',
  'CAIFR',
  'CRCNTR',
  'CFLCR',
  'CFSZR',
  'CDWDR',
  ...ADDRESSES,
  'CFWCR',
  'CLFCR',
  'CDOCR',
  'CEIER',
];
const FOR_BUNDLES: readonly RegisterName[] = ['CBDSR', 'CDAYR2', 'CDACR2', 'CDBYR2', 'CDBCR2'];
/** No value is suggested for these, since it would be a guess. */
const SIZES: readonly RegisterName[] = ['CAPWR', 'CFLCR', 'CFSZR', 'CDWDR', 'CBDSR', 'CFWCR'];

export const isAddress = (name = ''): boolean => /^CD[AB][YC]R/.test(name);

export const registerAt = (offset: number | undefined): RegisterName | undefined =>
  REGISTERS.find((register) => offset !== undefined && register.offset === offset % PLANE_B_OFFSET)?.name;

export interface Gaps {
  /** A dump gives no value for them. */
  readonly absent: readonly RegisterName[];
  /** They are set to something that could not be read or worked out. */
  readonly unresolved: readonly RegisterName[];
  /** Those whose values are not known: in C and in a trace, one that is never written has its reset value. */
  readonly unknown: readonly RegisterName[];
  /** The fields that nothing may be blamed on. */
  readonly fields: UnknownFields;
}

/** `values` are the last that a dump gives, by offset. A trace has none. */
export function gapsIn(recording: Recording, values?: ReadonlyMap<number, Step>): Gaps {
  const named = [...(recording.unknown ?? []), ...recording.unreadable].map(({ offset }) =>
    registerAt(offset),
  );
  const unresolved = REGISTERS.filter(({ name, access }) => !access && named.includes(name)).map(
    ({ name }) => name,
  );
  const bundles = extract('CBE', values?.get(REGISTER.CDOCR.offset)?.value ?? 0) ? FOR_BUNDLES : [];
  const absent = [...ESSENTIAL, ...bundles].filter(
    (name) => values && !values.has(REGISTER[name].offset) && !unresolved.includes(name),
  );
  const unknown = REGISTERS.map(({ name }) => name).filter(
    (name) => unresolved.includes(name) || (recording.form === 'list' && absent.includes(name)),
  );
  const fields = new Set<FieldName>([...unknown, ...(recording.partial ? absent : [])].flatMap(fieldsOf));
  return { absent, unresolved, unknown, fields };
}

/** Asks for the values that could not be worked out. A buffer's address is not asked for: a stand-in will do. */
export function reportUnresolved(validator: Validator, recording: Recording, { fields }: Gaps): void {
  const { unknown = [] } = recording;
  const pointers = unknown
    .filter(({ offset }) => isAddress(registerAt(offset)))
    .flatMap(({ needs }) => needs);
  const wanted = unknown.filter(({ offset, buffer, needs }) => {
    const name = registerAt(offset);
    const isBufferEnd = name === 'CFWCR' && (buffer || needs.some((need) => pointers.includes(need)));
    return !isAddress(name) && !isBufferEnd;
  });
  if (wanted.length === 0) return;
  const registers = [...new Set(wanted.flatMap(({ offset }) => registerAt(offset) ?? []))];
  const names = [...new Set(wanted.flatMap(({ needs }) => needs))];
  const several = registers.length > 1;
  const cause =
    names.length > 0
      ? `${several ? 'depend' : 'depends'} on ${listed(names)}, which the code does not give`
      : `cannot be worked out, because ${wanted[0]?.why}`;
  const effect = `so ${several ? 'they are' : 'it is'} not checked${lacksSize(fields) ? ' and no frame is captured' : ''}`;
  const next =
    names.length > 0
      ? `Add ${names.map((name) => `-D ${name}=VALUE`).join(' ')}.`
      : `Print ${several ? 'them' : 'it'} on the board, and check that.`;
  const first = wanted.reduce((earliest, one) => (one.line < earliest.line ? one : earliest));
  validator.place = placeIn(recording, first);
  validator.report({
    rule: 'value-unknown',
    at: null,
    problem: `${listed(registers)} ${cause}, ${effect}. ${next}`,
  });
  validator.place = undefined;
}

/** Of the registers that are not shown, those that must not be left at their reset values. */
function worthPrinting(setup: Setup, { absent, fields }: Gaps): string[] {
  const { registers } = completed(setup, SETUP_RULES, fields);
  return absent
    .filter((name) => !isAddress(name) && registers.get(name) !== setup.registers.get(name))
    .map((name) => (SIZES.includes(name) ? name : `${name} (it should be ${hex(registers.get(name))})`));
}

/** `setup` has the reset values where the dump has none. */
export function reportAbsent(
  validator: Validator,
  { form, partial }: Recording,
  gaps: Gaps,
  setup: Setup,
): void {
  const { absent, fields } = gaps;
  if (absent.length === 0) return;
  const names = absent.join(', ');
  const next = form === 'list' ? worthPrinting(setup, gaps) : [];
  const inCode = partial
    ? `This code is only part of a set-up. Not written here, and so not checked: ${names}.`
    : `Never written, and so at their reset values: ${names}.`;
  const sentences =
    form === 'list'
      ? [
          `Not shown, and so not checked: ${names}.`,
          lacksSize(fields) && !setup.isStream
            ? 'Nothing gives the size of a frame, so none is captured.'
            : 'The picture takes their reset values where a frame gets through with those.',
          next.length > 0 &&
            `Print ${listed(next)} next: left as after reset, ${next.length > 1 ? 'they' : 'it'} would spoil the frame.`,
        ]
      : [inCode];
  validator.report({ rule: 'reset-values', at: null, problem: sentences.filter(Boolean).join(' ') });
}
