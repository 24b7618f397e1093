import { type CoreState, Slot } from '../state.js';

export const Exception = {
  NMI: 2,
  HardFault: 3,
  MemManage: 4,
  BusFault: 5,
  UsageFault: 6,
  SecureFault: 7,
  SVCall: 11,
  DebugMonitor: 12,
  PendSV: 14,
  SysTick: 15,
} as const;

export const FIRST_INTERRUPT = 16;
/** The priority of code that any exception may pre-empt. */
export const BASE_PRIORITY = 256;

const FIXED_PRIORITIES: Readonly<Record<number, number>> = { [Exception.NMI]: -2, [Exception.HardFault]: -1 };
const ALWAYS_ENABLED = [
  Exception.NMI,
  Exception.HardFault,
  Exception.SVCall,
  Exception.PendSV,
  Exception.SysTick,
];

export interface NvicOptions {
  readonly interruptCount: number;
  readonly priorityBits: number;
}

/** Which exceptions are enabled, pending and active, and which comes first. All go by their exception number. */
export class Nvic {
  readonly count: number;
  /** The bits of a priority that exist. */
  readonly priorityMask: number;
  readonly active = new Set<number>();
  PRIGROUP = 0;
  /** Change these two only through their methods. */
  readonly enabled = new Set<number>();
  readonly pending = new Set<number>();
  private readonly raised = new Set<number>();
  private readonly priorities: Uint8Array;

  constructor(
    private readonly state: CoreState,
    { interruptCount, priorityBits }: NvicOptions,
    /** Called whenever an exception becomes pending or enabled. */
    private readonly onChange: (becamePending: boolean) => void,
  ) {
    this.count = FIRST_INTERRUPT + interruptCount;
    this.priorityMask = 256 - 2 ** (8 - priorityBits);
    this.priorities = new Uint8Array(this.count);
  }

  reset(): void {
    for (const set of [this.active, this.enabled, this.pending]) set.clear();
    for (const number of ALWAYS_ENABLED) this.enabled.add(number);
    for (const number of this.raised) this.pending.add(number);
    this.priorities.fill(0);
    this.PRIGROUP = 0;
  }

  setEnabled(number: number, isOn: boolean): void {
    if (isOn) this.enabled.add(number);
    else this.enabled.delete(number);
    this.changed(false);
  }

  /** An interrupt whose line is still up stays pending, unless its handler is running. */
  setPending(number: number, isOn: boolean): void {
    const becomesPending = isOn && !this.pending.has(number);
    if (isOn) this.pending.add(number);
    else if (!this.raised.has(number) || this.active.has(number)) this.pending.delete(number);
    this.changed(becomesPending);
  }

  setLine(number: number, level: boolean): void {
    if (!level) {
      this.raised.delete(number);
    } else if (!this.raised.has(number)) {
      this.raised.add(number);
      this.setPending(number, true);
    }
  }

  activate(number: number): void {
    this.active.add(number);
    this.setPending(number, false);
  }

  deactivate(number: number): void {
    this.active.delete(number);
    if (this.raised.has(number)) this.setPending(number, true);
  }

  priorityOf(number: number): number {
    return FIXED_PRIORITIES[number] ?? this.priorities[number] ?? 0;
  }

  setPriority(number: number, priority: number): void {
    this.priorities[number] = priority & this.priorityMask;
  }

  /** The enabled and pending exception that would be taken first, or 0. */
  firstPending(): number {
    let first = 0;
    for (const number of this.pending) {
      if (!this.enabled.has(number)) continue;
      if (first === 0 || (this.priorityOf(number) - this.priorityOf(first) || number - first) < 0)
        first = number;
    }
    return first;
  }

  /** WFI wakes for an exception that only PRIMASK holds back, and so passes 0 for it. */
  executionPriority(PRIMASK = this.state.get(Slot.PRIMASK)): number {
    const BASEPRI = this.state.get(Slot.BASEPRI);
    let priority = BASEPRI === 0 ? BASE_PRIORITY : this.groupOf(BASEPRI);
    if (PRIMASK) priority = 0;
    if (this.state.get(Slot.FAULTMASK)) priority = -1;
    for (const number of this.active) priority = Math.min(priority, this.groupOf(this.priorityOf(number)));
    return priority;
  }

  canPreempt(number: number, priority = this.executionPriority()): boolean {
    return this.enabled.has(number) && this.groupOf(this.priorityOf(number)) < priority;
  }

  private groupOf(priority: number): number {
    return priority < 0 ? priority : priority - (priority % (2 << this.PRIGROUP));
  }

  private changed(becamePending: boolean): void {
    this.state.set(Slot.IS_PENDING, Number(this.firstPending() !== 0));
    this.onChange(becamePending);
  }
}
