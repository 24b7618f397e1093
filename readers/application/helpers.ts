/**
 * Finds the functions that reach the sensor where no bus that we know lies under them, as when their bodies were not
 * given. What is passed to them is the evidence: a sensor's registers and values are like no other numbers.
 */
import { identifySensor, telltalesIn } from '../../sensors/chips/identify.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import type { SensorWrite } from '../../sensors/registers/write.js';
import type { CCall } from '../c/host.js';
import { byteAt, bytesAt } from '../c/memory.js';
import { targetType } from '../c/pointers.js';
import type { Run } from '../c/run.js';
import { elementOf, sizeOf } from '../c/types.js';
import { integer, numberOf, unknown, unknownFrom, type Value } from '../c/values.js';
import { isSensorAddress } from '../sensor-tables/rows.js';
import { FROM_THE_BUS, type SensorBus } from './bus.js';

/** An argument: a number, or the first bytes that it points at. */
type Argument = Value | readonly Value[];

export interface Sighting {
  readonly name: string;
  readonly args: readonly Argument[];
  readonly depth: number;
  readonly isDefined: boolean;
  readonly isUsed: boolean;
}

/** Which arguments of a helper are what. */
export interface Helper {
  readonly reads: boolean;
  /** Two for a register in two bytes, and none if it is the start of the buffer. */
  readonly register: readonly number[];
  /** The value, or the buffer, which its length may follow. A reader without one returns the value. */
  readonly data: number | undefined;
}

export type Helpers = ReadonlyMap<string, Helper>;

const BYTES_SEEN = 4;
const MOST_BYTES = 256;
/** Below this, a first argument is the number of a bus and no address. */
const LEAST_ADDRESS = 8;
/** A lower number is as likely that of a pin or a channel. */
const LEAST_REGISTER = 0x0a;
/** Where the sensors with wide registers have theirs. */
const WIDE_REGISTERS = { first: 0x3000, last: 0x9fff };
/** Arguments cannot tell a mask from a value, so for a helper that is known to reach the sensor, its name does. */
const MASKING = { modifies: /modif|mod_?reg|update/i, bits: /(set|clear|clr)_?bit(s)?$/i };

const isBytes = (argument: Argument | undefined): argument is readonly Value[] => Array.isArray(argument);
const numberIn = (argument: Argument | undefined): number | undefined =>
  isBytes(argument) ? undefined : numberOf(argument);
const isWide = ({ register }: SensorWrite): boolean =>
  register >= WIDE_REGISTERS.first && register <= WIDE_REGISTERS.last;

function pointsAtBytes(value: Value | undefined): boolean {
  const type = value?.kind === 'pointer' ? targetType(value) : undefined;
  return type !== undefined && sizeOf(elementOf(type)) === 1;
}

export function sightingOf(run: Run, call: CCall): Sighting {
  let depth = 0;
  for (let outer = call.caller; outer; outer = outer.caller) depth++;
  const args = call.args.map((value) => (pointsAtBytes(value) ? bytesAt(run, value, BYTES_SEEN) : value));
  return { name: call.name, args, depth, isDefined: call.definition !== undefined, isUsed: call.isUsed };
}

function registerIn(parts: readonly (Argument | undefined)[]): number | undefined {
  const numbers = parts.map(numberIn);
  const fits = numbers.every((number = -1) => number >= 0 && number < (parts.length > 1 ? 2 ** 8 : 2 ** 16));
  return fits ? numbers.reduce((high = 0, low = 0) => 256 * high + low) : undefined;
}

/** The write that a call would be. Undefined if it cannot be one; NaN stands for what is not known. */
function writeIn({ args }: Sighting, { register, data = -1 }: Helper): SensorWrite | undefined {
  const [given, length] = [args[data], numberIn(args[data + 1])];
  const width = length === 3 ? 2 : 1;
  const parts =
    register.length === 0 && isBytes(given) ? given.slice(0, width) : register.map((index) => args[index]);
  const value = isBytes(given) ? given[register.length === 0 ? width : 0] : given;
  const isNumber = (one: Argument | undefined): boolean =>
    !isBytes(one) && /^(?:integer|unknown)$/.test(one?.kind ?? '');
  if (parts.length === 0 || ![...parts, value].every(isNumber) || (register.length === 0 && length === 1))
    return undefined;
  const number = parts.every((part) => numberIn(part) !== undefined) ? registerIn(parts) : Number.NaN;
  // A value that is worked out is often cut to a byte only by the parameter's type.
  const byte = numberOf(value) ?? Number.NaN;
  return number === undefined || byte > 0xffff || byte < -0xff
    ? undefined
    : { register: number, value: byte };
}

