import type { Instruction } from '../code-cache.js';
import { UNIMPLEMENTED } from '../faults.js';
import type { CoreParts } from '../parts.js';
import { Slot } from '../state.js';
import { advanceIt, conditionHolds, conditionOfIt } from '../status.js';
import { NEEDS_INTERPRETER } from '../values/expression.js';
import { notEqual, subtract, type Word } from '../values/word.js';
import { CompilingMachine } from './compiling-machine.js';
import { type EntryTable, Exit, labelOf, regionOf } from './entry-table.js';
import { FunctionWriter, type Label } from './function-writer.js';
import { SlotCache } from './slot-cache.js';

/** A block runs only if it has the cycles for all of it, so a long one would leave more to the interpreter. */
const LONGEST_BLOCK = 64;

type RegionParts = Pick<CoreParts, 'state' | 'memory' | 'code'>;

/**
 * Compiles some blocks into one function, which takes the number of the block to start at, and gives an `Exit`.
 * A block runs from its first instruction through any conditional branches, until it meets another or must branch.
 * Branches forward and to a block's own start are direct. Others go round a loop with a table at its top.
 */
export class RegionCompiler {
  private readonly writer = new FunctionWriter();
  private readonly cyclesLeft = this.writer.declare('i32');
  private readonly target = this.writer.declare('i32');

  private readonly slots: SlotCache;
  private readonly numbers: ReadonlyMap<number, number>;
  private readonly exit: Label;
  private readonly dispatch: Label;
  private readonly lookUp: Label;
  private readonly blockLabels: Label[];
  private current = 0;

  /** `starts` are in the order of their addresses. */
  constructor(
    private readonly parts: RegionParts,
    private readonly entries: EntryTable,
    private readonly region: number,
    private readonly starts: readonly Instruction[],
  ) {
    const { writer } = this;
    this.slots = new SlotCache(writer, parts.state.block.address);
    this.numbers = new Map(starts.map(({ address }, number) => [address | 1, number]));
    writer.load('i32.load', this.cyclesLeft, 0, this.slots.addressOf(Slot.CYCLES_LEFT));
    this.exit = writer.open('block');
    this.dispatch = writer.open('loop');
    this.lookUp = writer.open('block');
    this.blockLabels = starts.map(() => writer.open('block')).reverse();
  }

  compile(): number[] {
    const { writer } = this;
    writer.branchTable(writer.parameter, this.blockLabels);
    for (const [number, start] of this.starts.entries()) {
      writer.close();
      this.current = number;
      this.writeBlock(start);
    }
    writer.close();
    this.writeLookUp();
    writer.close();
    writer.close();
    this.leave(Exit.BRANCH, this.target, 0);
    return writer.finish();
  }

  private writeLookUp(): void {
    const { writer } = this;

    const entry = this.entries.writeLookUp(writer, this.target, this.exit);
    writer.branchIf(notEqual(regionOf(entry), this.region), this.exit);
    writer.assign(writer.parameter, labelOf(entry));
    writer.branch(this.dispatch);
  }

  private writeBlock(start: Instruction): void {
    const { writer, slots } = this;
    writer.temporaries.release();
    slots.contents = [];
    const top = writer.open('block');
    this.blockLabels[this.current] = top;

    writer.push(this.cyclesLeft, 'i32');
    const setCost = writer.pushLater();
    writer.instruction('i32.le_s');
    writer.open('if');
    this.leave(Exit.OUT_OF_CYCLES, start.address, 0);
    writer.close();

    setCost(this.writeInstructions(start));
    if (top.isUsed) writer.turnIntoLoop(top);
    writer.close();
  }

  /** Gives the cycles of the longest way through. */
  private writeInstructions(start: Instruction): number {
    let [address, it, spent] = [start.address, 0, 0];
    for (let count = 0; ; count++) {
      const instruction = this.parts.code.seenAt(address);
      if (
        count > 0 &&
        it === 0 &&
        (!instruction || count >= LONGEST_BLOCK || this.numbers.has(address | 1))
      ) {
        this.jump(address | 1, spent);
        return spent;
      }
      const machine =
        instruction?.inItBlock === (it !== 0) ? this.writeInstruction(instruction, it, spent) : undefined;
      if (!instruction || !machine) {
        this.handOver(address, it, spent);
        return spent;
      }
      spent += instruction.operation.cycles;
      if (machine.hasBranched) return spent;
      it = it === 0 ? machine.newIt : advanceIt(it);
      address = (address + instruction.length) | 0;
    }
  }

  /** Writes nothing, and gives nothing, if only the interpreter can run the instruction. */
  private writeInstruction(
    instruction: Instruction,
    it: number,
    spent: number,
  ): CompilingMachine | undefined {
    const { writer, slots } = this;
    const { operation } = instruction;
    const [before, takeBack] = [slots.contents, writer.checkpoint()];
    instruction.isCompiled = true;
    if (instruction.isBreakpoint || operation.isUnconditional) return undefined;

    const [done, handOver] = [writer.open('block'), writer.open('block')];
    const jump = (target: Word): void => {
      if (advanceIt(it) !== 0) throw NEEDS_INTERPRETER;
      this.jump(target, spent + operation.cycles);
    };
    const machine = new CompilingMachine(this.parts, writer, slots, instruction, {
      handOver,
      jump,
      cyclesLeft: subtract(this.cyclesLeft, spent),
    });
    try {
      machine.runIf(conditionHolds(machine, conditionOfIt(it)), () => operation.run(machine));
    } catch (thrown) {
      if (thrown !== NEEDS_INTERPRETER && thrown !== UNIMPLEMENTED) throw thrown;
      takeBack();
      slots.contents = before;
      return undefined;
    }

    if (handOver.isUsed) writer.branch(done);
    writer.close();
    if (handOver.isUsed) this.handOver(instruction.address, it, spent, before);
    writer.close();
    return machine;
  }

  private jump(target: Word, spent: number): void {
    const { writer } = this;
    const number = typeof target === 'number' ? this.numbers.get(target) : undefined;
    this.slots.storeDeferred();
    if (spent > 0) writer.assign(this.cyclesLeft, subtract(this.cyclesLeft, spent));
    if (number === undefined) {
      writer.assign(this.target, target);
      writer.branch(this.lookUp);
    } else if (number >= this.current) {
      writer.branch(this.blockLabels[number] as Label);
    } else {
      writer.assign(writer.parameter, number);
      writer.branch(this.dispatch);
    }
  }

  private handOver(address: number, it: number, spent: number, contents = this.slots.contents): void {
    this.slots.storeDeferred(contents);
    if (it !== 0) this.storeSlot(Slot.IT, it);
    this.leave(Exit.HAND_OVER, address, spent);
  }

  private leave(kind: number, address: Word, spent: number): void {
    this.storeSlot(Slot.PC, address);
    this.storeSlot(Slot.CYCLES_LEFT, subtract(this.cyclesLeft, spent));
    this.writer.push(kind, 'i32');
    this.writer.instruction('return');
  }

  private storeSlot(slot: number, value: Word): void {
    this.writer.store('i32.store', 0, this.slots.addressOf(slot), value, 'i32');
  }
}
