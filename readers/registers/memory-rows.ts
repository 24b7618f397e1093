/** The rows of a memory display that lie in the unit. What their cells mean is settled once all have been seen. */
import { REGISTER_WINDOW } from '../../emulator/ceu/registers/fields.js';
import { BadRow, type MemoryRow, possibleRows } from '../rows/row.js';
import { type Cells, RowReader } from '../rows/row-reader.js';
import { firstNamed } from './addresses.js';
import { NotUnderstood, type Step, type UnreadableLine } from './recording.js';

/** Linux's regmap and `od` print offsets without `0x`, in fewer than eight digits. */
const SHORT_OFFSET = /^([0-9a-f]{2,7})(:?)(\s.*)/i;
const MOST_STARTS = 5;

interface Taken {
  readonly cells: Cells;
  readonly offset: number;
  readonly line: number;
  readonly text: string;
}

export interface RowSurroundings {
  /** The offset of a physical address in the unit. */
  offsetOf(address: number): number | undefined;
  /** A row lies in no CEU. */
  elsewhere(address: number): void;
}

function startsOf(text: string): MemoryRow[] {
  const [, digits, colon, rest = ''] = SHORT_OFFSET.exec(text) ?? [];
  if (digits !== undefined && (colon || digits.length > 5))
    return [{ address: Number.parseInt(digits, 16), rest, marked: true }];
  const rows: MemoryRow[] = [];
  for (const row of possibleRows(text)) if (rows.push(row) === MOST_STARTS) break;
  return rows;
}

export class MemoryRows {
  private readonly reader = new RowReader();
  private readonly inUnit: Taken[] = [];
  /** Rows whose addresses are small enough to be offsets. They count only if nothing else is found. */
  private readonly byOffset: Taken[] = [];

  constructor(private readonly around: RowSurroundings) {}

  /** The offset that the line begins at, if it is a row in the unit. */
  read(text: string, line: number): number | undefined {
    try {
      return this.take(text, line);
    } catch (error) {
      throw error instanceof BadRow ? new NotUnderstood(error.why) : error;
    }
  }

  /** `isAll` says that the text has nothing but these rows. */
  steps(isAll: boolean, complain: (line: UnreadableLine) => void): Step[] {
    const rows = isAll && this.inUnit.length === 0 ? this.byOffset : this.inUnit;
    return rows.flatMap(({ cells, offset, line, text }) => {
      try {
        return this.reader
          .wordsOf(cells)
          .slice(0, (REGISTER_WINDOW - offset) / 4)
          .map(
            (value, index): Step => ({ kind: 'write', offset: offset + 4 * index, value, bytes: 4, line }),
          );
      } catch (error) {
        if (!(error instanceof BadRow)) throw error;
        complain({ line, text, why: error.why });
        return [];
      }
    });
  }

  private take(text: string, line: number): number | undefined {
    const named = firstNamed(text.replace(/<[^<>]*>/g, '')) !== undefined;
    for (const row of startsOf(text)) {
      const offset = this.around.offsetOf(row.address);
      const isRow =
        row.marked ||
        /^\s*(?:(?:0x)?[0-9a-f]{8}\b|(?:[0-9a-f]{2} +){4}|(?:[0-9a-f]{4} +){2})/i.test(`${row.rest} `);
      if (offset === undefined) {
        if (!isRow || named) continue;
        this.takeOutside(row, text, line);
        return undefined;
      }
      // A command line gives an address and a count.
      if (!isRow) break;
      const cells = this.reader.take(row);
      if (!cells && named) return undefined;
      if (!cells || offset % 4 !== 0) throw new NotUnderstood('no whole register follows the address');
      this.inUnit.push({ cells, offset, line, text });
      return offset;
    }
    this.reader.noteLine(text);
    return undefined;
  }

  private takeOutside(row: MemoryRow, text: string, line: number): void {
    if (
      !/^\s*(?:0x[0-9a-f]+|[0-9a-f]{8}|(?:[0-9a-f]{2} +){3}[0-9a-f]{2}|(?:[0-9a-f]{4} +){3}[0-9a-f]{4})\b/i.test(
        row.rest,
      )
    )
      return;
    if (row.address >= REGISTER_WINDOW) {
      if (row.marked) this.around.elsewhere(row.address);
      return;
    }
    const cells = row.address % 4 === 0 && this.reader.take(row);
    if (cells) this.byOffset.push({ cells, offset: row.address, line, text });
  }
}
