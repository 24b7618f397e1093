/** What `view` is given, and what it makes of it. */
import type { Finding } from '../../base/finding.js';
import type { FrameLayout } from '../../pipeline/formats.js';
import type { Picture } from '../../pipeline/picture.js';
import type { Dump } from '../../readers/buffers/dump.js';
import type { StatedLayout } from './layouts.js';
import type { ViewGuess } from './view-guess.js';

/** What the user says of a file. */
export interface ViewRequest extends StatedLayout {
  readonly name: string;
  readonly guess?: boolean | undefined;
  readonly range?: FrameLayout['range'];
}

/** A buffer, and what the user says of it. */
export interface Subject extends ViewRequest {
  readonly dump: Dump;
}

export interface ViewResult {
  /** How the file held the buffer, such as "raw bytes" or "xxd". */
  readonly form: string;
  /** The buffer as memory held it. */
  readonly bytes: Uint8Array;
  /** With `guess`, by the likeliest reading and repaired as far as it can be. */
  readonly picture: Picture;
  /** What an application sees that reads the buffer as stated. It is `picture` itself if that is no different. */
  readonly asRead: Picture;
  readonly format: string;
  readonly stride: number;
  /** The cause comes first. */
  readonly findings: readonly Finding[];
  readonly guesses: readonly ViewGuess[];
  readonly remarks: readonly string[];
}
