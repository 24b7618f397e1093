import { arena, type Block } from '../../../pipeline/arena.js';
import { and, notEqual, shiftLeft, shiftRight, type Word } from '../values/word.js';
import type { FunctionWriter, Label } from './function-writer.js';

/** Why compiled code returned. PC's slot says where. */
export const Exit = {
  /** To code that is not compiled. PC has bit 0 as for BX. */
  BRANCH: 0,
  /** The next instruction needs the interpreter. */
  HAND_OVER: 1,
  OUT_OF_CYCLES: 2,
} as const;

/** An entry is the number of a region and the number of a block in it. */
const LABEL_BITS = 16;
export const entryOf = (region: number, label: number): number => (region << LABEL_BITS) | label;
export const regionOf = (entry: Word): Word => shiftRight(entry, LABEL_BITS);
export const labelOf = (entry: Word): Word => and(entry, 2 ** LABEL_BITS - 1);

/** Addresses that are this far apart share a row. */
const SPAN = 2 ** 17;

/** From a branch's target to compiled code, for the code itself to look up. A row has a target and its entry. */
export class EntryTable {
  private readonly block: Block = arena.allocate(4 * SPAN);
  private readonly rows = new Int32Array(arena.memory.buffer, this.block.address, SPAN);

  constructor() {
    this.clear();
  }

  set(address: number, entry: number): void {
    const row = address & (SPAN - 2);
    this.rows[row] = address | 1;
    this.rows[row + 1] = entry;
  }

  clear(): void {
    arena.clear(this.block);
    // A jump to 0 must not find the first row, so that gets a target which belongs to another.
    this.rows[0] = 2;
  }

  writeLookUp(writer: FunctionWriter, target: Word, missing: Label): Word {
    const row = writer.keep(shiftLeft(and(target, SPAN - 2), 2));
    const column = (index: number): Word =>
      writer.load('i32.load', writer.temporaries.take('i32'), row, this.block.address + 4 * index);
    writer.branchIf(notEqual(column(0), target), missing);
    return column(1);
  }

  close(): void {
    arena.free(this.block);
  }
}
