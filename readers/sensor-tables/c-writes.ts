/** Follows C as it programs the sensor, and answers its reads from the reset values and what it has written. */
import { CeuError } from '../../base/errors.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import { SensorDevice } from '../../sensors/registers/device.js';
import type { CCall, Host } from '../c/host.js';
import { type CVariable, integer, memberOf, numberOf, unknown, type Value } from '../c/values.js';
import type { Place } from '../source-file.js';
import { cellOf } from './c-arrays.js';
import { verbOf } from './calls.js';
import { addDelay, isSensorAddress } from './rows.js';
import type { Table, TableWrite } from './table.js';

const SUCCESS = integer(0);
const BYTE = 0xff;

export interface Surroundings {
  readonly chip: SensorChip | undefined;
  tableOf(variable: CVariable): Table | undefined;
  /** The row of a table that has its value here, or one like it. */
  rowAt(value: Value): { readonly table: Table; readonly write: TableWrite } | undefined;
  parametersOf(name: string): readonly string[];
  /** It starts a capture, and writes nothing to the sensor. */
  startsCapture(name: string): boolean;
  /** Following it could tell nothing. */
  isIdle(name: string): boolean;
}

export class WriteFollower implements Host {
  readonly writes: TableWrite[] = [];
  readonly tables = new Set<Table>();
  /** Where the writes cease to be certain. */
  stop: (Place & { readonly why: string }) | undefined;
  /** How many writes were seen, certain or not. */
  seen = 0;
  /** A row that cannot be read. */
  failure: CeuError | undefined;
  private device: SensorDevice | undefined;
  /** How many of the writes it has had. */
  private loaded = 0;
  /** A frame is being captured, so what the sensor is told later is no part of its set-up. */
  private isCapturing = false;

  constructor(private readonly around: Surroundings) {}

  call(call: CCall, proceed: () => Value): Value | undefined {
    if (!this.stop && !call.uncertain && this.around.startsCapture(call.name))
      this.isCapturing ||= this.writes.length > 0 && this.loadedDevice()?.output.streaming === true;
    if (this.isCapturing) return unknown('the capture has begun');
    const verb = verbOf(call.name);
    if (verb === 'elsewhere' || (call.defined && !verb && this.around.isIdle(call.name)))
      return unknown(`the result of "${call.name}" is not known`);
    if (verb === 'delay') {
      if (!this.stop) addDelay(this.writes, numberOf(call.args[0]) ?? 0);
      return SUCCESS;
    }
    const [table] = call.args.flatMap(
      (value) =>
        (value.kind === 'pointer' &&
          value.path.every((key) => key === 0) &&
          this.around.tableOf(value.variable)) ||
        [],
    );
    if (
      table &&
      (verb === 'write' ||
        call.defined ||
        /init|load|conf|table|array|list|regs|apply|program|set/i.test(call.name))
    )
      return this.writeTable(call, table, proceed);
    if (verb === 'read') return this.read(call);
    if (verb === 'set bits' || verb === 'clear bits')
      return this.writeBits(call, verb === 'set bits', proceed);
    const parameters = this.around.parametersOf(call.name);
    const isByParameters = /^_?(?:reg|addr)\w*,_?(?:val|dat)\w*$/i.test(parameters.slice(-2).join());
    if (!verb && !isByParameters) return undefined;
    // Such a function is built on a plainer one, if it is defined.
    if (
      call.defined &&
      (!isByParameters || !verb || verb === 'modify' || /16$|word|bit|mask/i.test(call.name))
    ) {
      const { seen } = this;
      const result = proceed();
      if (this.seen > seen || !verb) return result;
    }
    return this.write(call, verb === 'modify') ? SUCCESS : undefined;
  }

  /** The function says best how the table ends. But it cannot be followed if the type of a row is not declared. */
  private writeTable(call: CCall, table: Table, proceed: () => Value): Value {
    const { stop, seen, writes } = this;
    const before = writes.length;
    const result = call.defined ? proceed() : SUCCESS;
    if (this.seen > seen && (stop || !this.stop || this.tables.has(table))) return result;
    if (call.defined && this.seen === seen && verbOf(call.name) !== 'write') return result;
    [this.stop, writes.length] = [stop, before];
    this.seen++;
    if (call.uncertain) this.halt(call.at, `${table.name} is written under a condition that is not known`);
    if (this.stop) return SUCCESS;
    this.tables.add(table);
    try {
      for (const write of table.read()) writes.push(write);
    } catch (error) {
      if (!(error instanceof CeuError)) throw error;
      this.stop = { ...table, why: 'a row cannot be read' };
      this.failure = error;
    }
    return SUCCESS;
  }

  private halt({ file, line }: Place, why: string): void {
    this.stop ??= { file, line, why };
  }

