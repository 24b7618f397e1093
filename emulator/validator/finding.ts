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

/** One thing to change in the user's own files, such as an FSP setting or a row of a sensor's table. */
export interface Edit {
  readonly file: string;
  /** Where the setting is, or where a missing one belongs. */
  readonly line: number | null;
  /** As the user's tool labels it: `g_ceu0 > Output > Byte Swapping`, or a sensor register such as `0x4300`. */
  readonly name: string;
  /** The value that would be right, as it is written there. */
  readonly to: string;
  /** There is no such row yet: it goes after `line`. */
  readonly add?: boolean | undefined;
  /** What to do, where "set it to" that value would not say it: `tick 8-bit and 16-bit units`. */
  readonly how?: string | undefined;
  /** It mends the fault at the sensor, in place of the fix and the other edits. A patch leaves it out. */
  readonly instead?: boolean | undefined;
}

export interface Finding {
  /** Stable and readable. */
  readonly rule: string;
  readonly severity: Severity;
  readonly register: RegisterName | null;
  readonly field: FieldName | null;
  readonly message: string;
  /** The register values that would be right, where they can be derived. */
  readonly fix: HexValues;
  /** The same in the user's own terms. Only a finding that the caller made may lack it. */
  readonly edits?: readonly Edit[];
  /** The file that `line` is in, where several were read. */
  readonly file?: string | undefined;
  /** Where in a dump or trace it first came up. */
  readonly line: number | null;
  /** How many accesses or captures it was true of. */
  readonly count: number;
  /** What the rule rests on. */
  readonly evidence: string;
  /** All the other findings rest on it, so it is listed ahead of them. */
  readonly leads?: true;
  /** What follows from it, and goes away with it. */
  readonly echoes: readonly Finding[];
}
