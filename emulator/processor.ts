import { CeuError } from '../base/errors.js';
import type { Ceu } from './ceu/ceu.js';
import type { Clock } from './clock.js';

/** As much of a CPU as the emulator needs: it lets time pass, and takes the interrupt while it does. */
export class Processor {
  handler: (() => void) | undefined;
  private inHandler = false;

  constructor(
    private readonly clock: Clock,
    private readonly ceu: Ceu,
  ) {}

  /** Runs from event to event until the condition holds or the deadline comes, and says whether it holds. */
  runUntil(condition: () => boolean, deadline: number): boolean {
    const { clock } = this;
    if (deadline > Number.MAX_SAFE_INTEGER) throw new CeuError('virtual time ends after 104 days');
    for (;;) {
      this.takeInterrupts(deadline);
      if (condition()) return true;
      if (clock.now >= deadline) return false;
      clock.advanceTo(Math.min(clock.nextDeadline, deadline));
    }
  }

  /** The line is a level, so the handler runs again while it stays up, as long as it spends time on it. */
  private takeInterrupts(deadline: number): void {
    const { clock, ceu } = this;
    for (
      let before = -1;
      this.handler && !this.inHandler && ceu.irq && clock.now > before && clock.now <= deadline;
    ) {
      before = clock.now;
      this.inHandler = true;
      try {
        for (const observer of ceu.observers) observer.interrupt?.(clock.now);
        this.handler();
      } finally {
        this.inHandler = false;
      }
    }
  }
}
