import type { Fix } from '../../base/fix.js';
import type { CodeSite } from '../../base/place.js';

/** One row of a sensor's init table. */
export interface SensorWrite {
  readonly register: number;
  readonly value: number;
  /** Only these bits change. Absent or 0 for a plain write. */
  readonly mask?: number | undefined;
  /** Milliseconds to wait afterwards. */
  readonly delay?: number | undefined;
  /** The I²C address that the row names, as written: of seven bits, or of eight with the write bit. */
  readonly device?: number | undefined;
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  /**
   * The code of a running image that sent it. That is no row, so nothing there is to be edited.
   * @internal
   */
  readonly site?: CodeSite | undefined;
  /** What had to be assumed to read the table that it begins. */
  readonly assumed?: readonly string[] | undefined;
}

/** How to make a sensor do something else. It has no edits if the writes came from no file. */
export interface SensorFix extends Pick<Fix, 'edits'> {
  /** Rows that do it when they follow the table. */
  readonly writes: readonly SensorWrite[];
  /** Such as "set 0x4300 to 0x6f". */
  readonly words: string;
}
