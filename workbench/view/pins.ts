/** What the bits of a buffer say about the data pins. */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { bitOf, DATA_PINS } from '../../emulator/data-pins.js';
import { NEUTRAL_CHROMA } from '../../pipeline/colour.js';
import { plural } from '../text/layout.js';
import { coloursOf } from './colours.js';
import type { BufferReading, PinWiring } from './reading.js';
import { type BufferSurvey, scattered } from './survey.js';
import { percent } from './words.js';

const PINS = Array.from({ length: DATA_PINS }, (_, pin) => pin);
const WIDEST_SHIFT = 4;
const PAIRS = 8192;
const FEWEST_WRAPS = 4;
/** So many values that share a bit by chance are rarer than one in a thousand. */
const ENOUGH_VALUES = 11;

/** An end of the range is piled up if it has this many times the bytes of a level just inside it. */
const PILED = 2;
/** As shares of the range: what counts as clipped where both ends are piled up, and how far neighbours may lie apart. */
const WRAP = { clipped: 1 / 16, reachIfPiled: 1 / 5, reach: 1 / 10 };
/** Of the wraps that are due, those that must be seen. */
const WRAPS_SEEN = 0.2;
/** Each byte of full colour bars makes up a sixteenth of the buffer at least; this allows for their edges. */
const BAR_SHARE = 1 / 40;
/** Of the values that the lower pins can have, those that must occur for the levels to run right through. */
const UNBROKEN = 0.85;
/** In levels outside what RGB can show: a real scene's colours, those with a high pin stuck, and those that wrap round. */
const IMPOSSIBLE = { real: 10, stuck: 20, wrapped: 30 };
/** In levels: how far the mean chroma of a real scene lies from neutral. */
const LARGEST_CAST = 24;
/** Levels stop dead if the brightest has this share of all bytes, and this many times those of the next. */
const CLIPPING = { share: 1 / 5000, rise: 1.2 };
/** A picture whose brightest level is below this share of the pins' range is merely dark. */
const DARK = 0.6;

const deadPins = ({ live }: Pick<BufferSurvey, 'live'>): number[] =>
  PINS.filter((pin) => bitOf(live, pin) === 0);

/** The shifts that would leave open just those pins at an end of the bus that never change. */
export function possibleShifts(survey: BufferSurvey): (PinWiring & { kind: 'bus-shifted' })[] {
  const dead = deadPins(survey);
  const low = PINS.findIndex((pin) => !dead.includes(pin));
  const high = PINS.findIndex((pin) => !dead.includes(DATA_PINS - 1 - pin));
  return [low, -high]
    .filter((pins) => pins !== 0 && low >= 0 && Math.abs(pins) <= WIDEST_SHIFT)
    .map((pins) => ({ kind: 'bus-shifted', pins }));
}

/**
 * Where the bit above `bits` is lost, a level that creeps past a multiple of 2^bits falls back by that much. How often
 * that must happen follows from how far neighbours lie apart. This is the share of neighbours that do wrap round, if
 * they are about that many, and else 0.
 */
function wrapShare(
  { bytes, filled, live, values, counts }: BufferSurvey,
  bits: number,
  { format, stride }: BufferReading,
): number {
  const [range, step] = [2 ** bits, live & -live];
  const next = format.planar || format.encoding.bytes === 1 ? 2 : 4;
  const within = values.map((value) => value % range);
  if (Math.min(...within) >= 2 * step || Math.max(...within) < range - 3 * step) return 0;
  // Black beside white is no wrap. A picture that has both piles up at the two ends of its range.
  const isPiled = (end: number, inner: number): boolean =>
    (counts[values.at(end) ?? 0] ?? 0) > PILED * (counts[values.at(inner) ?? 0] ?? 0);
  const [margin, reach] =
    isPiled(0, 2) && isPiled(-1, -3)
      ? [range * WRAP.clipped, range * WRAP.reachIfPiled]
      : [step, range * WRAP.reach];
  const isClipped = (byte: number): boolean => byte % range < margin || byte % range >= range - margin;
  let [wraps, due] = [0, 0];
  for (let index = 0; index < PAIRS; index++) {
    const lag = index % 2 === 0 ? next : stride;
    const at = stride + scattered(index, filled - 3 * stride);
    const a = bytes[at] ?? 0;
    const b = bytes[at + lag] ?? 0;
    // In a fine grating, every pixel is at the other end of the range from the last.
    if (
      Math.abs(a - (bytes[at - lag] ?? 0)) > range / 2 &&
      Math.abs(b - (bytes[at + 2 * lag] ?? 0)) > range / 2
    )
      continue;
    const jump = Math.abs(a - b);
    const distance = Math.min(jump, range - jump);
    if (a >> bits !== b >> bits || distance > reach || isClipped(a) || isClipped(b)) continue;
    due += Math.max(0, distance - 2 * margin) / range;
    if (jump > distance) wraps++;
  }
  return wraps >= FEWEST_WRAPS && wraps > WRAPS_SEEN * due ? wraps / PAIRS : 0;
}

