import type { AccessSize } from './bus.js';
import { Abort } from './faults.js';
import { Slot } from './state.js';
import type { Operand, ValueType } from './values/expression.js';
import type { Long } from './values/long.js';
import type { Vector } from './values/vector.js';
import { and, below, type Word } from './values/word.js';

/** What only the interpreter can do for an instruction. */
export interface SystemServices {
  readonly trapsDivisionByZero: boolean;
  /** Whether the FPU's registers belong to the running code. */
  readonly hasFloatContext: boolean;
  prepareFloatingPoint(): void;
  readSpecial(SYSm: number): number;
  writeSpecial(SYSm: number, value: number): void;
  /** Looks again at the pending exceptions before the next instruction. */
  reconsider(): void;
  supervisorCall(): void;
  breakpoint(immediate: number): void;
  waitForInterrupt(): void;
  waitForEvent(): void;
  sendEvent(): void;
  /** Makes one access with the rights of unprivileged code. */
  unprivileged<Result>(access: () => Result): Result;
  /** TT, with its A and T bits. */
  testTarget(address: number, ofNonSecure: boolean, unprivileged: boolean): number;
}

/** A run of lanes in memory, each of `size` bytes and aligned to it. */
export interface VectorAccess {
  readonly address: Word;
  readonly size: AccessSize;
  readonly count: number;
  readonly predicate: Word;
}

/**
 * What an instruction acts on. The interpreter, the compiler and the loop skipper each implement it.
 *
 * Compiled code hands an instruction over to the interpreter at any access and at `rarely`, and the interpreter starts
 * it afresh. So an instruction changes no register until it has made its last access.
 */
export abstract class Machine {
  /** The address of the instruction. */
  address = 0;

  /** Throws `NEEDS_INTERPRETER` anywhere else. */
  abstract readonly system: SystemServices;

  abstract get(slot: number): Word;
  abstract set(slot: number, value: Word): void;
  abstract double(index: number): Long;
  abstract setDouble(index: number, value: Long): void;
  abstract vector(index: number): Vector;
  abstract setVector(index: number, value: Vector): void;

  /** Gives the value without its sign extended. */
  abstract load(address: Word, size: AccessSize): Word;
  /** Gives 0, and makes no access, unless the condition holds. */
  abstract loadIf(condition: Word, address: Word, size: AccessSize): Word;
  abstract store(address: Word, size: AccessSize, value: Word): void;
  abstract loadWords(address: Word, count: number): Word[];
  abstract storeWords(address: Word, words: readonly Word[]): void;
  /** The lanes come packed at the low end. Those that are not active are not accessed, and hold anything. */
  abstract loadLanes(access: VectorAccess): Vector;
  abstract storeLanes(access: VectorAccess, lanes: Vector): void;

  /** Bit 0 of the target is ignored. */
  abstract branch(target: Word): void;
  /** Bit 0 of the target must be set, and the target may be a return from an exception. */
  abstract branchExchange(target: Word): void;

  /** The same value, worked out now, for one that is used many times. */
  keep<Type extends ValueType>(value: Operand<Type>): Operand<Type> {
    return value;
  }

  abstract when(condition: Word, body: () => void): void;
  /** Whether a condition holds that seldom does. Compiled code leaves that case to the interpreter. */
  abstract rarely(condition: Word): boolean;
  /** A slot that seldom changes. Code is compiled for one value of it: `expected`, or else the last that was seen. */
  abstract usually(slot: number, expected?: number): number;

  register(index: number): Word {
    return index === Slot.PC ? (this.address + 4) | 0 : this.get(index);
  }

  setRegister(index: number, value: Word): void {
    if (index === Slot.PC) {
      this.branch(value);
      return;
    }
    this.checkStack(index, value);
    this.set(index, index === Slot.SP ? and(value, ~3) : value);
  }

  /** Faults if the register is SP and the value is below its limit. */
  checkStack(index: number, value: Word): void {
    if (index === Slot.SP && this.rarely(below(value, this.get(Slot.STACK_LIMIT)))) throw new Abort('STKOF');
  }

  requireAlignment(address: Word, size: number): void {
    if (size > 1 && this.rarely(and(address, size - 1))) throw new Abort('UNALIGNED');
  }

  /** Every floating-point and vector instruction starts with this. */
  useFloatingPoint(): void {
    if (!this.usually(Slot.IS_FP_READY, 1)) this.system.prepareFloatingPoint();
  }
}
