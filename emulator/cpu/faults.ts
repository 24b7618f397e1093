/** What can go wrong, by the name of its bit in CFSR or HFSR. */
export const FAULT_CAUSES = {
  IACCVIOL: { exception: 'MemManage', bit: 0, description: 'a jump to memory that may not be executed' },
  DACCVIOL: { exception: 'MemManage', bit: 1, description: 'an access that the MPU forbids' },
  MUNSTKERR: { exception: 'MemManage', bit: 3, description: 'the MPU forbade unstacking after an exception' },
  MSTKERR: { exception: 'MemManage', bit: 4, description: 'the MPU forbade stacking for an exception' },
  MLSPERR: { exception: 'MemManage', bit: 5, description: 'the MPU forbade stacking the FPU registers' },
  IBUSERR: { exception: 'BusFault', bit: 8, description: 'a jump to an address with no memory' },
  PRECISERR: { exception: 'BusFault', bit: 9, description: 'an access that the bus refused' },
  UNSTKERR: { exception: 'BusFault', bit: 11, description: 'a bus error in unstacking after an exception' },
  STKERR: { exception: 'BusFault', bit: 12, description: 'a bus error in stacking for an exception' },
  LSPERR: { exception: 'BusFault', bit: 13, description: 'a bus error in stacking the FPU registers' },
  UNDEFINSTR: { exception: 'UsageFault', bit: 16, description: 'an undefined instruction' },
  INVSTATE: {
    exception: 'UsageFault',
    bit: 17,
    description: 'an invalid execution state, as after a jump to an even address such as a null pointer',
  },
  INVPC: { exception: 'UsageFault', bit: 18, description: 'an invalid return from an exception' },
  NOCP: {
    exception: 'UsageFault',
    bit: 19,
    description: 'an instruction for the FPU or a coprocessor that CPACR does not enable',
  },
  STKOF: { exception: 'UsageFault', bit: 20, description: 'a stack overflow, past MSPLIM or PSPLIM' },
  UNALIGNED: { exception: 'UsageFault', bit: 24, description: 'an unaligned access' },
  DIVBYZERO: { exception: 'UsageFault', bit: 25, description: 'a division by zero' },
  VECTTBL: { exception: 'HardFault', bit: 1, description: 'a bus error in reading the vector table' },
  FORCED: {
    exception: 'HardFault',
    bit: 30,
    description: 'an SVC at a priority that does not let it be taken',
  },
} as const;

export type FaultCause = keyof typeof FAULT_CAUSES;

/** Thrown to abandon an instruction. It is no `Error`, since it is the firmware's affair and needs no stack trace. */
export class Abort {
  constructor(
    readonly cause: FaultCause,
    /** The address of the access, if there was one. */
    readonly address?: number,
  ) {}
}

/** Thrown for an instruction that the emulator lacks. */
export const UNIMPLEMENTED = Symbol('unimplemented');

export interface CoreFault {
  /** The exception that is taken: HardFault, if the cause's own is disabled or masked. */
  readonly exception: 'HardFault' | 'MemManage' | 'BusFault' | 'UsageFault';
  readonly cause: FaultCause;
  readonly description: string;
  readonly pc: number;
  readonly address?: number | undefined;
}

/** Faults of stacking and unstacking have causes of their own, and give no address. */
export function withCauses<Result>(ofMpu: FaultCause, ofBus: FaultCause, access: () => Result): Result {
  try {
    return access();
  } catch (thrown) {
    if (!(thrown instanceof Abort)) throw thrown;
    throw new Abort(thrown.cause === 'DACCVIOL' ? ofMpu : ofBus);
  }
}