const pinRange = (pins: readonly number[]): string =>
  pins.length === 1 ? `Bit ${pins[0]} is` : `Bits ${pins.at(-1)}:${pins[0]} are`;

export function shiftAdvice(pins: number): string {
  const size = Math.abs(pins);
  return pins > 0
    ? `the data lies ${plural(size, 'pin')} too high, and the sensor's top ${size === 1 ? 'bit is' : `${size} bits are`} lost, so the picture cannot be restored. Wire the sensor's top eight data pins to VIO_D7 to VIO_D0 (on a 10-bit sensor, D9 to D2), or have the sensor shift its output.`
    : `the data lies ${plural(size, 'pin')} too low. Wire the sensor's top data pin to VIO_D7, or have the sensor shift its output.`;
}

export const REVERSED_ADVICE =
  "D0 to D7 are in reverse order. Wire the sensor's top data pin to VIO_D7, or have the sensor reverse its bits; until then, software can reverse each byte.";

export const stuckAdvice = (pin: number, level: number, where: string): string =>
  `D${pin} is stuck at ${level}: bit ${pin} is ${level} ${where}. Check the pin function of VIO_D${pin}, whether anything else on the board drives it, and its wire for a break or a short.`;

export interface PinVerdict {
  readonly findings: readonly Finding[];
  readonly remarks: readonly string[];
  /** What to undo before drawing. */
  readonly wiring: PinWiring | undefined;
  /** Bits are lost, so the levels say nothing more about the format or the order of bytes. */
  readonly lossy: boolean;
}

const SOUND: PinVerdict = { findings: [], remarks: [], wiring: undefined, lossy: false };

function shifted(evidence: string, pins: number): PinVerdict {
  const finding = createFinding('bus-shifted', `${evidence}: ${shiftAdvice(pins)}`);
  return {
    ...SOUND,
    findings: [finding],
    wiring: pins < 0 ? { kind: 'bus-shifted', pins } : undefined,
    lossy: true,
  };
}

function stuck({ values, filled }: BufferSurvey, pins: readonly number[]): PinVerdict {
  const findings = pins.map((pin) => {
    const message = stuckAdvice(
      pin,
      bitOf(values[0] ?? 0, pin),
      `in all ${filled} bytes, which have ${values.length} different values`,
    );
    return createFinding('bus-stuck', message);
  });
  return { ...SOUND, findings, lossy: true };
}

/** Full colour bars in RGB565 have only these bytes, and between them change every pin. */
const BAR_BYTES = [0xff, 0xe0, 0x07, 0xf8, 0x1f, 0x00];

function holdsBars({ values, counts, filled, live }: BufferSurvey): boolean {
  const fixed = (values[0] ?? 0) & ~live;
  return BAR_BYTES.every((byte) => (counts[(byte & live) | fixed] ?? 0) > BAR_SHARE * filled);
}

/** Whether a pin that never changes had cause to. A high one need not, in a dull picture. */
function shouldChange(survey: BufferSurvey, pin: number, reading: BufferReading): boolean {
  const { values } = survey;
  const chances = new Set(values.map((value) => value >> pin)).size;
  const isRgb = !reading.format.planar && reading.format.encoding.kind === 'rgb';
  if (chances >= ENOUGH_VALUES || (isRgb && (values.length > ENOUGH_VALUES || holdsBars(survey))))
    return true;
  // Levels that run right up to where it would change, and go on beyond it, must have crossed that place.
  const below = new Set(values.map((value) => value % 2 ** pin)).size;
  const isCrossed =
    survey.live > 2 ** (pin + 1) && below > UNBROKEN * 2 ** pin && values.length > ENOUGH_VALUES;
  return isCrossed || (values.length >= 2 * ENOUGH_VALUES && wrapShare(survey, pin, reading) > 0);
}

