/** What the user says about the application, for the validator to hold the registers against. */
import { CeuError } from '../../pipeline/errors.js';
import { type PixelFormat, pixelFormat } from '../../pipeline/formats.js';
import { parseBytes } from '../../pipeline/notation.js';
import type { AddressRange } from '../ceu/chips.js';
import { ADDRESS_SPACE } from '../ceu/memory.js';

type Buffer = AddressRange | string;

export interface IntentOptions {
  /** The pixel format that the application reads, such as `NV12`. */
  readonly expect?: string | undefined;
  /** The memory that it owns, as `ADDRESS+BYTES` or a range; several if it has several buffers or planes. */
  readonly buffer?: Buffer | readonly Buffer[] | undefined;
  /** The ids of rules to keep quiet about. */
  readonly ignore?: readonly string[] | undefined;
}

export interface Intent {
  readonly expect: PixelFormat | undefined;
  readonly buffers: readonly AddressRange[];
}

function parseBuffer(text: string): AddressRange {
  const [, address, length] = /^\s*(0x[0-9a-f]+|\d+)\s*\+\s*(\S.*?)\s*$/i.exec(text) ?? [];
  if (address === undefined || length === undefined) {
    throw new CeuError(`"${text}" is not a buffer; write ADDRESS+BYTES, such as 0x0c000000+153600`);
  }
  return {
    address: Number(address),
    length: /^0x[0-9a-f]+$/i.test(length) ? Number(length) : parseBytes(length),
  };
}

function toRange(buffer: Buffer): AddressRange {
  const range = typeof buffer === 'string' ? parseBuffer(buffer) : buffer;
  if (range.address >= 0 && range.length > 0 && range.address + range.length <= ADDRESS_SPACE) return range;
  throw new CeuError('a buffer must hold at least one byte and lie within the 32-bit address space');
}

export const readIntent = ({ expect, buffer = [] }: IntentOptions): Intent => ({
  expect: expect === undefined ? undefined : pixelFormat(expect),
  buffers: [buffer].flat().map(toRange),
});
