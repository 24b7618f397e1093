import type { AddressSpace } from './address-space.js';
import type { AccessSize } from './bus.js';
import type { Instruction } from './code-cache.js';
import type { Devices } from './devices.js';
import { Machine, type SystemServices, type VectorAccess } from './machine.js';
import { type CoreState, Slot } from './state.js';
import { advanceIt, conditionHolds, conditionOfIt } from './status.js';
import { type Exceptions, FIRST_RETURN_VALUE } from './system/exceptions.js';
import type { ProcessorMode } from './system/mode.js';
import type { Timebase } from './timebase.js';
import { fromLanes, lane, VECTOR_BYTES } from './values/vector.js';

export interface InterpreterParts {
  readonly state: CoreState;
  readonly time: Timebase;
  readonly memory: AddressSpace;
  readonly devices: Devices;
  readonly mode: ProcessorMode;
  readonly exceptions: Exceptions;
  readonly system: SystemServices;
}

interface KnownVectorAccess extends VectorAccess {
  readonly address: number;
  readonly predicate: number;
}

const FIRST_DOUBLE = Slot.S0 / 2;

/** Runs one instruction at a time, on the core's own state. Every value here is known. */
export class Interpreter extends Machine {
  readonly system: SystemServices;
  /** How often an instruction has found other than what its compiled code assumes. */
  surprises = 0;
  private instruction: Instruction | undefined;
  private readonly words: Int32Array;
  private readonly longs: BigInt64Array;
  private readonly memory: AddressSpace;
  private readonly time: Timebase;
  /** Where the instruction has branched to, with bit 0 as for BX. */
  private target = 0;
  private hasBranched = false;
  private mayReturn = false;

  constructor(private readonly parts: InterpreterParts) {
    super();
    ({ words: this.words, longs: this.longs } = parts.state);
    ({ memory: this.memory, time: this.time, system: this.system } = parts);
  }

  /** Says whether the instruction branched. If it throws, PC is still at the instruction. */
  execute(instruction: Instruction): boolean {
    const { address, length, operation } = instruction;
    const { words } = this;
    this.instruction = instruction;
    const it = words[Slot.IT] as number;
    this.address = address;
    this.hasBranched = false;
    if (it === 0) {
      operation.run(this);
    } else {
      if (operation.isUnconditional || conditionHolds(this, conditionOfIt(it))) operation.run(this);
      words[Slot.IT] = advanceIt(it);
    }
    this.time.cycles += operation.cycles;
    if (this.hasBranched) this.jump(this.target, this.mayReturn);
    else words[Slot.PC] = address + length;
    return this.hasBranched;
  }

  /** Finishes a branch. Only an exchanging one may return from an exception. */
  jump(target: number, mayReturn: boolean): void {
    const { mode, exceptions } = this.parts;
    if (mayReturn && target >>> 0 >= FIRST_RETURN_VALUE && mode.isHandler) {
      exceptions.return(target >>> 0);
      return;
    }
    this.words[Slot.PC] = target & ~1;
    if ((target & 1) === 0) {
      mode.isThumb = false;
      this.time.endSlice();
    }
  }

  get(slot: number): number {
    return this.words[slot] as number;
  }

  set(slot: number, value: number): void {
    this.words[slot] = value;
  }

  double(index: number): bigint {
    return this.longs[FIRST_DOUBLE + index] as bigint;
  }

  setDouble(index: number, value: bigint): void {
    this.longs[FIRST_DOUBLE + index] = value;
  }

  vector(index: number): bigint {
    return (
      BigInt.asUintN(64, this.double(2 * index)) | (BigInt.asUintN(64, this.double(2 * index + 1)) << 64n)
    );
  }

  setVector(index: number, value: bigint): void {
    this.setDouble(2 * index, value);
    this.setDouble(2 * index + 1, value >> 64n);
  }

  load(address: number, size: AccessSize): number {
    const value = this.memory.load(address, size);
    if (address >>> 0 === this.parts.devices.lastCounter?.address)
      (this.instruction as Instruction).readsCounter = true;
    return value;
  }

  loadIf(condition: number, address: number, size: AccessSize): number {
    return condition ? this.memory.load(address, size) : 0;
  }

  store(address: number, size: AccessSize, value: number): void {
    this.memory.store(address, size, value);
  }

  loadWords(address: number, count: number): number[] {
    this.requireAlignment(address, 4);
    return this.memory.loadWords(address, count);
  }

  storeWords(address: number, words: readonly number[]): void {
    this.requireAlignment(address, 4);
    this.memory.storeWords(address, words);
  }

  loadLanes(access: KnownVectorAccess): bigint {
    const { address, size, count } = access;
    return fromLanes({ bits: 8 * size, signed: false }, (index) =>
      index < count && this.isAccessed(access, index)
        ? BigInt(this.memory.load((address + index * size) | 0, size))
        : 0n,
    ) as bigint;
  }

  storeLanes(access: KnownVectorAccess, lanes: bigint): void {
    const { address, size, count } = access;
    const type = { bits: 8 * size, signed: true };
    for (let index = 0; index < count; index++) {
      if (this.isAccessed(access, index))
        this.memory.store((address + index * size) | 0, size, Number(lane(lanes, type, index)));
    }
  }

  branch(target: number): void {
    this.branchExchange(target | 1);
    this.mayReturn = false;
  }

  branchExchange(target: number): void {
    this.target = target;
    this.hasBranched = true;
    this.mayReturn = true;
  }

  when(condition: number, body: () => void): void {
    if (condition) body();
  }

  rarely(condition: number): boolean {
    return condition !== 0;
  }

  usually(slot: number, expected?: number): number {
    const value = this.get(slot);
    const instruction = this.instruction as Instruction;
    if (expected !== undefined) return value;
    instruction.assumptions ??= {};
    if (!instruction.isCompiled) instruction.assumptions[slot] = value;
    else if (instruction.assumptions[slot] !== value) this.surprises++;
    return value;
  }

  private isAccessed({ address, size, count, predicate }: KnownVectorAccess, index: number): boolean {
    const isActive = (predicate >> ((index * VECTOR_BYTES) / count)) % 2 === 1;
    if (isActive) this.requireAlignment(address, size);
    return isActive;
  }
}
