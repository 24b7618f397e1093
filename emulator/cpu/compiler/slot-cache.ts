import { Slot } from '../state.js';
import type { Value, ValueType } from '../values/expression.js';
import type { FunctionWriter } from './function-writer.js';

interface Cached {
  readonly type: ValueType;
  readonly value: Value;
  /** Memory does not have it yet. */
  readonly isDeferred: boolean;
}

export type CacheContents = ReadonlyMap<number, Cached>;

const SLOTS_OF: Readonly<Record<ValueType, number>> = { i32: 1, i64: 2, f64: 2, v128: 4 };
const isFlag = (slot: number): boolean => slot >= Slot.N && slot <= Slot.V;

/**
 * What a block knows of the core's state. A write goes straight to memory, so leaving the block costs next to nothing.
 * Flags are the exception: they stay expressions until they are read or the block is left, and most never are.
 */
export class SlotCache {
  contents: CacheContents = new Map();

  constructor(
    private readonly writer: FunctionWriter,
    private readonly stateAddress: number,
  ) {}

  read<Type extends ValueType>(slot: number, type: Type): Value<Type> {
    const cached = this.contents.get(slot);
    if (cached?.type === type) return cached.value as Value<Type>;
    const value = this.writer.load(
      `${type}.load`,
      this.writer.temporaries.take(type),
      0,
      this.addressOf(slot),
    );
    this.assume(slot, type, value);
    return value;
  }

  write<Type extends ValueType>(slot: number, type: Type, given: Value<Type>): void {
    const isDeferred = isFlag(slot);
    const entry = { type, value: isDeferred ? given : this.writer.keep(given), isDeferred };
    const contents = new Map(this.contents);
    if (slot >= Slot.S0) {
      for (const [other, cached] of contents)
        if (other < slot + SLOTS_OF[type] && other + SLOTS_OF[cached.type] > slot) contents.delete(other);
    }
    this.contents = contents.set(slot, entry);
    if (!isDeferred) this.store(slot, entry);
  }

  /** Notes what memory is known to hold. */
  assume<Type extends ValueType>(slot: number, type: Type, value: Value<Type>): void {
    this.contents = new Map(this.contents).set(slot, { type, value, isDeferred: false });
  }

  /** Writes what memory lacks, but for what `other` has too. The cache itself stays as it is. */
  storeDeferred(contents: CacheContents = this.contents, other?: CacheContents): void {
    for (let slot = Slot.N; slot <= Slot.V; slot++) {
      const cached = contents.get(slot);
      if (cached?.isDeferred && other?.get(slot) !== cached) this.store(slot, cached);
    }
  }

  /** Where two paths meet, only what both know is kept. */
  keepCommon(other: CacheContents): void {
    this.contents = new Map([...this.contents].filter(([slot, cached]) => other.get(slot) === cached));
  }

  addressOf(slot: number): number {
    return this.stateAddress + 4 * slot;
  }

  private store(slot: number, { type, value }: Cached): void {
    this.writer.store(`${type}.store`, 0, this.addressOf(slot), value, type);
  }
}
