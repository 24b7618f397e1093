/** One line of Intel HEX or of Motorola S-records. Firmware images and dumps of memory are both made of them. */

export type MemoryRecord =
  | { readonly kind: 'data'; readonly address: number; readonly bytes: Uint8Array }
  /** A whole file closes with one. */
  | { readonly kind: 'end' }
  | { readonly kind: 'other' }
  | { readonly kind: 'damaged'; readonly why: string };

export interface RecordFormat {
  readonly name: 'Intel HEX' | 'S-records';
  /** How a record begins. */
  readonly pattern: RegExp;
  /** A record may set the address of those after it, so a reader serves one file, in order. */
  readonly reader: () => (line: string) => MemoryRecord;
}

const bigEndian = (bytes: Uint8Array): number => bytes.reduce((value, byte) => 256 * value + byte, 0);
const damaged = (why: string): MemoryRecord => ({ kind: 'damaged', why });

/** An image has millions of digits. The code of a letter has bit 6 set, and its low bits count from 1. */
function digitAt(digits: string, index: number): number {
  const code = digits.charCodeAt(index);
  return (code % 16) + 9 * (code >> 6);
}

/** The first byte counts all but `uncounted` of the bytes, and together they add up to `sum`. */
function checkedBytes(digits: string, uncounted: number, sum: number): Uint8Array | string {
  if (!/^[0-9a-f]*$/i.test(digits)) return 'has a character that is no hex digit';
  const byteAt = (index: number): number => 16 * digitAt(digits, 2 * index) + digitAt(digits, 2 * index + 1);
  const bytes = new Uint8Array((byteAt(0) || 0) + uncounted);
  if (digits.length < 2 * bytes.length) return 'is cut short';
  if (digits.length > 2 * bytes.length) return 'is longer than its count says';
  let total = 0;
  for (let index = 0; index < bytes.length; index++) total += bytes[index] = byteAt(index);
  return total % 256 === sum ? bytes : 'has a wrong checksum';
}

const INTEL = { data: 0, end: 1, segment: 2, upperAddress: 4, last: 5 };

export const INTEL_HEX: RecordFormat = {
  name: 'Intel HEX',
  pattern: /^:[0-9a-f]{8}/i,
  reader() {
    let base = 0;
    return (line) => {
      const record = line.startsWith(':') ? checkedBytes(line.slice(1), 5, 0) : 'does not begin with ":"';
      if (typeof record === 'string') return damaged(record);
      const [type = 0, bytes] = [record[3], record.subarray(4, -1)];
      if (type === INTEL.data)
        return { kind: 'data', address: base + bigEndian(record.subarray(1, 3)), bytes };
      if (type > INTEL.last) return damaged(`has the unknown type ${type}`);
      if (type === INTEL.segment) base = 16 * bigEndian(bytes);
      if (type === INTEL.upperAddress) base = 65536 * bigEndian(bytes);
      return { kind: type === INTEL.end ? 'end' : 'other' };
    };
  },
};

/** By the digit after the S, for the records that hold data. */
const ADDRESS_BYTES: Readonly<Record<string, number>> = { 1: 2, 2: 3, 3: 4 };

export const S_RECORDS: RecordFormat = {
  name: 'S-records',
  pattern: /^S\d[0-9a-f]{8}/i,
  reader: () => (line) => {
    const record = /^S\d/i.test(line)
      ? checkedBytes(line.slice(2), 1, 255)
      : 'does not begin with S and a digit';
    if (typeof record === 'string') return damaged(record);
    const width = ADDRESS_BYTES[line.charAt(1)];
    // Some tools close with the count of records, S5 or S6, and write no start address.
    if (!width) return { kind: /^S[5-9]/i.test(line) ? 'end' : 'other' };
    const address = bigEndian(record.subarray(1, 1 + width));
    return { kind: 'data', address, bytes: record.subarray(1 + width, -1) };
  },
};
