import type { Instruction } from '../code-cache.js';
import type { CoreParts } from '../parts.js';
import { Slot } from '../state.js';
import { equal } from '../values/word.js';
import { EntryTable, Exit, entryOf, labelOf, regionOf } from './entry-table.js';
import { FunctionWriter } from './function-writer.js';
import { type CompiledFunction, instantiate } from './module.js';
import { RegionCompiler } from './region-compiler.js';

/** An engine holds a few thousand modules at most, and compiles very large functions badly. */
const MOST_REGIONS = 1024;
const MOST_BLOCKS = 96;

/** The code that has been compiled to WebAssembly. Its regions pass control to each other through one dispatcher. */
export class CompiledCode {
  private readonly entries = new EntryTable();
  private readonly regions = new WebAssembly.Table({ element: 'anyfunc', initial: MOST_REGIONS });
  private readonly dispatcher: CompiledFunction;
  private regionCount = 0;
  private starts: Instruction[] = [];

  constructor(private readonly parts: CoreParts) {
    this.dispatcher = instantiate(this.writeDispatcher(), this.regions);
  }

  /** Compiles a block from each of these instructions. */
  add(starts: readonly Instruction[]): void {
    const sorted = starts.toSorted((a, b) => a.address - b.address);
    const regionCount = Math.ceil(sorted.length / MOST_BLOCKS);
    const size = Math.ceil(sorted.length / regionCount);
    if (this.regionCount + regionCount > MOST_REGIONS) this.clear();
    for (let first = 0; first < sorted.length; first += size)
      this.addRegion(sorted.slice(first, first + size));
  }

  /** Runs from an instruction that has an entry, and stops short of the cycle `limit`. It gives an `Exit`. */
  run({ address, entry }: Instruction, limit: number): number {
    const { state, time } = this.parts;
    const cycles = limit - time.cycles;
    this.entries.set(address, entry);
    state.set(Slot.PC, address | 1);
    state.set(Slot.CYCLES_LEFT, cycles);
    this.publishCounter(limit);
    const exit = this.dispatcher(0);
    time.cycles += cycles - state.get(Slot.CYCLES_LEFT);
    return exit;
  }

  clear(): void {
    if (this.regionCount === 0) return;
    for (const start of this.starts) [start.entry, start.arrivals] = [-1, 0];
    [this.starts, this.regionCount] = [[], 0];
    this.entries.clear();
  }

  close(): void {
    this.entries.close();
  }

  private publishCounter(end: number): void {
    const { state, devices } = this.parts;
    const counter = devices.lastCounter;
    const holds = counter !== undefined && end <= counter.until && state.get(Slot.IS_PRIVILEGED) === 1;
    state.set(Slot.COUNTER, holds ? counter.address : 0);
    if (!holds) return;
    state.set(Slot.COUNTER_AT_END, counter.value + counter.perCycle * (end - counter.cycle));
    state.set(Slot.COUNTER_STEP, counter.perCycle);
  }

  private addRegion(starts: readonly Instruction[]): void {
    const region = this.regionCount++;
    this.regions.set(
      region,
      instantiate(new RegionCompiler(this.parts, this.entries, region, starts).compile()),
    );
    for (const [label, start] of starts.entries()) {
      start.entry = entryOf(region, label);
      this.entries.set(start.address, start.entry);
      this.starts.push(start);
    }
  }

  private writeDispatcher(): number[] {
    const writer = new FunctionWriter();
    const [target, exit] = [writer.declare('i32'), writer.declare('i32')];
    writer.assign(exit, Exit.BRANCH);
    const [done, again] = [writer.open('block'), writer.open('loop')];
    writer.load('i32.load', target, 0, this.parts.state.block.address + 4 * Slot.PC);
    const entry = this.entries.writeLookUp(writer, target, done);
    writer.push(labelOf(entry), 'i32');
    writer.push(regionOf(entry), 'i32');
    writer.instruction('call_indirect', [0, 0]);
    writer.instruction('local.set', exit.operator.immediates);
    writer.branchIf(equal(exit, Exit.BRANCH), again);
    writer.close();
    writer.close();
    writer.push(exit, 'i32');
    return writer.finish();
  }
}
