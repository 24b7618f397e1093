import type { FieldName, RegisterName } from '../ceu/registers/fields.js';

/**
 * `error`: the frame is lost, is not what was expected, or overruns memory. `warning`: the manual forbids it, or
 * it is probably unintended. `note`: advice.
 */
export const SEVERITIES = ['error', 'warning', 'note'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const isWorse = (a: Severity, b: Severity): boolean => SEVERITIES.indexOf(a) < SEVERITIES.indexOf(b);

/** Values as hex strings. A register's copy on plane B has `_B` after its name. */
export type HexValues = Readonly<Partial<Record<RegisterName | `${RegisterName}_B`, string>>>;

export interface Finding {
  /** Stable and readable. */
  readonly rule: string;
  readonly severity: Severity;
  readonly register: RegisterName | null;
  readonly field: FieldName | null;
  readonly message: string;
  /** The register values that would be right, where they can be derived. */
  readonly fix: HexValues;
  /** Where in a dump or trace it first came up. */
  readonly line: number | null;
  /** How many accesses or captures it was true of. */
  readonly count: number;
  /** What the rule rests on. */
  readonly evidence: string;
  /** What follows from it, and goes away with it. */
  readonly echoes: readonly Finding[];
}
