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
  /** What had to be assumed to read the table that it begins. */
  readonly assumed?: readonly string[] | undefined;
}

/** A row to change in the user's table. */
export interface RowEdit {
  readonly file: string;
  readonly line: number;
  /** The register, in hex. */
  readonly name: string;
  /** Its value, in hex. */
  readonly to: string;
  /** The table has no such row: it goes after `line`. */
  readonly add?: true;
  /** What to do, where setting the row to that value would not say it. */
  readonly how?: string;
}

/** How to make a sensor do something else. */
export interface SensorChange {
  /** Rows that do it when they follow the table. */
  readonly writes: readonly SensorWrite[];
  /** The same, as changes to the table's own rows. Empty if the writes came from no file. */
  readonly edits: readonly RowEdit[];
  /** Such as "set 0x4300 to 0x6f". */
  readonly words: string;
}

/** It has the shape of the validator's findings, whose `register`, `field` and `fix` are the CEU's. */
export interface SensorFinding {
  readonly rule: string;
  readonly severity: 'error' | 'warning' | 'note';
  readonly register: null;
  readonly field: null;
  /** It names the sensor, the row and the value. */
  readonly message: string;
  readonly fix: Readonly<Record<string, never>>;
  readonly line: number | null;
  readonly count: number;
  readonly evidence: string;
  readonly echoes: readonly never[];
  readonly edits: readonly RowEdit[];
  /** Rows that mend it when they follow the table. */
  readonly writes: readonly SensorWrite[];
}
