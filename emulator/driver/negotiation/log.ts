import type { Rect, Size } from '../../../pipeline/geometry.js';
import type { Errno } from '../../../sensors/ioctl-error.js';

/** A call that could change the sensor, and its crop and frame as read back afterwards. */
export interface SensorCall {
  readonly op: 's_crop' | 's_fmt';
  readonly request: Rect | (Size & { readonly code: string });
  readonly ret: 0 | Errno;
  readonly crop: Rect;
  readonly frame: Size;
}

export interface NegotiationStep {
  /** As in docs/negotiation.md. */
  readonly number: number;
  readonly title: string;
  readonly result: string;
  readonly calls: readonly SensorCall[];
}

export interface Adjustment {
  readonly of: 'crop' | 'size';
  readonly reason: string;
}

/** How one S_FMT or S_CROP went. */
export interface Negotiation {
  readonly ioctl: 'S_FMT' | 'S_CROP';
  readonly request: string;
  readonly steps: readonly NegotiationStep[];
  /** Each way in which the answer differs from the request, and why. */
  readonly adjustments: readonly Adjustment[];
}

export class NegotiationLog implements Negotiation {
  readonly steps: NegotiationStep[] = [];
  readonly adjustments: Adjustment[] = [];
  #calls: SensorCall[] = [];

  constructor(
    readonly ioctl: Negotiation['ioctl'],
    readonly request: string,
  ) {}

  called(call: SensorCall): void {
    this.#calls.push(call);
  }

  /** Closes a step, which takes the sensor calls made since the last one. */
  step(number: number, title: string, result: string): void {
    this.steps.push({ number, title, result, calls: this.#calls });
    this.#calls = [];
  }

  adjusted(of: Adjustment['of'], reason: string): void {
    this.adjustments.push({ of, reason });
  }
}
