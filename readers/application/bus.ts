/** The I²C bus as the code sees it. Writes are logged with the place that a user would edit, and the sensor answers reads. */
import type { CCall } from '../c/host.js';
import { BYTE } from '../c/integers.js';
import type { Run } from '../c/run.js';
import type { CodeSpan } from '../c/source.js';
import { integer, numberOf, type Unknown, unknown, unknownFrom, type Value } from '../c/values.js';
import type { ArrayTables } from '../sensor-tables/c-arrays.js';
import { isSensorAddress, registerBytesAt } from '../sensor-tables/rows.js';
import type { RowSource, Table } from '../sensor-tables/table.js';
import { type BusWrite, isFor, type SensorOnBus, WriteLog } from './write-log.js';

export interface BusOptions {
  readonly sensor?: SensorOnBus | undefined;
  /** No other device answers, as code needs it that scans the bus. */
  readonly isAlone?: boolean | undefined;
  /** The sensor's ID reads as unknown, so the code goes on as if it had found whichever it looks for. */
  readonly hidesId?: boolean | undefined;
}

export const FROM_THE_BUS: Unknown = { ...unknown('it is read from the sensor'), status: 'bus' };
const FROM_A_DEVICE: Unknown = { ...unknown('it is read from another device'), status: 'outside' };

const isInside = (inner: CodeSpan | undefined, outer: CodeSpan): boolean =>
  inner?.editable === true &&
  inner.file === outer.file &&
  inner.start >= outer.start &&
  inner.end <= outer.end;

/** The outermost call that was given this register and then this value. Those inside it only pass them on. */
function callFor(
  innermost: CCall,
  register: number,
  value: Value,
): { call: CCall; named: Value[]; given: Value } | undefined {
  let found: ReturnType<typeof callFor>;
  for (let call: CCall | undefined = innermost; call; call = call.caller) {
    const numbers = call.args.map(numberOf);
    const whole = numbers.indexOf(register);
    const high = numbers.findIndex(
      (number = 0, at) => number > 0 && 256 * number + (numbers[at + 1] ?? 0.5) === register,
    );
    const named =
      whole >= 0 ? call.args.slice(whole, whole + 1) : call.args.slice(high, high < 0 ? high : high + 2);
    const after = call.args.slice((whole >= 0 ? whole : high) + named.length);
    const given = after.findLast(
      (one) => one.kind === value.kind && (numberOf(one) ?? 0) % 256 === (numberOf(value) ?? 0) % 256,
    );
    if (named.length > 0 && given) found = { call, named, given };
  }
  return found;
}

export class SensorBus {
  readonly log: WriteLog;
  /** Whether the code has looked for a sensor or read from one, and whether it has read an ID. */
  hasAsked = false;
  hasReadId = false;
  /** It has addressed a device without a byte for it, as a scan of the bus does. */
  hasScanned = false;
  /** A loop has written rows from beyond the end of its table. They are whatever the linker put there, and are left out. */
  overrun: { readonly at: CodeSpan; readonly why: string } | undefined;
  private pointer: number | undefined;
  private lastRead: { readonly head: number; readonly register: number; readonly count: number } | undefined;

  constructor(
    private readonly run: Run,
    private readonly tables: ArrayTables,
    private readonly options: BusOptions,
  ) {
    this.log = new WriteLog(run.store);
  }

  acknowledges(address: Value | undefined): boolean {
    return !this.options.isAlone || isFor(this.options.sensor, { device: numberOf(address) });
  }

  /** A transfer: the number of a register, and then values for it and for those that follow. */
  send(call: CCall, address: Value | undefined, bytes: readonly Value[]): void {
    this.hasAsked ||= bytes.length < 2;
    this.hasScanned ||= bytes.length === 0;
    if (!this.acknowledges(address)) return;
    const width = this.registerBytes(numberOf(address), bytes.length);
    const lacking = bytes.slice(0, width).find(({ kind }) => kind !== 'integer');
    const first = bytes.slice(0, width).reduce((high, low) => 256 * high + (numberOf(low) ?? 0), 0);
    this.pointer = lacking ? undefined : first;
    for (const [index, value] of bytes.slice(width).entries())
      this.write(call, address, lacking ?? integer(first + index), value);
  }

