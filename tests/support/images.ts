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
