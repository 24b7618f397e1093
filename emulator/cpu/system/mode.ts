import { SYSm } from '../instructions/special-registers.js';
import { type CoreState, Slot } from '../state.js';
import type { Nvic } from './nvic.js';

export const CONTROL = { nPRIV: 1 << 0, SPSEL: 1 << 1, FPCA: 1 << 2, SFPA: 1 << 3 } as const;
const CONTROL_BITS = CONTROL.nPRIV | CONTROL.SPSEL | CONTROL.FPCA | CONTROL.SFPA;

export type Stack = 'main' | 'process';

/** Thread or handler mode, privilege, the two stacks and the masks: what MRS and MSR reach. */
export class ProcessorMode {
  CONTROL = 0;
  /** EPSR.T. Nothing can be executed while it is clear. */
  isThumb = true;
  private stack: Stack = 'main';
  private otherPointer = 0;
  private readonly limits: Record<Stack, number> = { main: 0, process: 0 };
  /** The Non-secure state's registers and the PAC keys, which are plain storage. */
  private readonly stored = new Map<number, number>();

  constructor(
    private readonly state: CoreState,
    private readonly nvic: Nvic,
    private readonly onChange: () => void,
  ) {}

  get isHandler(): boolean {
    return this.state.get(Slot.IPSR) !== 0;
  }

  get isPrivileged(): boolean {
    return this.isHandler || !(this.CONTROL & CONTROL.nPRIV);
  }

  get currentStack(): Stack {
    return this.stack;
  }

  reset(): void {
    [this.stack, this.otherPointer, this.isThumb] = ['main', 0, true];
    [this.limits.main, this.limits.process] = [0, 0];
    this.stored.clear();
    this.change(0, 0);
  }

  /** Sets IPSR and CONTROL, and all that follows from them. */
  change(exception: number, control: number): void {
    const { state } = this;
    state.set(Slot.IPSR, exception);
    this.CONTROL = control;
    const stack = exception === 0 && control & CONTROL.SPSEL ? 'process' : 'main';
    if (stack !== this.stack) {
      const pointer = this.otherPointer;
      this.otherPointer = state.unsigned(Slot.SP);
      state.set(Slot.SP, pointer);
      this.stack = stack;
    }
    state.set(Slot.STACK_LIMIT, this.limits[stack]);
    state.set(Slot.IS_PRIVILEGED, Number(this.isPrivileged));
    state.set(Slot.IS_FP_READY, 0);
    this.onChange();
  }

  pointerOf(stack: Stack): number {
    return stack === this.stack ? this.state.unsigned(Slot.SP) : this.otherPointer;
  }

  setPointer(stack: Stack, value: number): void {
    if (stack === this.stack) this.state.set(Slot.SP, value & ~3);
    else this.otherPointer = (value & ~3) >>> 0;
  }

  /** As a debugger would, whatever the privilege. */
  read(number: number): number {
    switch (number) {
      case SYSm.MSP:
        return this.pointerOf('main');
      case SYSm.PSP:
        return this.pointerOf('process');
      case SYSm.MSPLIM:
        return this.limits.main;
      case SYSm.PSPLIM:
        return this.limits.process;
      case SYSm.PRIMASK:
        return this.state.get(Slot.PRIMASK);
      case SYSm.BASEPRI:
      case SYSm.BASEPRI_MAX:
        return this.state.get(Slot.BASEPRI);
      case SYSm.FAULTMASK:
        return this.state.get(Slot.FAULTMASK);
      case SYSm.CONTROL:
        return this.CONTROL;
      default:
        return this.stored.get(number) ?? 0;
    }
  }

  write(number: number, value: number): void {
    const { state } = this;
    if (number === SYSm.MSP || number === SYSm.PSP) {
      this.setPointer(number === SYSm.MSP ? 'main' : 'process', value);
    } else if (number === SYSm.MSPLIM || number === SYSm.PSPLIM) {
      this.limits[number === SYSm.MSPLIM ? 'main' : 'process'] = (value & ~7) >>> 0;
      state.set(Slot.STACK_LIMIT, this.limits[this.stack]);
    } else if (number === SYSm.PRIMASK) {
      state.set(Slot.PRIMASK, value & 1);
    } else if (number === SYSm.BASEPRI || number === SYSm.BASEPRI_MAX) {
      const [wanted, present] = [value & this.nvic.priorityMask, state.get(Slot.BASEPRI)];
      const masksMore = wanted !== 0 && (present === 0 || wanted < present);
      if (number === SYSm.BASEPRI || masksMore) state.set(Slot.BASEPRI, wanted);
    } else if (number === SYSm.FAULTMASK) {
      if (!(value & 1) || this.nvic.executionPriority() >= 0) state.set(Slot.FAULTMASK, value & 1);
      this.onChange();
    } else if (number === SYSm.CONTROL) {
      this.change(state.get(Slot.IPSR), value & CONTROL_BITS);
    } else {
      this.stored.set(number, value);
    }
  }
}
