/** Intel HEX and Motorola S-records, as objcopy, gdb's `dump` and the IDEs export memory. */
import { INTEL_HEX, type RecordFormat, S_RECORDS } from '../records.js';
import { assemble, type Dump, type Piece, type TextLine } from './dump.js';

function readRecords(lines: readonly TextLine[], { name, pattern, reader }: RecordFormat): Dump | undefined {
  const found = lines.filter(({ text }) => pattern.test(text));
  if (found.length < lines.length / 2) return undefined;
  const pieces: Piece[] = [];
  const damaged: number[] = [];
  const read = reader();
  for (const { number: line, text } of found) {
    const record = read(text);
    if (record.kind === 'damaged') damaged.push(line);
    if (record.kind === 'data') pieces.push({ line, address: record.address, bytes: record.bytes });
  }
  return assemble(name, pieces, damaged);
}

export const readIntelHex = (lines: readonly TextLine[]): Dump | undefined => readRecords(lines, INTEL_HEX);
export const readSRecords = (lines: readonly TextLine[]): Dump | undefined => readRecords(lines, S_RECORDS);
