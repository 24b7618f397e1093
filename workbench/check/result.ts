import type { Finding, HexValues } from '../../base/finding.js';
import type { Place } from '../../base/place.js';
import type { RegisterName } from '../../emulator/ceu/registers/fields.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { Picture } from '../../pipeline/picture.js';
import type { ProjectFile } from './evidence/files.js';

/** What the registers come to on the emulator. */
export interface Judgement {
  readonly chip: string;
  readonly input: 'dump' | 'trace' | 'fsp' | 'devicetree' | 'sensor table' | 'image';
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

/** One thing that a check took from the files or the flags. */
export interface SourceUsed {
  /** Such as `chip`, `settings`, `sensor`, `table` or `buffer`. */
  readonly what: string;
  readonly value: string;
  /** `FILE:LINE`, or a flag. */
  readonly from: string;
}

/** One of several things that the files do not choose between. */
export interface Candidate {
  /** The flag that picks it, and its value. */
  readonly flag: string;
  readonly value: string;
  readonly note: string;
}

/** Something that a check could not judge. */
export interface Unchecked {
  readonly what: 'sensor' | 'buffer' | 'format' | 'cache';
  /** The reason, and what would settle it. */
  readonly why: string;
}

export interface InstanceSummary extends Place {
  readonly name: string;
  readonly summary: string;
  /** It is the one that was checked. */
  readonly chosen: boolean;
}

export interface CheckResult extends Judgement {
  readonly instances: readonly InstanceSummary[];
  /** What was taken from where. */
  readonly sources: readonly SourceUsed[];
  readonly candidates: readonly Candidate[];
  /** No finding about one of these does not mean that it is sound. */
  readonly unchecked: readonly Unchecked[];
  /** The safe fixes as a unified diff, in the files' own encoding. Empty if there are none. */
  readonly patch: Uint8Array;
  /** The files that change with the edits of these findings; by default, those of the patch. */
  fixedFiles(findings?: readonly Finding[]): ProjectFile[];
  /** @deprecated The first name of `fixedFiles`. */
  mend(findings?: readonly Finding[]): ProjectFile[];
}
