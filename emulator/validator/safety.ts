/** Whether a fix may be applied unseen. It may not where something else could just as well be the wrong one. */
import type { RuleId } from '../../base/rules/catalogue.js';
import { dataClocks, linesPerField } from '../../sensors/bus/signal.js';
import { type Cause, isFixable } from './diagnosis.js';
import { frameBytes } from './footprint.js';
import { type Setup, withChange } from './setup.js';

export interface Suspects {
  /** The signal is what we make of the user's writes to the sensor, which may be wrong, or be misread. */
  readonly sensor: boolean;
  /** One setting of a driver gives the window, the clip and the stride, so they cannot vouch for each other. */
  readonly sizeSetting: boolean;
}

const EITHER_SIDE = 'Either the CEU or the sensor could be the wrong one.';
const WHICH_SIZE = 'Nothing else in the files shows which size is meant.';
const WINDOW_OR_OFFSET = "Either the window's offset or a size could be the wrong one.";

/** Rules that fit the window to the signal, whatever the rest of the registers say. */
const FITTING_TO_SIGNAL: readonly RuleId[] = ['window-exceeds-signal', 'window-in-pixels'];
/** The wrong values themselves show what was meant. */
const SELF_EVIDENT: readonly RuleId[] = ['size-exchanged', 'size-minus-one', 'wrong-bus-width'];

const takesWholeSignal = ({ window, signal }: Setup): boolean =>
  window.width === dataClocks(signal) && window.height === linesPerField(signal);

const fillsBuffer = (setup: Setup): boolean =>
  setup.buffers.some(({ length }) => length === frameBytes(setup));

/** A new size is certain where the signal has just that size and, if the sensor is a suspect, so has the buffer. */
function sizeCaveat(
  { rule, change }: Cause,
  setup: Setup,
  fixed: Setup,
  suspects: Suspects,
): string | undefined {
  const { registers } = withChange(setup, change);
  const sizes = suspects.sizeSetting ? (['CFSZR', 'CAPWR'] as const) : (['CFSZR'] as const);
  const resizes = sizes.some((name) => registers.get(name) !== setup.registers.get(name));
  const isInQuestion = suspects.sizeSetting || (suspects.sensor && FITTING_TO_SIGNAL.includes(rule));
  if (!resizes || !isInQuestion || SELF_EVIDENT.includes(rule)) return undefined;
  if (!takesWholeSignal(fixed)) return WHICH_SIZE;
  return suspects.sensor && !fillsBuffer(fixed) ? EITHER_SIDE : undefined;
}

function caveatOf(cause: Cause, setup: Setup, fixed: Setup, suspects: Suspects): string | undefined {
  const { rule, alternative } = cause;
  if (rule === 'wrong-mode' && suspects.sensor && !setup.expect) return EITHER_SIDE;
  if (rule === 'window-offset' && (suspects.sensor || suspects.sizeSetting) && !takesWholeSignal(fixed))
    return WINDOW_OR_OFFSET;
  if (alternative?.part === 'code') return EITHER_SIDE;
  // A sync that the table leaves alone is as after reset, so it is the CEU that was set the unusual way.
  if (alternative && alternative.part !== 'size' && !alternative.onlyAddsRows) return EITHER_SIDE;
  return sizeCaveat(cause, setup, fixed, suspects);
}

export function withCaveats(causes: readonly Cause[], setup: Setup, suspects: Suspects): Cause[] {
  const fixed = causes.filter(isFixable).reduce((so, { change }) => withChange(so, change), setup);
  return causes.map((cause) =>
    isFixable(cause) ? { ...cause, caveat: cause.caveat ?? caveatOf(cause, setup, fixed, suspects) } : cause,
  );
}
