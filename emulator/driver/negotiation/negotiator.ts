/**
 * S_FMT and the two kinds of S_CROP. Each numbered step of docs/negotiation.md is one statement here, which works out
 * a value from those before it and hands it on through the log.
 */
import {
  alignDown,
  alignNearest,
  atLeast,
  clamp,
  formatRect,
  formatSize,
  movedInside,
  type Rect,
  raisedTo,
  type Size,
  sameRect,
  sizeByAxis,
} from '../../../pipeline/geometry.js';
import type { Offer } from '../offers.js';
import type { Fit } from './fit.js';
import type { NegotiationLog } from './log.js';
import { type CropRegisters, cropRegisters, type ScaleRegisters, scaleRegisters } from './program.js';
import { dividedBy, formatRatio, type Ratio, ratioOf } from './ratio.js';
import { askForEnough, coverCrop, refitFrame, wantedFrame, widenCrop } from './search.js';
import type { SensorLink, SensorView } from './sensor-link.js';
import { type Abilities, type Goal, type Placement, place, sensorScale } from './window.js';
import { cropThatFills, suits } from './zoom.js';

/** The outcome of a negotiation. */
export interface AgreedGeometry extends Placement {
  /** As CFLCR takes it. */
  readonly scale: Ratio;
  readonly registers: CropRegisters & ScaleRegisters;
}

const LEAST_CROP = { width: 2, height: 4 };

/** One negotiation. Its invariant: the output shows the user's crop, to within the rounding of its fit. */
export class Negotiator {
  constructor(
    private readonly link: SensorLink,
    private readonly offer: Offer,
    private readonly abilities: Abilities,
    private readonly fit: Fit,
    private readonly log: NegotiationLog,
  ) {}

  /** A new output size for the same user crop. If it is the present one, `settled` is what gives it. */
  setFormat(remembered: Rect, output: Size, settled: AgreedGeometry | undefined): AgreedGeometry {
    const { link, log } = this;
    this.sensorScale(1, 'Sensor scale = sensor crop / sensor frame', link.view);
    // Working it out again from the window and that scale would add a rounding error with every call.
    const userCrop = log.step(2, 'User crop, as remembered', remembered, formatRect);
    const goal = { userCrop, output };
    const combined = this.combinedScale(3, 'Combined scale = user crop / wanted output', goal);
    const frame = this.wantedFrame(4, link.view.crop, combined, goal);
    this.askForFrame(5, frame, goal, settled);
    const sensor = this.readFrameBack(6);
    const theirScale = this.sensorScale(7, 'New sensor scale', sensor);
    const placement = this.window(8, goal, sensor, theirScale, settled);
    const crop = this.programCrop(9, placement);
    const scale = this.ceuScale(10, placement);
    return { ...placement, scale, registers: { ...crop, ...this.scaleRegisters(scale, placement) } };
  }

  /** The output keeps its size, so a crop zooms. If `locked` it must, and the crop gives way instead. */
  cropKeepingSize(request: Rect, before: AgreedGeometry, locked: boolean): AgreedGeometry {
    const { link, log } = this;
    const userCrop = this.insideArray(request);
    log.step(1, "Ask the sensor for exactly the user's rectangle", link.askForCrop(userCrop), formatRect);
    log.step(
      2,
      'While its crop fails to cover the rectangle, ask for more',
      widenCrop(link, userCrop),
      formatRect,
    );
    const sensor = this.readFrameBack(3);
    const placement = log.step(
      4,
      'CEU window = user crop / sensor scale; grow the frame if that is too small',
      this.growAndPlace({ userCrop, output: before.output }, sensor, locked ? before.sensor : undefined),
      ({ window }) => formatSize(window),
    );
    const scale = this.ceuScale(5, placement);
    const crop = this.programCrop(6, placement);
    return { ...placement, scale, registers: { ...crop, ...this.scaleRegisters(scale, placement) } };
  }

  /** The scale stays, so the output changes size, up to `most`. */
  cropKeepingScale(request: Rect, before: AgreedGeometry, most: Size): AgreedGeometry {
    const { link, log } = this;
    const userCrop = this.insideArray(request);
    const combined = this.combinedScale(1, 'Combined scale, as it stands', before);
    log.step(2, "Cover the rectangle with the sensor's crop", coverCrop(link, userCrop), formatRect);
    const output = log.step(
      3,
      'Output = user crop / combined scale, aligned and within range',
      nearestOutput(dividedBy(userCrop, combined), this.abilities.unit, most),
      formatSize,
    );
    const [goal, corrected] = [{ userCrop, output }, ratioOf(userCrop, output)];
    const sensorCrop = log.step(4, 'Read the sensor crop back', link.readBack().crop, formatRect);
    const frame = this.wantedFrame(5, sensorCrop, corrected, goal);
    this.askForFrame(6, frame, goal);
    const sensor = this.readFrameBack(7);
    const theirScale = this.sensorScale(8, 'Sensor scale', sensor);
    const placement = this.window(9, goal, sensor, theirScale);
    const crop = this.programCrop(10, placement);
    const scale = this.ceuScale(11, placement);
    const scaling = log.step(
      12,
      "Program the CEU's scale",
      this.scaleRegisters(scale, placement),
      () => `${scale.width} and ${scale.height}, in 1/4096`,
    );
    return { ...placement, scale, registers: { ...crop, ...scaling } };
  }

