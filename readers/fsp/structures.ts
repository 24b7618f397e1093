/** Reads FSP's structures from C, be it generated or the user's own. */
import { CeuError } from '../../base/errors.js';
import { formatPlace, type Place, type Span } from '../../base/place.js';
import type { CProgram } from '../c/program.js';
import type { CodeSpan } from '../c/source.js';
import { type CVariable, memberOf, numberOf, symbolOf, unknownName, type Value } from '../c/values.js';
import { type Instance, SPAN } from './instance.js';
import { numberOrNeeds } from './numbers.js';
import {
  isExtended,
  MEMBER_BITS,
  MEMBERS,
  type Member,
  MODE,
  NEW_MEMBERS,
  SETTINGS,
  ZEROS,
} from './settings.js';

export interface ProjectCode {
  readonly program: CProgram;

  /** If the project states its version of FSP. */
  readonly isNew: boolean | undefined;
}

/** `capture_cfg_t`, and the `ceu_extended_cfg_t` that it points to. */
export interface Structures {
  readonly name: string;
  readonly place: Place;
  readonly capture: Value;
  readonly extended: Value;
  readonly isGenerated: boolean;
}

/** A span, if its text may be replaced. */
export const editable = (at: CodeSpan | undefined): Span | undefined => (at?.editable ? at : undefined);

const SWAPS = SETTINGS.find(({ isList }) => isList)?.choices?.map(({ c }) => `byte_swapping.${c}`) ?? [];
/** A buffer is usually sized by the same macro, so that is the thing to change. */
const CHANGED_AT_ITS_MACRO: readonly string[] = ['x_capture_pixels', 'y_capture_pixels'];

function callbackOf(value: Value | undefined): Instance['callback'] {
  if (value === undefined || numberOf(value) === 0) return null;
  return symbolOf(value);
}

function requireDesignators(structure: Value, { name, place }: Structures): void {
  if (structure.kind !== 'aggregate') return;
  const positional = (value: Value): boolean =>
    value.kind === 'aggregate' &&
    [...value.members].some(
      ([key, member]) => (typeof key === 'number' && numberOf(member) !== 0) || positional(member),
    );
  if (positional(structure))
    throw new CeuError(
      `${formatPlace(place)}: ${name} is initialised by position, and the order of members differs between versions of FSP; name them, as in .x_capture_pixels = 640`,
    );
}

export function instanceFrom(code: ProjectCode, structures: Structures): Instance {
  const { name, place, capture, extended, isGenerated } = structures;
  for (const structure of [capture, extended]) requireDesignators(structure, structures);
  const values: Record<Member, number> = { ...ZEROS };
  const unknown: Partial<Record<Member, readonly string[]>> = {};
  const places: [string, Span | undefined][] = [];
  const written = new Set<Member>();

  for (const member of MEMBERS) {
    const paths = member === 'byte_swapping' ? SWAPS : [member];
    for (const [bit, path] of paths.entries()) {
      const value = memberOf(isExtended(member) ? extended : capture, ...path.split('.'));
      if (!value) continue;
      const number = numberOrNeeds(value);
      const bits = MEMBER_BITS[member] / paths.length;
      if (typeof number === 'number')
        values[member] += Number(BigInt.asUintN(bits, BigInt(number))) * 2 ** bit;
      else unknown[member] = number;
      if (value.at) written.add(member);
      const literal = CHANGED_AT_ITS_MACRO.includes(path) ? editable(value.literal) : undefined;
      const isShared = CHANGED_AT_ITS_MACRO.some(
        (other) => other !== path && editable(memberOf(capture, other)?.literal)?.start === literal?.start,
      );
      places.push([path, (isShared ? undefined : literal) ?? editable(value.at)]);
    }
  }
  // One expression that several members get cannot be changed for one of them.
  const own = places.filter(
    ([, at]) =>
      places.filter(([, other]) => other?.file === at?.file && other?.start === at?.start).length === 1,
  );
  const [callback, interrupt] = [memberOf(capture, 'p_callback'), memberOf(extended, 'ceu_irq')];
  const others: [string, Span | undefined][] = [
    [SPAN.end, editable(capture.at)],
    [SPAN.innerEnd, editable(extended.at)],
    [SPAN.callback, editable(callback?.at)],
    [SPAN.interrupt, editable(interrupt?.at)],
  ];
  const usesNew =
    NEW_MEMBERS.some((member) => written.has(member)) ||
    (values.capture_format === MODE.imageCapture && !unknown.capture_format);
  const isNew = code.isNew ?? usesNew;
  return {
    name,
    form: isGenerated ? 'generated C' : 'C',
    place,
    values,
    unknown: Object.fromEntries(
      Object.entries(unknown).filter(([member]) => isNew || !NEW_MEMBERS.includes(member as Member)),
    ),
    isNew,
    spans: new Map([...own, ...others].filter((entry): entry is [string, Span] => entry[1] !== undefined)),
    callback: callbackOf(callback),
    hasInterrupt: (numberOf(interrupt) ?? 0) >= 0,
    assumed:
      code.isNew === undefined && !usesNew && !isGenerated
        ? ['FSP before 6.3; from then on, .output_format must be CEU_OUTPUT_FORMAT_YCBCR422']
        : [],
  };
}

