/** The file that would be flashed: ELF, Intel HEX or S-records, told apart by content. */
import { hasBytesAt } from '../../base/bytes.js';
import { CeuError, naming } from '../../base/errors.js';
import { hex } from '../../base/notation.js';
import type { RecordFormat } from '../records.js';
import { DebugInfo } from './debug-info.js';
import { type Elf, isElf, readElf } from './elf.js';
import { readRecordFile, recordFormatOf } from './record-file.js';
import { joinSegments, type Segment, wordAt } from './segments.js';
import { Symbols } from './symbols.js';

export interface FirmwareImage {
  readonly name: string;
  readonly format: 'ELF' | RecordFormat['name'];
  /** Lowest first, with neighbours joined. They alone decide what the firmware does. */
  readonly segments: readonly Segment[];
  readonly symbols: Symbols;
  readonly debug: DebugInfo;
}

export const isFirmwareImage = (bytes: Uint8Array): boolean =>
  isElf(bytes) || recordFormatOf(bytes) !== undefined;

const ARCHIVES = [
  [0x50, 0x4b, 0x03, 0x04],
  [0x1f, 0x8b],
];
const MIB = 2 ** 20;

/** A Cortex-M's image begins with its stack pointer, which is in RAM, and the odd address of its first instruction. */
function likelyAddressOf(bytes: Uint8Array): number | undefined {
  const [stack = 0, reset = 0] = [0, 4].map((address) => wordAt([{ address: 0, bytes }], address));
  const isInRam = stack >= 0x20000000 && stack < 0x40000000;
  return isInRam && stack % 4 === 0 && reset % 2 === 1 ? reset - (reset % (16 * MIB)) : undefined;
}

function refusalOf(name: string, bytes: Uint8Array): CeuError {
  if (bytes.length === 0) return new CeuError('it is empty');
  if (ARCHIVES.some((magic) => hasBytesAt(bytes, 0, magic)))
    return new CeuError('it is an archive; unpack it, and give the .elf, .axf, .hex or .srec inside');
  const address = likelyAddressOf(bytes);
  if (address === undefined && !/\.bin$/i.test(name))
    return new CeuError('it is no firmware image; give the .elf, .axf, .hex or .srec that the build makes');
  return new CeuError(
    'a raw binary does not say at which address it belongs; give the .elf or .hex of the same build, or make one: ' +
      `arm-none-eabi-objcopy -I binary -O ihex --change-addresses ${hex(address ?? 0x02000000)} ${name} firmware.hex`,
  );
}

function readContents(name: string, bytes: Uint8Array): Elf & Pick<FirmwareImage, 'format'> {
  if (isElf(bytes)) return { format: 'ELF', ...readElf(bytes) };
  const format = recordFormatOf(bytes);
  if (!format) throw refusalOf(name, bytes);
  return { format: format.name, segments: readRecordFile(bytes, format), sections: [] };
}

export const readFirmware = (name: string, bytes: Uint8Array): FirmwareImage =>
  naming(name, () => {
    const { format, sections, segments: pieces } = readContents(name, bytes);
    const segments = joinSegments(pieces);
    if (segments.length === 0) throw new CeuError('it has nothing to load');
    const symbols = new Symbols(sections);
    return { name, format, segments, symbols, debug: new DebugInfo(sections, symbols) };
  });
