import type { Instruction } from './code-cache.js';
import { CompiledCode } from './compiler/compiled-code.js';
import { Exit } from './compiler/entry-table.js';
import { skipLoop } from './loops/skip.js';
import type { CoreParts } from './parts.js';
import { Slot } from './state.js';

/** Thrown on reaching one of the debugger's breakpoints. */
export const AT_BREAKPOINT = Symbol('at a breakpoint');

/** Runs instructions until the timebase's limit, all by the interpreter. */
export class Executor {
  constructor(protected readonly parts: CoreParts) {}

  run(): void {
    const { time } = this.parts;
    while (time.cycles < time.limit) this.interpret(this.next());
  }

  /** One instruction, even at a breakpoint. */
  step(): void {
    this.parts.interpreter.execute(this.next());
  }

  close(): void {}

  protected next(): Instruction {
    const { state, code } = this.parts;
    return code.at(state.get(Slot.PC), state.get(Slot.IT) !== 0);
  }

  /** Says whether the instruction branched. */
  protected interpret(instruction: Instruction): boolean {
    if (instruction.isBreakpoint) throw AT_BREAKPOINT;
    return this.parts.interpreter.execute(instruction);
  }
}

/** How many arrivals make a block worth compiling with others, and how many make it worth compiling now. */
export interface Thresholds {
  readonly warm: number;
  readonly hot: number;
}

export const USUAL_THRESHOLDS: Thresholds = { warm: 20, hot: 300 };

/** The cycles between looks for a loop to skip. The gap doubles while the looks do not pay. */
const LOOK_GAP = { least: 512, most: 2 ** 20 };
/** A look costs the host about as much as this many compiled instructions. */
const LOOK_COST = 20_000;
/** So many reads with no change between them are a sign of polling, which is costly enough to look at once. */
const POLLS_BEFORE_LOOK = 32;
/** Code is compiled afresh when the interpreter has had to stand in this often for a wrong assumption. */
const MOST_SURPRISES = 20_000;

/** Gives the same results sooner: it compiles the code that runs often, and skips loops that only wait. */
export class CompilingExecutor extends Executor {
  private readonly compiled: CompiledCode;
  private warm: Instruction[] = [];
  /** Whether a block could start at PC. */
  private hasArrived = true;
  private nextLook = 0;
  private lookGap = LOOK_GAP.least;

  constructor(
    parts: CoreParts,
    private readonly thresholds: Thresholds,
  ) {
    super(parts);
    this.compiled = new CompiledCode(parts);
    parts.code.onCompiledChange = () => this.compiled.clear();
  }

  override run(): void {
    const { time, interpreter } = this.parts;
    if (interpreter.surprises > MOST_SURPRISES) {
      interpreter.surprises = 0;
      this.parts.code.clear();
    }
    while (time.cycles < time.limit) {
      const instruction = this.next();
      if (instruction.inItBlock) {
        this.hasArrived = this.interpret(instruction) || this.hasArrived;
        continue;
      }
      if (this.hasArrived && instruction.entry < 0) this.countArrival(instruction);
      if (this.hasArrived && time.cycles >= this.nextLook) this.lookForLoop();
      if (instruction.entry < 0) this.hasArrived = this.interpret(instruction);
      else this.enter(instruction);
    }
  }

  override close(): void {
    this.compiled.close();
  }

  private enter(instruction: Instruction): void {
    const { time, state, interpreter, devices } = this.parts;
    const exit = this.compiled.run(instruction, Math.min(time.limit, this.nextLook));
    this.hasArrived = true;
    if (exit === Exit.BRANCH) {
      interpreter.jump(state.get(Slot.PC), true);
    } else if (exit === Exit.HAND_OVER) {
      this.interpret(this.next());
      if (devices.steadyCount === POLLS_BEFORE_LOOK) this.nextLook = time.cycles;
    } else if (this.nextLook < time.limit) {
      this.nextLook = time.cycles;
    } else {
      super.run();
      this.hasArrived = false;
    }
  }

  private countArrival(instruction: Instruction): void {
    instruction.arrivals++;
    if (instruction.arrivals === this.thresholds.warm) this.warm.push(instruction);
    if (instruction.arrivals < this.thresholds.hot) return;
    this.compiled.add(this.warm.filter((start) => this.parts.code.seenAt(start.address) === start));
    this.warm = [];
  }

  private lookForLoop(): void {
    const paid = skipLoop(this.parts) > LOOK_COST;
    this.lookGap = paid ? LOOK_GAP.least : Math.min(2 * this.lookGap, LOOK_GAP.most);
    this.nextLook = this.parts.time.cycles + this.lookGap;
  }
}
