export const NEVER = Number.POSITIVE_INFINITY;

/** Made once, and set as often as needed. */
export class Alarm {
  private due = NEVER;

  constructor(
    readonly ring: () => void,
    private readonly onChange: () => void,
  ) {}

  get time(): number {
    return this.due;
  }

  set time(time: number) {
    if (time === this.due) return;
    this.due = time;
    this.onChange();
  }
}

/**
 * Virtual time in whole nanoseconds. Alarms that are due together ring in the order in which they were made,
 * so the outcome never depends on how time was stepped.
 */
export class Clock {
  private time = 0;
  private readonly alarms: Alarm[] = [];
  /** A core asks for it at every access to a device, so it is kept until an alarm is set. */
  private first: Alarm | undefined;
  private isFirstKnown = true;

  get now(): number {
    return this.time;
  }

  get nextDeadline(): number {
    return Math.max(this.earliest()?.time ?? NEVER, this.time);
  }

  alarm(ring: () => void): Alarm {
    const alarm = new Alarm(ring, () => {
      this.isFirstKnown = false;
    });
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
    if (this.isFirstKnown) return this.first;
    this.first = undefined;
    for (const alarm of this.alarms) if (alarm.time < (this.first?.time ?? NEVER)) this.first = alarm;
    this.isFirstKnown = true;
    return this.first;
  }
}
