import type { CodeSite } from '../../base/place.js';
import { BANK_1, type SensorChip } from './chip.js';
import { bits, bytesAfter, valueIn } from './fields.js';
import { outputOf, type SensorOutput } from './output.js';
import { RegisterStore, type StoredValue } from './register-store.js';
import type { SensorWrite } from './write.js';

const DEFAULT_XCLK = 24e6;

/** Writes that wait for their launch. */
export interface Group {
  readonly opened: SensorWrite;
  readonly writes: readonly SensorWrite[];
  readonly closed?: SensorWrite;
  readonly launched?: true;
}

/** A value that a soft reset wiped. */
export interface Wiped extends StoredValue {
  readonly reset: SensorWrite;
  /** What that row would have to write so as not to reset. */
  readonly harmless: number;
}

/** The bits of the group hold register. */
const GROUP = { launch: bits(0, 5), end: bits(0, 4), number: bits(0, 3, 0) };

/** A sensor chip as its I²C port presents it. It knows nothing but its registers and its clock. */
export class SensorDevice {
  registers: RegisterStore;
  /** The tables that have been loaded, rows for other devices included. */
  table: readonly SensorWrite[] = [];
  groups = new Map<number, Group>();
  wiped = new Map<number, Wiped>();
  /** The last write that it acknowledged. */
  lastWrite: SensorWrite | undefined;
  private openGroup: number | undefined;
  private pointer = 0;
  private known: SensorOutput | undefined;

  constructor(
    readonly chip: SensorChip,
    private clock = DEFAULT_XCLK,
  ) {
    this.registers = new RegisterStore(chip);
  }

  /** Its input clock, in hertz. */
  get xclk(): number {
    return this.clock;
  }

  set xclk(hertz: number) {
    [this.clock, this.known] = [hertz, undefined];
  }

  get address(): number {
    const { address, addressField } = this.chip;
    return addressField ? valueIn(addressField, this.registers.read) : address;
  }

  get touched(): boolean {
    return this.lastWrite !== undefined || this.table.length > 0;
  }

  get output(): SensorOutput {
    this.known ??= outputOf(this.chip, this.registers, this.xclk);
    return this.known;
  }

  /** The bytes of a write transfer: a register's number, then values for it and those that follow. */
  receive(bytes: ArrayLike<number>, site?: CodeSite): void {
    const { registerBytes } = this.chip;
    const all = Array.from(bytes);
    if (all.length < registerBytes) return;
    this.pointer = all.slice(0, registerBytes).reduce((high, low) => 256 * high + low);
    for (const value of all.slice(registerBytes))
      this.write({ register: this.nextRegister(), value, ...(site && { site }) });
  }

  /** The bytes of a read transfer, from where the last transfer left off. */
  send(length: number): Uint8Array {
    return Uint8Array.from({ length }, () => this.read(this.nextRegister()));
  }

  /** Whether a row of a table reaches one of its registers. */
  accepts({ device = this.address, register }: SensorWrite): boolean {
    return (
      (device === this.address || device === 2 * this.address) && register < 256 ** this.chip.registerBytes
    );
  }

  load(table: readonly SensorWrite[]): void {
    this.table = [...this.table, ...table];
    for (const write of table) if (this.accepts(write)) this.write(write);
  }

  read(register: number): number {
    const address = this.locate(register);
    const { chip, registers } = this;
    return (
      chip.id[address - this.bankOfId] ?? chip.status?.(address, registers.read) ?? registers.read(address)
    );
  }

  write(write: SensorWrite): void {
    this.lastWrite = write;
    const group = this.openGroup === undefined ? undefined : this.groups.get(this.openGroup);
    if (write.register === this.chip.groupHold) this.controlGroup(write);
    else if (group) this.groups.set(this.openGroup ?? 0, { ...group, writes: [...group.writes, write] });
    else this.apply(write);
  }

  copy(): SensorDevice {
    const copy = Object.assign(new SensorDevice(this.chip, this.xclk), this);
    copy.registers = this.registers.copy();
    copy.groups = new Map(this.groups);
    copy.wiped = new Map(this.wiped);
    return copy;
  }

  /** A banked chip has its ID in bank 1. */
  private get bankOfId(): number {
    return this.chip.bankSelect === undefined ? 0 : BANK_1;
  }

  private nextRegister(): number {
    const register = this.pointer;
    this.pointer = (register + 1) % 256 ** this.chip.registerBytes;
    return register;
  }

  private locate(register: number): number {
    const { bankSelect } = this.chip;
    if (bankSelect === undefined || register === bankSelect) return register;
    return register + BANK_1 * valueIn(bits(bankSelect, 0), this.registers.read);
  }

  private apply(write: SensorWrite): void {
    const { softReset } = this.chip;
    const address = this.locate(write.register);
    const mask = write.mask || 0xff;
    const before = this.registers.read(address);
    const value = (before & ~mask) | (write.value & mask);
    const read = (at: number): number => (at === address ? value : 0);
    this.known = undefined;
    if (!valueIn(softReset, read)) {
      this.registers.store(address, value, write);
      return;
    }
    // The other bits of the write that resets are lost with the rest. Usually nothing is meant by them.
    const others = bytesAfter([[softReset, 0]], read).get(address) ?? 0;
    const isMeant = others !== 0 && others !== this.chip.resetValues.get(address);
    if (isMeant) this.registers.store(address, others, write);
    const harmless = isMeant ? others : before;
    for (const [at, stored] of this.registers.written)
      this.wiped.set(at, { ...stored, reset: write, harmless });
    this.registers = new RegisterStore(this.chip);
    this.groups = new Map();
  }

  private controlGroup(write: SensorWrite): void {
    const read = (): number => write.value;
    const number = valueIn(GROUP.number, read);
    const group = this.groups.get(number);
    this.registers.store(write.register, write.value, write);
    this.openGroup = undefined;
    if (valueIn(GROUP.launch, read)) {
      if (group) this.groups.set(number, { ...group, launched: true });
      for (const held of group?.writes ?? []) this.apply(held);
    } else if (valueIn(GROUP.end, read)) {
      if (group) this.groups.set(number, { ...group, closed: write });
    } else {
      this.openGroup = number;
      this.groups.set(number, { opened: write, writes: [] });
    }
  }
}
