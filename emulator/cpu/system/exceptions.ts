import type { AddressSpace } from '../address-space.js';
import { Abort, type CoreFault, FAULT_CAUSES, withCauses } from '../faults.js';
import { type CoreState, NO_ADDRESS, Slot } from '../state.js';
import { readApsr, setGE, setNZCVQ } from '../status.js';
import type { Timebase } from '../timebase.js';
import { known } from '../values/expression.js';
import type { FloatContext } from './float-context.js';
import { CONTROL, type ProcessorMode } from './mode.js';
import { Exception, type Nvic } from './nvic.js';
import { CFSR, SCR, type SystemRegisters } from './registers.js';

const EXC_RETURN = {
  /** With the bits that say that both the handler and the stack are Secure. */
  PREFIX: 0xffff_ffe1,
  SPSEL: 1 << 2,
  THREAD: 1 << 3,
  /** FType: the frame has no room for the FPU's registers. */
  BASIC_FRAME: 1 << 4,
} as const;
const RETURN_CHOICES = EXC_RETURN.SPSEL | EXC_RETURN.THREAD | EXC_RETURN.BASIC_FRAME;

/** In handler mode, a jump to this address or above is a return from the exception. */
export const FIRST_RETURN_VALUE = 0xff00_0000;

const XPSR = { IPSR_RANGE: 512, REALIGNED: 1 << 9, SFPA: 1 << 20, T: 1 << 24 } as const;
const STACKED_REGISTERS = [0, 1, 2, 3, 12, Slot.LR, Slot.PC];
const BASIC_FRAME_BYTES = 32;
const [ENTRY_CYCLES, RETURN_CYCLES, TAIL_CHAIN_CYCLES] = [12, 10, 6];

export interface ExceptionParts {
  readonly state: CoreState;
  readonly time: Timebase;
  readonly registers: SystemRegisters;
  readonly nvic: Nvic;
  readonly mode: ProcessorMode;
  readonly memory: AddressSpace;
  readonly floatContext: FloatContext;
  readonly onFault: (fault: CoreFault) => void;
  readonly onLockup: (fault: CoreFault) => void;
  readonly onEntry: (exception: number) => void;
}

/** Raising, entering and leaving exceptions, and the sleep that they end. */
export class Exceptions {
  sleep: 'awake' | 'until interrupt' | 'until event' = 'awake';
  /** The event register of WFE and SEV. */
  hasEvent = false;

  constructor(private readonly parts: ExceptionParts) {}

  /** ITSTATE lies in two pieces: its low two bits at 25, and the rest at 10. */
  get xpsr(): number {
    const { state, mode } = this.parts;
    const it = state.get(Slot.IT);
    const epsr = ((it % 4) << 25) | ((it >> 2) << 10) | (mode.isThumb ? XPSR.T : 0);
    return (known(readApsr(state)) | epsr | state.get(Slot.IPSR)) >>> 0;
  }

  /** All of it but IPSR. Where IT's low bits are 0, the others tell of an interrupted instruction, which starts again. */
  set xpsr(value: number) {
    const { state, mode } = this.parts;
    const it = ((value >>> 25) % 4) | (((value >>> 10) % 64) << 2);
    setNZCVQ(state, value);
    setGE(state, value);
    state.set(Slot.IT, it % 16 === 0 ? 0 : it);
    mode.isThumb = (value & XPSR.T) !== 0;
  }

  /** Makes the fault pending, as a HardFault if it cannot be taken as itself. */
  raise({ cause, address }: Abort): void {
    const { registers, nvic, state, onFault, onLockup } = this.parts;
    const { exception: own, bit, description } = FAULT_CAUSES[cause];
    registers[own === 'HardFault' ? 'HFSR' : 'CFSR'] |= 1 << bit;
    if (address !== undefined && (cause === 'DACCVIOL' || cause === 'PRECISERR')) {
      registers[cause === 'DACCVIOL' ? 'MMFAR' : 'BFAR'] = address;
      registers.CFSR |= cause === 'DACCVIOL' ? CFSR.MMARVALID : CFSR.BFARVALID;
    }
    const exception = nvic.canPreempt(Exception[own]) ? own : 'HardFault';
    if (exception !== own) registers.HFSR |= 1 << FAULT_CAUSES.FORCED.bit;
    const fault: CoreFault = { exception, cause, description, pc: state.unsigned(Slot.PC), address };
    if (nvic.canPreempt(Exception[exception])) {
      onFault(fault);
      nvic.setPending(Exception[exception], true);
    } else {
      onLockup(fault);
    }
  }

  supervisorCall(): void {
    const { nvic } = this.parts;
    if (nvic.canPreempt(Exception.SVCall)) nvic.setPending(Exception.SVCall, true);
    else this.raise(new Abort('FORCED'));
  }

  /** Enters the handler of a pending exception, if one may pre-empt, and says whether it did. */
  takePending(): boolean {
    const { nvic, mode, time, state } = this.parts;
    if (this.sleep === 'until event' && this.hasEvent) [this.sleep, this.hasEvent] = ['awake', false];
    if (!state.get(Slot.IS_PENDING)) return false;
    const first = nvic.firstPending();
    if (this.sleep === 'until interrupt' && nvic.canPreempt(first, nvic.executionPriority(0)))
      this.sleep = 'awake';
    if (!nvic.canPreempt(first)) return false;

    const returnValue =
      EXC_RETURN.PREFIX |
      (mode.isHandler ? 0 : EXC_RETURN.THREAD) |
      (mode.CONTROL & CONTROL.SPSEL ? EXC_RETURN.SPSEL : 0) |
      (mode.CONTROL & CONTROL.FPCA ? 0 : EXC_RETURN.BASIC_FRAME);
    this.raising(() => this.pushFrame());
    time.cycles += ENTRY_CYCLES;
    this.enter(returnValue);
    return true;
  }

