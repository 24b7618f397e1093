import { Slot } from '../state.js';
import type { Operand, ValueType } from '../values/expression.js';
import type { FunctionWriter } from './function-writer.js';

interface Cached {
  readonly type: ValueType;
  readonly value: Operand;
  /** Memory does not have it yet. */
  readonly isDeferred: boolean;
}

/** By slot. It is never changed in place, so that an earlier one can be gone back to. */
export type CacheContents = readonly (Cached | undefined)[];

const SLOTS_OF: Readonly<Record<ValueType, number>> = { i32: 1, i64: 2, f64: 2, v128: 4 };
const isFlag = (slot: number): boolean => slot >= Slot.N && slot <= Slot.V;

/**
 * What a block knows of the core's state. A write goes straight to memory, so leaving the block costs next to nothing.
 * Flags are the exception: they stay expressions until they are read or the block is left, and most never are.
 */
export class SlotCache {
  contents: CacheContents = [];

  constructor(
    private readonly writer: FunctionWriter,
    private readonly stateAddress: number,
  ) {}

  read<Type extends ValueType>(slot: number, type: Type): Operand<Type> {
    const cached = this.contents[slot];
    if (cached?.type === type) return cached.value as Operand<Type>;
    const value = this.writer.load(
      `${type}.load`,
      this.writer.temporaries.take(type),
      0,
      this.addressOf(slot),
    );
    this.assume(slot, type, value);
    return value;
  }

  write<Type extends ValueType>(slot: number, type: Type, given: Operand<Type>): void {
    const isDeferred = isFlag(slot);
    const entry = { type, value: isDeferred ? given : this.writer.keep(given), isDeferred };
    const contents = this.contents.slice();
    for (let other = slot - (slot % SLOTS_OF.v128); other < slot + SLOTS_OF[type]; other++) {
      const cached = contents[other];
      if (cached && other + SLOTS_OF[cached.type] > slot) contents[other] = undefined;
    }
    contents[slot] = entry;
    this.contents = contents;
    if (!isDeferred) this.store(slot, entry);
  }

  /** Notes what memory is known to hold. */
  assume<Type extends ValueType>(slot: number, type: Type, value: Operand<Type>): void {
    const contents = this.contents.slice();
    contents[slot] = { type, value, isDeferred: false };
    this.contents = contents;
  }

  /** Writes what memory lacks, but for what `other` has too. The cache itself stays as it is. */
  storeDeferred(contents: CacheContents = this.contents, other?: CacheContents): void {
    for (let slot = Slot.N; slot <= Slot.V; slot++) {
      const cached = contents[slot];
      if (cached?.isDeferred && other?.[slot] !== cached) this.store(slot, cached);
    }
  }

  /** Where two paths meet, only what both know is kept. */
  keepCommon(other: CacheContents): void {
    this.contents = this.contents.map((cached, slot) => (other[slot] === cached ? cached : undefined));
  }

  addressOf(slot: number): number {
    return this.stateAddress + 4 * slot;
  }

  private store(slot: number, { type, value }: Cached): void {
    this.writer.store(`${type}.store`, 0, this.addressOf(slot), value, type);
  }
}
