import { arena, type Block } from '../../pipeline/arena.js';

/** The words of the core's state. R0 to R15 come first, so a register's number is its slot. */
export const Slot = {
  SP: 13,
  LR: 14,
  PC: 15,
  /** N is its sign. N, Z and V are kept in the form that an instruction has to hand. */
  N: 16,
  /** Z is set when it is 0. */
  NOT_Z: 17,
  C: 18,
  /** V is its sign. */
  V: 19,
  Q: 20,
  GE: 21,
  IT: 22,
  /** FPSCR's controls, its cumulative flags, its condition flags and LTPSIZE. All but the last lie as in FPSCR. */
  FP_MODE: 23,
  FP_FLAGS: 24,
  FP_NZCV: 25,
  LTPSIZE: 26,
  /** VPR.P0, and VPR's two masks as one byte. */
  P0: 27,
  VPT_MASK: 28,
  PRIMASK: 29,
  BASEPRI: 30,
  FAULTMASK: 31,
  /** The limit of the stack that is in use. */
  STACK_LIMIT: 32,
  /** The address that the exclusive monitor holds, or `NO_ADDRESS`. */
  EXCLUSIVE: 33,
  IS_PRIVILEGED: 34,
  /** 1 while a floating-point or vector instruction needs no check, lazy stacking or new context first. */
  IS_FP_READY: 35,
  /** 1 while an enabled exception is pending, even a masked one. */
  IS_PENDING: 36,
  IPSR: 37,
  /** The cycles that compiled code may still spend. */
  CYCLES_LEFT: 38,
  /** For compiled code: the address of a counter or 0, what it reads when those cycles are spent, and its step. */
  COUNTER: 39,
  COUNTER_AT_END: 40,
  COUNTER_STEP: 41,
  /** FPSCR.IXC, apart from the other flags: once it is set, nothing need be worked out for it. */
  IXC: 42,
  /** S0 to S31, which are also D0 to D15 and Q0 to Q7. */
  S0: 44,
} as const;

export const SLOT_COUNT = Slot.S0 + 32;
export const NO_ADDRESS = -1;
/** The value of LTPSIZE outside a tail-predicated loop. */
export const NO_TAIL_PREDICATION = 4;

/** It lies in the arena, where compiled code reaches it too. */
export class CoreState {
  readonly block: Block = arena.allocate(SLOT_COUNT * 4);
  readonly words = new Int32Array(arena.memory.buffer, this.block.address, SLOT_COUNT);
  readonly longs = new BigInt64Array(arena.memory.buffer, this.block.address, SLOT_COUNT / 2);

  get(slot: number): number {
    return this.words[slot] as number;
  }

  unsigned(slot: number): number {
    return this.get(slot) >>> 0;
  }

  set(slot: number, value: number): void {
    this.words[slot] = value;
  }

  close(): void {
    arena.free(this.block);
  }
}