export const target = (value: Value | undefined): CVariable | undefined =>
  value?.kind === 'pointer' ? value.variable : undefined;

function ofType(program: CProgram, type: string): CVariable[] {
  program.compileDefining(new RegExp(`^(st_)?${type}(_t)?$`));
  return program.variables
    .filter(({ typeName, at }) => at && new RegExp(`\\b(st_)?${type}(_t)?$`).test(typeName.trim()))
    .filter(({ type: { kind } }) => kind !== 'pointer');
}

/** The name of the instance whose configuration a variable is, and whether the configurator wrote it. */
export function identify(
  { program }: ProjectCode,
  cfg: CVariable,
): Pick<Structures, 'name' | 'place' | 'isGenerated'> {
  const owner = ofType(program, 'capture_instance').find(
    ({ value }) => target(memberOf(value, 'p_cfg'))?.name === cfg.name,
  );
  const place = cfg.at ?? { file: '', line: 1 };
  const isConventional =
    `${owner?.name}_cfg` === cfg.name &&
    target(memberOf(cfg.value, 'p_extend'))?.name === `${owner?.name}_extended_cfg`;
  const text = program.files.find(({ name }) => name === place.file)?.text ?? '';
  const isGenerated =
    isConventional &&
    (/(^|\/)(ra_gen\/[^/]+|hal_data\.c)$/.test(place.file) ||
      /generated .*do not edit/i.test(text.slice(0, 200)));
  return { name: owner?.name ?? cfg.name.replace(/(?<=.)_cfg$/, ''), place, isGenerated };
}

const isFilled = (value: Value): boolean =>
  value.kind === 'aggregate' &&
  [...value.members.keys()].some((key) => typeof key === 'string' || value.members.size > 1);

/** A structure, or each of an array of them. */
const elementsOf = ({ value, type }: CVariable): [suffix: string, value: Value][] =>
  type.kind === 'array' && value.kind === 'aggregate'
    ? [...value.members].map(([index, one]) => [`[${index}]`, one])
    : [['', value]];

/** The set-ups that are initialised outside any function. */
export function initialisedInstances(code: ProjectCode): Instance[] {
  const captures = ofType(code.program, 'capture_cfg').flatMap((cfg) =>
    elementsOf(cfg)
      .filter(([, value]) => isFilled(value))
      .map(([suffix, capture]) => {
        const pointer = memberOf(capture, 'p_extend');
        const identity = identify(code, cfg);
        const extended =
          pointer?.kind === 'pointer' ? memberOf(pointer.variable.value, ...pointer.path) : undefined;
        const missing = pointer?.kind === 'unknown' ? pointer : unknownName('p_extend');
        return { ...identity, name: identity.name + suffix, capture, extended: extended ?? missing };
      }),
  );
  // Somebody may paste the extended structure alone.
  const alone = ofType(code.program, 'ceu_extended_cfg')
    .filter(({ value }) => captures.length === 0 && isFilled(value))
    .map(({ name, at, value }) => ({
      name: name.replace(/(?<=.)_ext(ended)?(_cfg)?$/, ''),
      place: at ?? { file: '', line: 1 },
      capture: unknownName('capture_cfg_t'),
      extended: value,
      isGenerated: false,
    }));
  return [...captures, ...alone].map((structures) => instanceFrom(code, structures));
}
