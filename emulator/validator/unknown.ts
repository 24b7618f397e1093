/**
 * Unknown is not zero. A field that the input does not give is taken at whatever value suits the others best, so
 * what is still wrong then is wrong whatever it holds. Nothing is blamed on such a field, and no fix names it.
 */
import type { Axis } from '../../pipeline/geometry.js';
import { FIELD, type FieldName, REGISTER, type RegisterName } from '../ceu/registers/fields.js';
import { MODES, type Mode } from '../ceu/settings.js';
import type { Constraints } from './constraints.js';
import { type Cause, diagnose, isFixable, severityOf } from './diagnosis.js';
import type { SetupRule } from './rule.js';
import { FRAMING_RULES } from './rules/framing.js';
import { modeNeeded } from './rules/interface.js';
import { wholeClips } from './rules/size.js';
import { AXES, fitted, lieOf, onAxes } from './rules/window.js';
import { type Change, firstField, only, type Setup, withChange } from './setup.js';

export type UnknownFields = ReadonlySet<FieldName>;

export const fieldsOf = (name: RegisterName): FieldName[] => REGISTER[name].fields.map((field) => field.name);

/** Whether neither the window nor the clip is known, so that nothing says how large a frame is. */
export const lacksSize = (unknown: UnknownFields): boolean => unknown.has('VWDTH') && unknown.has('VFCLP');

/** The mode that the other registers were written for. */
function likelyMode(setup: Setup, unknown: UnknownFields): Mode {
  const { field, stride, window } = setup;
  if (field('FWE') && window.width === 0) return 'data enable fetch';
  const line = unknown.has('HFCLP') ? window.width : 2 * field('HFCLP');
  const isPacked = field('CACR') === 0 || unknown.has('CACR');
  return isPacked && stride > 0 && stride === line ? 'data synchronous fetch' : 'image capture';
}

/** The window that just feeds the clip, or else the whole signal. */
function likelyWindow(setup: Setup, unknown: UnknownFields, axis: Axis): Change {
  const { field, isImage, stride, bytesPerClock } = setup;
  const lineBytes = unknown.has('HFCLP') ? stride * (isImage ? 2 : 1) : 2 * field('HFCLP');
  const wanted = axis === 'width' ? lineBytes / bytesPerClock : field('VFCLP');
  const fits = wanted > 0 && setup.scale[axis] === 0 && wanted <= lieOf(setup, axis).room;
  return fits ? { [AXES[axis].window]: wanted } : fitted(setup, axis);
}

function likelyClip(setup: Setup): Change {
  const { HFCLP = 0, VFCLP } = wholeClips(setup);
  return { HFCLP: setup.isImage && setup.stride > 0 ? Math.min(HFCLP, setup.stride) : HFCLP, VFCLP };
}

/** The set-up with a window and a clip, where it lacks them. */
function withSizes(setup: Setup, unknown: UnknownFields): Setup {
  if (setup.isStream) return setup;
  const fill = (from: Setup, change: Change): Setup =>
    withChange(
      from,
      only(change, (name) => unknown.has(name)),
    );
  const windowed = fill(
    setup,
    onAxes(setup, (axis) => likelyWindow(setup, unknown, axis)),
  );
  return fill(windowed, likelyClip(windowed));
}

/** The set-up with each unknown field at the value that suits the rest. */
export function completed(setup: Setup, rules: readonly SetupRule[], unknown: UnknownFields): Setup {
  let present = setup;
  const fill = (change: Change): void => {
    present = withChange(
      present,
      only(change, (name) => unknown.has(name)),
    );
  };
  fill({ DTIF: Number(setup.signal.busWidth === 16 && setup.chip.wideBus), HOFST: setup.signal.lead });
  fill({ JPG: MODES.indexOf(likelyMode(present, unknown)) });
  fill({ JPG: MODES.indexOf(modeNeeded(present)?.mode ?? present.mode) });
  present = withSizes(present, unknown);
  for (const rule of rules) {
    const verdict = rule.judge(present);
    if (verdict && isFixable({ ...verdict, rule: rule.id })) fill(verdict.change ?? {});
  }
  return present;
}

