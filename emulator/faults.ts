import { CeuError, unknownName } from '../base/errors.js';
import { parseNanoseconds, parseWhole } from '../base/notation.js';
import { LARGEST_FRAME, MOST_BLANKING } from '../sensors/bus/signal.js';
import type { SignalFault } from '../sensors/bus/waveform.js';
import { DATA_PINS, isPinFault, type PinFault } from './data-pins.js';

/** Memory accepts nothing for `duration` nanoseconds from the start of a line. */
export interface MemoryStall {
  readonly kind: 'memory-stall';
  readonly line: number;
  readonly duration: number;
}

export type Fault = (SignalFault | MemoryStall | PinFault) & {
  /** How many VD periods to let by first. Default 0: the next one. */
  readonly frame?: number;
  /** How many it lasts, which may be Infinity. Default 1, and Infinity for the data pins, since a wire does not heal. */
  readonly frames?: number;
};

/** The keys of each kind, with their defaults as a user would write them. An empty one must be given. */
export const FAULT_KINDS = {
  'break-off': { line: '' },
  'lost-hd': { line: '0', lines: '1' },
  'lost-vd': {},
  'line-length': { line: '0', clocks: '' },
  'memory-stall': { line: '0', duration: '' },
  'bus-shifted': { pins: '2' },
  'bus-reversed': {},
  'bus-stuck': { pin: '', level: '0' },
} as const;

const count = (text: string, key: string): number =>
  text === 'all' ? Number.POSITIVE_INFINITY : parseWhole(text, key, 1, 1e9);

const signed =
  (most: number) =>
  (text: string, key: string): number =>
    (text.startsWith('-') ? -1 : 1) * parseWhole(text.replace(/^[+-]/, ''), key, 1, most);

const READERS: Readonly<Record<string, (text: string, key: string) => number>> = {
  frame: (text, key) => parseWhole(text, key, 0, 1e9),
  frames: count,
  line: (text, key) => parseWhole(text, key, 0, LARGEST_FRAME.height),
  lines: count,
  clocks: signed(MOST_BLANKING),
  pins: signed(DATA_PINS - 1),
  pin: (text, key) => parseWhole(text.replace(/^(?:vio_)?d/, ''), key, 0, DATA_PINS - 1),
  level: (text, key) => parseWhole({ low: '0', high: '1' }[text] ?? text, key, 0, 1),
  duration: parseNanoseconds,
};

function keysOf(kind: string): Readonly<Record<string, string>> {
  const keys = Object.entries(FAULT_KINDS).find(([name]) => name === kind)?.[1];
  if (!keys) throw unknownName('fault', kind, Object.keys(FAULT_KINDS));
  return keys;
}

/** Reads `KIND[,key=value...]`, such as `break-off,line=80,frame=1`. */
export function parseFault(text: string): Fault {
  const [kind = '', ...settings] = text
    .toLowerCase()
    .split(/[,:]/)
    .map((part) => part.trim());
  const frames = isPinFault({ kind }) ? 'all' : '1';
  const written = new Map<string, string>(Object.entries({ ...keysOf(kind), frame: '0', frames }));
  for (const [key = '', value = ''] of settings.map((setting) => setting.split(/\s*=\s*/))) {
    if (!written.has(key)) throw unknownName(`key of ${kind}`, key, written.keys());
    written.set(key, value);
  }
  const values = [...written].map(([key, value]) => {
    if (value === '')
      throw new CeuError(`the fault ${kind} needs a value for ${key}: write ${kind},${key}=...`);
    return [key, READERS[key]?.(value, key)];
  });
  return { kind, ...Object.fromEntries(values) };
}

/** An object needs every key of its kind. */
export function toFault(fault: Fault | string): Fault {
  if (typeof fault === 'string') return parseFault(fault);
  const missing = Object.keys(keysOf(fault.kind)).find((key) => typeof Reflect.get(fault, key) !== 'number');
  if (missing) throw new CeuError(`the fault ${fault.kind} needs a number for ${missing}`);
  if (isPinFault(fault))
    for (const key of Object.keys(keysOf(fault.kind))) READERS[key]?.(String(Reflect.get(fault, key)), key);
  return fault;
}
