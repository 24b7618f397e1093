/** How the validator says that a rule of the catalogue is broken. */
import type { Edit } from '../../base/fix.js';
import type { RuleId } from '../../base/rules/catalogue.js';
import type { Severity } from '../../base/rules/rule.js';
import type { FieldName, RegisterName } from '../ceu/registers/fields.js';
import type { EventFlag } from '../ceu/registers/table.js';
import type { Change, Setup } from './setup.js';

/** What a rule has to say when it is broken. */
export interface Verdict {
  readonly at: FieldName | RegisterName | null;
  /** What is wrong and what comes of it, worded to follow "REGISTER = value: ". */
  readonly problem: string;
  /** The fix. */
  readonly change?: Change | undefined;
  /** Another fix, for a driver that has no setting for `change`. */
  readonly otherwise?: Change | undefined;
  /** A change that is right only together with one at the sensor. */
  readonly withSensor?: Change | undefined;
  readonly edits?: readonly Edit[] | undefined;
  /** Why the fix must not be applied unseen. */
  readonly caveat?: string | undefined;
  readonly severity?: Severity | undefined;
  /** The flags that it accounts for. */
  readonly raises?: readonly EventFlag[];
  /** The flag that it reports. It is folded under whatever accounts for that. */
  readonly reports?: EventFlag;
}

/** A rule that can be decided from the registers of one capture, before any data arrives. */
export interface SetupRule {
  readonly id: RuleId;
  /** What of its signal the sensor could change, in place of a change at the CEU. */
  readonly atSensor?: 'code' | 'size' | 'hsync' | 'vsync';
  judge(setup: Setup): Verdict | undefined;
}