function layoutsOf({ args }: Sighting): Helper[] {
  const places = [...args.keys()].reverse();
  const buffer = args.findIndex(isBytes);
  return (buffer >= 0 ? [buffer] : places).flatMap((data) => [
    ...(buffer >= 0 ? [{ reads: false, register: [], data }] : []),
    ...places.filter((first) => first < data).map((first) => ({ reads: false, register: [first], data })),
    ...(data > 1 ? [{ reads: false, register: [data - 2, data - 1], data }] : []),
  ]);
}

interface HelperCandidate {
  readonly calls: readonly Sighting[];
  readonly helper: Helper;
  readonly writes: readonly SensorWrite[];
  readonly score: number;
}

/** Many registers count, and those that give a sensor away count more. */
function candidateOf(
  calls: readonly Sighting[],
  helper: Helper,
  chip: SensorChip | undefined,
): HelperCandidate {
  const all = calls.flatMap((call) => writeIn(call, helper) ?? []);
  const writes = all.filter(({ register }) => !Number.isNaN(register));
  const distinct = (numbers: readonly number[]): number =>
    new Set(numbers.filter((one) => !Number.isNaN(one))).size;
  const registers = writes.filter((write) =>
    write.register > 0xff ? isWide(write) && chip?.registerBytes !== 1 : helper.register.length < 2,
  );
  const values = writes.map(({ value }) => value);
  // A buffer that only ever holds nothing is there to be filled.
  const isEmpty = isBytes(calls[0]?.args[helper.data ?? -1]) && !values.some(Boolean);
  const score =
    distinct(registers.map(({ register }) => register)) +
    3 * telltalesIn(writes, chip) +
    (distinct(values) + all.length) / 1000;
  return { calls, helper, writes, score: isEmpty || 2 * all.length <= calls.length ? 0 : score };
}

/** A reader is asked for registers that are written too, or for an ID, or in a driver for any, and its answer is used. */
function readerIn(
  calls: readonly Sighting[],
  writer: HelperCandidate,
  chip: SensorChip | undefined,
  isDriver: boolean,
): Helper | undefined {
  const [{ args, isUsed }] = calls as [Sighting];
  const buffer = args.findIndex((one, index) => isBytes(one) || (index > 0 && one.kind === 'pointer'));
  const data = buffer < 0 ? undefined : buffer;
  if (data === undefined && !isUsed) return undefined;
  const written = new Set(writer.writes.map(({ register }) => register));
  const fits = (register: number | undefined): boolean =>
    register !== undefined &&
    (written.has(register) ||
      (isDriver && register >= LEAST_REGISTER) ||
      register in (chip?.id ?? {}) ||
      isWide({ register, value: 0 }));
  const count = Math.max(1, writer.helper.register.length);
  return [...args.keys()]
    .filter((first) => first + count <= (data ?? args.length))
    .map((first): Helper => ({ reads: true, register: count > 1 ? [first, first + 1] : [first], data }))
    .findLast(
      ({ register }) =>
        2 * calls.filter((call) => fits(registerIn(register.map((at) => call.args[at])))).length >=
        calls.length,
    );
}

