import type { RegisterName } from '../ceu/registers/fields.js';

/**
 * `error`: the frame is lost, is not what was expected, or overruns memory. `warning`: the manual forbids it, or
 * it is probably unintended. `note`: advice.
 */
export type Severity = 'error' | 'warning' | 'note';

export interface Finding {
  /** Stable and readable. */
  readonly rule: string;
  readonly severity: Severity;
  readonly register: RegisterName | null;
  readonly message: string;
  /** The register values that would be right, as hex strings, where they can be derived. */
  readonly fix: Readonly<Partial<Record<RegisterName, string>>>;
}
