/** Numbers and quantities as users write and read them. */
import { CeuError } from './errors.js';

export const hex = (value: number, digits = 8): string => `0x${value.toString(16).padStart(digits, '0')}`;

/** A decimal or `0x` whole number within a range. `what` names it in the error. */
export function parseWhole(text: string, what: string, least: number, most: number): number {
  const value = /^(\d+|0x[0-9a-f]+)$/i.test(text.trim()) ? Number(text) : Number.NaN;
  if (value >= least && value <= most) return value;
  throw new CeuError(`${what} must be a whole number from ${least} to ${most}, not "${text}"`);
}

/** Debuggers print addresses as eight hex digits with no `0x`, so eight digits that could be either are refused. */
export function parseAddress(text: string): number {
  const written = text.trim().replaceAll('_', '');
  if (/^\d{8}$/.test(written)) {
    throw new CeuError(
      `the address ${written} could be hex or decimal; write 0x${written} if it is hex, or ${hex(Number(written))} if it is decimal`,
    );
  }
  return parseWhole(written.replace(/^(?=[0-9a-f]{8}$)/i, '0x'), 'the address', 0, 2 ** 32 - 1);
}

export function parseDecibels(text: string): number {
  const [, amount] = /^(\d+(?:\.\d+)?)\s*(?:dB)?$/i.exec(text.trim()) ?? [];
  if (amount) return Number(amount);
  throw new CeuError(`"${text}" is not a number of decibels, such as 40`);
}

/** Makes a reader of a positive number with one of `units`, which gives it in the smallest unit. */
function quantity(kind: string, units: Record<string, number>, example: string): (text: string) => number {
  return (text) => {
    const [, amount, written = ''] = /^(0x[0-9a-f]+|\d+(?:\.\d+)?)\s*(\S*)$/i.exec(text.trim()) ?? [];
    const unit = Object.entries(units).find(([name]) => name.toLowerCase() === written.toLowerCase());
    const value = Math.round(Number(amount) * (unit?.[1] ?? Number.NaN));
    if (value > 0 && Number.isSafeInteger(value)) return value;
    throw new CeuError(`"${text}" is not a ${kind}; write it like ${example}`);
  };
}

const BYTE_UNITS = { B: 1, kB: 1e3, MB: 1e6, GB: 1e9, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 };
/** As in a linker script, where 150K is 153600. */
const MEMORY_PREFIXES = { K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };
const RATE_PREFIXES = { k: 1e3, M: 1e6, G: 1e9 };
const RATE_UNITS = Object.fromEntries(
  Object.entries({ ...BYTE_UNITS, ...RATE_PREFIXES }).map(([name, bytes]) => [`${name}/s`, bytes]),
);

export const parseHertz = quantity(
  'frequency',
  { '': 1, Hz: 1, kHz: 1e3, MHz: 1e6, ...RATE_PREFIXES },
  '24MHz',
);
export const parseBytes = quantity(
  'number of bytes',
  { '': 1, ...BYTE_UNITS, ...MEMORY_PREFIXES },
  '4KiB or 512MiB',
);
export const parseByteRate = quantity('data rate', { ...RATE_UNITS, ...RATE_PREFIXES }, '30MB/s');
export const parseNanoseconds = quantity('duration', { ns: 1, us: 1e3, µs: 1e3, ms: 1e6, s: 1e9 }, '2ms');

const figure = (value: number): number => Number(value.toPrecision(4));

export const formatHertz = (hertz: number): string => `${figure(hertz / 1e6)} MHz`;
export const formatByteRate = (bytesPerSecond: number): string => `${figure(bytesPerSecond / 1e6)} MB/s`;

export function formatDuration(nanoseconds: number): string {
  if (nanoseconds >= 1e9) return `${figure(nanoseconds / 1e9)} s`;
  if (nanoseconds >= 1e6) return `${figure(nanoseconds / 1e6)} ms`;
  return nanoseconds >= 1e3 ? `${figure(nanoseconds / 1e3)} us` : `${nanoseconds} ns`;
}
