import { SENSOR_EVIDENCE } from '../../sensors/registers/rules.js';
import type { FieldName, RegisterName } from '../ceu/registers/fields.js';
import type { EventFlag } from '../ceu/registers/table.js';
import type { Edit, Severity } from './finding.js';
import type { Change, Setup } from './setup.js';

export const EVIDENCE = {
  manual: 'RZ/A1L hardware manual',
  drivers: "RZ/A1L hardware manual and Renesas' drivers",
  svd: "Renesas' RA8 register descriptions",
  linux: 'RZ/A1L hardware manual and the Linux driver',
  inferred: 'inferred from how the unit works; no source states it',
  comparison: 'comparison with the signal, format or buffer given',
  map: "the chip's memory map, from linker scripts, debugger set-ups and manuals",
  input: 'the dump or trace itself',
  program: 'the running program itself',
  sensor: SENSOR_EVIDENCE,
  project: "the project's own files, and how its driver uses them",
  buffer: 'the bytes of the buffer itself',
} as const;

export interface Rule {
  readonly id: string;
  /** The usual one. A verdict may give another, by what the breach does to the frame. */
  readonly severity: Severity;
  /** What must hold. */
  readonly summary: string;
  readonly evidence: keyof typeof EVIDENCE;
  /** It points out what may well be deliberate, so it is silent where the built-in driver was asked for it. */
  readonly guessesIntent?: boolean;
}

export const rule = (id: string, severity: Severity, evidence: Rule['evidence'], summary: string): Rule => ({
  id,
  severity,
  evidence,
  summary,
});

/** One breach of a rule. */
export interface Verdict {
  readonly at: FieldName | RegisterName | null;
  /** What is wrong and what comes of it, worded to follow "REGISTER = value: ". */
  readonly problem: string;
  readonly change?: Change | undefined;
  /** What also mends it, for a driver that has no setting for `change`. */
  readonly otherwise?: Change | undefined;
  readonly edits?: readonly Edit[] | undefined;
  readonly severity?: Severity | undefined;
  /** The flags that it accounts for. */
  readonly raises?: readonly EventFlag[];
  /** The flag that it reports. It is folded under whatever accounts for that. */
  readonly reports?: EventFlag;
}

/** A rule that can be decided from the registers of one capture, before any data arrives. */
export interface SetupRule extends Rule {
  judge(setup: Setup): Verdict | undefined;
}