function isBlamedOn(unknown: UnknownFields, { at, rule, change }: Cause): boolean {
  // A frame that is larger than its buffer overruns it at any address.
  if (at === null || (rule === 'buffer-overrun' && !firstField(change))) return false;
  return (at in FIELD ? [at as FieldName] : fieldsOf(at as RegisterName)).some((name) => unknown.has(name));
}

export const ADDRESS_FIELDS: readonly FieldName[] = ['CAYR', 'CACR', 'CBYR', 'CBCR'];

/** Where the buffer's address is not known, those of its other planes can be given only as offsets from it. */
function withoutUnknown(
  { change, problem }: Cause,
  setup: Setup,
  unknown: UnknownFields,
): Pick<Cause, 'change' | 'problem'> {
  const known = only(change, (name) => !unknown.has(name));
  if (!unknown.has('CAYR')) return { change: known, problem };
  const start = change.CAYR ?? setup.field('CAYR');
  const offsets = ADDRESS_FIELDS.flatMap((name) =>
    known[name] === undefined ? [] : [` ${FIELD[name].register} should be CDAYR + ${known[name] - start}.`],
  );
  return {
    change: only(known, (name) => !ADDRESS_FIELDS.includes(name)),
    problem: problem + offsets.join(''),
  };
}

/** The smallest frame that the known fields allow. A fault of both this frame and the likeliest is certain. */
function smallest(setup: Setup, unknown: UnknownFields): Setup | undefined {
  if (!unknown.has('VFCLP') || setup.isStream || (setup.isSyncFetch && !lacksSize(unknown))) return undefined;
  return withChange(
    setup,
    only({ HWDTH: 16, VWDTH: 4, HFCLP: 8, VFCLP: 4 }, (name) => unknown.has(name)),
  );
}

/** The faults of the known fields. Faults of unknown fields are kept but silent, to hide the flags that they raise. */
export function diagnoseKnown(
  setup: Setup,
  allRules: readonly SetupRule[],
  unknown: UnknownFields,
  constraints: Constraints,
): Cause[] {
  if (unknown.size === 0) return diagnose(setup, allRules, constraints);
  const rules = unknown.has('VWDTH') ? allRules.filter((rule) => !FRAMING_RULES.includes(rule)) : allRules;
  const likeliest = completed(setup, rules, unknown);
  const least = smallest(likeliest, unknown);
  const certain = least && diagnose(least, rules, constraints).map(({ problem }) => problem);

  const known = diagnose(likeliest, rules, constraints).flatMap((fault): Cause[] => {
    if (isBlamedOn(unknown, fault)) return [];
    const { change, problem: said } = withoutUnknown(fault, likeliest, unknown);
    const consequences = fault.consequences.filter(
      (consequence) => !isBlamedOn(unknown, { ...consequence, change: {}, consequences: [] }),
    );
    if (!certain || certain.includes(fault.problem))
      return [{ ...fault, problem: said, change, consequences: certain ? [] : consequences }];
    if (lacksSize(unknown)) return [];
    const problem = `${said} That holds if CFSZR, which is not known, keeps the whole window.`;
    return [
      {
        ...fault,
        problem,
        change,
        caveat: 'Give CFSZR to have this confirmed.',
        consequences: [],
        severity: severityOf(fault) === 'note' ? 'note' : 'warning',
      },
    ];
  });

  // The unit itself runs on the stand-ins, and raises flags that the board may never raise.
  const excuses = rules.flatMap((rule): Cause[] => {
    const verdict = rule.judge(setup);
    const fault = verdict?.raises && {
      ...verdict,
      rule: rule.id,
      change: {},
      consequences: [],
      silent: true,
    };
    return fault && !known.some((other) => other.rule === rule.id) && !rule.judge(likeliest) ? [fault] : [];
  });
  return [...known, ...excuses];
}
