export const NEVER = Number.POSITIVE_INFINITY;

/** Made once, and set as often as needed. */
export interface Alarm {
  time: number;
  readonly ring: () => void;
}

/**
 * Virtual time in whole nanoseconds. Alarms that are due together ring in the order in which they were made,
 * so the outcome never depends on how time was stepped.
 */
export class Clock {
  private time = 0;
  private readonly alarms: Alarm[] = [];

  get now(): number {
    return this.time;
  }

  get nextDeadline(): number {
    return Math.max(this.earliest()?.time ?? NEVER, this.time);
  }

  alarm(ring: () => void): Alarm {
    const alarm = { time: NEVER, ring };
    this.alarms.push(alarm);
    return alarm;
  }

  /** While an alarm rings, the clock stands at that alarm's time. */
  advanceTo(target: number): void {
    for (let due = this.earliest(); due && due.time <= target; due = this.earliest()) {
      this.time = Math.max(this.time, due.time);
      due.time = NEVER;
      due.ring();
    }
    this.time = Math.max(this.time, target);
  }

  private earliest(): Alarm | undefined {
    let first: Alarm | undefined;
    for (const alarm of this.alarms) if (alarm.time < (first?.time ?? NEVER)) first = alarm;
    return first;
  }
}
