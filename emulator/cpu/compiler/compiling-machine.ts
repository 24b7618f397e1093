import type { AccessSize } from '../bus.js';
import type { Instruction } from '../code-cache.js';
import { Machine, type SystemServices, type VectorAccess } from '../machine.js';
import { ENTRY_BIAS, PAGE_BYTES, PAGE_SHIFT, type PageTable } from '../page-table.js';
import type { CoreParts } from '../parts.js';
import { Slot } from '../state.js';
import { FIRST_RETURN_VALUE } from '../system/exceptions.js';
import { NEEDS_INTERPRETER, type Operand, type ValueType } from '../values/expression.js';
import type { Long } from '../values/long.js';
import * as long from '../values/long.js';
import type { Vector } from '../values/vector.js';
import * as vector from '../values/vector.js';
import {
  add,
  and,
  below,
  isZero,
  multiply,
  notBelow,
  notEqual,
  or,
  select,
  shiftLeft,
  shiftRight,
  subtract,
  type Word,
} from '../values/word.js';
import type { FunctionWriter, Label } from './function-writer.js';
import type { SlotCache } from './slot-cache.js';

const LOADS = { 1: 'i32.load8_u', 2: 'i32.load16_u', 4: 'i32.load' };
const STORES = { 1: 'i32.store8', 2: 'i32.store16', 4: 'i32.store' };
const VECTOR_LOADS: Readonly<Record<number, string>> = {
  4: 'v128.load32_zero',
  8: 'v128.load64_zero',
  16: 'v128.load',
};

/** What an instruction needs of the block around it. */
export interface Surroundings {
  /** Hands the instruction to the interpreter. */
  readonly handOver: Label;
  /** Writes a branch. The target has bit 0 as for BX. */
  readonly jump: (target: Word) => void;
  /** As the instruction starts. */
  readonly cyclesLeft: Word;
}

/** Writes the WebAssembly of one instruction, by running its description on expressions. */
export class CompilingMachine extends Machine {
  /** Whether the code that is being written can no longer be reached. */
  hasBranched = false;
  /** The state that an IT instruction has set, which is known as the code is compiled. */
  newIt = 0;
  private tentative: Map<number, Word> | undefined;

  constructor(
    private readonly parts: Pick<CoreParts, 'state' | 'memory'>,
    private readonly writer: FunctionWriter,
    private readonly slots: SlotCache,
    private readonly instruction: Instruction,
    private readonly block: Surroundings,
  ) {
    super();
    this.address = instruction.address;
  }

  get system(): SystemServices {
    throw NEEDS_INTERPRETER;
  }

  get(slot: number): Word {
    return this.tentative?.get(slot) ?? this.slots.read(slot, 'i32');
  }

  set(slot: number, value: Word): void {
    if (this.tentative) this.tentative.set(slot, this.keep(value));
    else if (slot === Slot.IT) this.newIt = value as number;
    else this.slots.write(slot, 'i32', value);
  }

  double(index: number): Long {
    return this.slots.read(Slot.S0 + 2 * index, 'i64');
  }

  setDouble(index: number, value: Long): void {
    this.refuseIfTentative();
    this.slots.write(Slot.S0 + 2 * index, 'i64', value);
  }

  vector(index: number): Vector {
    return this.slots.read(Slot.S0 + 4 * index, 'v128');
  }

  setVector(index: number, value: Vector): void {
    this.refuseIfTentative();
    this.slots.write(Slot.S0 + 4 * index, 'v128', value);
  }

  load(address: Word, size: AccessSize): Word {
    if (this.instruction.readsCounter && size === 4) return this.readCounter(address);
    const at = this.locate(this.parts.memory.readable, address, size, this.alignmentOf(size));
    return this.writer.load(LOADS[size], this.writer.temporaries.take('i32'), at, ENTRY_BIAS);
  }

  loadIf(condition: Word, address: Word, size: AccessSize): Word {
    if (typeof condition === 'number') return condition ? this.load(address, size) : 0;
    const result = this.writer.temporaries.take('i32');
    this.writer.assign(result, 0);
    this.when(condition, () => this.writer.assign(result, this.load(address, size)));
    return result;
  }

  store(address: Word, size: AccessSize, value: Word): void {
    const at = this.locate(this.parts.memory.writable, address, size, this.alignmentOf(size));
    this.writer.store(STORES[size], at, ENTRY_BIAS, value, 'i32');
  }

  loadWords(address: Word, count: number): Word[] {
    const { writer } = this;
    const at = writer.keep(this.locate(this.parts.memory.readable, address, 4 * count, 4));
    return Array.from({ length: count }, (_, index) =>
      writer.load('i32.load', writer.temporaries.take('i32'), at, ENTRY_BIAS + 4 * index),
    );
  }

  storeWords(address: Word, words: readonly Word[]): void {
    const at = this.writer.keep(this.locate(this.parts.memory.writable, address, 4 * words.length, 4));
    for (const [index, word] of words.entries())
      this.writer.store('i32.store', at, ENTRY_BIAS + 4 * index, word, 'i32');
  }

  loadLanes({ address, size, count }: VectorAccess): Vector {
    return this.loadBytes(this.locate(this.parts.memory.readable, address, size * count, size), size * count);
  }

