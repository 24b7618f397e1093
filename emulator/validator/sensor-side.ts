/** Where the sensor and the unit disagree, the sensor can often give way instead. */
import { BUS_CODES, type BusCode } from '../../pipeline/formats.js';
import type { Size } from '../../pipeline/geometry.js';
import type { Polarity } from '../../sensors/bus/signal.js';
import type { SensorChange } from '../../sensors/registers/write.js';
import { type Fault, isMendable, severityOf } from './diagnosis.js';
import type { SetupRule } from './rule.js';
import { FORMAT_RULES, nameOf } from './rules/format.js';
import { modeNeeded } from './rules/interface.js';
import { amended, type Setup } from './setup.js';

/** What the sensor would have to send. */
export interface Wish {
  readonly code?: BusCode;
  readonly size?: Size;
  readonly hsync?: Polarity;
  readonly vsync?: Polarity;
}

/** Gives the writes that grant a wish, if the sensor can. */
export type SensorChanger = (wish: Wish) => SensorChange | undefined;

const inverse = (polarity: Polarity): Polarity => (polarity === 'high' ? 'low' : 'high');

/** The codes that the registers, as they are, turn into the expected format. */
function suitableCodes(setup: Setup): Wish[] {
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

function sizeOfWindow({ window, offset, signal, bytesPerClock }: Setup): Wish[] {
  if (offset.width !== signal.lead || offset.height !== 0) return [];
  return [
    { size: { width: (window.width * bytesPerClock) / signal.code.encoding.bytes, height: window.height } },
  ];
}

/** For each rule that compares the two sides, what the sensor could do about it. */
const WISHES: Readonly<Record<string, (setup: Setup) => Wish[]>> = {
  'wrong-mode': suitableCodes,
  'format-unreachable': suitableCodes,
  'component-order': suitableCodes,
  'byte-order': suitableCodes,
  'hd-polarity': ({ signal }) => [{ hsync: inverse(signal.hsync) }],
  'vd-polarity': ({ signal }) => [{ vsync: inverse(signal.vsync) }],
  'window-exceeds-signal': sizeOfWindow,
};

/** JPEG where pixels are expected is the one fault, since to suit the unit to JPEG would lead further off. */
function unwantedJpeg(
  faults: readonly Fault[],
  setup: Setup,
  changeSensor: SensorChanger,
): Fault[] | undefined {
  const { signal, expect } = setup;
  const fault = faults.find(({ rule }) => rule.id === 'format-unreachable');
  const isModeWrong = faults.some(({ rule }) => rule.id === 'wrong-mode');
  if (!fault || !expect || !isModeWrong || signal.code.encoding.kind !== 'jpeg') return undefined;
  const expected = BUS_CODES.filter(({ fourcc }) => fourcc === (expect.planar ? 'YUYV' : expect.fourcc));
  for (const wish of [...suitableCodes(setup), ...expected.map((code) => ({ code }))]) {
    const change = changeSensor(wish);
    if (!change) continue;
    const words = change.edits.length === 0 ? ` At the sensor: ${change.words}.` : '';
    const problem = `The sensor sends JPEG, and no register turns that into ${nameOf(expect)}.${words}`;
    return faults.map((one) =>
      one === fault ? { ...one, problem, edits: change.edits } : { ...one, silent: true },
    );
  }
  return undefined;
}

/** Adds to each fault the change at the sensor that mends it as well, or that alone can. */
export function withSensorSide(faults: readonly Fault[], setup: Setup, changeSensor: SensorChanger): Fault[] {
  const alone = unwantedJpeg(faults, setup, changeSensor);
  if (alone) return alone;
  return faults.map((fault) => {
    const wishes = WISHES[fault.rule.id];
    if (!wishes || severityOf(fault) === 'note' || fault.silent) return fault;
    // The other faults will have been mended at the unit.
    const others = faults.filter((other) => other !== fault && isMendable(other));
    const rest = others.reduce((mended, { change }) => amended(mended, change), setup);
    for (const wish of wishes(rest)) {
      const change = changeSensor(wish);
      if (!change) continue;
      const instead = isMendable(fault);
      if (change.edits.length === 0)
        return {
          ...fault,
          problem: `${fault.problem} ${instead ? 'The sensor can give way instead' : 'At the sensor'}: ${change.words}.`,
        };
      return { ...fault, edits: change.edits.map((edit) => (instead ? { ...edit, instead } : edit)) };
    }
    return fault;
  });
}

/** Whether the fault would be none if the sensor sent its bytes in another order. */
function restsOnOrder({ rule, change }: Fault, { signal, expect }: Setup): boolean {
  if (rule.id === 'byte-order') return change.COWS === undefined && change.COLS === undefined;
  if (rule.id === 'format-unreachable')
    return expect?.planar === false && expect.encoding.kind === signal.code.encoding.kind;
  return rule.id === 'component-order';
}

/** Where the sources disagree about the order of the sensor's bytes, it is no ground for an error. */
export const withDoubt = (faults: readonly Fault[], setup: Setup, why: string): Fault[] =>
  faults.map((fault) => {
    if (!restsOnOrder(fault, setup) || severityOf(fault) === 'note') return fault;
    const problem = `${fault.problem} The sensor's byte order is uncertain, though: ${why}. Change this only if the colours are wrong.`;
    return { ...fault, problem, severity: 'warning' };
  });
