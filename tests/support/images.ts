import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli.js';

export const EXAMPLE_FOLDER = join(ROOT, 'examples/ra8-camera');
export const EXAMPLE_IMAGE = join(EXAMPLE_FOLDER, 'camera.elf');

/** The number of the line that holds `text`. */
export function lineWith(text, file, folder = EXAMPLE_FOLDER) {
  const lines = readFileSync(join(folder, file), 'utf8').split('\n');
  const index = lines.findIndex((line) => line.includes(text));
  if (index < 0) throw new Error(`${file} has no line with ${text}`);
  return index + 1;
}

const digits = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase();
const sum = (bytes) => bytes.reduce((total, byte) => total + byte, 0);
const bigEndian = (value, length) =>
  Array.from({ length }, (_, at) => (value >>> (8 * (length - 1 - at))) & 255);

function rowsOf(segments) {
  return segments.flatMap(({ address, bytes }) =>
    Array.from({ length: Math.ceil(bytes.length / 16) }, (_, row) => ({
      address: address + 16 * row,
      bytes: [...bytes.subarray(16 * row, 16 * row + 16)],
    })),
  );
}

export function intelRecord(type, address, data) {
  const bytes = [data.length, ...bigEndian(address, 2), type, ...data];
  return `:${digits([...bytes, -sum(bytes)])}\n`;
}

export function intelHex(segments) {
  const rows = rowsOf(segments).map(
    ({ address, bytes }) => intelRecord(4, 0, bigEndian(address >>> 16, 2)) + intelRecord(0, address, bytes),
  );
  return rows.join('') + intelRecord(1, 0, []);
}

export function sRecords(segments) {
  const record = (type, content) => {
    const bytes = [content.length + 1, ...content];
    return `S${type}${digits([...bytes, ~sum(bytes)])}\n`;
  };
  const rows = rowsOf(segments).map(({ address, bytes }) => record(3, [...bigEndian(address, 4), ...bytes]));
  return record(0, [0, 0]) + rows.join('') + record(7, [0, 0, 0, 0]);
}

/** A few Thumb instructions, as halfwords, for tests that have no cross compiler. */
export const thumb = {
  load(register, value) {
    const half = (opcode, bits) => [
      opcode | ((bits >> 1) & 0x400) | (bits >> 12),
      ((bits << 4) & 0x7000) | (register << 8) | (bits & 0xff),
    ];
    return [...half(0xf240, value & 0xffff), ...half(0xf2c0, value >>> 16)];
  },
  read: (to, from) => 0x6800 | (from << 3) | to,
  write: (value, to) => 0x6000 | (to << 3) | value,
  /** Back over this many halfwords. */
  loop: (back = 0) => 0xe000 | ((-2 - back) & 0x7ff),
  bkpt: (number) => 0xbe00 | number,
  undefined: 0xde00,
  return: 0x4770,
  semihost: (operation, parameter) =>
    [thumb.load(0, operation), thumb.load(1, parameter), thumb.bkpt(0xab)].flat(),
  exit: () => thumb.semihost(0x18, 0x20026),
};

export const CODE = 0x02000040;
export const DATA = 0x02000400;
const HANDLER = 0x02000300;

/** An image in Intel HEX. `data` is text or words, and `handler` serves every exception. */
export function tinyImage(code, { data = [], handler = [thumb.loop()], stack = 0x22010000 } = {}) {
  const bytesOf = (Kind, values) => new Uint8Array(Kind.from(values.flat()).buffer);
  const content = [data]
    .flat()
    .map((item) => (typeof item === 'string' ? Buffer.from(item) : bytesOf(Uint32Array, [item])));
  return intelHex([
    { address: 0x02000000, bytes: bytesOf(Uint32Array, [stack, CODE + 1, Array(14).fill(HANDLER + 1)]) },
    { address: CODE, bytes: bytesOf(Uint16Array, code) },
    { address: HANDLER, bytes: bytesOf(Uint16Array, handler) },
    { address: DATA, bytes: Buffer.concat(content) },
  ]);
}
