/** What OmniVision's sensors have in common. */
import { element } from '../../base/errors.js';
import {
  atLeast,
  endOf,
  formatSize,
  onBothAxes,
  type Rect,
  type Size,
  spanOf,
} from '../../pipeline/geometry.js';
import type { Polarity } from '../bus/signal.js';
import type { OutputFormat } from '../registers/chip.js';
import { bits, type Field, type Setting } from '../registers/fields.js';
import type { Reading } from '../registers/reading.js';

export const polarity = (inverted: boolean): Polarity => (inverted ? 'low' : 'high');

export const reverseBits = (byte: number): number =>
  Number.parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);

/** Whether this bit is set. It can be meant, so that a board's tracks need not cross. */
export function reversesBits(r: Reading, bit: Field): boolean {
  const problem =
    'each byte is sent with its bits reversed, which scrambles the picture unless D0 to D7 are wired in reverse too.';
  if (r.is(bit)) r.report('sensor-altered-bits', bit, problem, [[bit, 0]]);
  return r.is(bit);
}

export function sendsNegative(r: Reading, bit: Field): boolean {
  if (r.is(bit))
    r.report('sensor-altered-bits', bit, 'the picture is sent as a negative.', [[bit, 0]], 'note');
  return r.is(bit);
}

/** The Bayer order of a BGGR array that is read from an odd column or row. */
export const bayerCode = (oddColumn: boolean, oddRow: boolean): string =>
  element(['SBGGR8', 'SGBRG8', 'SGRBG8', 'SRGGB8'], Number(oddColumn) + 2 * Number(oddRow));

export const isBayer = ({ code }: OutputFormat): boolean => /^S[BGR]{4}8$/.test(code ?? '');

export const ycbcrCode = (lumaFirst: boolean, redFirst: boolean): string =>
  element(['UYVY', 'VYUY', 'YUYV', 'YVYU'], Number(redFirst) + 2 * Number(lumaFirst));

export function unknownFormat(r: Reading, at: Field, what: string): OutputFormat {
  r.notModelled(at, what, 'the emulator sends lines of zeros, two bytes a pixel');
  return { code: undefined };
}

export function checkEmbeddedSyncs(r: Reading, enable: Field): void {
  if (r.peek(enable)) r.notModelled(enable, 'BT.656', 'the emulator leaves its codes out of the data');
}

export function checkGating(r: Reading, gate: Field): void {
  if (!r.peek(gate)) return;
  const problem =
    'PCLK stops during blanking, but the CEU needs it to see the syncs and to finish each line. The emulator keeps it running.';
  r.report('sensor-gated-clock', gate, problem, [[gate, 0]]);
}

export function unknownPattern(r: Reading, at: Field, what: string): undefined {
  r.notModelled(at, what, 'the emulator shows the scene');
  return undefined;
}

/** Tables trim a few border pixels on purpose. */
const BORDER = 32;

/** An output that is cut from a much larger picture was probably meant to be scaled. */
export function checkCorner(
  r: Reading,
  at: Field,
  output: Size,
  picture: Size,
  fix: Setting[] | undefined,
): void {
  if (onBothAxes((axis) => output[axis] + BORDER >= picture[axis])) return;
  const problem = `the ${formatSize(output)} output is cut from the corner of a ${formatSize(rounded(picture))} picture, not scaled from it.`;
  r.report('sensor-scaler', at, problem, fix);
}

export function checkEnough(
  r: Reading,
  at: Field,
  what: string,
  output: Size,
  input: Size,
  fix?: Setting[],
): void {
  if (atLeast(input, output)) return;
  const problem = `${what} is ${formatSize(output)}, but is made from only ${formatSize(rounded(input))}. What a board then sends is not known.`;
  r.report('sensor-size', at, problem, fix);
}

export function checkOnArray(
  r: Reading,
  at: Field,
  view: Rect,
  bounds: Rect,
  fix: Setting[] | undefined,
): void {
  const overhang = Math.max(
    ...(['width', 'height'] as const).flatMap((axis) => [
      -spanOf(view, axis).start,
      endOf(spanOf(view, axis)) - bounds[axis],
    ]),
  );
  if (overhang <= BORDER) return;
  r.report(
    'sensor-window',
    at,
    `the window lies ${Math.round(overhang)} pixels off the array, which gives junk at that edge.`,
    fix,
  );
}

const rounded = ({ width, height }: Size): Size => ({ width: Math.round(width), height: Math.round(height) });

/** COM10 of the sensors with 8-bit register numbers. */
export const com10 = (address: number) => ({
  continuous: bits(address, 6),
  gated: bits(address, 5),
  invertClock: bits(address, 4),
  invertHref: bits(address, 3),
  invertVsync: bits(address, 1),
  invertHsync: bits(address, 0),
});

/** The clock of OV7725 and OV7670, which halves unless bit 7 of CLKRC is set. */
export function internalClock(r: Reading, multiplier: Field): number {
  const pll = r.xclk * element([1, 4, 6, 8], r.get(multiplier));
  if (r.is(CLKRC.direct)) return pll;
  return pll / (r.get(CLKRC.prescaler) + 1) / (r.is(CLKRC.doubler) ? 1 : 2);
}

export const CLKRC = { doubler: bits(0x11, 7), direct: bits(0x11, 6), prescaler: bits(0x11, 5, 0) };
