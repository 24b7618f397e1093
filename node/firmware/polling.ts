import type { Board } from '../../emulator/board.js';
import type { Access, CeuObserver } from '../../emulator/ceu/observer.js';
import { eventMask, REGISTER } from '../../emulator/ceu/registers/fields.js';

/** More than a loop over the bits of a register makes. */
const READS_OF_A_POLL = 40;
/** A program that pauses this long between reads is keeping time itself, and is left to. In nanoseconds. */
const DELIBERATE_PAUSE = 100_000;

/** A poll that watches the clock overshoots its deadline by no more than its age over this. */
const SKIPS_PER_AGE = 32;

/** Tells a polling loop from code that happens to read a register twice. */
export class PollDetector implements CeuObserver {
  /** What each offset last gave, and what it was last given. */
  private readonly values = { read: new Map<number, number>(), write: new Map<number, number>() };
  private idleReads = 0;
  private lastWasNews = false;
  private idleSince = 0;

  constructor(private readonly board: Board) {}

  /** Whether the program would only go on reading the same until the next event. */
  get polling(): boolean {
    return this.idleReads >= READS_OF_A_POLL && !this.lastWasNews;
  }

  /** How far a poll that watches the clock may skip, in nanoseconds. */
  get timedSkip(): number {
    return Math.ceil((this.board.now - this.idleSince) / SKIPS_PER_AGE);
  }

  /** Call with the time that the program has spent on its own. */
  spent(nanoseconds: number): void {
    if (nanoseconds >= DELIBERATE_PAUSE) this.idleReads = 0;
  }

  /** Call when a wait for the interrupt ends at once because the line is still up. */
  wokeAtOnce(): void {
    if (this.board.irq) this.idleReads++;
    this.lastWasNews = false;
  }

  access({ kind, offset, value, time }: Access): void {
    const earlier = this.values[kind].get(offset);
    this.values[kind].set(offset, value);
    // A loop may clear flags as it polls, and then sees HD come and go on every line.
    const flags = offset === REGISTER.CETCR.offset;
    const changed = earlier === undefined || ((earlier ^ value) & ~(flags ? eventMask('HD') : 0)) !== 0;
    if (kind === 'write') {
      if (!flags && (changed || offset === REGISTER.CAPSR.offset)) this.idleReads = 0;
      return;
    }
    this.lastWasNews = value !== earlier;
    if (changed || this.idleReads === 0) this.idleSince = time;
    this.idleReads = changed ? 0 : this.idleReads + 1;
  }

  interrupt(): void {
    this.idleReads = 0;
  }
}
