/** What `ceu run` finds out about the rest of the board: the cache, the I²C bus, and what a kit had to stand in for. */
import { rule } from '../rule.js';

export const FIRMWARE_RULES = {
  notInvalidated: rule(
    'cache-not-invalidated',
    'warning',
    'program',
    'With the data cache on, a frame in cached memory is invalidated before the next lands there, or the program ends.',
  ),
  sharedLine: rule(
    'cache-line-shared',
    'warning',
    'program',
    'With the data cache on, a frame shares no cache line with another variable.',
  ),
  tooWide: rule(
    'registers-too-wide',
    'error',
    'program',
    'Registers are accessed 32 bits at a time. `unsigned long` has 64 on the host.',
  ),
  trapped: rule(
    'program-trapped',
    'error',
    'program',
    'The program reaches no BKPT, and no Arm assembly that cannot be run.',
  ),
  stubbed: rule(
    'driver-stubbed',
    'note',
    'program',
    'The drivers that the program calls are ones that the kit provides.',
  ),
  noAnswer: rule(
    'i2c-no-answer',
    'warning',
    'program',
    'A device answers at each I²C address that the program uses.',
  ),
  plainI2c: rule(
    'i2c-not-modelled',
    'note',
    'program',
    'The program sets up a device that is modelled, and does so through an I²C driver.',
  ),
};
