import { CeuError } from '../../base/errors.js';

/** Bytes that are not what their format promises. */
export class MalformedBytes extends CeuError {}

/** Debug information only improves messages, so a part that cannot be read is left out. */
export function unlessMalformed<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedBytes) return undefined;
    throw error;
  }
}

const UTF8 = new TextDecoder();
/** No name or path is longer. Without a limit, a damaged table of names could take all memory. */
const LONGEST_TEXT = 4096;
/** The bytes of a 64-bit number, seven bits in each. */
const LONGEST_VARIABLE_NUMBER = 10;

/** Reads little-endian values in turn, and never past the end. */
export class Cursor {
  constructor(
    private readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.at >= this.bytes.length;
  }

  skip(length: number): void {
    if (!(length >= 0 && this.at + length <= this.bytes.length)) throw new MalformedBytes('it ends too soon');
    this.at += length;
  }

  u8(): number {
    const byte = this.bytes[this.at++];
    if (byte === undefined) throw new MalformedBytes('it ends too soon');
    return byte;
  }

  u16(): number {
    return this.u8() + 0x100 * this.u8();
  }

  u32(): number {
    return this.u16() + 0x10000 * this.u16();
  }

  s8(): number {
    return (this.u8() << 24) >> 24;
  }

  /** Exact up to 53 bits. */
  unsigned(size: number): number {
    let value = 0;
    for (let place = 0; place < size; place++) value += this.u8() * 256 ** place;
    return value;
  }

  uleb(): number {
    let value = 0;
    for (let place = 0; place < LONGEST_VARIABLE_NUMBER; place++) {
      const byte = this.u8();
      value += (byte % 128) * 128 ** place;
      if (byte < 128) return value;
    }
    throw new MalformedBytes('a number has no end');
  }

  sleb(): number {
    const start = this.at;
    const value = this.uleb();
    const range = 128 ** (this.at - start);
    return value >= range / 2 ? value - range : value;
  }

  /** Up to a zero byte. */
  text(): string {
    const rest = this.bytes.subarray(this.at, this.at + LONGEST_TEXT);
    const end = this.bytes.indexOf(0, this.at);
    if (end < 0) throw new MalformedBytes('a name has no end');
    const text = UTF8.decode(rest.subarray(0, end - this.at));
    this.at = end + 1;
    return text;
  }

  /** Passes over `length` bytes, and gives a cursor that is confined to them. Its positions are still ours. */
  take(length: number): Cursor {
    const start = this.at;
    this.skip(length);
    return new Cursor(this.bytes.subarray(0, this.at), start);
  }

  /** Another cursor over what is left. */
  fork(): Cursor {
    return new Cursor(this.bytes, this.at);
  }
}
