import type { Rect, Size } from '../../../pipeline/geometry.js';
import type { Errno } from '../../../sensors/ioctl-error.js';
import type { SensorWrite } from '../../../sensors/registers/write.js';

/** A call that could change the sensor, and its crop and frame as read back afterwards. */
export interface SensorCall {
  readonly op: 's_crop' | 's_fmt';
  readonly request: Rect | (Size & { readonly code: string });
  readonly ret: 0 | Errno;
  readonly crop: Rect;
  readonly frame: Size;
  /** What it wrote over I²C, if the sensor has registers. */
  readonly writes?: readonly SensorWrite[];
}

export interface NegotiationStep {
  /** As in docs/negotiation.md. */
  readonly number: number;
  readonly title: string;
  readonly result: string;
  readonly calls: readonly SensorCall[];
}

export interface Adjustment {
  readonly of: 'crop' | 'size' | 'stride';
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

/** Says how and why the answer departs from the request. */
export type Adjust = (of: Adjustment['of'], reason: string) => void;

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

  /** Records what a step worked out, with the sensor calls that it made, and passes the value on to the next. */
  step<Value>(number: number, title: string, value: Value, describe: (value: Value) => string): Value {
    this.steps.push({ number, title, result: describe(value), calls: this.#calls });
    this.#calls = [];
    return value;
  }

  adjusted(of: Adjustment['of'], reason: string): void {
    this.adjustments.push({ of, reason });
  }
}
