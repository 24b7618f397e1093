import type { AddressSpace } from '../address-space.js';
import { Abort, withCauses } from '../faults.js';
import { type CoreState, NO_TAIL_PREDICATION, Slot } from '../state.js';
import { LTPSIZE_POSITION, readFpscr, readVpr, writeFpscr, writeVpr } from '../status.js';
import { known } from '../values/expression.js';
import { CONTROL, type ProcessorMode } from './mode.js';
import { FPCCR, type SystemRegisters } from './registers.js';

const CP10_POSITION = 20;
const [PRIVILEGED_ACCESS, FULL_ACCESS] = [0b01, 0b11];
const IN_USE = CONTROL.FPCA | CONTROL.SFPA;

/** The FPU's part of an exception frame, and who owns its registers. */
export class FloatContext {
  constructor(
    private readonly state: CoreState,
    private readonly mode: ProcessorMode,
    private readonly registers: SystemRegisters,
    private readonly memory: AddressSpace,
  ) {}

  /** S0 to S15, FPSCR and VPR. FPCCR.TS adds S16 to S31. */
  get frameWords(): number {
    return this.registers.FPCCR & FPCCR.TS ? 34 : 18;
  }

  get isActive(): boolean {
    const { FPCCR: control } = this.registers;
    return !(control & FPCCR.LSPACT) && (!(control & FPCCR.ASPEN) || (this.mode.CONTROL & IN_USE) === IN_USE);
  }

  /** Before a floating-point or vector instruction. */
  prepare(): void {
    const { state, mode, registers } = this;
    const access = (registers.CPACR >>> CP10_POSITION) % 4;
    if (access !== FULL_ACCESS && !(access === PRIVILEGED_ACCESS && mode.isPrivileged))
      throw new Abort('NOCP');
    if (registers.FPCCR & FPCCR.LSPACT) {
      registers.FPCCR &= ~FPCCR.LSPACT;
      withCauses('MLSPERR', 'LSPERR', () => this.store(registers.FPCAR));
    }
    if (!this.isActive) {
      writeFpscr(state, registers.FPDSCR | (NO_TAIL_PREDICATION << LTPSIZE_POSITION));
      writeVpr(state, 0);
      mode.CONTROL |= IN_USE;
    }
    state.set(Slot.IS_FP_READY, 1);
  }

  /** With LSPEN, it only notes where the registers would go. */
  stack(address: number): void {
    const { registers, mode } = this;
    if (registers.FPCCR & FPCCR.LSPEN) {
      const owner = (mode.isPrivileged ? 0 : FPCCR.USER) | (mode.isHandler ? 0 : FPCCR.THREAD);
      registers.FPCCR = (registers.FPCCR & ~(FPCCR.USER | FPCCR.THREAD)) | owner | FPCCR.LSPACT | FPCCR.S;
      registers.FPCAR = address;
    } else {
      this.store(address);
    }
  }

  unstack(address: number): void {
    const { state, registers } = this;
    if (registers.FPCCR & FPCCR.LSPACT) {
      registers.FPCCR &= ~FPCCR.LSPACT;
      return;
    }
    const words = this.memory.loadWords(address, this.frameWords);
    const [fpscr = 0, vpr = 0] = words.splice(16, 2);
    state.words.set(words, Slot.S0);
    writeFpscr(state, fpscr);
    writeVpr(state, vpr);
  }

  private store(address: number): void {
    const { state } = this;
    const words = [...state.words.subarray(Slot.S0, Slot.S0 + this.frameWords - 2)];
    words.splice(16, 0, known(readFpscr(state)), known(readVpr(state)));
    this.memory.storeWords(address, words);
  }
}
