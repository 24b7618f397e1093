/** I²C on pins that the code toggles itself. Which pin is which shows in the start condition. */
import type { CCall } from '../c/host.js';
import { BYTE } from '../c/integers.js';
import type { Run } from '../c/run.js';
import { integer, numberOf, truthOf, type Unknown, unknown, unknownFrom, type Value } from '../c/values.js';
import { PIN_CONFIGURATION } from '../fsp/names.js';
import { isSensorAddress } from '../sensor-tables/rows.js';
import { FROM_THE_BUS, type SensorBus } from './bus.js';

/** For each function, the place of the pin among its arguments. */
const PIN_ARGUMENT: ReadonlyMap<string, number> = new Map([
  ...['Write', 'Read', 'Cfg'].flatMap((verb) => [
    [`R_IOPORT_Pin${verb}`, 1] as const,
    [`pin${verb}`, 1] as const,
    [`R_BSP_Pin${verb}`, 0] as const,
  ]),
  ...['write', 'read', 'mode'].map((verb) => [`rt_pin_${verb}`, 0] as const),
]);

export const PIN_FUNCTIONS = new RegExp(`^(?:${[...PIN_ARGUMENT.keys()].join('|')})$`);

const BITS = 8;
const UNSURE: Unknown = unknown('a bit of it depends on what is not known');

/** What goes by on two pins, from a start to a stop. */
class PinTransfer {
  readonly bytes: Value[] = [];
  /** How many bits of the present byte have been clocked; the ninth is the acknowledgement. */
  clocks = 0;
  /** The byte that the device is sending. */
  answer: Value | undefined;
  private bits = 0;
  private isSure = true;

  /** `doubts` is how many unknown conditions enclosed the start. Inside a further one, both ways are seen in turn. */
  constructor(
    readonly data: number,
    readonly clock: number,
    readonly doubts: number,
  ) {}

  get address(): Value | undefined {
    const first = numberOf(this.bytes[0]);
    return first === undefined ? undefined : integer(first >> 1);
  }

  get reads(): boolean {
    return (numberOf(this.bytes[0]) ?? 0) % 2 === 1;
  }

  spoil(): void {
    this.isSure = false;
  }

  clockIn(level: boolean): void {
    if (this.clocks > BITS) [this.clocks, this.bits, this.isSure, this.answer] = [0, 0, true, undefined];
    if (++this.clocks <= BITS) this.bits = 2 * this.bits + Number(level);
    if (this.clocks === BITS) this.bytes.push(this.isSure ? integer(this.bits, BYTE) : UNSURE);
  }
}

export class Pins {
  /** A pin that nothing drives is pulled up. */
  private readonly low = new Set<number>();
  /** The pin that fell last, and the pins that were high then. */
  private fallen: { readonly pin: number; readonly low: ReadonlySet<number> } | undefined;
  private transfers: PinTransfer[] = [];

  constructor(
    private readonly run: Run,
    private readonly bus: SensorBus,
  ) {}

  call(call: CCall): Value | undefined {
    const first = PIN_ARGUMENT.get(call.name);
    const pin = first === undefined ? undefined : numberOf(call.args[first]);
    if (first === undefined || pin === undefined) return undefined;
    const operand = call.args[first + 1] ?? unknownFrom();
    if (/read$/i.test(call.name)) {
      const level = this.sense(pin);
      if (!level || first === 0) return level;
      this.run.lvalues.target(operand).write(level, { code: call.syntax });
    } else if (/write$/i.test(call.name)) this.drive(call, pin, truthOf(operand));
    else if (call.name.endsWith('Cfg')) this.configure(call, pin, numberOf(operand));
    return integer(0);
  }

  /** Many drivers turn the data pin round while the clock is high, which is no start or stop on a real bus either. */
  private configure(call: CCall, pin: number, configuration: number | undefined): void {
    const { PORT_DIRECTION_OUTPUT, PORT_OUTPUT_HIGH } = PIN_CONFIGURATION;
    if (configuration === undefined) return;
    const isHigh = (configuration & PORT_DIRECTION_OUTPUT) === 0 || (configuration & PORT_OUTPUT_HIGH) !== 0;
    const isAcknowledging = this.transfers.some(({ data, clocks }) => data === pin && clocks > BITS);
    if (!isAcknowledging) this.drive(call, pin, isHigh);
    else if (isHigh) this.low.delete(pin);
    else this.low.add(pin);
  }

  private drive(call: CCall, pin: number, level: boolean | undefined): void {
    const { doubts } = this.run.branches;
    for (const transfer of this.transfers)
      if (transfer.data === pin && (level === undefined || doubts > transfer.doubts)) transfer.spoil();
    const isHigh = level ?? true;
    if (isHigh !== this.low.has(pin)) return;
    if (isHigh) this.low.delete(pin);
    else this.low.add(pin);

    const ended = this.transfers.filter(({ data, clock }) => data === pin && !this.low.has(clock));
    for (const transfer of this.transfers)
      if (isHigh && transfer.clock === pin) transfer.clockIn(!this.low.has(transfer.data));
    this.transfers = this.transfers.filter((transfer) => !ended.includes(transfer));
    for (const { address, bytes, reads } of ended)
      if (address && !reads && (bytes.length > 1 || isSensorAddress(numberOf(address))))
        this.bus.send(call, address, bytes.slice(1));

    // A start is one pin falling and then another, which was high until now.
    const { fallen } = this;
    const isTaken = this.transfers.some(
      ({ data, clock }) => [data, clock].includes(pin) && [data, clock].includes(fallen?.pin ?? -1),
    );
    if (!isHigh && fallen && fallen.pin !== pin && !fallen.low.has(pin) && !isTaken)
      this.transfers.push(new PinTransfer(fallen.pin, pin, doubts));
    this.fallen = isHigh ? undefined : { pin, low: new Set(this.low) };
  }

  /** Undefined for a pin that is no part of a transfer, such as a button's. */
  private sense(pin: number): Value | undefined {
    const transfer = this.transfers.findLast(({ data, address }) => data === pin && address);
    if (!transfer)
      return this.transfers.some(({ clock }) => clock === pin) ? integer(!this.low.has(pin)) : undefined;
    const { address, bytes, clocks, reads } = transfer;
    // The bit that is on the line: the next one, while the clock is low.
    const isEarly = this.low.has(transfer.clock);
    const bit = isEarly ? (clocks % (BITS + 1)) + 1 : clocks;
    if (!reads || (bit > BITS && bytes.length === 1)) return integer(!this.bus.acknowledges(address));
    if (isEarly && clocks > BITS) transfer.answer = undefined;
    transfer.answer ??= this.bus.receive(address, bytes.length).at(bit === BITS && !isEarly ? -2 : -1);
    const byte = numberOf(transfer.answer);
    return byte === undefined ? FROM_THE_BUS : integer((byte >> (BITS - bit)) & 1);
  }
}