/** `isDriver`: the user has said that the code is a sensor's, so the likeliest helper needs little evidence. */
export function helpersAmong(
  sightings: readonly Sighting[],
  chip: SensorChip | undefined,
  isDriver: boolean,
): Helpers {
  const byName = new Map<string, Sighting[]>();
  for (const one of sightings) byName.set(one.name, [...(byName.get(one.name) ?? []), one]);
  const first = ({ calls }: HelperCandidate): Sighting => calls[0] as Sighting;
  // Of a function and those that it is built on, the innermost is taken, so that the others are followed.
  const better = (a: HelperCandidate, b: HelperCandidate): number =>
    Math.floor(b.score) - Math.floor(a.score) || first(b).depth - first(a).depth || b.score - a.score;
  const candidates = [...byName.values()]
    .flatMap((calls) =>
      layoutsOf(calls[0] as Sighting)
        .map((helper) => candidateOf(calls, helper, chip))
        .sort(better)
        .slice(0, 1),
    )
    .filter(({ score }) => score > 0)
    .sort(better);
  const [best] = candidates;
  const least = (isDriver ? 1 : 3) - (chip ? 1 : 0);
  if (!best || (telltalesIn(best.writes, chip) < least && !identifySensor(best.writes))) return new Map();

  const helpers = new Map([[first(best).name, best.helper]]);
  for (const candidate of candidates.slice(1)) {
    const { name, isDefined } = first(candidate);
    const isEvident =
      (candidate.writes.length > 0 && candidate.writes.every(isWide)) || identifySensor(candidate.writes);
    // In a driver, so is one that is called just as the first is, unless it only switches pins.
    const isTwin =
      JSON.stringify(candidate.helper) === JSON.stringify(best.helper) &&
      candidate.writes.some(({ value }) => value > 1) &&
      candidate.writes.every(
        ({ register }) =>
          chip?.resetValues.has(register) || best.writes.some((one) => one.register === register),
      );
    if (!isDefined && (isEvident || (isDriver && (isTwin || maskingOf(name)))))
      helpers.set(name, candidate.helper);
  }
  for (const [name, calls] of byName) {
    const isLikeWriter = calls[0]?.isDefined === first(best).isDefined;
    const reader = isLikeWriter && !helpers.has(name) ? readerIn(calls, best, chip, isDriver) : undefined;
    if (reader) helpers.set(name, reader);
  }
  return helpers;
}

const maskingOf = (name: string): boolean => MASKING.modifies.test(name) || MASKING.bits.test(name);

/** Helpers take the address with or without the write bit. */
function addressBefore(args: readonly Value[], index: number): Value | undefined {
  const given = args.slice(0, index).findLast((one) => (numberOf(one) ?? 0) >= LEAST_ADDRESS);
  const number = numberOf(given) ?? 0;
  return number % 2 === 0 && isSensorAddress(number / 2) && !isSensorAddress(number / 4)
    ? { ...given, ...integer(number / 2) }
    : given;
}

/** Does what a call of a helper does. Whether it gives zero or not for success is not known. */
export function callHelper(run: Run, bus: SensorBus, call: CCall, helper: Helper): Value {
  const { name, args, syntax } = call;
  const { data = -1, reads } = helper;
  const modifies = !reads && MASKING.modifies.test(name) && args.length > 2 && !call.definition;
  const places = modifies ? [args.length - 3] : helper.register;
  const parts = places.map((index) => args[index] ?? unknownFrom());
  const number = parts.length > 0 ? registerIn(parts) : undefined;
  const register = number === undefined ? unknownFrom(...parts) : integer(number);
  const address = addressBefore(args, places[0] ?? data);
  const given = args[modifies ? args.length - 1 : data];
  const length = Math.min(numberOf(args[data + 1]) ?? 1, MOST_BYTES);
  const [, verb, plural] = (!call.definition && MASKING.bits.exec(name)) || [];

  if (reads && !given) return bus.read(address, number);
  if (!given) return FROM_THE_BUS;
  if (reads && pointsAtBytes(given))
    for (let index = 0; index < length; index++)
      byteAt(run, given, index).write(bus.read(address, number === undefined ? undefined : number + index), {
        code: syntax,
      });
  else if (reads) run.lvalues.target(given).write(bus.read(address, number), { code: syntax });
  else if (parts.length === 0) bus.send(call, address, bytesAt(run, given, length));
  else if (given.kind === 'pointer')
    for (const [index, byte] of bytesAt(run, given, length).entries())
      bus.write(call, address, number === undefined ? register : integer(number + index), byte);
  // Only the plural is sure to take a mask: `set_bit` may take the number of a bit.
  else if (verb && !plural)
    bus.write(call, address, register, unknown(`what ${name} writes is not known without its definition`));
  else if (verb)
    bus.write(
      call,
      address,
      register,
      /set/i.test(verb) || given.kind !== 'integer' ? given : integer(0),
      numberOf(given),
    );
  else bus.write(call, address, register, given, modifies ? numberOf(args.at(-2)) : undefined);
  return FROM_THE_BUS;
}
