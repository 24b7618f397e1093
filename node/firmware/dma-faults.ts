/** What the runtime says of the memory that frames go to, and what is wrong with it. */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import type { AddressRange, Chip } from '../../emulator/ceu/chips.js';
import { ramAt, ramRanges } from '../../emulator/ceu/memory-maps.js';
import type { RegisterName } from '../../emulator/ceu/registers/fields.js';
import { isTcmSection, unreachableWords } from '../../emulator/validator/rules/memory-map.js';
import { type Commands, nameIn, numbersIn, type ProgramVariable } from './commands.js';
import type { DmaQueue } from './dma.js';

/** A write that the runtime kept out of the program's memory. */
interface DroppedWrite {
  readonly register: RegisterName;
  /** That register's value, and the address after the last byte written. */
  readonly base: number;
  readonly end: number;
  /** The piece of memory that `base` points into. The runtime names its kind. */
  readonly region: AddressRange & { readonly kind: string; readonly name: string };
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
  unmapped: "is neither in the chip's RAM nor in the program's memory",
};

const spanOf = ({ address, length }: AddressRange): string =>
  `${hex(address)} to ${hex(address + length - 1)}`;

function droppedWrite({ register, base, end, region }: DroppedWrite, chip: Chip): Finding {
  const opening = `${register} = ${hex(base)}`;
  const outside = NOT_A_BUFFER[region.kind];
  if (outside) {
    const advice =
      ` The RAM is at ${ramRanges(chip).map(spanOf).join(', ')}. Declare other RAM with --buffer; for a pointer ` +
      'cut to 32 bits, use ceu_dma_address.';
    const message = `${opening} ${outside}, so the frame was dropped.${region.kind === 'unmapped' ? advice : ''}`;
    return createFinding('dma-outside-memory', message, { register });
  }
  const room = region.address + region.length - base;
  const ram = region.kind === 'mapping' ? ramAt(chip, base) : undefined;
  const holder = ram ? `the RAM at ${spanOf(ram)}` : (TOO_SMALL[region.kind] ?? `\`${region.name}\``);
  return createFinding(
    'dma-overrun',
    `${opening}: the buffer is too small. The capture writes ${end - base} bytes from there, and ${holder} has room ` +
      `for ${room}. On a board the other ${end - base - room} would ${ram ? 'be lost' : 'overwrite whatever follows it'}.`,
    { register },
  );
}

const chromaNextDoor = (base: number, { name }: ProgramVariable): Finding =>
  createFinding(
    'chroma-in-next-variable',
    `CDACR = ${hex(base)} follows the luma plane, but that is where \`${name}\` begins. Unless it is meant to ` +
      'hold the chroma, the buffer is too small: it has room for the luma alone.',
    { register: 'CDACR' },
  );

const inAbsentSdram = ({ name, section }: ProgramVariable, { parts, frameRam }: Chip): Finding =>
  createFinding(
    'dma-outside-memory',
    `\`${name}\` is in the section ${section}, but ${parts.join(', ')} has no SDRAM. Put the buffer in the ` +
      `${frameRam.length / 1024} KiB of on-chip RAM.`,
  );

const inTcm = ({ name, section }: ProgramVariable, chip: Chip): Finding =>
  createFinding(
    'buffer-unreachable',
    `\`${name}\` is in the section ${section}, which lies in ${unreachableWords('a TCM', chip)}`,
  );

const tooLargeForChip = ({ name, length }: ProgramVariable, room: number): Finding =>
  createFinding(
    'dma-outside-memory',
    `\`${name}\` takes ${length} bytes and names no section, but the chip has only ${room / 1024} KiB of on-chip RAM. ` +
      'Make it smaller, or put it in SDRAM if the board has any.',
    { severity: 'warning' },
  );

export class DmaFaults {
  /** By the base address that points into each. */
  readonly variables = new Map<number, ProgramVariable>();
  private readonly dropped = new Map<string, DroppedWrite>();
  private readonly misplaced = new Map<string, Finding>();

  constructor(
    private readonly chip: Chip,
    dma: DmaQueue,
    commands: Commands,
  ) {
    commands.news('ceu_dropped', (words) => {
      const [base = 0, end = 0, address = 0, length = 0] = numbersIn(words);
      const [kind = '', name = ''] = words.slice(4);
      const register = dma.registerOf(base);
      // Only a firewall below the buffer sends a write where no register points, and the validator has named that.
      if (register === undefined) return;
      const key = `${register} ${kind} ${name}`;
      const known = this.dropped.get(key);
      if (!known || (known.base === base && known.end < end))
        this.dropped.set(key, { register, base, end, region: { kind, name, address, length } });
    });
    commands.news('ceu_variable', (words) => {
      const [base = 0, address = 0, length = 0] = numbersIn(words);
      const [name = '', section, before, after] = words.slice(3).map(nameIn);
      const variable = { address, length, name, section, before, after };
      this.variables.set(base, variable);
      const note = (kind: string, finding: Finding): unknown =>
        this.misplaced.has(kind) || this.misplaced.set(kind, finding);
      if (dma.isStrayChroma(base, variable)) note('chroma', chromaNextDoor(base, variable));
      if (/sdram/i.test(section ?? '') && chip.frameRam.onChip) note('sdram', inAbsentSdram(variable, chip));
      if (chip.bus && isTcmSection(section)) note('tcm', inTcm(variable, chip));
    });
  }

  /** With FSP's linker script, a variable that names no section lies in on-chip RAM. */
  get oversized(): Finding[] {
    const room = this.chip.ram.find(({ onChip }) => onChip)?.length ?? Number.POSITIVE_INFINITY;
    return [...this.variables.values()]
      .filter(({ section = '', length }) => /^\.(bss|data)$/.test(section) && length > room)
      .slice(0, 1)
      .map((variable) => tooLargeForChip(variable, room));
  }

  get findings(): Finding[] {
    return [
      ...[...this.dropped.values()].map((write) => droppedWrite(write, this.chip)),
      ...this.misplaced.values(),
    ];
  }
}
