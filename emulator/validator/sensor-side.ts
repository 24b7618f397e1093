/** Where the sensor and the unit disagree, the sensor can often give way instead. */
import { BUS_CODES, type BusCode } from '../../pipeline/formats.js';
import type { Size } from '../../pipeline/geometry.js';
import type { Polarity } from '../../sensors/bus/signal.js';
import type { SensorChange } from '../../sensors/registers/write.js';
import { type Fault, isMendable, severityOf } from './diagnosis.js';
import type { SetupRule } from './rule.js';
import { FORMAT_RULES } from './rules/format.js';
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

/** Adds to each fault the change at the sensor that mends it as well, or that alone can. */
export function withSensorSide(faults: readonly Fault[], setup: Setup, changeSensor: SensorChanger): Fault[] {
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
      const edits = change.edits.map((edit) => ({
        ...edit,
        ...(edit.add && { how: `add a row after this line that sets it to ${edit.to}` }),
        ...(instead && { instead }),
      }));
      return { ...fault, edits };
    }
    return fault;
  });
}
