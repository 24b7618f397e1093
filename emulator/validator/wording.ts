/** Turns violations into findings: names the register, quotes its value and spells out the fix. */

import type { Finding, HexValues } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import type { Provenance } from '../../base/place.js';
import { RULES } from '../../base/rules/catalogue.js';
import {
  FIELD,
  type FieldName,
  PLANE_B_OFFSET,
  REGISTER,
  type RegisterName,
} from '../ceu/registers/fields.js';
import type { RegisterSet } from '../ceu/registers/register-set.js';
import { type Cause, isFixable, severityOf, type Violation } from './diagnosis.js';
import type { LogEntry } from './log.js';
import { changed } from './setup.js';

/** The registers that a violation was found in. */
export interface Snapshot {
  readonly registers: RegisterSet;
  readonly plane: 'A' | 'B';
  /** Where the register at an offset was written, or else where the violation came up. */
  placeOf(offset: number | undefined): Provenance | undefined;
}

const isField = (name: string): name is FieldName => name in FIELD;

export const keyOf = ({ rule, at, reports, apart }: Violation): string =>
  `${rule} ${at && isField(at) ? FIELD[at].register : at} ${reports} ${apart}`;

function findingOf(
  violation: Violation,
  { registers, plane, placeOf }: Snapshot,
  base: RegisterSet,
): Finding {
  const { rule, at, problem, change = {}, caveat = RULES[rule].caveat } = violation;
  const isFault = severityOf(violation) !== 'note';
  const field = at && isField(at) ? at : null;
  const register = field ? FIELD[field].register : (at as RegisterName | null);
  const onB = (name: RegisterName): boolean => plane === 'B' && REGISTER[name].twoPlanes === true;
  const label = (name: RegisterName): string => (onB(name) ? `${name}_B` : name);
  const fixed = changed(base, change);
  const touched = (Object.keys(change) as FieldName[]).map((name) => FIELD[name].register);
  const fix: HexValues = Object.fromEntries(
    touched
      .filter((name) => fixed.get(name) !== registers.get(name))
      .map((name) => [label(name), hex(fixed.get(name))]),
  );
  const message = register ? `${label(register)} = ${hex(registers.get(register))}: ${problem}` : problem;
  const offset = register ? REGISTER[register].offset + (onB(register) ? PLANE_B_OFFSET : 0) : undefined;
  return createFinding(rule, message, {
    severity: violation.severity,
    register,
    field,
    fix,
    edits: violation.edits,
    safe: isFault && !caveat,
    caveat: isFault ? caveat : undefined,
    at: placeOf(offset),
    ...(violation.leads && { leads: true }),
  });
}

export function entryOf(violation: Violation, snapshot: Snapshot, fixed = snapshot.registers): LogEntry {
  const { raises = [], reports, silent = false } = violation;
  const key = `${keyOf(violation)}${silent ? ' silent' : ''}`;
  return { key, finding: findingOf(violation, snapshot, fixed), raises, reports, silent };
}

/** For a finding that was made elsewhere. */
export const entryFrom = (finding: Finding, index: number): LogEntry => ({
  key: `${index}`,
  finding,
  raises: [],
  reports: undefined,
  silent: false,
});

/** All findings about one register give the same value for it, which fixes every fault that is not ignored. */
export function entriesOf(
  faults: readonly Cause[],
  snapshot: Snapshot,
  ignored: ReadonlySet<string>,
): LogEntry[] {
  const fixed = faults
    .filter((fault) => isFixable(fault) && !ignored.has(fault.rule))
    .reduce((registers, { change }) => changed(registers, change), snapshot.registers);
  return faults.map((fault) => {
    const entry = entryOf(fault, snapshot, fixed);
    const consequences = fault.consequences.map((one) => ({
      ...findingOf(one, snapshot, snapshot.registers),
      fix: {},
      safe: false,
    }));
    const raises = [fault, ...fault.consequences].flatMap((violation) => violation.raises ?? []);
    return { ...entry, raises, finding: { ...entry.finding, echoes: consequences } };
  });
}
