import type { Instruction } from './code-cache.js';
import { CompiledCode } from './compiler/compiled-code.js';
import { Exit } from './compiler/entry-table.js';
import { Executor } from './executor.js';
import { skipLoop } from './loops/skip.js';
import type { CoreParts } from './parts.js';
import { Slot } from './state.js';

/** How many arrivals make a block worth compiling with others, and how many make it worth compiling now. */
export interface Thresholds {
  readonly warm: number;
  readonly hot: number;
}

export const USUAL_THRESHOLDS: Thresholds = { warm: 8, hot: 100 };

/**
 * PC is sampled after this many cycles, or this many reads of registers that have not changed. Leaving compiled code
 * that often also lets the engine put its optimised version to use, which it does only for a fresh call.
 */
const SAMPLE = { cycles: 2 ** 14, reads: 32 };
/** Trying to skip a loop costs the host about as much as this many compiled instructions. */
const COST_OF_TRYING = 20_000;
/** Where trying does not pay, the next try waits for this many times as many samples. */
const BACKOFF = 6;
/** Code is compiled afresh when the interpreter has had to stand in this often for a wrong assumption. */
const FIRST_SURPRISE_LIMIT = 10_000;

/** Gives the same results sooner: it compiles the code that runs often, and skips loops that only wait. */
export class CompilingExecutor extends Executor {
  private readonly compiled: CompiledCode;
  private warm: Instruction[] = [];
  /** Whether a block could start at PC. */
  private hasArrived = true;
  private nextSample = 0;
  private surpriseLimit = FIRST_SURPRISE_LIMIT;

  constructor(
    parts: CoreParts,
    private readonly thresholds: Thresholds,
  ) {
    super(parts);
    this.compiled = new CompiledCode(parts);
    parts.code.onCompiledChange = () => this.compiled.clear();
  }

  override run(): void {
    const { time } = this.parts;
    while (time.cycles < time.limit) {
      const instruction = this.next();
      if (instruction.inItBlock) {
        this.hasArrived = this.interpret(instruction) || this.hasArrived;
        continue;
      }
      if (this.hasArrived && instruction.entry < 0) this.countArrival(instruction);
      if (this.hasArrived && time.cycles >= this.nextSample) this.sample(instruction);
      if (instruction.entry < 0) this.hasArrived = this.interpret(instruction);
      else this.enter(instruction);
    }
  }

  override close(): void {
    this.compiled.close();
  }

  private enter(instruction: Instruction): void {
    const { time, state, interpreter, devices } = this.parts;
    const until = Math.min(time.limit, this.nextSample);
    const exit = this.compiled.run(instruction, until);
    this.hasArrived = true;
    if (exit === Exit.BRANCH) {
      interpreter.jump(state.get(Slot.PC), true);
    } else if (exit === Exit.HAND_OVER) {
      const before = devices.quietReads;
      this.interpret(this.next());
      if (devices.quietReads > before && devices.quietReads % SAMPLE.reads === 0)
        this.nextSample = time.cycles;
      if (interpreter.surprises > this.surpriseLimit) this.startAfresh();
    } else if (until === time.limit) {
      super.run();
      this.hasArrived = false;
    } else {
      this.nextSample = time.cycles;
    }
  }

  private startAfresh(): void {
    this.surpriseLimit *= 4;
    this.parts.code.clear();
  }

  private countArrival(instruction: Instruction): void {
    instruction.arrivals++;
    if (instruction.arrivals === this.thresholds.warm) this.warm.push(instruction);
    if (instruction.arrivals < this.thresholds.hot) return;
    this.compiled.add(this.warm.filter((start) => this.parts.code.seenAt(start.address) === start));
    this.warm = [];
  }

  private sample(instruction: Instruction): void {
    if (++instruction.samples >= instruction.samplesBeforeTrying) {
      const paid = skipLoop(this.parts) > COST_OF_TRYING;
      instruction.samplesBeforeTrying = paid ? 1 : BACKOFF * instruction.samplesBeforeTrying;
      instruction.samples = 0;
    }
    this.nextSample = this.parts.time.cycles + SAMPLE.cycles;
  }
}
