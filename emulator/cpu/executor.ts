import type { Instruction } from './code-cache.js';
import type { CoreParts } from './parts.js';
import { Slot } from './state.js';

/** Thrown on reaching one of the debugger's breakpoints. */
export const AT_BREAKPOINT = Symbol('at a breakpoint');

/** Runs instructions until the timebase's limit. */
export class Executor {
  constructor(private readonly parts: CoreParts) {}

  run(): void {
    const { time, interpreter } = this.parts;
    while (time.cycles < time.limit) {
      const instruction = this.next();
      if (instruction.isBreakpoint) throw AT_BREAKPOINT;
      interpreter.execute(instruction);
    }
  }

  /** One instruction, even at a breakpoint. */
  step(): void {
    this.parts.interpreter.execute(this.next());
  }

  close(): void {}

  private next(): Instruction {
    const { state, code } = this.parts;
    return code.at(state.get(Slot.PC), state.get(Slot.IT) !== 0);
  }
}
