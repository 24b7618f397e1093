import { contains, type Rect, type Size, sameRect, sizeOf } from '../../../pipeline/geometry.js';
import { IoctlError } from '../../../sensors/ioctl-error.js';
import type { Sensor, SensorFormat } from '../../../sensors/sensor.js';
import type { NegotiationLog, SensorCall } from './log.js';

/** The part of the array that the sensor reads, and the size that it sends. */
export interface SensorView {
  readonly crop: Rect;
  readonly frame: Size;
}

const viewOf = (sensor: Sensor): SensorView => ({
  crop: sensor.getCrop(),
  frame: sizeOf(sensor.getFormat()),
});

/** `try_fmt` should change nothing. One sensor's moves the crop, and then it is put back. */
export function trySensorFormat(sensor: Sensor, request: SensorFormat): SensorFormat {
  const crop = sensor.getCrop();
  const answer = sensor.tryFormat(request);
  if (!sameRect(crop, sensor.getCrop())) sensor.setCrop(crop);
  return answer;
}

/**
 * The sensor, for the length of one negotiation. Its answers are never trusted: the crop and the frame are read
 * back after every call. In a dry run nothing is set, and `try_fmt` stands in for `s_fmt`.
 */
export class SensorLink {
  view: SensorView;

  constructor(
    private readonly sensor: Sensor,
    private readonly code: string,
    private readonly log: NegotiationLog,
    private readonly dryRun = false,
  ) {
    this.view = viewOf(sensor);
  }

  get bounds(): Rect {
    return this.sensor.bounds;
  }

  covers(rect: Rect): boolean {
    return contains(this.view.crop, rect);
  }

  askForCrop(rect: Rect): void {
    if (!this.dryRun) this.call('s_crop', rect, () => this.sensor.setCrop(rect));
  }

  askForFrame(size: Size): void {
    const request = { ...sizeOf(size), code: this.code };
    if (this.dryRun) {
      this.view = { ...this.view, frame: sizeOf(trySensorFormat(this.sensor, { ...request, field: 'ANY' })) };
    } else {
      this.call('s_fmt', request, () => this.sensor.setFormat({ ...request, field: 'ANY' }));
    }
  }

  /** A refusal is only one more answer. */
  private call(op: SensorCall['op'], request: SensorCall['request'], send: () => void): void {
    let ret: SensorCall['ret'] = 0;
    try {
      send();
    } catch (error) {
      if (!(error instanceof IoctlError)) throw error;
      ret = error.errno;
    }
    this.view = viewOf(this.sensor);
    this.log.called({ op, request, ret, ...this.view });
  }
}
