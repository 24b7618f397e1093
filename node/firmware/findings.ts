/** What can go wrong with the program itself, as opposed to the way it programs the CEU. */
import { CHIPS, type Chip } from '../../emulator/ceu/chips.js';
import { REGISTER_WINDOW, type RegisterName } from '../../emulator/ceu/registers/fields.js';
import type { Finding } from '../../emulator/validator/finding.js';
import { EVIDENCE, type Rule } from '../../emulator/validator/rule.js';
import { INPUT_RULES } from '../../emulator/validator/rules/observed.js';
import { PROGRAM_RULES } from '../../emulator/validator/rules/program.js';
import { hex } from '../../pipeline/notation.js';

/** A write that the runtime kept out of the program's memory. */
export interface DroppedWrite {
  readonly register: RegisterName;
  /** That register's value, and the address after the last byte written. */
  readonly base: number;
  readonly end: number;
  /** The piece of memory that `base` points into. The runtime names its kind. */
  readonly region: {
    readonly kind: string;
    readonly name: string;
    readonly start: number;
    readonly length: number;
  };
}

/** Where an instruction faulted. */
export interface FaultSite {
  readonly address: number;
  readonly pc: number;
  readonly inFunction: string | undefined;
}

const TOO_SMALL: Readonly<Record<string, string>> = {
  heap: 'the heap block',
  stack: 'the stack',
  mapping: 'that memory',
  lent: 'the buffer given to ceu_dma_address',
};

const NOT_A_BUFFER: Readonly<Record<string, string>> = {
  freed: 'is in a heap block that has been freed',
  returned: 'is on the stack of a function that has returned',
  'read-only': 'is not writable memory',
  'not-lent': 'is not in a buffer that was given to ceu_dma_address',
  unmapped:
    "is neither in the chip's RAM nor in the program's memory (declare other RAM with --buffer; for a pointer cut to 32 bits, use ceu_dma_address)",
};

function finding(
  { id, severity, evidence }: Rule,
  message: string,
  register: RegisterName | null = null,
): Finding {
  return {
    rule: id,
    severity,
    register,
    field: null,
    message,
    fix: {},
    line: null,
    count: 1,
    evidence: EVIDENCE[evidence],
    echoes: [],
  };
}

export function droppedWrite({ register, base, end, region }: DroppedWrite): Finding {
  const opening = `${register} = ${hex(base)}`;
  const outside = NOT_A_BUFFER[region.kind];
  if (outside)
    return finding(PROGRAM_RULES.outside, `${opening} ${outside}, so the frame was dropped.`, register);
  const room = region.start + region.length - base;
  return finding(
    PROGRAM_RULES.overrun,
    `${opening}: the buffer is too small. The capture writes ${end - base} bytes from there, and ` +
      `${TOO_SMALL[region.kind] ?? `\`${region.name}\``} has room for ${room}. ` +
      `On a board the other ${end - base - room} would overwrite whatever follows it.`,
    register,
  );
}

export const chromaNextDoor = (base: number, variable: string): Finding =>
  finding(
    PROGRAM_RULES.chromaNextDoor,
    `CDACR = ${hex(base)} follows the luma plane, but that is where \`${variable}\` begins. Unless it is meant to ` +
      'hold the chroma, the buffer is too small: it has room for the luma alone.',
    'CDACR',
  );

export const endedEarly = (): Finding =>
  finding(
    INPUT_RULES.noFrame,
    'The program ended with its first capture unfinished. Wait for CPE: CPTON rises only at the next VD, and CE falls then.',
  );

const placeOf = ({ pc, inFunction }: FaultSite): string =>
  `instruction at ${hex(pc, 1)}${inFunction ? `, in ${inFunction}(),` : ''}`;

/** A program for another chip is the usual reason for a stray access. */
function chipAdvice(address: number, chip: Chip): string {
  const owners = CHIPS.filter(({ bases }) =>
    bases.some((base) => address >= base && address < base + REGISTER_WINDOW),
  );
  if (owners.length === 0 || owners.includes(chip)) return '';
  return ` That is the CEU of ${owners.map(({ id }) => id).join(', ')}, but --chip is ${chip.id}.`;
}

export const crashed = (site: FaultSite, chip: Chip): Finding =>
  finding(
    PROGRAM_RULES.crashed,
    `The program crashed with SIGSEGV: the ${placeOf(site)} accessed ${hex(site.address)}.${chipAdvice(site.address, chip)}`,
  );

export const strayAccess = (address: number, chip: Chip): Finding =>
  finding(
    PROGRAM_RULES.crashed,
    `The program accessed ${hex(address)}, which is not in the CEU.${chipAdvice(address, chip)}`,
  );

export const undecoded = (site: FaultSite): Finding =>
  finding(
    PROGRAM_RULES.undecoded,
    `The ${placeOf(site)} accessed the CEU at ${hex(site.address)} in a way that cannot be decoded. ` +
      'Use a volatile 32-bit access, or ceu_read32 and ceu_write32.',
  );

export const stuck = (reason: string): Finding => finding(PROGRAM_RULES.stuck, reason);

export const killed = (signal: string, advice: string): Finding =>
  finding(PROGRAM_RULES.crashed, `The program was ended by ${signal}.${advice}`);

export const failed = (status: number): Finding =>
  finding(PROGRAM_RULES.failed, `The program exited with status ${status}.`);

export const NOT_CONNECTED = 'It never connected to the emulator: was it built with $(ceu run --cflags)?';

export const notConnected = (): Finding =>
  finding(PROGRAM_RULES.notConnected, `The program made no access. ${NOT_CONNECTED}`);
