/**
 * The rows of a memory display, from gdb, J-Link, OpenOCD, U-Boot, Zephyr, xxd, hexdump or od. One row can leave open
 * whether `3000` is two bytes in order or a little-endian number, and whether `31458560` is decimal. A text keeps to
 * one way, so all its rows decide together: take every row first, and ask for the bytes afterwards.
 */
import {
  BadRow,
  type CellOrder,
  hexBytes,
  type MemoryRow,
  type SplitRow,
  splitRow,
  UNIT_DIGITS,
} from './row.js';

const GDB_EXAMINE = /\bx\s?\/\d*([a-z]{1,2})\b/;
const GDB_UNITS: Readonly<Record<string, number>> = { b: 1, h: 2, w: 4, g: 8 };
const XXD = /\bxxd\b/;
const SHOWS_NUMBERS = /\bxxd\b.*\s-e|\b(?:md\.[wlq]|md[hwd]|mem(?:16|32))\b/i;
const DECIMAL = /^(?:0|-?[1-9]\d{0,19})$/;
const LONGEST_REPEAT = 2 ** 26;

/** A row that was taken. */
export interface Cells extends SplitRow {
  readonly address: number;
  /** It could be gdb's decimal. */
  readonly maybeDecimal: boolean;
  /** It has xxd's address and pairs, though its column of characters may have been cut off. */
  readonly isLikeXxd: boolean;
  /** The address at which the next row begins. */
  next?: number;
  /** A `*` follows: the row repeats up to the next one. */
  repeats?: boolean;
}

/** Of the cells of a hex row. With `0x`, leading zeros may be left out of a 32-bit word. */
function digitsOf({ cells, prefixed }: SplitRow): number {
  const first = cells[0]?.length ?? 0;
  if (!prefixed) return UNIT_DIGITS.includes(first) ? first : 8;
  const isNarrow =
    [2, 4].includes(first) && cells.length > 1 && cells.every(({ length }) => length === first);
  return isNarrow || first === 16 ? first : 8;
}

/** The first cell that does not belong in a hex row. */
function misfitOf(row: SplitRow): string | undefined {
  const digits = digitsOf(row);
  const fits = (cell: string, index: number): boolean =>
    cell.length === digits ||
    (cell.length < digits && row.prefixed && digits === 8) ||
    // xxd ends an odd number of bytes with a narrower cell.
    (row.hasColumn && index === row.cells.length - 1 && cell.length % 2 === 0);
  return row.cells.find((cell, index) => cell.startsWith('-') || !fits(cell, index)) ?? row.damaged;
}

const badCell = (cell: string, row: SplitRow): BadRow =>
  new BadRow(`"${cell.slice(0, 40)}" is not a hex value of ${digitsOf(row)} digits`);

export class RowReader {
  private last: Cells | undefined;
  /** How many more rows can only be decimal than can only be hex. */
  private forDecimal = 0;
  /** How many more rows prove cells to be in the printed order than little-endian. */
  private forPrinted = 0;
  private commandedOrder: CellOrder | undefined;
  private decimalUnit: number | undefined;

  /** Give it the lines that are no rows: commands, `*`, and the lone address that ends hexdump's output. */
  noteLine(text: string): void {
    const line = text.trim();
    if (this.last && line === '*') this.last.repeats = true;
    else if (this.last?.repeats && /^[0-9a-f]{6,16}$/i.test(line)) this.endAt(Number.parseInt(line, 16));
    else if (SHOWS_NUMBERS.test(line)) this.commandedOrder = 'little';
    else if (XXD.test(line)) this.commandedOrder = 'printed';
    const letters = GDB_EXAMINE.exec(line)?.[1] ?? '';
    if (!/[du]/.test(letters)) return;
    this.forDecimal++;
    this.decimalUnit = GDB_UNITS[letters.replace(/[du]/, '')];
  }

  /** Says where the last row, with its repeats, ends. */
  endAt(address: number): void {
    if (this.last) this.last.next ??= address;
  }