  /** The jump to `value` in handler mode. */
  return(value: number): void {
    const { state, nvic, time, registers, mode } = this.parts;
    const leaving = state.get(Slot.IPSR);
    const isValid = nvic.active.has(leaving) && (value & ~RETURN_CHOICES) >>> 0 === EXC_RETURN.PREFIX;
    if (leaving !== Exception.NMI) state.set(Slot.FAULTMASK, 0);
    nvic.deactivate(leaving);
    if (!isValid) this.raise(new Abort('INVPC'));
    if (isValid && !nvic.canPreempt(nvic.firstPending()) && this.raising(() => this.popFrame(value))) {
      time.cycles += RETURN_CYCLES;
      state.set(Slot.EXCLUSIVE, NO_ADDRESS);
      this.hasEvent = true;
      if (!mode.isHandler && registers.SCR & SCR.SLEEPONEXIT) this.sleep = 'until interrupt';
    } else {
      time.cycles += TAIL_CHAIN_CYCLES;
      this.enter(value);
    }
  }

  /** Says whether `step` went through without a fault. */
  private raising(step: () => void): boolean {
    try {
      step();
      return true;
    } catch (thrown) {
      if (!(thrown instanceof Abort)) throw thrown;
      this.raise(thrown);
      return false;
    }
  }

  /** Starts the handler of the first pending exception, which may be a fault that stacking has just raised. */
  private enter(returnValue: number): void {
    const { state, nvic, mode, memory, registers, onEntry } = this.parts;
    const exception = nvic.firstPending();
    if (!nvic.canPreempt(exception)) return;
    const vector = memory.vectorAt(registers.VTOR + 4 * exception);
    if (vector === undefined) {
      if (exception <= Exception.HardFault) nvic.activate(exception);
      this.raise(new Abort('VECTTBL'));
      if (nvic.firstPending() !== exception) this.enter(returnValue);
      return;
    }
    nvic.activate(exception);
    mode.change(exception, mode.CONTROL & CONTROL.nPRIV);
    mode.isThumb = vector % 2 === 1;
    state.set(Slot.PC, vector & ~1);
    state.set(Slot.LR, returnValue);
    state.set(Slot.IT, 0);
    state.set(Slot.EXCLUSIVE, NO_ADDRESS);
    [this.sleep, this.hasEvent] = ['awake', true];
    onEntry(exception);
  }

  private pushFrame(): void {
    const { state, mode, memory, floatContext } = this.parts;
    const hasFloats = (mode.CONTROL & CONTROL.FPCA) !== 0;
    const before = state.unsigned(Slot.SP);
    const frame = ((before - this.frameBytes(hasFloats)) & -8) >>> 0;
    const limit = state.unsigned(Slot.STACK_LIMIT);
    state.set(Slot.SP, Math.max(frame, limit));
    if (frame < limit) throw new Abort('STKOF');
    const status =
      this.xpsr | (before % 8 ? XPSR.REALIGNED : 0) | (mode.CONTROL & CONTROL.SFPA ? XPSR.SFPA : 0);
    withCauses('MSTKERR', 'STKERR', () => {
      memory.storeWords(frame, [...STACKED_REGISTERS.map((slot) => state.get(slot)), status]);
      if (hasFloats) floatContext.stack(frame + BASIC_FRAME_BYTES);
    });
  }

  private popFrame(returnValue: number): void {
    const { state, mode, memory, floatContext } = this.parts;
    const toThread = (returnValue & EXC_RETURN.THREAD) !== 0;
    const hasFloats = !(returnValue & EXC_RETURN.BASIC_FRAME);
    const selected = returnValue & EXC_RETURN.SPSEL ? CONTROL.SPSEL : 0;
    const stack = toThread && selected ? 'process' : 'main';
    const frame = mode.pointerOf(stack);
    const isPrivileged = !toThread || !(mode.CONTROL & CONTROL.nPRIV);
    const unstacking = <Result>(access: () => Result): Result =>
      withCauses('MUNSTKERR', 'UNSTKERR', () => memory.withPrivilege(isPrivileged, access));

    const words = unstacking(() => memory.loadWords(frame, BASIC_FRAME_BYTES / 4));
    const status = (words.pop() as number) >>> 0;
    const exception = status % XPSR.IPSR_RANGE;
    if (toThread !== (exception === 0)) throw new Abort('INVPC');
    if (hasFloats) unstacking(() => floatContext.unstack(frame + BASIC_FRAME_BYTES));

    for (const [index, slot] of STACKED_REGISTERS.entries()) state.set(slot, words[index] as number);
    state.set(Slot.PC, state.get(Slot.PC) & ~1);
    mode.setPointer(stack, (frame + this.frameBytes(hasFloats)) | (status & XPSR.REALIGNED ? 4 : 0));
    this.xpsr = status;
    const context = (hasFloats ? CONTROL.FPCA : 0) | (status & XPSR.SFPA ? CONTROL.SFPA : 0);
    mode.change(exception, (mode.CONTROL & CONTROL.nPRIV) | selected | context);
  }

  private frameBytes(hasFloats: boolean): number {
    return BASIC_FRAME_BYTES + (hasFloats ? 4 * this.parts.floatContext.frameWords : 0);
  }
}
