/** Turns breaches into findings: names the register, quotes its value and spells out the fix. */
import { hex } from '../../pipeline/notation.js';
import {
  FIELD,
  type FieldName,
  PLANE_B_OFFSET,
  REGISTER,
  type RegisterName,
} from '../ceu/registers/fields.js';
import type { RegisterSet } from '../ceu/registers/register-set.js';
import type { Breach, Fault } from './diagnosis.js';
import type { Finding, HexValues } from './finding.js';
import type { Entry } from './log.js';
import { EVIDENCE, type Rule } from './rule.js';
import { changed } from './setup.js';

/** The registers that a breach was found in. */
export interface Scene {
  readonly registers: RegisterSet;
  readonly plane: 'A' | 'B';
  /** The line of the input that the register at an offset, or else the breach, is to be found on. */
  lineOf(offset: number | undefined): number | undefined;
}

const isField = (name: string): name is FieldName => name in FIELD;

export const keyOf = ({ rule, at, reports, apart }: Breach): string =>
  `${rule.id} ${at && isField(at) ? FIELD[at].register : at} ${reports} ${apart}`;

function findingOf(breach: Breach, { registers, plane, lineOf }: Scene, mended: RegisterSet): Finding {
  const { rule, at, problem, change = {} } = breach;
  const field = at && isField(at) ? at : null;
  const register = field ? FIELD[field].register : (at as RegisterName | null);
  const onB = (name: RegisterName): boolean => plane === 'B' && REGISTER[name].twoPlanes === true;
  const label = (name: RegisterName): string => (onB(name) ? `${name}_B` : name);
  const fixed = changed(mended, change);
  const touched = (Object.keys(change) as FieldName[]).map((name) => FIELD[name].register);
  const fix: HexValues = Object.fromEntries(
    touched
      .filter((name) => fixed.get(name) !== registers.get(name))
      .map((name) => [label(name), hex(fixed.get(name))]),
  );
  const message = register ? `${label(register)} = ${hex(registers.get(register))}: ${problem}` : problem;
  const offset = register ? REGISTER[register].offset + (onB(register) ? PLANE_B_OFFSET : 0) : undefined;
  return plainFinding(rule, message, {
    severity: breach.severity ?? rule.severity,
    register,
    field,
    fix,
    edits: breach.edits ?? [],
    line: lineOf(offset) ?? null,
  });
}

/** A finding that is about no register of the unit: about a sensor's table, a project or a buffer. */
export const plainFinding = (rule: Rule, message: string, details: Partial<Finding> = {}): Finding => ({
  rule: rule.id,
  severity: rule.severity,
  register: null,
  field: null,
  message,
  fix: {},
  edits: [],
  line: null,
  count: 1,
  evidence: EVIDENCE[rule.evidence],
  echoes: [],
  ...details,
});

export function entryOf(breach: Breach, scene: Scene, mended = scene.registers): Entry {
  const { raises = [], reports, hides } = breach;
  return { key: keyOf(breach), finding: findingOf(breach, scene, mended), raises, reports, hides };
}

/** Where two faults share a register, the fix of the later one includes that of the earlier. */
export function entriesOf(faults: readonly Fault[], scene: Scene): Entry[] {
  let mended = scene.registers;
  return faults.map((fault) => {
    const entry = entryOf(fault, scene, mended);
    if (entry.finding.severity !== 'note') mended = changed(mended, fault.change);
    const echoes = fault.echoes.map((echo) => ({ ...findingOf(echo, scene, scene.registers), fix: {} }));
    const raises = [fault, ...fault.echoes].flatMap((breach) => breach.raises ?? []);
    return { ...entry, raises, finding: { ...entry.finding, echoes } };
  });
}
