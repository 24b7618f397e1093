/** The container: a 32-bit little-endian Arm executable, its sections, and what is to be loaded. */
import { hasBytesAt } from '../../base/bytes.js';
import { CeuError } from '../../base/errors.js';
import { Cursor, unlessMalformed } from './cursor.js';
import type { Segment } from './segments.js';

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const HEADER = { class: 4, byteOrder: 5, type: 16, machine: 18, tables: 28, length: 52 };
const CLASS_32 = 1;
const BIG_ENDIAN = 2;
const TYPE = { relocatable: 1, executable: 2, shared: 3 };
const SEGMENT = { load: 1, interpreter: 3, entryLength: 32 };
const SECTION = { symbols: 2, noBits: 8, entryLength: 40 };
const FLAG = { allocated: 0x2, compressed: 0x800 };

const MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC',
  22: 'IBM Z',
  40: 'Arm',
  42: 'SuperH',
  62: 'x86-64',
  83: 'AVR',
  87: 'RH850',
  94: 'Xtensa',
  105: 'MSP430',
  173: 'Renesas RX',
  183: '64-bit Arm',
  197: 'RL78',
  243: 'RISC-V',
  258: 'LoongArch',
};

export interface ElfSection {
  readonly name: string;
  readonly isSymbolTable: boolean;
  /** For a symbol table, the index of the section that has its names. */
  readonly link: number;
  /** Empty if it is compressed. */
  readonly bytes: Uint8Array;
}

export interface Elf {
  readonly segments: readonly Segment[];
  readonly sections: readonly ElfSection[];
}

interface HeaderTable {
  readonly offset: number;
  readonly entryLength: number;
  readonly count: number;
}

interface SectionHeader {
  readonly nameAt: number;
  readonly type: number;
  readonly flags: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
}

export const isElf = (bytes: Uint8Array): boolean => hasBytesAt(bytes, 0, MAGIC);

/** The processor that an ELF file is for, in words. The first 20 bytes tell. */
export function machineOf(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes.subarray(HEADER.machine);
  if (!isElf(bytes) || first === undefined || second === undefined) return undefined;
  const machine = bytes[HEADER.byteOrder] === BIG_ENDIAN ? 256 * first + second : first + 256 * second;
  return MACHINES[machine] ?? `machine ${machine}`;
}

const damaged = (what: string): CeuError => new CeuError(`${what}; build or copy the file again`);

function stretchOf(file: Uint8Array, offset: number, length: number): Uint8Array {
  if (length === 0 || offset + length <= file.length) return file.subarray(offset, offset + length);
  throw damaged(
    `it is cut short or damaged: it has ${file.length} bytes, and should have ${offset + length} or more`,
  );
}

function entriesOf(file: Uint8Array, { offset, entryLength, count }: HeaderTable, least: number): Cursor[] {
  if (count > 0 && entryLength < least) throw damaged('its ELF header is damaged');
  const table = stretchOf(file, offset, count * entryLength);
  return Array.from({ length: count }, (_, index) => new Cursor(table, index * entryLength));
}

function requireFirmware(file: Uint8Array): void {
  const type = new Cursor(stretchOf(file, 0, HEADER.length), HEADER.type).u16();
  const machine = machineOf(file);
  if (machine !== 'Arm')
    throw new CeuError(`it is built for ${machine}, and only images for the Cortex-M85 of an RA8 can be run`);
  if (file[HEADER.byteOrder] === BIG_ENDIAN)
    throw new CeuError('it is big-endian, and an RA8 is little-endian');
  if (type === TYPE.relocatable)
    throw new CeuError('it is an object file; give the image that the linker makes');
  if (file[HEADER.class] !== CLASS_32 || (type !== TYPE.executable && type !== TYPE.shared))
    throw damaged('its ELF header is damaged');
}

function readSectionHeader(entry: Cursor): SectionHeader {
  const [nameAt, type, flags] = [entry.u32(), entry.u32(), entry.u32()];
  entry.skip(4);
  const [offset, size, link] = [entry.u32(), entry.u32(), entry.u32()];
  // The first header is a blank, in which the fields have other uses.
  return { nameAt, type, flags, offset, size: type === 0 || type === SECTION.noBits ? 0 : size, link };
}

/** By load address, so that initial values of variables go to flash, where start-up code copies them from. */
function readSegment(file: Uint8Array, entry: Cursor, contentStart: number): Segment[] {
  const [type, offset] = [entry.u32(), entry.u32()];
  entry.skip(4);
  const [address, size] = [entry.u32(), entry.u32()];
  if (type === SEGMENT.interpreter) throw new CeuError('it is a program for Linux, not a firmware image');
  if (type !== SEGMENT.load) return [];
  // A linker may map the file's own headers ahead of the first section. No programmer writes them to flash.
  const headers = offset === 0 ? contentStart : 0;
  return [{ address: address + headers, bytes: stretchOf(file, offset, size).subarray(headers) }];
}

export function readElf(file: Uint8Array): Elf {
  requireFirmware(file);
  const header = new Cursor(file, HEADER.tables);
  const [segmentsAt, sectionsAt] = [header.u32(), header.u32()];
  header.skip(6);
  const segmentTable = { offset: segmentsAt, entryLength: header.u16(), count: header.u16() };
  const sectionTable = { offset: sectionsAt, entryLength: header.u16(), count: header.u16() };
  const headers = entriesOf(file, sectionTable, SECTION.entryLength).map(readSectionHeader);

  const contentStart = headers
    .filter(({ flags, size }) => flags & FLAG.allocated && size > 0)
    .reduce((least, { offset }) => Math.min(least, offset), file.length);
  const headersEnd = segmentsAt + segmentTable.count * segmentTable.entryLength;
  const segments = entriesOf(file, segmentTable, SEGMENT.entryLength).flatMap((entry) =>
    readSegment(file, entry, headers.length > 0 ? contentStart : headersEnd),
  );
  if (segments.reduce((sum, { bytes }) => sum + bytes.length, 0) > 2 * file.length)
    throw damaged('its table of segments is damaged');

  // Nothing is loaded from here, and Keil may give a section the size that it has once it is unpacked.
  const contents = headers.map(({ offset, size }) => file.subarray(offset, offset + size));
  const names = contents[header.u16()] ?? new Uint8Array();
  const sections = headers.map(({ nameAt, type, flags, link }, index) => ({
    name: unlessMalformed(() => new Cursor(names, nameAt).text()) ?? '',
    isSymbolTable: type === SECTION.symbols,
    link,
    bytes: (flags & FLAG.compressed ? undefined : contents[index]) ?? new Uint8Array(),
  }));
  return { segments, sections };
}