  /** Lanes that are not active are written with what they held. Nothing else runs meanwhile. */
  storeLanes({ address, size, count, predicate }: VectorAccess, lanes: Vector): void {
    const bytes = size * count;
    const at = this.writer.keep(this.locate(this.parts.memory.writable, address, bytes, size));
    let merged = lanes;
    if (predicate !== vector.ALL_BYTES) {
      const inRegister = vector.laneMask(predicate, { bits: 128 / count, signed: false });
      const mask = vector.narrowed(inRegister, 128 / count, 8 * size);
      merged = vector.blend(mask, lanes, this.loadBytes(at, bytes));
    }
    if (bytes === vector.VECTOR_BYTES) this.writer.store('v128.store', at, ENTRY_BIAS, merged, 'v128');
    else if (bytes === 8)
      this.writer.store(
        'i64.store',
        at,
        ENTRY_BIAS,
        vector.lane(merged, { bits: 64, signed: true }, 0),
        'i64',
      );
    else
      this.writer.store(
        'i32.store',
        at,
        ENTRY_BIAS,
        long.low(vector.lane(merged, { bits: 32, signed: true }, 0)),
        'i32',
      );
  }

  branch(target: Word): void {
    this.rarely(notBelow(target, FIRST_RETURN_VALUE));
    this.branchExchange(or(target, 1));
  }

  branchExchange(target: Word): void {
    this.refuseIfTentative();
    this.block.jump(target);
    this.hasBranched = true;
  }

  override keep<Type extends ValueType>(value: Operand<Type>): Operand<Type> {
    return this.writer.keep(value);
  }

  /** Runs an instruction of an IT block. One that only sets registers needs no branch, which the host could mispredict. */
  runIf(condition: Word, body: () => void): void {
    if (typeof condition === 'object') {
      const { writer, slots } = this;
      const [before, takeBack] = [slots.contents, writer.checkpoint()];
      const holds = writer.keep(condition);
      const writes = this.withoutEffect(body);
      for (const [slot, value] of writes ?? []) this.set(slot, select(holds, value, this.get(slot)));
      if (writes) return;
      takeBack();
      slots.contents = before;
    }
    this.when(condition, body);
  }

  when(condition: Word, body: () => void): void {
    this.refuseIfTentative();
    if (typeof condition === 'number') {
      if (condition) body();
      return;
    }
    const { writer, slots } = this;
    const before = slots.contents;
    writer.openIf(condition);
    body();
    if (this.hasBranched) {
      [this.hasBranched, slots.contents] = [false, before];
    } else {
      slots.storeDeferred(slots.contents, before);
      writer.instruction('else');
      slots.storeDeferred(before, slots.contents);
      slots.keepCommon(before);
    }
    writer.close();
  }

  rarely(condition: Word): boolean {
    this.refuseIfTentative();
    if (typeof condition === 'object') this.writer.branchIf(condition, this.block.handOver);
    else if (condition) throw NEEDS_INTERPRETER;
    return false;
  }

  usually(
    slot: number,
    expected = this.instruction.assumptions?.[slot] ?? this.parts.state.get(slot),
  ): number {
    const value = this.get(slot);
    if (typeof value === 'number') return value;
    this.rarely(notEqual(value, expected));
    this.slots.assume(slot, 'i32', expected);
    return expected;
  }

  /** Short delays spin on a counter, too briefly to be worth skipping and too often for the interpreter. */
  private readCounter(address: Word): Word {
    this.rarely(or(notEqual(address, this.get(Slot.COUNTER)), isZero(address)));
    const toCome = multiply(this.get(Slot.COUNTER_STEP), this.block.cyclesLeft);
    return this.writer.keep(subtract(this.get(Slot.COUNTER_AT_END), toCome));
  }

  /** The slots that `body` would set, if it does nothing else. */
  private withoutEffect(body: () => void): ReadonlyMap<number, Word> | undefined {
    this.tentative = new Map();
    try {
      body();
      return this.tentative;
    } catch (thrown) {
      if (thrown === NEEDS_INTERPRETER) return undefined;
      throw thrown;
    } finally {
      this.tentative = undefined;
    }
  }

  private refuseIfTentative(): void {
    if (this.tentative) throw NEEDS_INTERPRETER;
  }

  private alignmentOf(size: AccessSize): number {
    return this.parts.memory.trapsUnaligned ? size : 1;
  }

  private loadBytes(at: Word, bytes: number): Vector {
    return this.writer.load(
      VECTOR_LOADS[bytes] as string,
      this.writer.temporaries.take('v128'),
      at,
      ENTRY_BIAS,
    );
  }

  /** The place of some bytes in the arena, less `ENTRY_BIAS`. Anything but plain memory goes to the interpreter. */
  private locate(table: PageTable, given: Word, bytes: number, alignment: number): Word {
    const { writer } = this;
    const address = writer.keep(given);
    const entryFor = (at: Word): Word =>
      writer.load(
        'i32.load',
        writer.temporaries.take('i32'),
        shiftLeft(shiftRight(at, PAGE_SHIFT), 2),
        table.block.address,
      );
    const entry = entryFor(address);
    this.rarely(isZero(entry));
    if (alignment > 1) this.rarely(and(address, alignment - 1));
    if (bytes > alignment) {
      // Neighbours in one region have the same entry.
      this.when(below(PAGE_BYTES - bytes, and(address, PAGE_BYTES - 1)), () =>
        this.rarely(notEqual(entryFor(add(address, bytes - 1)), entry)),
      );
    }
    return add(address, entry);
  }
}
