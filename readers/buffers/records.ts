/** Intel HEX and Motorola S-records, as objcopy, gdb's `dump` and the IDEs export memory. */
import { assemble, type Dump, type Piece, type TextLine } from './dump.js';
import { digitBytes } from './numbers.js';

const INTEL = { data: 0, segment: 2, upperAddress: 4 };
/** By the digit after the S, for the records that hold data. */
const ADDRESS_BYTES: Readonly<Record<string, number>> = { 1: 2, 2: 3, 3: 4 };

const sumOf = (bytes: Uint8Array): number => bytes.reduce((sum, byte) => sum + byte, 0) % 256;
const bigEndian = (bytes: Uint8Array): number => bytes.reduce((value, byte) => 256 * value + byte, 0);
const recordOf = (digits: string): Uint8Array | undefined =>
  /^[0-9a-f]+$/i.test(digits) && digits.length % 2 === 0 ? digitBytes(digits) : undefined;

function linesLike(lines: readonly TextLine[], pattern: RegExp): readonly TextLine[] {
  const found = lines.filter(({ text }) => pattern.test(text));
  return found.length >= lines.length / 2 ? found : [];
}

export function readIntelHex(lines: readonly TextLine[]): Dump | undefined {
  const [pieces, damaged]: [Piece[], number[]] = [[], []];
  let base = 0;
  for (const { number: line, text } of linesLike(lines, /^:[0-9a-f]{8}/i)) {
    const record = recordOf(text.slice(1));
    if (!record || record.length !== (record[0] ?? 0) + 5 || sumOf(record) !== 0) {
      damaged.push(line);
      continue;
    }
    const [type, bytes] = [record[3], record.subarray(4, -1)];
    if (type === INTEL.data) pieces.push({ line, address: base + bigEndian(record.subarray(1, 3)), bytes });
    else if (type === INTEL.segment) base = 16 * bigEndian(bytes);
    else if (type === INTEL.upperAddress) base = 65536 * bigEndian(bytes);
  }
  return assemble('Intel HEX', pieces, damaged);
}

export function readSRecords(lines: readonly TextLine[]): Dump | undefined {
  const [pieces, damaged]: [Piece[], number[]] = [[], []];
  for (const { number: line, text } of linesLike(lines, /^S\d[0-9a-f]{8}/i)) {
    const record = recordOf(text.slice(2));
    const width = ADDRESS_BYTES[text.charAt(1)];
    if (!record || record.length !== (record[0] ?? 0) + 1 || sumOf(record) !== 255) damaged.push(line);
    else if (width)
      pieces.push({
        line,
        address: bigEndian(record.subarray(1, 1 + width)),
        bytes: record.subarray(1 + width, -1),
      });
  }
  return assemble('S-records', pieces, damaged);
}
