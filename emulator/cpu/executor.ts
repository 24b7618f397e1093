import type { Instruction } from './code-cache.js';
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