  // The steps that the three share.

  private sensorScale(step: number, title: string, sensor: SensorView): Ratio {
    const { crop, frame } = sensor;
    return this.log.step(step, title, sensorScale(sensor), (scale) =>
      atLeast(frame, { width: 1, height: 1 }) ? division(crop, frame, scale) : 'no frame yet',
    );
  }

  private combinedScale(step: number, title: string, { userCrop, output }: Goal): Ratio {
    return this.log.step(step, title, ratioOf(userCrop, output), (scale) =>
      division(userCrop, output, scale),
    );
  }

  private wantedFrame(step: number, sensorCrop: Rect, combined: Ratio, goal: Goal): Size {
    const title = 'Wanted sensor frame = sensor crop / combined scale';
    return this.log.step(step, title, wantedFrame(sensorCrop, combined, goal), formatSize);
  }

  private askForFrame(step: number, frame: Size, goal: Goal, settled?: AgreedGeometry): void {
    const { link, abilities } = this;
    if (!settled) {
      askForEnough(link, frame, goal, abilities.unit);
      this.fit.finishSensor(link, goal, abilities);
    }
    const title = 'Ask the sensor for it, and for more until it is enough';
    this.log.step(step, title, link.view.frame, settled ? () => 'already set' : formatSize);
  }

  private readFrameBack(step: number): SensorView {
    const describe = ({ crop, frame }: SensorView): string =>
      `${formatSize(frame)}, showing ${formatRect(crop)}`;
    return this.log.step(step, 'Read the sensor frame back', this.link.readBack(), describe);
  }

  private window(step: number, goal: Goal, sensor: SensorView, scale: Ratio, settled?: Placement): Placement {
    const title = `CEU window = user crop / sensor scale, ${this.fit.windowRule}`;
    return this.log.step(step, title, settled ?? this.place(goal, sensor, scale), ({ window }) =>
      formatRect(window),
    );
  }

  private programCrop(step: number, { window }: Placement): CropRegisters {
    return this.log.step(
      step,
      "Program the CEU's crop",
      cropRegisters(window, this.offer, this.link.signal),
      () => `skip ${window.left} pixels and ${window.top} lines, take ${formatSize(window)}`,
    );
  }

  private ceuScale(step: number, placement: Placement): Ratio {
    const { fit } = this;
    return this.log.step(step, `CEU scale = ${fit.scaleRule}`, fit.scale(placement), (scale) =>
      division(fit.scaledPart(placement), placement.output, scale),
    );
  }

  // What they are made of.

  private insideArray(request: Rect): Rect {
    const { bounds } = this.link;
    const crop = movedInside({ ...request, ...raisedTo(request, LEAST_CROP) }, bounds);
    if (!sameRect(crop, request)) {
      this.log.adjusted(
        'crop',
        `the crop became ${formatRect(crop)}, the nearest that lies within the array, ${formatRect(bounds)}`,
      );
    }
    return crop;
  }

  private place(goal: Goal, sensor: SensorView, scale: Ratio): Placement {
    const aligned = place(goal, sensor, scale, this.abilities, (of, reason) => this.log.adjusted(of, reason));
    return { ...aligned, window: this.fit.window(aligned, this.abilities) };
  }

  /** `lockedAt` is how the sensor stood when it gave an output that must not change. */
  private growAndPlace(wanted: Goal, sensor: SensorView, lockedAt: SensorView | undefined): Placement {
    const { link, abilities } = this;
    if (!suits(sensor, wanted, abilities, lockedAt !== undefined)) refitFrame(link, wanted, abilities.unit);
    const userCrop = lockedAt ? cropThatFills(link, wanted, abilities, lockedAt) : wanted.userCrop;
    if (!sameRect(userCrop, wanted.userCrop)) {
      this.log.adjusted(
        'crop',
        `the crop became ${formatRect(userCrop)}, since the output must stay ${formatSize(wanted.output)} while streaming`,
      );
    }
    const goal = { ...wanted, userCrop };
    this.fit.finishSensor(link, goal, abilities);
    return this.place(goal, link.view, sensorScale(link.view));
  }

  private scaleRegisters(scale: Ratio, { output }: Placement): ScaleRegisters {
    return scaleRegisters(scale, output, this.offer, this.link.signal);
  }
}

/** The nearest size that goes in steps of `unit`, up to `most`. */
export const nearestOutput = (size: Size, unit: Size, most: Size): Size =>
  sizeByAxis((axis) =>
    clamp(alignNearest(size[axis], unit[axis]), unit[axis], alignDown(most[axis], unit[axis])),
  );

const division = (input: Size, output: Size, ratio: Ratio): string =>
  `${formatSize(input)} / ${formatSize(output)} = ${formatRatio(ratio)}`;