  receive(address: Value | undefined, count: number): Value[] {
    const { pointer } = this;
    return Array.from({ length: count }, (_, index) =>
      this.read(address, pointer === undefined ? undefined : pointer + index),
    );
  }

  write(call: CCall, address: Value | undefined, register: Value, value: Value, mask?: number): void {
    const [number, byte] = [numberOf(register), numberOf(value)];
    const found = number === undefined ? undefined : callFor(call, number, value);
    const { at } = (found?.call ?? call).syntax;
    const given = found?.given.at ?? value.at;
    const row = this.tables.rowAt(given, found?.named[0]?.at);
    // A number that is written elsewhere, such as a width, may stand for more than this write.
    const written = row || isInside(given, at) || (!found && value.literal) ? given : undefined;
    const { file, line } = written ?? at;
    const caller = (found?.call ?? call).caller;
    const cause = number === undefined || byte === undefined ? unknownFrom(register, value) : undefined;
    if (cause?.status === 'beyond') {
      let outer = call;
      while (outer.caller?.args.some((one) => one.kind === 'unknown' && one.status === 'beyond'))
        outer = outer.caller;
      this.overrun ??= { at: outer.syntax.at, why: cause.why };
      this.run.budget.progress();
      return;
    }
    const write = {
      register: number,
      file,
      line,
      origin: row?.table ?? { file: at.file, line: at.line, name: caller?.name ?? this.run.calls.entry },
    };
    const settled = value.kind === 'unknown' && mask === undefined ? value.bits : undefined;
    if (settled) this.add(address, { ...write, ...settled, cause });
    if (settled?.mask === 0xff) return;
    this.add(address, {
      ...write,
      value: byte === undefined ? undefined : byte & 0xff,
      ...((settled ?? mask !== undefined) && { mask: settled ? 0xff & ~settled.mask : mask }),
      cause,
      source: row?.source ?? sourceOf(written, mask === undefined ? found : undefined),
    });
  }

  writeTable(table: Table): void {
    for (const write of table.read()) this.add(undefined, { ...table, ...write, origin: table } as BusWrite);
  }

  read(address: Value | undefined, register: number | undefined): Value {
    const { log, lastRead } = this;
    const { sensor, hidesId } = this.options;
    const device = numberOf(address);
    const isSensors = sensor ? isFor(sensor, { device }) : device === undefined || isSensorAddress(device);
    this.hasAsked = true;
    if (register === undefined || !isSensors) return FROM_A_DEVICE;
    const { head, lastWrite } = log;
    const count = lastRead?.head === head && lastRead.register === register ? lastRead.count + 1 : 1;
    this.lastRead = { head, register, count };
    const isId = sensor !== undefined && register in sensor.chip.id;
    this.hasReadId ||= isId;
    // A driver that reads back what it wrote expects just that. One that asks again and again waits for a change.
    const readsBack = count === 1 && lastWrite?.register === register && !lastWrite.mask;
    const isOpen = !sensor || (isId ? hidesId : count > 2);
    const answer = readsBack
      ? lastWrite.value
      : (!isOpen || undefined) && sensor && log.read(sensor, register);
    return answer === undefined ? FROM_THE_BUS : integer(answer, BYTE);
  }

  private add(address: Value | undefined, write: BusWrite): void {
    const known = address?.kind === 'integer' ? { device: Number(address.value), address } : {};
    this.log.add({ ...write, ...known });
    const { device } = known;
    if (device === undefined || device === this.options.sensor?.address || isSensorAddress(device))
      this.run.progress();
  }

  private registerBytes(device: number | undefined, length: number): number {
    const { sensor } = this.options;
    if (sensor && isFor(sensor, { device })) return sensor.chip.registerBytes;
    if (length === 3) return 2;
    return Math.min(length, registerBytesAt(device) ?? 1);
  }
}

/** A call can be copied as a new row if the register and the value are written in it. */
function sourceOf(value: CodeSpan | undefined, found: ReturnType<typeof callFor>): RowSource | undefined {
  if (!value?.editable) return undefined;
  const whole = found?.call.syntax.at;
  const register = found?.named.flatMap(({ at }) => at ?? []) ?? [];
  const isCopyable =
    whole?.editable && !found?.call.isUsed && [value, ...register].every((span) => isInside(span, whole));
  return { value, ...(isCopyable && { row: { whole, register, separator: ';' } }) };
}
