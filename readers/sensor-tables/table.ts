/** A sensor's init tables, as any of the readers here gives them. */
import { CeuError } from '../../base/errors.js';
import type { Place, Span } from '../../base/place.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import type { SensorWrite } from '../../sensors/registers/write.js';

/** Where the parts of a row are written, so that it can be changed or copied. */
export interface RowSource {
  readonly value: Span;
  /** Absent where a copy of the row would not make another. */
  readonly row?: {
    readonly whole: Span;
    /** Two where the address is split into bytes. */
    readonly register: readonly Span[];
    /** What stands between two rows, besides a line end. */
    readonly separator: string;
  };
  /** Its numbers are hex without `0x`. */
  readonly bare?: boolean;
}

export interface TableWrite extends SensorWrite {
  readonly source?: RowSource | undefined;
}

/** A table, or a function that writes registers. */
export interface Table extends Place {
  readonly name: string;
  /** Throws at a row that cannot be read. */
  read(): TableWrite[];
}

export interface Sequence {
  /** As far as they are certain. */
  readonly writes: readonly TableWrite[];
  /** The tables and functions that they come from. */
  readonly names: readonly string[];
  /** Why it is not evident what follows, or undefined if nothing does. */
  readonly open: string | undefined;
  /** The cause is a write that cannot be read, and there is nothing else to choose. */
  readonly failure?: CeuError;
}

export interface Tables {
  readonly tables: readonly Table[];
  /** The tables, and the functions that can be named in place of one. */
  readonly choices?: readonly Table[];
  /** What the files write when no table is named. */
  sequence(): Sequence;
  /** An array or a function that is not listed, since nothing suggests that it is a table. */
  unlisted?(name: string): Table | undefined;
  /** What was assumed about the lines that these writes come from. */
  assumptions?(writes: readonly TableWrite[]): string[];
}

/** What the readers need to know of the sensor. Without it they go by the numbers. */
export type Addressing = Pick<SensorChip, 'address' | 'registerBytes' | 'bankSelect'>;

export const badRow = ({ file, line }: Place, why: string): CeuError =>
  new CeuError(`${file}, line ${line}: ${why}`);

/** One table needs no order, and several have none. */
export function sequenceOfOnly(tables: readonly Table[]): Sequence {
  const [only] = tables;
  if (only && tables.length === 1) return { writes: only.read(), names: [only.name], open: undefined };
  return { writes: [], names: [], open: only && 'nothing says which are written, or in what order' };
}

/** What nobody asked for by name may well be no sensor's table, so a row that cannot be read is no error. */
export function writesIfReadable(table: Table): TableWrite[] {
  try {
    return table.read();
  } catch (error) {
    if (error instanceof CeuError) return [];
    throw error;
  }
}
