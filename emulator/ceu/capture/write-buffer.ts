/** A time during which memory accepts nothing. */
export interface Stall {
  readonly start: number;
  readonly end: number;
}

export interface MemoryTiming {
  /** Bytes a second; infinite if memory is never the bottleneck. */
  readonly rate: number;
  /** The bytes that the unit can hold while memory is busy. */
  readonly depth: number;
}

export const DEFAULT_MEMORY_TIMING: MemoryTiming = { rate: Number.POSITIVE_INFINITY, depth: 4096 };

export type Delivery = { readonly storedAt: number } | { readonly overflowAt: number };

/** The buffer between the camera, which cannot wait, and memory. Bytes flow in and out of it at even rates. */
export class WriteBuffer {
  private backlog = 0;
  private time = 0;
  private readonly stalls: Stall[] = [];
  private readonly bytesPerNanosecond: number;

  constructor(private readonly timing: MemoryTiming) {
    this.bytesPerNanosecond = timing.rate / 1e9;
  }

  /** If not, every byte is in memory the moment it arrives. */
  get canLag(): boolean {
    return this.stalls.length > 0 || Number.isFinite(this.timing.rate);
  }

  addStalls(stalls: readonly Stall[]): void {
    this.stalls.push(...stalls);
  }

  /** Takes bytes that arrive evenly from one time to a later one. */
  accept(from: number, to: number, bytes: number): Delivery {
    this.flow(from, 0);
    const overflowAt = this.flow(to, bytes / Math.max(to - this.time, 1));
    return overflowAt === undefined ? { storedAt: this.emptyAt() } : { overflowAt };
  }

  /** Moves on to `until`, and gives the time of an overflow on the way. */
  private flow(until: number, inflow: number): number | undefined {
    while (this.time < until) {
      const { stalled, end } = this.stretchAt(this.time);
      const duration = Math.min(end, until) - this.time;
      const rise = inflow - (stalled ? 0 : this.bytesPerNanosecond);
      const room = this.timing.depth - this.backlog;
      if (rise * duration > room) return this.time + Math.ceil(room / rise);
      this.backlog = Math.max(0, this.backlog + rise * duration);
      this.time += duration;
    }
    return undefined;
  }

  private emptyAt(): number {
    let time = this.time;
    for (let left = this.backlog; left > 0; ) {
      const { stalled, end } = this.stretchAt(time);
      const done = time + Math.ceil(left / this.bytesPerNanosecond);
      if (!stalled && done <= end) return done;
      if (!stalled) left -= (end - time) * this.bytesPerNanosecond;
      time = end;
    }
    return time;
  }

  /** Whether memory is stalled at a time, and until when that is sure to hold. */
  private stretchAt(time: number): { stalled: boolean; end: number } {
    const stall = this.stalls.find(({ start, end }) => start <= time && time < end);
    if (stall) return { stalled: true, end: stall.end };
    return {
      stalled: false,
      end: Math.min(...this.stalls.map(({ start }) => start).filter((start) => start > time)),
    };
  }
}
