/** Turns breaches into findings: names the register, quotes its value and spells out the fix. */
import { hex } from '../../base/notation.js';
import {
  FIELD,
  type FieldName,
  PLANE_B_OFFSET,
  REGISTER,
  type RegisterName,
} from '../ceu/registers/fields.js';
import type { RegisterSet } from '../ceu/registers/register-set.js';
import { type Breach, type Fault, isMendable } from './diagnosis.js';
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
    ...(breach.leads && { leads: true }),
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
  const { raises = [], reports, silent = false } = breach;
  const key = `${keyOf(breach)}${silent ? ' silent' : ''}`;
  return { key, finding: findingOf(breach, scene, mended), raises, reports, silent };
}

/** For a finding that was made elsewhere. */
export const entryFrom = (finding: Finding, index: number): Entry => ({
  key: `${index}`,
  finding,
  raises: [],
  reports: undefined,
  silent: false,
});

/** Every fix of a register gives the one value that mends all of its faults, but for those that are ignored. */
export function entriesOf(faults: readonly Fault[], scene: Scene, ignored: ReadonlySet<string>): Entry[] {
  const mended = faults
    .filter((fault) => isMendable(fault) && !ignored.has(fault.rule.id))
    .reduce((registers, { change }) => changed(registers, change), scene.registers);
  return faults.map((fault) => {
    const entry = entryOf(fault, scene, mended);
    const echoes = fault.echoes.map((echo) => ({ ...findingOf(echo, scene, scene.registers), fix: {} }));
    const raises = [fault, ...fault.echoes].flatMap((breach) => breach.raises ?? []);
    return { ...entry, raises, finding: { ...entry.finding, echoes } };
  });
}
