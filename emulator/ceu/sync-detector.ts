import { firstIndex } from '../../base/search.js';
import type { BusFrame } from '../../sensors/bus/bus-frame.js';
import type { Waveform } from '../../sensors/bus/waveform.js';
import { type Alarm, type Clock, NEVER } from '../clock.js';
import { eventMask } from './registers/fields.js';
import type { RegisterFile } from './registers/register-file.js';
import {
  FRESH_COUNTERS,
  SYNC_FLAGS,
  type SyncCounters,
  type SyncFlag,
  type SyncView,
  sameCounters,
  viewSync,
} from './sync-view.js';

/** A flag that is already up needs no alarm until it is cleared. VD always needs one, since it drives the capture. */
const STICKY_FLAGS = eventMask(...SYNC_FLAGS.filter((flag) => flag !== 'VD'));

/** The camera, as far as the wires show it. */
export interface CameraBus {
  /** Nothing, while the camera's clock is stopped. */
  frameAt(now: number): BusFrame | undefined;
  /** All frames from the present one on have the same timing. */
  readonly steady: boolean;
}

/** A frame, and what the sync inputs make of it. */
export interface SyncedFrame {
  readonly frame: BusFrame;
  readonly view: SyncView;
}

export interface SyncListener {
  raise(flag: SyncFlag): void;
  /** With nothing when the camera stops. */
  frameBegan(synced: SyncedFrame | undefined): void;
  internalVd(synced: SyncedFrame): void;
  /** Whether frames like this one would change nothing until a register is written. */
  canIgnore(synced: SyncedFrame): boolean;
}

/**
 * Follows the camera's sync signals and raises their events. It wakes only for an event that would change
 * something, and when whole frames change nothing it sleeps until a register is written.
 */
export class SyncDetector {
  private readonly alarm: Alarm;
  private present: SyncedFrame | undefined;
  private counters = FRESH_COUNTERS;
  /** Events up to and including this time are past. */
  private doneUntil = -1;
  /** What the alarm is set for; nothing if it is the end of the frame. */
  private due: SyncFlag[] = [];
  private asleep = false;
  private views = new WeakMap<Waveform, { readonly counters: SyncCounters; readonly view: SyncView }>();

  constructor(
    private readonly clock: Clock,
    private readonly camera: CameraBus,
    private readonly registers: RegisterFile,
    private readonly listener: SyncListener,
  ) {
    this.alarm = clock.alarm(() => this.ring());
  }

  /** Call before a register is written or the camera is changed. */
  wake(): void {
    this.doneUntil = this.clock.now;
    if (!this.asleep) return;
    this.asleep = false;
    this.follow();
  }

  /** Call when a flag has been cleared, so that its next cause is noticed. */
  flagsCleared(mask: number): void {
    if (mask & STICKY_FLAGS) this.schedule();
  }

  /** Call when CAMCR or CMCYR has changed. */
  reconfigured(): void {
    this.views = new WeakMap();
    this.follow();
  }

  /** Call when the camera has started, stopped, or changed the frame that it is about to send. */
  cameraChanged(): void {
    const frame = this.camera.frameAt(this.clock.now);
    if (frame === this.present?.frame) return;
    if (frame?.signal !== this.present?.frame.signal) this.counters = FRESH_COUNTERS;
    if (frame?.start === this.clock.now) this.doneUntil = this.clock.now - 1;
    this.follow();
    this.listener.frameBegan(this.present);
  }

  private follow(): void {
    const frame = this.camera.frameAt(this.clock.now);
    this.present = frame && { frame, view: this.viewOf(frame) };
    this.schedule();
  }

  private viewOf({ signal, waveform }: BusFrame): SyncView {
    const known = this.views.get(waveform);
    if (known && sameCounters(known.counters, this.counters)) return known.view;
    const view = viewSync(signal, waveform, this.registers.inUse, this.counters);
    this.views.set(waveform, { counters: this.counters, view });
    return view;
  }

  private schedule(): void {
    this.due = [];
    this.alarm.time = this.present?.frame.end ?? NEVER;
    if (!this.present) return;
    const { frame, view } = this.present;
    const needless = this.registers.get('CETCR') & STICKY_FLAGS;
    for (const { flag, mask, clocks } of view.occurring) {
      if (mask & needless) continue;
      const next = clocks[firstIndex(clocks, (clock) => frame.timeOf(clock) > this.doneUntil)];
      const time = next === undefined ? NEVER : frame.timeOf(next);
      if (time < this.alarm.time) this.due = [flag];
      else if (time === this.alarm.time) this.due.push(flag);
      this.alarm.time = Math.min(this.alarm.time, time);
    }
  }

  private ring(): void {
    const { present, due } = this;
    if (!present) return;
    if (due.length === 0) {
      this.nextFrame(present);
      return;
    }
    this.doneUntil = this.clock.now;
    for (const flag of due) this.listener.raise(flag);
    this.schedule();
    if (due.includes('VD')) this.listener.internalVd(present);
  }

  private nextFrame(ended: SyncedFrame): void {
    const isSameSignal = this.camera.frameAt(this.clock.now)?.signal === ended.frame.signal;
    this.counters = isSameSignal ? ended.view.countersAfter : FRESH_COUNTERS;
    this.doneUntil = this.clock.now - 1;
    this.follow();
    const { present } = this;
    this.listener.frameBegan(present);
    if (!present) return;
    this.asleep =
      this.camera.steady &&
      this.listener.canIgnore(present) &&
      sameCounters(this.counters, present.view.countersAfter) &&
      present.view.occurring.every(({ flag }) => this.registers.field(flag));
    if (this.asleep) this.alarm.time = NEVER;
  }
}
