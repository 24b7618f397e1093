import { contains, movedInside, type Rect, type Size, sizeOf } from '../../../pipeline/geometry.js';
import type { Signal } from '../../../sensors/bus/signal.js';
import { IoctlError } from '../../../sensors/ioctl-error.js';
import type { Sensor, SensorFormat } from '../../../sensors/sensor.js';
import type { NegotiationLog, SensorCall } from './log.js';

/** The part of the array that the sensor reads, and the size that it sends. */
export interface SensorView {
  readonly crop: Rect;
  /** The same within the array, which some sensors' crops overhang by a pixel or two. */
  readonly readable: Rect;
  readonly frame: Size;
}

function viewOf(sensor: Sensor): SensorView {
  const crop = sensor.getCrop();
  return { crop, readable: movedInside(crop, sensor.bounds), frame: sizeOf(sensor.getFormat()) };
}

/** `try_fmt` should change nothing, but one sensor's moves the crop. So it is asked of a copy. */
export const trySensorFormat = (sensor: Sensor, request: SensorFormat): SensorFormat =>
  sensor.copy().tryFormat(request);

/**
 * The sensor, for the length of one negotiation. Its answers are never trusted: the crop and the frame are read
 * back after every call.
 */
export class SensorLink {
  view: SensorView;

  constructor(
    private readonly sensor: Sensor,
    private readonly code: string,
    private readonly log?: NegotiationLog,
  ) {
    this.view = viewOf(sensor);
  }

  get bounds(): Rect {
    return this.sensor.bounds;
  }

  get signal(): Signal {
    return this.sensor.signal();
  }

  /** A link to a copy of the sensor, on which calls can be tried out unrecorded. */
  rehearsal(): SensorLink {
    return new SensorLink(this.sensor.copy(), this.code);
  }

  readBack(): SensorView {
    this.view = viewOf(this.sensor);
    return this.view;
  }

  covers(rect: Rect): boolean {
    return contains(this.view.crop, rect);
  }

  /** Gives the crop that the sensor then has. */
  askForCrop(rect: Rect): Rect {
    return this.call('s_crop', rect, () => this.sensor.setCrop(rect)).crop;
  }

  askForFrame(size: Size): void {
    const request = { ...sizeOf(size), code: this.code };
    this.call('s_fmt', request, () => this.sensor.setFormat({ ...request, field: 'ANY' }));
  }

  /** A refusal is only one more answer. */
  private call(op: SensorCall['op'], request: SensorCall['request'], send: () => void): SensorView {
    let ret: SensorCall['ret'] = 0;
    try {
      send();
    } catch (error) {
      if (!(error instanceof IoctlError)) throw error;
      ret = error.errno;
    }
    const view = this.readBack();
    const [{ crop, frame }, writes] = [view, this.sensor.takeWrites()];
    this.log?.called({ op, request, ret, crop, frame, ...(writes.length > 0 && { writes }) });
    return view;
  }
}