  /** Undefined if no number follows the address. It throws a BadRow at a damaged one. */
  take({ address, rest, marked, prefixed, hasColon }: MemoryRow): Cells | undefined {
    const row = splitRow(rest);
    if (row.cells.length === 0 && row.damaged === undefined) return undefined;
    const isBare = marked && prefixed === true && !row.prefixed && !row.hasColumn;
    const maybeDecimal = isBare && !row.damaged && row.cells.every((cell) => DECIMAL.test(cell));
    const misfit = misfitOf(row);
    if (misfit !== undefined && !maybeDecimal) throw badCell(misfit, row);
    const isLoneAndShort = row.cells.length === 1 && digitsOf(row) < 8;
    if (isBare) this.forDecimal += maybeDecimal ? Number(misfit !== undefined || isLoneAndShort) : -1;
    if (row.order) this.forPrinted += row.order === 'printed' ? 1 : -1;
    this.endAt(address);
    const previous = this.last;
    if (previous?.maybeDecimal && previous.cells.length > 1) {
      const unit = (address - previous.address) / previous.cells.length;
      if (UNIT_DIGITS.includes(2 * unit)) this.decimalUnit ??= unit;
    }
    this.last = {
      ...row,
      address,
      maybeDecimal,
      isLikeXxd: hasColon === true && !prefixed && digitsOf(row) === 4,
    };
    return this.last;
  }

  isDecimal(row: Cells): boolean {
    return row.maybeDecimal && this.forDecimal > 0;
  }

  /** The bytes of a cell. gdb prints four words to a row, and eight of anything narrower. */
  unitOf(row: Cells): number {
    if (!this.isDecimal(row)) return digitsOf(row) / 2;
    if (this.decimalUnit !== undefined || row.cells.length <= 4) return this.decimalUnit ?? 4;
    return row.cells.every((cell) => Number(cell) >= -128 && Number(cell) < 256) ? 1 : 2;
  }

  /** Undefined where the text does not settle it: xxd and U-Boot's md.w differ only in their characters. */
  provenOrderOf(row: Cells): CellOrder | undefined {
    if (!(row.hasColumn || row.isLikeXxd) || row.prefixed || this.unitOf(row) === 1) return 'little';
    if (row.order) return row.order;
    if (this.forPrinted !== 0) return this.forPrinted > 0 ? 'printed' : 'little';
    return this.commandedOrder;
  }

  /** Failing proof, a full row of pairs is taken for xxd's, which is far more common. */
  orderOf(row: Cells): CellOrder {
    return (
      this.provenOrderOf(row) ?? (this.unitOf(row) === 2 && row.cells.length >= 8 ? 'printed' : 'little')
    );
  }

  /** As memory holds them, repeats included. It throws a BadRow at one that proves damaged. */
  bytesOf(row: Cells): Uint8Array {
    const once = this.bytesOnce(row);
    const span = row.repeats && row.next !== undefined ? row.next - row.address : 0;
    if (span <= once.length || span > LONGEST_REPEAT) return Uint8Array.from(once);
    return new Uint8Array(span).map((_, index) => once[index % once.length] ?? 0);
  }

  /** The little-endian 32-bit words of a row. */
  wordsOf(row: Cells): number[] {
    const bytes = this.bytesOf(row);
    if (bytes.length % 4 !== 0) throw new BadRow('it ends in the middle of a register');
    const memory = new DataView(bytes.buffer);
    return Array.from({ length: bytes.length / 4 }, (_, index) => memory.getUint32(4 * index, true));
  }

  private bytesOnce(row: Cells): number[] {
    const unit = this.unitOf(row);
    if (this.isDecimal(row)) {
      const inHex = row.cells.map((cell) => BigInt.asUintN(8 * unit, BigInt(cell)).toString(16));
      const large = row.cells.find((cell) => Math.abs(Number(cell)) > 2 ** (8 * unit));
      if (large) throw new BadRow(`${large} does not fit ${8 * unit} bits`);
      return hexBytes(inHex, unit, 'little');
    }
    const misfit = row.maybeDecimal ? misfitOf(row) : undefined;
    if (misfit !== undefined) throw badCell(misfit, row);
    const order = this.orderOf(row);
    if (row.prefixed) return hexBytes(row.cells, unit, order);
    const last = row.cells.at(-1) ?? '';
    return [...hexBytes(row.cells.slice(0, -1), unit, order), ...hexBytes([last], last.length / 2, order)];
  }
}
