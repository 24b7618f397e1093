/** Rules about the program that drives the CEU, and the rest of its board. */
import type { RuleGroup } from './rule.js';

export const MICROCONTROLLER_RULES = {
  'module-stopped': {
    severity: 'error',
    evidence: 'program',
    summary: 'The CEU, like any other block, is taken out of module stop before it is written to.',
  },
  'pins-unassigned': {
    severity: 'error',
    evidence: 'program',
    summary: "Each of the camera's signals is routed to a pin.",
  },
  'block-not-modelled': {
    severity: 'note',
    evidence: 'program',
    summary: 'A firmware image uses only blocks of the chip that are modelled.',
  },
} satisfies RuleGroup;

export const CACHE_RULES = {
  'stale-cache-lines': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'No cache line of old bytes lies over the frame.',
  },
  'cache-not-invalidated': {
    severity: 'warning',
    evidence: 'program',
    summary: 'With the data cache on, a frame in cached memory is invalidated before it is read.',
  },
  'cache-line-shared': {
    severity: 'warning',
    evidence: 'program',
    summary: 'With the data cache on, a frame shares no cache line with another variable.',
  },
} satisfies RuleGroup;

export const PROGRAM_RULES = {
  'dma-overrun': {
    severity: 'error',
    evidence: 'program',
    summary: 'A capture stays inside the variable, heap block or RAM that its address points into.',
  },
  'dma-outside-memory': {
    severity: 'error',
    evidence: 'program',
    summary: 'An address register points into live, writable memory of the program.',
  },
  'chroma-in-next-variable': {
    severity: 'warning',
    evidence: 'program',
    summary: 'A chroma plane that follows its luma lies in the same variable, or in one of just its size.',
  },
  'access-not-decoded': {
    severity: 'error',
    evidence: 'program',
    summary: 'The runtime can decode every instruction that accesses the CEU.',
  },
  'emulator-gap': {
    severity: 'error',
    evidence: 'program',
    summary: 'The image needs no instruction or block that the emulator lacks. The firmware is not at fault.',
  },
  'program-crashed': {
    severity: 'error',
    evidence: 'program',
    summary: 'The program does not crash.',
  },
  'program-stuck': {
    severity: 'error',
    evidence: 'program',
    summary: 'The program does not wait for ever.',
  },
  'program-failed': {
    severity: 'error',
    evidence: 'program',
    summary: 'The program exits with status 0.',
  },
  'program-interrupted': {
    severity: 'note',
    evidence: 'program',
    summary: 'The run is not cut short by Ctrl-C or a debugger.',
  },
  'fault-handled': {
    severity: 'note',
    evidence: 'program',
    summary: 'The image raises no fault, not even one that its handler returns from.',
  },
  'semihosting-refused': {
    severity: 'note',
    evidence: 'program',
    summary: "The image asks semihosting for none of the host's files or commands.",
  },
  'program-not-connected': {
    severity: 'warning',
    evidence: 'program',
    summary: 'The program was built with the flags of `ceu run --cflags`.',
  },
  'registers-too-wide': {
    severity: 'error',
    evidence: 'program',
    summary: 'Registers are accessed 32 bits at a time. `unsigned long` has 64 on the host.',
  },
  'program-trapped': {
    severity: 'error',
    evidence: 'program',
    summary: 'The program reaches no BKPT, and no Arm assembly that cannot be run.',
  },
  'driver-stubbed': {
    severity: 'note',
    evidence: 'program',
    summary: 'The drivers that the program calls are ones that the kit provides.',
  },
  'i2c-no-answer': {
    severity: 'warning',
    evidence: 'program',
    summary: 'A device answers at each I²C address that the program uses.',
  },
  'i2c-not-modelled': {
    severity: 'note',
    evidence: 'program',
    summary: 'The program sets up a device that is modelled, and does so through an I²C driver.',
  },
} satisfies RuleGroup;
