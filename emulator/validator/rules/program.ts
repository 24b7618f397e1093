/** What `ceu run` finds out about the program that drives the unit. */
import { rule } from '../rule.js';

export const PROGRAM_RULES = {
  overrun: rule(
    'dma-overrun',
    'error',
    'program',
    'A capture stays inside the variable, heap block or RAM that its address points into.',
  ),
  outside: rule(
    'dma-outside-memory',
    'error',
    'program',
    'An address register points into live, writable memory of the program.',
  ),
  chromaNextDoor: rule(
    'chroma-in-next-variable',
    'warning',
    'program',
    'A chroma plane that follows its luma lies in the same variable, or in one of just its size.',
  ),
  undecoded: rule(
    'access-not-decoded',
    'error',
    'program',
    'The runtime can decode every instruction that accesses the CEU.',
  ),
  crashed: rule('program-crashed', 'error', 'program', 'The program does not crash.'),
  stuck: rule('program-stuck', 'error', 'program', 'The program does not wait for ever.'),
  failed: rule('program-failed', 'error', 'program', 'The program exits with status 0.'),
  notConnected: rule(
    'program-not-connected',
    'warning',
    'program',
    'The program was built with the flags of `ceu run --cflags`.',
  ),
};
