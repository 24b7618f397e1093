/** What a driver lets its user change, so that no fix asks for more. */
import type { FieldName } from '../ceu/registers/fields.js';
import type { RegisterSet } from '../ceu/registers/register-set.js';
import type { Verdict } from './rule.js';
import { type Change, effective, firstField, only, type Setup, withChange } from './setup.js';

export interface Constraints {
  /** The fields that no setting changes. */
  readonly unsettable?: readonly FieldName[] | undefined;
  /** The fields that the driver works out from others, with the values that it gives them. */
  readonly tied?: ((registers: RegisterSet) => Change) | undefined;
}

function allowed(setup: Setup, change: Change, { unsettable = [], tied }: Constraints): Change {
  const before = tied?.(setup.registers) ?? {};
  // A field that differs from what the driver would give it was written by hand, so the user can change it.
  const follows = (name: FieldName): boolean => before[name] === setup.field(name);
  const direct = only(change, (name) => !unsettable.includes(name) && !follows(name));
  return { ...direct, ...effective(setup, only(tied?.(withChange(setup, direct).registers) ?? {}, follows)) };
}

/** The part of a fix that the settings can make, plus the fields that the driver then changes too. */
export function changeWithin(
  constraints: Constraints,
  setup: Setup,
  { change = {}, otherwise = {} }: Verdict,
): Change {
  if (!constraints.unsettable && !constraints.tied) return change;
  const remedy = effective(setup, allowed(setup, change, constraints));
  return firstField(remedy) ? remedy : effective(setup, allowed(setup, otherwise, constraints));
}
