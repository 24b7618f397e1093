import type { Finding, HexValues } from '../../base/finding.js';
import type { RegisterName } from '../../emulator/ceu/registers/fields.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { Picture } from '../../pipeline/picture.js';

export interface CheckResult {
  readonly chip: string;
  readonly input: 'dump' | 'trace' | 'fsp' | 'devicetree' | 'sensor table';
  /** What the sensor sent, as `--signal` takes it; `unknown` if it was not given and no size is known. */
  readonly signal: string;
  /** What the registers were held against, as the flags take it. A signal that was only assumed is not here. */
  readonly premises: {
    readonly chip: string;
    readonly signal: string | undefined;
    readonly expect: string | undefined;
  };
  /** The final values. Those of plane B are there if they are not 0, and those that are not known as after reset. */
  readonly registers: HexValues;
  /** Those that a printed list does not show, or whose values could not be worked out. */
  readonly unknown: readonly RegisterName[];
  /** How many finished. */
  readonly frames: number;
  /** Every flag that was raised. */
  readonly events: readonly EventFlag[];
  readonly findings: readonly Finding[];
  /** The last finished frame or, if there is none, what memory holds in its place. One pixel if no size is known. */
  readonly picture: Picture;
  readonly raw: Uint8Array;
}
