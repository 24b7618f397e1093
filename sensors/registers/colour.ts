/**
 * A sensor's colour processing. The special effects are modelled. Exposure, white balance and the rest are not, so
 * the bytes stay, and a finding says what a board would show.
 */
import type { Effects } from '../bus/effects.js';
import { type Field, joined, type Setting } from './fields.js';
import type { Reading } from './reading.js';

export interface EffectRegisters {
  /** Without it the others do nothing. */
  readonly enable?: Field;
  readonly negative?: Field;
  readonly grey?: Field;
  readonly fixCb: Field;
  readonly fixCr: Field;
  readonly cb: Field;
  readonly cr: Field;
}

/** Values that the sensor works out itself, until it is told not to. */
export interface AutomaticControl {
  /** The bit, and the value at which the sensor is in charge. */
  readonly automatic: Setting;
  readonly values: readonly Field[];
}

export interface ColourRegisters {
  readonly effects?: EffectRegisters;
  /** `chroma` has the coefficients that make Cb and Cr. */
  readonly matrix?: { readonly enable?: Field; readonly chroma: readonly Field[] };
  readonly exposure: AutomaticControl;
  readonly whiteBalance: AutomaticControl;
  /** What else changes the picture on silicon, by its name. */
  readonly ignored: Readonly<Record<string, Field>>;
}

const NEUTRAL = 0x80;
/** A run of this many registers is written as a range. */
const LEAST_RANGE = 4;

export function effectsOf(r: Reading, registers: EffectRegisters | undefined): Effects | undefined {
  if (!registers) return undefined;
  const { enable, negative = [], grey = [], fixCb, fixCr } = registers;
  if (!r.peek(joined(negative, grey, fixCb, fixCr)) || (enable && !r.is(enable))) return undefined;
  const fixed = (bit: Field, value: Field): number | undefined => {
    if (r.is(grey)) return NEUTRAL;
    return r.is(bit) ? r.get(value) : undefined;
  };
  const effects = {
    negative: r.is(negative),
    cb: fixed(fixCb, registers.cb),
    cr: fixed(fixCr, registers.cr),
  };
  if (effects.negative)
    r.report('sensor-effect', negative, 'the picture is sent as a negative.', [[negative, 0]]);
  const chromaBits = joined(grey, fixCb, fixCr);
  if (r.peek(chromaBits)) {
    const isGrey = effects.cb === NEUTRAL && effects.cr === NEUTRAL;
    const problem = `the chroma is fixed, so the picture is ${isGrey ? 'grey' : 'tinted'}.`;
    r.report('sensor-effect', chromaBits, problem, [[chromaBits, 0]]);
  }
  return effects;
}

const isZeroed = (r: Reading, field: Field): boolean => r.wrote(field) && r.peek(field) === 0;

export function checkMatrix(r: Reading, { matrix }: ColourRegisters): void {
  if (!matrix || (matrix.enable && !r.peek(matrix.enable))) return;
  if (!matrix.chroma.every((field) => isZeroed(r, field))) return;
  const problem =
    "the colour matrix is all zeros, so a board's picture has no colour. The emulator's keeps it. Write the matrix of a working table.";
  r.report('sensor-colour-matrix', joined(...matrix.chroma), problem);
}

function checkControl(
  r: Reading,
  { automatic, values }: AutomaticControl,
  rule: 'sensor-exposure' | 'sensor-white-balance',
  problem: string,
): void {
  const [bit, inCharge] = automatic;
  const zeros = joined(...values.filter((field) => isZeroed(r, field)));
  if (r.peek(bit) === inCharge || zeros.length === 0) return;
  // Tables clear these registers and then turn the control on, which writes its own values there as frames pass.
  // The whole bytes say when, since the odd bits share their registers with other settings.
  const mayHaveMoved = r.heldSince(
    automatic,
    zeros.filter(({ width }) => width === 8),
  );
  const doubt = mayHaveMoved ? ' That holds unless frames passed while the automatic control was on.' : '';
  r.report(rule, zeros, problem + doubt, [automatic], mayHaveMoved ? 'note' : undefined);
}

export function checkControls(
  r: Reading,
  { exposure, whiteBalance }: ColourRegisters,
  isInColour: boolean,
): void {
  const dark =
    "automatic exposure is off and the exposure is 0, so a board's picture is dark. The emulator's is not.";
  checkControl(r, exposure, 'sensor-exposure', dark);
  if (!isInColour) return;
  const { values } = whiteBalance;
  // Green's gain, where there is one, lies between those of red and blue.
  const isGreen = values.every(
    (field, index) => isZeroed(r, field) === (index === 0 || index === values.length - 1),
  );
  const cast = `automatic white balance is off and a gain is 0, so a board's picture ${isGreen ? 'is green' : 'lacks a colour'}. The emulator's keeps its colours.`;
  checkControl(r, whiteBalance, 'sensor-white-balance', cast);
}

/** As `0x55, 0x7a to 0x89`. */
function inRuns(addresses: readonly number[], nameOf: (address: number) => string): string {
  const runs: number[][] = [];
  for (const address of addresses) {
    const run = runs.at(-1);
    if (run?.at(-1) === address - 1) run.push(address);
    else runs.push([address]);
  }
  return runs
    .map((run) => run.map(nameOf))
    .flatMap((names) => (names.length < LEAST_RANGE ? names : [`${names[0]} to ${names.at(-1)}`]))
    .join(', ');
}

/** One note for all the writes that would change the picture on a board, and do not here. */
export function noteIgnored(r: Reading, colour: ColourRegisters, nameOf: (address: number) => string): void {
  const { exposure, whiteBalance } = colour;
  const manual = ({ automatic: [bit, inCharge], values }: AutomaticControl): Field =>
    r.peek(bit) === inCharge ? [] : joined(bit, ...values);
  const groups = {
    'manual exposure': manual(exposure),
    'manual white balance': manual(whiteBalance),
    ...colour.ignored,
  };
  const listed = Object.entries(groups).flatMap(([what, field]) => {
    const addresses = new Set(r.changedIn(field).map(({ address }) => address));
    const sorted = [...addresses].sort((a, b) => a - b);
    return sorted.length > 0 ? [`${what} (${inRuns(sorted, nameOf)})`] : [];
  });
  if (listed.length > 0)
    r.report(
      'sensor-ignored',
      [],
      `these writes change a board's picture, but not the emulator's: ${listed.join('; ')}.`,
    );
}
