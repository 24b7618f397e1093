/** A dump or a trace, as read. */

import { CeuError, element } from '../../base/errors.js';
import type { Place, Replacement } from '../../base/place.js';
import type { AccessWidth } from '../../emulator/ceu/observer.js';
import type { Signal } from '../../sensors/bus/signal.js';

const STEP_KINDS = ['write', 'read', 'interrupt'] as const;

export interface Step {
  readonly kind: (typeof STEP_KINDS)[number];
  readonly offset: number;
  readonly value: number;
  readonly bytes: AccessWidth;
  readonly line: number;
  /** Of code, which may be spread over files. By default it is the recording's own, here and below. */
  readonly file?: string | undefined;
}

const WORDS_PER_STEP = 4;
/** A step's first word has its kind and width below this, and the index of its file above. */
const FILE_UNIT = 16;

/** The steps of a trace, at 16 bytes each, since there may be millions. */
export class StepList {
  length = 0;
  private readonly files: (string | undefined)[] = [undefined];
  private words = new Uint32Array(256 * WORDS_PER_STEP);

  push({ kind, offset, value, bytes, line, file }: Step): void {
    const at = this.length++ * WORDS_PER_STEP;
    if (at === this.words.length) {
      const full = this.words;
      this.words = new Uint32Array(2 * at);
      this.words.set(full);
    }
    if (!this.files.includes(file)) this.files.push(file);
    this.words[at] =
      STEP_KINDS.indexOf(kind) + STEP_KINDS.length * bytes + FILE_UNIT * this.files.indexOf(file);
    this.words[at + 1] = offset;
    this.words[at + 2] = value;
    this.words[at + 3] = line;
  }

  /** The steps of several lists, in the order of their lines. */
  static merged(...lists: readonly Iterable<Step>[]): StepList {
    const all = new StepList();
    for (const step of lists.flatMap((list) => [...list]).sort((a, b) => a.line - b.line)) all.push(step);
    return all;
  }

  *[Symbol.iterator](): Generator<Step> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  at(index: number): Step {
    const word = (place: number): number => element(this.words, index * WORDS_PER_STEP + place);
    const [access, file] = [word(0) % FILE_UNIT, this.files[Math.floor(word(0) / FILE_UNIT)]];
    return {
      kind: element(STEP_KINDS, access % STEP_KINDS.length),
      bytes: Math.floor(access / STEP_KINDS.length) as AccessWidth,
      offset: word(1),
      value: word(2),
      line: word(3),
      ...(file !== undefined && { file }),
    };
  }
}

export interface UnreadableLine {
  readonly file?: string | undefined;
  readonly line: number;
  readonly text: string;
  readonly why: string;
  /** Of the register that it was to set, unless a later line does. */
  readonly offset?: number | undefined;
}

/** A register whose last value in C cannot be worked out. It has no step. */
export interface UnknownRegister extends UnreadableLine {
  readonly offset: number;
  /** The names that `-D` could give. */
  readonly needs: readonly string[];
  /** The value is the address of this, which only the linker knows, plus so many bytes. */
  readonly buffer?: { readonly symbol: string; readonly offset: number } | undefined;
}

export interface RecordedTransfer {
  readonly kind: 'write' | 'read';
  /** Of 7 bits. */
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly acknowledged: boolean;
  readonly line: number;
}

/** A sentence about a line. */
export interface Remark {
  readonly file?: string | undefined;
  readonly line: number;
  readonly text: string;
}

/** Where a register got its last value, and how the text there is made to give another. */
export interface ValueSource extends Place {
  /** Undefined if no edit can. */
  rewrite(value: number): Replacement[] | undefined;
}

/** What the comments and the addresses say about the board. */
export interface Hints {
  readonly chip: string | undefined;
  /** A comment names the chip. An address only implies a family. */
  readonly chipStated?: boolean;
  readonly expect: string | undefined;
  /** By the line that each is stated on. */
  readonly signals: readonly { readonly line: number; readonly signal: Signal }[];
  /** The sensor that the I2C lines of a trace program, and its input clock in Hz. */
  readonly sensor?: string | undefined;
  readonly xclk?: number | undefined;
}

export interface Recording extends Hints {
  readonly file: string;
  /** A dump is one state: its steps are all writes, and their order means nothing. */
  readonly kind: 'dump' | 'trace';
  /** In code and in a trace, a register without a step has its reset value. In a list, it is not shown. */
  readonly form?: 'code' | 'trace' | 'list';
  /** The code only changes a set-up that was made elsewhere, so what it leaves alone is not shown either. */
  readonly partial?: boolean;
  readonly steps: StepList;
  /** They come between the steps, by their lines. */
  readonly i2c?: readonly RecordedTransfer[];
  /** Each is among the unreadable lines too. */
  readonly unknown?: readonly UnknownRegister[];
  /** The first few. */
  readonly unreadable: readonly UnreadableLine[];
  readonly unreadableCount: number;
  /** How digits without `0x` were taken, where the text left that open. */
  readonly guessedBase: 'decimal' | 'hex' | undefined;
  /** What was assumed about conditions in C. */
  readonly assumptions?: readonly Remark[];
  /** Lines that name registers but give no values of theirs, such as a list of offsets. */
  readonly declined?: readonly { readonly line: number; readonly why: string }[];
  /** The last event word in a log. It has CETCR's bits. */
  readonly events?: { readonly line: number; readonly value: number } | undefined;
  /** Writes in C to a bare offset, each with the comment on its line. */
  readonly byAddress?: readonly {
    readonly offset: number;
    readonly file?: string | undefined;
    readonly line: number;
    readonly comment: string;
  }[];
  /** By offset; of a dump or of code. For a register that is not given, where a line for it would go. */
  readonly sourceOf?: ((offset: number) => ValueSource | undefined) | undefined;
}

export const placeIn = (
  recording: Recording,
  { file = recording.file, line }: Pick<Step, 'file' | 'line'>,
): Place => ({ file, line });

/** A text has no register in it. `nearMiss` is undefined unless something in it came close. */
export class NoRegisters extends CeuError {
  constructor(
    name: string,
    readonly nearMiss?: string,
  ) {
    super(
      `no CEU register found in ${name}; ${nearMiss ?? 'give NAME = VALUE lines, a memory display or a trace'}`,
    );
  }
}

/** Thrown by a reader at a line that is meant for it, and makes no sense. */
export class NotUnderstood {
  constructor(
    readonly why: string,
    readonly offset?: number,
  ) {}
}
