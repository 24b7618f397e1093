/** How much time the code gets. As long as it tells the host something new it gets more. */
import type { CodeSpan } from './source.js';
import type { Syntax } from './syntax.js';

/** Thrown at the step that is one too many, and caught where that allowance was made. */
export class OutOfSteps {
  constructor(
    readonly at: CodeSpan,
    /** It ends the whole entry, and not just the call that was given an allowance. */
    readonly isFinal: boolean,
  ) {}
}

export class Budget {
  steps = 0;
  /** The step at which the entry ends. */
  deadline = 1_500_000;
  /** The steps that a loop may take without progress, to work something out. */
  loopSteps = 20_000;
  /** What is being run. */
  latest: Syntax | undefined;
  /** The steps that may pass without progress before the entry ends. */
  private patience = Number.POSITIVE_INFINITY;
  /** The steps that may pass without progress, in a call that does not matter. */
  private allowance = Number.POSITIVE_INFINITY;
  private allowedSince = 0;
  private lastProgress = 0;

  get isInAllowance(): boolean {
    return Number.isFinite(this.allowance);
  }

  step(syntax: Syntax): void {
    this.latest = syntax;
    if (++this.steps > this.deadline || this.idleSince(0) > this.patience)
      throw new OutOfSteps(syntax.at, true);
    if (this.idleSince(this.allowedSince) > this.allowance) throw new OutOfSteps(syntax.at, false);
  }

  progress(): void {
    this.lastProgress = this.steps;
  }

  /** The steps since the last progress, counted from no earlier than `start`. */
  idleSince(start: number): number {
    return this.steps - Math.max(start, this.lastProgress);
  }

  /** Begins an entry. */
  begin(steps: number): void {
    [this.deadline, this.patience] = [this.steps + steps, Number.POSITIVE_INFINITY];
    this.allow();
  }

  /** The host has seen what it came for, and wants only a glimpse of the rest. */
  hurry(): void {
    [this.patience, this.loopSteps] = [100_000, 2000];
  }

  allow(steps = Number.POSITIVE_INFINITY): void {
    [this.allowance, this.allowedSince] = [steps, this.steps];
  }
}
