/** The one kind of finding. Text, JSON, gcc's form, SARIF, HTML and the patch are all views of it. */
import type { Fix } from './fix.js';
import type { CodeSite, Provenance } from './place.js';
import { RULES, type RuleId, rankOf } from './rules/catalogue.js';
import { EVIDENCE, SEVERITIES, type Severity } from './rules/rule.js';

/** The names of the CEU's registers and fields. The register table lies in a higher layer, and declares them. */
// biome-ignore lint/suspicious/noEmptyInterface: emulator/ceu/registers/fields.ts adds the members
export interface CeuNames {}

/** Values as hex strings. A register's copy on plane B has `_B` after its name. */
export type HexValues = Readonly<Partial<Record<CeuNames['register'] | `${CeuNames['register']}_B`, string>>>;

/** `edits` and `safe` are always there, unless a user of the library made the finding. */
export interface Finding extends Partial<Fix>, Partial<Pick<CodeSite, 'pc' | 'functions' | 'calledFrom'>> {
  /** The id of a rule of the catalogue. */
  readonly rule: string;
  readonly severity: Severity;
  readonly register: CeuNames['register'] | null;
  readonly field: CeuNames['field'] | null;
  readonly message: string;
  /** The fix as values of the CEU's registers, where they can be derived. */
  readonly fix: HexValues;
  /** The fix as writes to the sensor, which work when they follow its table. */
  readonly writes?: readonly { readonly register: number; readonly value: number }[];
  /** Where it first came up. */
  readonly file?: string | undefined;
  readonly line: number | null;
  /** How many accesses or captures it was true of. */
  readonly count: number;
  /** What the rule rests on. */
  readonly evidence: string;
  /** All the other findings rest on it, so it is listed ahead of them. */
  readonly leads?: true;
  /** Its consequences: the findings that go away with it. */
  readonly echoes: readonly Finding[];
}

export interface FindingDetails extends Partial<Omit<Finding, 'rule' | 'message' | 'file' | 'line'>> {
  readonly at?: Provenance | undefined;
}

function located(at: Provenance): Pick<Finding, 'file' | 'line' | 'pc' | 'functions' | 'calledFrom'> {
  const { file, line = null } = at;
  return {
    ...(file !== undefined && { file }),
    line,
    ...('pc' in at && { pc: at.pc, functions: at.functions, calledFrom: at.calledFrom }),
  };
}

export function createFinding(
  rule: RuleId,
  message: string,
  { at, ...details }: FindingDetails = {},
): Finding {
  const finding: Finding = {
    rule,
    severity: RULES[rule].severity,
    register: null,
    field: null,
    message,
    fix: {},
    edits: [],
    safe: false,
    line: null,
    count: 1,
    evidence: EVIDENCE[RULES[rule].evidence],
    echoes: [],
  };
  const given = Object.entries(details).filter(([, value]) => value !== undefined);
  return { ...finding, ...Object.fromEntries(given), ...(at && located(at)) };
}

export const isWorse = (a: Severity, b: Severity): boolean => SEVERITIES.indexOf(a) < SEVERITIES.indexOf(b);

/** An error or a warning. What a note points out may be meant. */
export const isFault = ({ severity }: Pick<Finding, 'severity'>): boolean => severity !== 'note';

/** The one order of findings: the worst first, and causes before their consequences. */
export const causeFirst = (a: Finding, b: Finding): number =>
  Number(b.leads ?? false) - Number(a.leads ?? false) ||
  SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
  rankOf(a.rule) - rankOf(b.rule);
