/** Where the sensor and the unit disagree, the sensor can often give way instead. */

import { BUS_CODES, type BusCode } from '../../pipeline/formats.js';
import type { Polarity } from '../../sensors/bus/signal.js';
import type { Wanted } from '../../sensors/registers/change.js';
import type { SensorFix } from '../../sensors/registers/write.js';
import { type Cause, isFixable, severityOf } from './diagnosis.js';
import type { SetupRule } from './rule.js';
import { FORMAT_RULES, nameOf } from './rules/format.js';
import { modeNeeded } from './rules/interface.js';
import { SETUP_RULES } from './rules/setup-rules.js';
import { type Setup, withChange } from './setup.js';

/** Gives the writes that make the sensor send this, if it can. */
export type SensorChanger = (wanted: Wanted) => SensorFix | undefined;

const inverse = (polarity: Polarity): Polarity => (polarity === 'high' ? 'low' : 'high');

/** The codes that the registers, as they are, turn into the expected format. */
function suitableCodes(setup: Setup): Wanted[] {
  const { signal, expect } = setup;
  const rules = FORMAT_RULES.filter(({ id }) => !/^(field|chroma)/.test(id));
  const suits = (code: BusCode): boolean => {
    const sent = { ...setup, signal: { ...signal, code } };
    return !modeNeeded(sent) && rules.every((rule: SetupRule) => !rule.judge(sent));
  };
  // Without an expected format, only the order of the bytes is in question.
  const isAlike = ({ encoding }: BusCode): boolean =>
    expect !== undefined || encoding.kind === signal.code.encoding.kind;
  return BUS_CODES.filter((code) => code !== signal.code && isAlike(code) && suits(code)).map((code) => ({
    code,
  }));
}

function sizeOfWindow({ window, offset, signal, bytesPerClock }: Setup): Wanted[] {
  if (offset.width !== signal.lead || offset.height !== 0) return [];
  return [
    { size: { width: (window.width * bytesPerClock) / signal.code.encoding.bytes, height: window.height } },
  ];
}

/** For each part of the signal, what the sensor could send to suit the registers. */
const ALTERNATIVES: Readonly<Record<NonNullable<SetupRule['atSensor']>, (setup: Setup) => Wanted[]>> = {
  code: suitableCodes,
  size: sizeOfWindow,
  hsync: ({ signal }) => [{ hsync: inverse(signal.hsync) }],
  vsync: ({ signal }) => [{ vsync: inverse(signal.vsync) }],
};

/** If the sensor sends JPEG where pixels are expected, report only that: setting the CEU for JPEG would not help. */
function unwantedJpeg(
  faults: readonly Cause[],
  setup: Setup,
  changeSensor: SensorChanger,
): Cause[] | undefined {
  const { signal, expect } = setup;
  const fault = faults.find(({ rule }) => rule === 'format-unreachable');
  const isModeWrong = faults.some(({ rule }) => rule === 'wrong-mode');
  if (!fault || !expect || !isModeWrong || signal.code.encoding.kind !== 'jpeg') return undefined;
  const expected = BUS_CODES.filter(({ fourcc }) => fourcc === (expect.planar ? 'YUYV' : expect.fourcc));
  for (const wanted of [...suitableCodes(setup), ...expected.map((code) => ({ code }))]) {
    const change = changeSensor(wanted);
    if (!change) continue;
    const words = change.edits.length === 0 ? ` At the sensor: ${change.words}.` : '';
    const problem = `The sensor sends JPEG, and no register turns that into ${nameOf(expect)}.${words}`;
    return faults.map((one) =>
      one === fault ? { ...one, problem, edits: change.edits } : { ...one, silent: true },
    );
  }
  return undefined;
}

/** A wrong format changes the length of a line. Faults that the right format would cure are its consequences. */
function foldedUnderFormat(
  faults: readonly Cause[],
  setup: Setup,
  changeSensor: SensorChanger,
): readonly Cause[] {
  const fault = faults.find(({ rule }) => rule === 'format-unreachable');
  const code = fault && suitableCodes(setup).find((wanted) => changeSensor(wanted))?.code;
  if (!fault || !code) return faults;
  const sent = { ...setup, signal: { ...setup.signal, code } };
  const cured = faults.filter(
    (other) =>
      other !== fault &&
      isFixable(other) &&
      SETUP_RULES.some(({ id, judge }) => id === other.rule && !judge(sent)),
  );
  const cause = {
    ...fault,
    consequences: [...fault.consequences, ...cured.flatMap((one) => [one, ...one.consequences])],
  };
  return faults.filter((other) => !cured.includes(other)).map((other) => (other === fault ? cause : other));
}

/** Adds a fix at the sensor to each fault: as an alternative, or as the only fix if the CEU has none. */
export function withSensorSide(all: readonly Cause[], setup: Setup, changeSensor: SensorChanger): Cause[] {
  const alone = unwantedJpeg(all, setup, changeSensor);
  if (alone) return alone;
  const faults = foldedUnderFormat(all, setup, changeSensor);
  return faults.map((fault) => {
    const part = SETUP_RULES.find(({ id }) => id === fault.rule)?.atSensor;
    if (!part || severityOf(fault) === 'note' || fault.silent) return fault;
    // The other faults will have been fixed at the unit.
    const others = faults.filter((other) => other !== fault && isFixable(other));
    const rest = others.reduce((fixed, { change }) => withChange(fixed, change), setup);
    for (const wanted of ALTERNATIVES[part](rest)) {
      const change = changeSensor(wanted);
      if (!change) continue;
      const instead = isFixable(fault);
      const alternative = instead
        ? { part, onlyAddsRows: change.edits.length > 0 && change.edits.every(({ add }) => add) }
        : undefined;
      if (change.edits.length === 0)
        return {
          ...fault,
          alternative,
          problem: `${fault.problem} ${instead ? 'The sensor can give way instead' : 'At the sensor'}: ${change.words}.`,
        };
      const edits = change.edits.map((edit) => (instead ? { ...edit, instead } : edit));
      return { ...fault, edits, alternative, change: { ...fault.change, ...fault.withSensor } };
    }
    return fault;
  });
}

/** Whether the fault would be none if the sensor sent its bytes in another order. */
function restsOnOrder({ rule, change }: Cause, { signal, expect }: Setup): boolean {
  if (rule === 'byte-order') return change.COWS === undefined && change.COLS === undefined;
  if (rule === 'format-unreachable')
    return expect?.planar === false && expect.encoding.kind === signal.code.encoding.kind;
  return rule === 'component-order';
}

/** Where the sources disagree about the order of the sensor's bytes, it is no ground for an error. */
export const withDoubt = (faults: readonly Cause[], setup: Setup, why: string): Cause[] =>
  faults.map((fault) => {
    if (!restsOnOrder(fault, setup) || severityOf(fault) === 'note') return fault;
    const problem = `${fault.problem} The sensor's byte order is uncertain, though: ${why}. Change this only if the colours are wrong.`;
    return { ...fault, problem, severity: 'warning', caveat: 'The setting may be right as it is.' };
  });
