/** What can go wrong with the program itself, as opposed to the way it programs the CEU. */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import { CHIPS, type Chip } from '../../emulator/ceu/chips.js';
import { REGISTER_WINDOW } from '../../emulator/ceu/registers/fields.js';
import { alignDown } from '../../pipeline/geometry.js';

/** Where an instruction faulted. */
export interface FaultSite {
  readonly address: number;
  readonly pc: number;
  readonly inFunction: string | undefined;
}

const PAGE = 4096;

/** The public functions of the runtime and the kit. The runtime leaves out their private ones itself. */
const OURS =
  /^(ceu_(kit|arm|i2c|dcache)_|ceu_(delay_us|time_us|read32|write32|(on|mask|wait_for)_interrupt)$|__sanitizer|__wrap_main|_start$|SEGGER_RTT_|R_BSP_SoftwareDelay$|(nano|u)?sleep$)/;
const MOST_CALLERS = 2;

/** Such as "in wait(), called from main()"; nothing if the program is stripped. */
export function placeIn(callers: readonly string[]): string | undefined {
  const names = callers.filter((name) => !OURS.test(name)).slice(0, MOST_CALLERS);
  return names.length === 0 ? undefined : `in ${names.map((name) => `${name}()`).join(', called from ')}`;
}

const placeOf = ({ pc, inFunction }: FaultSite): string =>
  `instruction at ${hex(pc, 1)}${inFunction ? `, in ${inFunction}(),` : ''}`;

/** Where each family has its peripherals, and an Arm processor its own registers. */
const PERIPHERALS = [
  { chips: /^ra8/, from: 0x40000000, to: 0x60000000 },
  { chips: /^(ra8|rza|r8a|sh7372)/, from: 0xe0000000, to: 2 ** 32 },
  { chips: /^rza/, from: 0x3fefa000, to: 0x40000000 },
  { chips: /^rza2/, from: 0x1f000000, to: 0x20000000 },
  { chips: /^sh/, from: 0xa4000000, to: 0xa8000000 },
  { chips: /^sh/, from: 0xfc000000, to: 2 ** 32 },
];

/** The usual reasons for a stray access: a program for another chip, and a peripheral that is not there. */
function adviceOn(address: number, chip: Chip): string {
  const owners = CHIPS.filter(({ bases }) =>
    bases.some((base) => address >= base && address < base + REGISTER_WINDOW),
  );
  if (owners.some(({ id }) => id === chip.id)) return '';
  if (owners.length > 0)
    return ` That is the CEU of ${owners.map(({ id }) => id).join(', ')}, but --chip is ${chip.id}.`;
  if (!PERIPHERALS.some(({ chips, from, to }) => chips.test(chip.id) && address >= from && address < to))
    return '';
  return (
    ` That is another peripheral, and only the CEU is emulated. Give --ram ${hex(alignDown(address, PAGE))}+${PAGE} to ` +
    `make it plain memory, or stub the function${chip.id.startsWith('ra8') ? '. For an FSP project, --fsp does that' : ''}.`
  );
}

export const crashed = (site: FaultSite, chip: Chip): Finding =>
  createFinding(
    'program-crashed',
    `The program crashed with SIGSEGV: the ${placeOf(site)} accessed ${hex(site.address)}.${adviceOn(site.address, chip)}`,
  );

export const dividedByZero = (site: FaultSite): Finding =>
  createFinding(
    'program-crashed',
    `The program crashed with SIGFPE: the ${placeOf(site)} divided by zero. A Cortex-M gives 0 and goes on, but this host cannot.`,
  );

export const strayAccess = (address: number, chip: Chip): Finding =>
  createFinding(
    'program-crashed',
    `The program accessed ${hex(address)}, which is not in the CEU.${adviceOn(address, chip).replace(/Give --ram .*/, 'Stub the function.')}`,
  );

export const undecoded = (site: FaultSite): Finding =>
  createFinding(
    'access-not-decoded',
    `The ${placeOf(site)} accessed the CEU at ${hex(site.address)} in a way that cannot be decoded. ` +
      'Use a volatile 32-bit access, or ceu_read32 and ceu_write32.',
  );

export function trapped(trap: 'breakpoint' | 'assembly', place: string | undefined): Finding {
  const where = place ? ` ${place}` : '';
  return createFinding(
    'program-trapped',
    trap === 'breakpoint'
      ? `The program stopped at a BKPT${where}. That is usually its error trap, and its last output says why.`
      : `The program reached Arm assembly that cannot run on this host${where}. Put it under #ifndef __x86_64__.`,
  );
}

export const stuck = (reason: string): Finding => createFinding('program-stuck', reason);

export const killed = (signal: string, advice: string): Finding =>
  createFinding('program-crashed', `The program was ended by ${signal}.${advice}`);

export const NOT_CONNECTED = 'It never connected to the emulator: was it built with $(ceu run --cflags)?';

export const notConnected = (): Finding =>
  createFinding('program-not-connected', `The program made no access. ${NOT_CONNECTED}`);