  private write(call: CCall, isMasked: boolean): boolean {
    const { args, at } = call;
    const buffer = args.findIndex(
      (value) =>
        value.kind === 'pointer' &&
        call.contents(value).kind === 'aggregate' &&
        value.variable.type.kind === 'array',
    );
    if (buffer >= 0) return this.writeBytes(call, buffer);
    const [before, register, mask, value] = isMasked
      ? [args.at(-4), ...args.slice(-3)]
      : [args.at(-3), args.at(-2), undefined, args.at(-1)];
    if (
      !register ||
      !value ||
      register.kind === 'string' ||
      value.kind === 'string' ||
      value.kind === 'pointer'
    )
      return false;
    const isHandle =
      register.kind === 'pointer' || (register.kind === 'unknown' && register.type?.kind === 'pointer');
    // A handle, and a table that was chosen at run time.
    if (isHandle && value.kind !== 'unknown') return false;
    const [first, number] = [numberOf(before), numberOf(register)];
    const isSplit =
      this.around.chip?.registerBytes === 2 &&
      first !== undefined &&
      first >= 0x30 &&
      first < 0x70 &&
      number !== undefined &&
      number <= BYTE &&
      ![0x42, 0x60].includes(first);
    const row = {
      whole: at,
      register: [...(isSplit ? [before?.at] : []), register.at].flatMap((span) => span ?? []),
      separator: ';',
    };
    const isInCall = [value.at, ...row.register].every(
      (span) => span?.editable && span.file === at.file && span.start >= at.start && span.end <= at.end,
    );
    this.add(call, isSplit ? integer(256 * first + number) : register, value, {
      ...(mask && { mask: numberOf(mask) }),
      ...(!isSplit && first !== undefined && first >= 8 && { device: first }),
      source: value.at?.editable
        ? { value: value.at, ...(isInCall && at.editable && !mask && { row }) }
        : undefined,
    });
    return true;
  }

  /** Only the plural is sure to take a mask: `set_bit` may take the number of a bit. */
  private writeBits(call: CCall, sets: boolean, proceed: () => Value): Value {
    const { seen } = this;
    const result = call.defined ? proceed() : SUCCESS;
    if (this.seen > seen) return result;
    const [handle, register, bits] = [call.args.at(-3), ...call.args.slice(-2)];
    const mask = numberOf(bits);
    const isPlain =
      call.args.length <= 3 && (numberOf(handle) === undefined || isSensorAddress(numberOf(handle)));
    if (!register || !bits || !isPlain || !/bits$/i.test(call.name)) {
      this.seen++;
      this.halt(call.at, `what ${call.name} writes is not known without its definition`);
    } else if (mask !== 0) this.add(call, register, sets || mask === undefined ? bits : integer(0), { mask });
    return SUCCESS;
  }

  /** A transfer as the bus driver takes it: the bytes, and after them their count. */
  private writeBytes(call: CCall, index: number): boolean {
    const [bytes, count] = [call.contents(call.args[index] as Value), numberOf(call.args[index + 1])];
    if (count === undefined || count < 2 || count > 256) return false;
    const byte = (at: number): Value => memberOf(bytes, at) ?? integer(0);
    const width = this.around.chip?.registerBytes ?? (count === 3 ? 2 : 1);
    const [high, low] = [width === 2 ? numberOf(byte(0)) : 0, numberOf(byte(width - 1))];
    for (let at = width; at < count; at++) {
      const value = byte(at);
      const register =
        high === undefined || low === undefined ? byte(0) : integer(256 * high + low + at - width);
      this.add(call, register, value, { source: value.at?.editable ? { value: value.at } : undefined });
    }
    return true;
  }

  private add(call: CCall, register: Value, value: Value, more: Partial<TableWrite>): void {
    this.seen++;
    if (this.stop) return;
    const [number, byte] = [numberOf(register), numberOf(value)];
    const lacking = number === undefined ? register : value;
    if (call.uncertain) this.halt(call.at, 'a register is written under a condition that is not known');
    else if (number === undefined || byte === undefined)
      this.halt(lacking.at ?? call.at, `a write cannot be read, as ${cellOf(lacking).why}`);
    else if (number < 0 || number > 0xffff)
      this.halt(call.at, `the register ${register.at?.text} does not fit 16 bits`);
    else {
      const row = this.around.rowAt(value);
      if (row) this.tables.add(row.table);
      const { file, line } = value.at ?? call.at;
      this.writes.push({
        ...more,
        file,
        line,
        ...(row && { source: row.write.source }),
        register: number,
        value: byte & BYTE,
      });
    }
  }

  private read(call: CCall): Value | undefined {
    const out = call.args.findLastIndex(({ kind }, index) => kind === 'pointer' && index > 0);
    const register = numberOf(call.args.at(out < 0 ? -1 : out - 1));
    const value = register === undefined || this.stop ? undefined : this.valueOf(register);
    const answer = value === undefined ? unknown('it is read from the sensor') : integer(value);
    const pointer = call.args[out];
    if (pointer) call.assign(pointer, answer);
    return pointer ? SUCCESS : answer;
  }

  private valueOf(register: number): number | undefined {
    const { chip } = this.around;
    const last = this.writes.at(-1);
    // A driver that reads back what it wrote expects just that.
    if (last?.register === register && !last.mask) return last.value;
    if (!chip) return this.writes.findLast((write) => write.register === register)?.value;
    // The code is read as if it had found its sensor, whichever that is.
    return register in chip.id ? undefined : this.loadedDevice()?.read(register);
  }

  private loadedDevice(): SensorDevice | undefined {
    const { chip } = this.around;
    if (!chip) return undefined;
    this.device ??= new SensorDevice(chip);
    this.device.load(
      this.writes.slice(this.loaded).filter(({ device }) => device === undefined || isSensorAddress(device)),
    );
    this.loaded = this.writes.length;
    return this.device;
  }
}