function judgeLowPins(
  survey: BufferSurvey,
  pins: number,
  evidence: string,
  reading: BufferReading,
): PinVerdict {
  const wraps = wrapShare(survey, DATA_PINS, reading);
  const colours = coloursOf(survey.bytes, reading);
  if (wraps > 0)
    return shifted(`${evidence}, and ${percent(wraps)} of neighbours wrap round from bright to dark`, pins);
  if (colours && colours.impossible > IMPOSSIBLE.wrapped)
    return shifted(`${evidence}, and the colours do not exist`, pins);
  if (survey.values.length < ENOUGH_VALUES) return SOUND;
  if (pins === 1 || bitOf(survey.values[0] ?? 0, 0) === 1) return stuck(survey, PINS.slice(0, pins));
  return {
    ...SOUND,
    remarks: [
      `${evidence.replace('B', 'b')}, and nothing wraps round: that is right for a sensor with ${DATA_PINS - pins} good bits`,
    ],
  };
}

function judgeHighPins(
  survey: BufferSurvey,
  pins: number,
  evidence: string,
  reading: BufferReading,
): PinVerdict {
  const { values, counts, filled, bytes } = survey;
  const ceiling = 2 ** (DATA_PINS - pins);
  const restored = coloursOf(bytes, { ...reading, wiring: { kind: 'bus-shifted', pins: -pins } });
  if (
    restored &&
    restored.impossible < IMPOSSIBLE.real &&
    Math.abs(restored.chroma - NEUTRAL_CHROMA) < LARGEST_CAST
  )
    return shifted(
      `${evidence}, and chroma centres on ${Math.round(restored.chroma / 2 ** pins)}, not on ${NEUTRAL_CHROMA}`,
      -pins,
    );
  const isImpossible =
    (coloursOf(bytes, reading)?.impossible ?? 0) > IMPOSSIBLE.stuck && values.length > ENOUGH_VALUES;
  if (isImpossible || shouldChange(survey, DATA_PINS - pins, reading))
    return stuck(survey, PINS.slice(-pins));
  if (values.length < ENOUGH_VALUES || (values[0] ?? 0) >= ceiling) return SOUND;
  // A dark scene thins out towards its brightest level, and its noise spills over any limit.
  const brightest = values.at(-1) ?? 0;
  if (
    brightest === ceiling - 1 &&
    (counts[brightest] ?? 0) > Math.max(CLIPPING.share * filled, CLIPPING.rise * (counts[brightest - 1] ?? 0))
  )
    return shifted(`${evidence}, and the levels stop dead at ${brightest}`, -pins);
  if (brightest < DARK * ceiling) return SOUND;
  const message = `${evidence}, and the brightest is ${brightest}. Point the camera at a lamp: if that stays below ${ceiling}, ${shiftAdvice(-pins)}`;
  return { ...SOUND, findings: [createFinding('bus-shifted', message, { severity: 'note' })] };
}

/** `gain` is how much better `reading` explains the buffer than any with the pins as they are. */
export function judgePins(survey: BufferSurvey, reading: BufferReading, gain: number): PinVerdict {
  const { wiring, format } = reading;
  const { values, filled } = survey;
  if (wiring?.kind === 'bus-reversed') {
    const message = `With the bits of each byte reversed, neighbouring pixels differ by ${percent(gain)} fewer bits: ${REVERSED_ADVICE}`;
    return { ...SOUND, findings: [createFinding('bus-reversed', message)], wiring };
  }
  const dead = deadPins(survey);
  const isRgb = !format.planar && format.encoding.kind === 'rgb';
  const isWide = !format.planar && !isRgb && 'encode' in format.encoding && format.encoding.bytes === 2;
  if (dead.length === 0 || isWide) return SOUND;
  const shifts = possibleShifts(survey);
  const open = (pins: number): number[] => (pins > 0 ? PINS.slice(0, pins) : PINS.slice(pins));
  const evidence = (pins: number): string =>
    `${pinRange(open(pins))} ${
      open(pins)
        .map((pin) => bitOf(values[0] ?? 0, pin))
        .reduce((a, b) => (a === b ? a : -1)) < 0
        ? 'the same'
        : bitOf(values[0] ?? 0, open(pins)[0] ?? 0)
    } in every one of ${filled} bytes`;
  const shift = shifts.find(({ pins }) => Math.abs(pins) === dead.length)?.pins;
  if (isRgb) {
    // Two dead pins at an end of the bus are seldom two faults, and no RGB565 sensor has six good bits.
    if (shift && values.length * dead.length >= ENOUGH_VALUES - 1 && (dead.length > 1 || wiring))
      return shifted(evidence(shift), shift);
  } else if (shift) {
    return (shift > 0 ? judgeLowPins : judgeHighPins)(survey, Math.abs(shift), evidence(shift), reading);
  }
  const goodBits = isRgb ? 0 : (shifts.find(({ pins }) => pins > 1)?.pins ?? 0);
  const guilty = dead.filter((pin) => pin >= goodBits && shouldChange(survey, pin, reading));
  return guilty.length > 0 ? stuck(survey, guilty) : SOUND;
}
