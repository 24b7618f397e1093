/** The system control block's registers that several parts of the core share, and their bits. */

export const CCR = { USERSETMPEND: 1 << 1, UNALIGN_TRP: 1 << 3, DIV_0_TRP: 1 << 4, DC: 1 << 16 } as const;
export const SCR = { SLEEPONEXIT: 1 << 1, SEVONPEND: 1 << 4 } as const;
export const CFSR = { MMARVALID: 1 << 7, BFARVALID: 1 << 15 } as const;
export const FPCCR = {
  LSPACT: 1 << 0,
  USER: 1 << 1,
  S: 1 << 2,
  THREAD: 1 << 3,
  TS: 1 << 26,
  LSPEN: 1 << 30,
  ASPEN: 1 << 31,
} as const;

/** Bits 0 and 9 of CCR always read 1. */
export const CCR_FIXED = 0x201;

const AFTER_RESET = {
  VTOR: 0,
  SCR: 0,
  CCR: 0,
  CFSR: 0,
  HFSR: 0,
  MMFAR: 0,
  BFAR: 0,
  CPACR: 0,
  FPCCR: FPCCR.ASPEN | FPCCR.LSPEN | FPCCR.S,
  FPCAR: 0,
  FPDSCR: 0,
};

export type SystemRegisters = typeof AFTER_RESET;

export const registersAfterReset = (vectorTable: number): SystemRegisters => ({
  ...AFTER_RESET,
  VTOR: vectorTable,
});
