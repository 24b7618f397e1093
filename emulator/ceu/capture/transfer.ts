import type { JobRunner } from '../../../pipeline/jobs.js';
import type { Parity } from '../../../sensors/bus/bus-frame.js';
import type { Memory } from '../memory.js';
import type { Obstacle, Stored } from '../observer.js';
import type { EventFlag } from '../registers/table.js';
import type { CeuSettings } from '../settings.js';
import type { SyncedFrame } from '../sync-detector.js';
import type { WriteBuffer } from './write-buffer.js';

/** The way out of the unit. */
export interface Outlet {
  readonly memory: Memory;
  readonly runner: JobRunner;
  stored(stored: Stored): void;
}

/** Something that a transfer is going to report. */
export interface Milestone {
  readonly time: number;
  readonly what: EventFlag | 'end';
}

const BUNDLE_FLAGS = { top: ['CPBE1', 'CPBE2'], bottom: ['CPBE3', 'CPBE4'] } as const;

/**
 * One frame or field on its way to memory. It is shown the signal ahead of time and works out when each part
 * will be stored; the bytes themselves are made only when `flush` says that someone could see them.
 */
export abstract class Transfer {
  /** In order of time. The sequencer takes them off the front. */
  readonly milestones: Milestone[] = [];
  bytesStored = 0;
  /** Why it has not ended, should the next VD come now. */
  obstacle: Obstacle = 'short frame';

  constructor(
    protected readonly settings: CeuSettings,
    /** Whose addresses and bundle flags are in use. */
    private readonly addressField: Parity,
    readonly buffer: WriteBuffer,
    protected readonly outlet: Outlet,
  ) {}

  /** Takes the signal from one clock of a frame up to another. */
  abstract receive(synced: SyncedFrame, from: number, until: number): void;

  /** Writes to memory all that has been stored by `now`. */
  abstract flush(now: number): void;

  protected expect(time: number, what: Milestone['what']): void {
    // An overflow is noticed while earlier bundles are still draining, so it can come before them.
    this.milestones.splice(this.milestones.findLastIndex((known) => known.time <= time) + 1, 0, {
      time,
      what,
    });
  }

  protected expectBundle(time: number, bundle: number): void {
    this.expect(time, BUNDLE_FLAGS[this.addressField][bundle % 2 === 0 ? 0 : 1]);
  }

  protected expectEnd(time: number): void {
    this.obstacle = 'slow memory';
    this.expect(time, 'end');
  }

  /** The time at which these bytes are in memory. Undefined if they overflow the buffer, which loses the rest. */
  protected deliver(from: number, to: number, bytes: number): number | undefined {
    const delivery = this.buffer.accept(from, to, bytes);
    if ('storedAt' in delivery) return delivery.storedAt;
    this.obstacle = 'overflow';
    this.expect(delivery.overflowAt, 'CDTOF');
    return undefined;
  }
}
