import { hex } from '../../base/notation.js';
import { readLanes, writeLanes } from '../ceu/lanes.js';
import { type Alarm, type Clock, NEVER } from '../clock.js';
import type { AccessSize } from '../cpu/bus.js';
import { Register, type RegisterBehaviour } from './register.js';

/** What the bus needs of a block. Offsets are from the block's base. */
export interface Device {
  readonly name: string;
  read(offset: number, size: AccessSize): number;
  /** A read without its side effects. */
  peek(offset: number, size: AccessSize): number;
  write(offset: number, size: AccessSize, value: number): void;
  isSteady(offset: number): boolean;
  /** Such as `SCI9.CSR`. */
  describe(offset: number): string;
  reset(): void;
}

/** A block made of declared registers. What lies between them is plain storage. */
export class Peripheral implements Device {
  private readonly byOffset = new Map<number, Register>();
  private readonly storage = new Map<number, number>();
  private readonly delays: Delay[] = [];

  constructor(readonly name: string) {}

  read(offset: number, size: AccessSize): number {
    const value = this.peek(offset, size);
    this.byOffset.get(offset)?.behaviour.afterRead?.();
    return value;
  }

  peek(offset: number, size: AccessSize): number {
    const register = this.holderOf(offset, size);
    if (register) return readLanes(register.visible, offset - register.offset, size);
    if (size === 1) return this.storage.get(offset) ?? 0;
    const half = halfOf(size);
    return this.peek(offset, half) + this.peek(offset + half, half) * 256 ** half;
  }

  write(offset: number, size: AccessSize, value: number): void {
    const register = this.holderOf(offset, size);
    if (register) {
      const old = size === register.size ? 0 : register.visible;
      register.write(writeLanes(old, offset - register.offset, size, value));
    } else if (size === 1) {
      this.storage.set(offset, value & 0xff);
    } else {
      const half = halfOf(size);
      this.write(offset, half, value);
      this.write(offset + half, half, value >>> (8 * half));
    }
  }

  isSteady(offset: number): boolean {
    const behaviour = this.byOffset.get(offset)?.behaviour;
    return !behaviour?.drifts && !behaviour?.afterRead;
  }

  describe(offset: number): string {
    const register = this.byOffset.get(offset);
    return register ? `${this.name}.${register.name}` : `${this.name}+${hex(offset, 2)}`;
  }

  reset(): void {
    for (const register of this.byOffset.values()) register.value = register.behaviour.reset ?? 0;
    for (const delay of this.delays) delay.cancel();
    this.storage.clear();
  }

  protected register(
    name: string,
    offset: number,
    size: AccessSize,
    behaviour: RegisterBehaviour = {},
  ): Register {
    const register = new Register(name, offset, size, behaviour);
    for (let at = offset; at < offset + size; at++) this.byOffset.set(at, register);
    return register;
  }

  /** A register that keeps nothing and reads 0. */
  protected command(
    name: string,
    offset: number,
    size: AccessSize,
    act: (written: number) => void,
  ): Register {
    return this.register(name, offset, size, { writable: 0, afterWrite: act });
  }

  /** A delay that a reset cancels. */
  protected delay(clock: Clock): Delay {
    const delay = new Delay(clock);
    this.delays.push(delay);
    return delay;
  }

  private holderOf(offset: number, size: AccessSize): Register | undefined {
    const register = this.byOffset.get(offset);
    return register && offset + size <= register.offset + register.size ? register : undefined;
  }
}

const halfOf = (size: 2 | 4): AccessSize => (size === 4 ? 2 : 1);

/** One thing to do later. Its alarm is made at the first use, since most blocks are never used. */
export class Delay {
  private alarm: Alarm | undefined;
  private action: (() => void) | undefined;

  constructor(private readonly clock: Clock) {}

  get isRunning(): boolean {
    return this.alarm !== undefined && this.alarm.time !== NEVER;
  }

  /** Replaces what was waiting. It takes at least a nanosecond, so that time always moves on. */
  start(nanoseconds: number, action: () => void): void {
    this.action = action;
    this.alarm ??= this.clock.alarm(() => this.action?.());
    this.alarm.time = this.clock.now + Math.max(1, Math.ceil(nanoseconds));
  }

  cancel(): void {
    if (this.alarm) this.alarm.time = NEVER;
  }
}
