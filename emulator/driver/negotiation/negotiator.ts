/** S_FMT and the two kinds of S_CROP. The numbered steps are those of docs/negotiation.md. */
import { CeuError } from '../../../pipeline/errors.js';
import {
  alignDown,
  alignNearest,
  atLeast,
  clamp,
  formatRect,
  formatSize,
  movedInside,
  onBothAxes,
  type Rect,
  raisedTo,
  resizedAboutCentre,
  type Size,
  sameRect,
  sameSize,
  sizeByAxis,
} from '../../../pipeline/geometry.js';
import { LARGEST_REDUCTION } from '../../../pipeline/scale.js';
import type { NegotiationLog } from './log.js';
import { dividedBy, formatRatio, type Ratio, ratioOf } from './ratio.js';
import { growFrame, openFully, widenCrop } from './search.js';
import type { SensorLink, SensorView } from './sensor-link.js';
import {
  type Abilities,
  cropShownBy,
  fitOutput,
  fitScales,
  framePixelsOf,
  type Geometry,
  placeWindow,
  sensorScale,
} from './window.js';

const LEAST_CROP = { width: 2, height: 4 };

/** One negotiation. Its invariant: the output shows the user's crop. */
export class Negotiator {
  constructor(
    private readonly link: SensorLink,
    private readonly abilities: Abilities,
    private readonly log: NegotiationLog,
  ) {}

  /** A new output size for the same user crop. If it is the present one, `settled` is what gives it. */
  setFormat(userCrop: Rect, wanted: Size, settled: Geometry | undefined): Geometry {
    const { link, log } = this;
    log.step(1, 'Sensor scale = sensor crop / sensor frame', this.describeSensorScale());
    log.step(2, 'User crop, as remembered', formatRect(userCrop));
    const combined = ratioOf(userCrop, wanted);
    log.step(3, 'Combined scale = user crop / wanted output', division(userCrop, wanted, combined));
    const target = this.wantedFrame(4, userCrop, wanted);
    if (!settled) this.arrangeSensor(target, userCrop, wanted);
    log.step(
      5,
      'Ask the sensor for it, and for more until it is enough',
      settled ? 'already set' : formatSize(link.view.frame),
    );
    log.step(6, 'Read the sensor frame back', this.describeSensor());
    log.step(7, 'New sensor scale', this.describeSensorScale());
    const geometry = settled ?? this.fit(userCrop, wanted);
    log.step(8, 'CEU window = user crop / sensor scale, aligned', formatRect(geometry.window));
    log.step(9, "Program the CEU's crop", describeCrop(geometry));
    log.step(10, 'CEU scale = CEU window / output', describeScale(geometry));
    return geometry;
  }

  /** The output keeps its size, so a crop zooms. If `locked` it must, and the crop gives way instead. */
  cropKeepingSize(request: Rect, output: Size, locked: boolean): Geometry {
    const { link, log } = this;
    const before = link.view;
    let userCrop = this.boundCrop(request);
    link.askForCrop(userCrop);
    log.step(1, "Ask the sensor for exactly the user's rectangle", formatRect(link.view.crop));
    widenCrop(link, userCrop);
    log.step(2, 'While its crop fails to cover the rectangle, ask for more', formatRect(link.view.crop));
    log.step(3, 'Read the sensor frame back', this.describeSensor());
    if (!this.suits(userCrop, output, locked))
      this.arrangeSensor(this.frameFor(userCrop, output), userCrop, output);
    if (locked) userCrop = this.cropThatFills(userCrop, output, before);
    const geometry = this.fit(userCrop, output);
    log.step(
      4,
      'CEU window = user crop / sensor scale; grow the frame if that is too small',
      formatSize(geometry.window),
    );
    log.step(5, 'CEU scale = CEU window / output', describeScale(geometry));
    log.step(6, "Program the CEU's crop", describeCrop(geometry));
    return geometry;
  }

  /** The scale stays, so the output changes size, up to `most`. */
  cropKeepingScale(request: Rect, before: Geometry, most: Size): Geometry {
    const { link, log } = this;
    const combined = ratioOf(before.userCrop, before.output);
    log.step(1, 'Combined scale, as it stands', division(before.userCrop, before.output, combined));
    const userCrop = this.boundCrop(request);
    link.askForCrop(userCrop);
    widenCrop(link, userCrop);
    log.step(2, "Cover the rectangle with the sensor's crop", formatRect(link.view.crop));
    const { unit } = this.abilities;
    const scaled = dividedBy(userCrop, combined);
    const wanted = sizeByAxis((axis) =>
      clamp(alignNearest(scaled[axis], unit[axis]), unit[axis], alignDown(most[axis], unit[axis])),
    );
    log.step(3, 'Output = user crop / combined scale, aligned and within range', formatSize(wanted));
    log.step(4, 'Read the sensor crop back', formatRect(link.view.crop));
    this.arrangeSensor(this.wantedFrame(5, userCrop, wanted), userCrop, wanted);
    log.step(6, 'Ask the sensor for it, and for more until it is enough', formatSize(link.view.frame));
    log.step(7, 'Read the sensor frame back', this.describeSensor());
    log.step(8, 'Sensor scale', this.describeSensorScale());
    const geometry = this.fit(userCrop, wanted);
    log.step(9, 'CEU window = user crop / sensor scale, aligned', formatRect(geometry.window));
    log.step(10, "Program the CEU's crop", describeCrop(geometry));
    log.step(11, 'CEU scale = CEU window / output', describeScale(geometry));
    log.step(
      12,
      "Program the CEU's scale",
      `${geometry.scale.width} and ${geometry.scale.height}, in 1/4096`,
    );
    return geometry;
  }

  private boundCrop(request: Rect): Rect {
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

  private frameFor(userCrop: Rect, output: Size): Size {
    const { crop } = this.link.view;
    return sameSize(crop, userCrop) ? output : dividedBy(crop, ratioOf(userCrop, output));
  }

  private wantedFrame(step: number, userCrop: Rect, output: Size): Size {
    const frame = this.frameFor(userCrop, output);
    this.log.step(step, 'Wanted sensor frame = sensor crop / combined scale', formatSize(frame));
    return frame;
  }

  private arrangeSensor(target: Size, userCrop: Rect, output: Size): void {
    const { link } = this;
    growFrame(link, target, userCrop, output);
    if (!link.covers(userCrop) || !atLeast(link.view.frame, this.abilities.unit)) openFully(link);
  }

  /** Whether the sensor can stay as it is. Where the CEU cannot scale, a larger output will do unless `exactly`. */
  private suits(userCrop: Rect, output: Size, exactly: boolean): boolean {
    const { link, abilities } = this;
    if (!link.covers(userCrop) || !atLeast(framePixelsOf(userCrop, link.view), output)) return false;
    const possible = fitOutput(placeWindow(userCrop, link.view, abilities.unit), output, abilities);
    return sameSize(possible, output) || (!abilities.canScale && !exactly);
  }

  /** The crop nearest to `userCrop` from which the CEU can make exactly `output`, as it could `before`. */
  private cropThatFills(userCrop: Rect, output: Size, before: SensorView): Rect {
    const { link, abilities } = this;
    const resized = (): Rect => {
      const { view } = link;
      const present = framePixelsOf(userCrop, view);
      const size = sizeByAxis((axis) => {
        const most = abilities.canScale ? LARGEST_REDUCTION * output[axis] : output[axis];
        if (present[axis] >= output[axis] && alignDown(present[axis], abilities.unit[axis]) <= most)
          return userCrop[axis];
        return Math.ceil((clamp(present[axis], output[axis], most) * view.crop[axis]) / view.frame[axis]);
      });
      return resizedAboutCentre(userCrop, size);
    };

    if (!atLeast(link.view.frame, output)) {
      const larger = movedInside(resized(), link.bounds);
      link.askForCrop(larger);
      widenCrop(link, larger);
      this.arrangeSensor(this.frameFor(larger, output), larger, output);
    }
    if (!atLeast(link.view.frame, output)) {
      link.askForCrop(before.crop);
      link.askForFrame(before.frame);
    }
    const crop = movedInside(resized(), movedInside(link.view.crop, link.bounds));
    if (!sameRect(crop, userCrop)) {
      this.log.adjusted(
        'crop',
        `the crop became ${formatRect(crop)}, since the output must stay ${formatSize(output)} while streaming`,
      );
    }
    return crop;
  }

  /** Places the window and fits the scaler to it, with the sensor as it now stands. */
  private fit(requested: Rect, wanted: Size): Geometry {
    const { abilities, log } = this;
    const { view, bounds } = this.link;
    if (!atLeast(view.frame, abilities.unit)) {
      throw new CeuError(
        `the sensor sends ${formatSize(view.frame)}, but the CEU needs at least ${formatSize(abilities.unit)}`,
      );
    }
    const readable = movedInside(view.crop, bounds);
    const covered = abilities.canCrop ? movedInside(requested, readable) : readable;
    const window = placeWindow(covered, view, abilities.unit);
    const userCrop = movedInside(cropShownBy(window, covered, view), readable);
    const output = fitOutput(window, wanted, abilities);

    if (!sameRect(covered, requested)) {
      const why = abilities.canCrop
        ? 'no setting of the sensor covers more of it'
        : 'the CEU cannot crop a stream';
      log.adjusted('crop', `the crop became ${formatRect(covered)}: ${why}`);
    }
    if (!sameRect(userCrop, covered))
      log.adjusted('crop', `the crop became ${formatRect(userCrop)}, which is the CEU's least window`);
    if (!sameSize(output, wanted))
      log.adjusted('size', `the output became ${formatSize(output)}: ${this.whyNot(wanted, window)}`);
    return { userCrop, sensor: view, window, scale: fitScales(window, output), output };
  }

  private whyNot(wanted: Size, window: Size): string {
    const given = `the crop is ${formatSize(window)} pixels of the sensor's frame`;
    if (!this.abilities.canScale) return `${given}, and the CEU scales neither fetched data nor woven fields`;
    if (onBothAxes((axis) => wanted[axis] <= window[axis]))
      return `${given}, and the CEU reduces to no less than 1/16`;
    return `${given}, and the CEU cannot enlarge`;
  }

  private describeSensor(): string {
    const { crop, frame } = this.link.view;
    return `${formatSize(frame)}, showing ${formatRect(crop)}`;
  }

  private describeSensorScale(): string {
    const { view } = this.link;
    return atLeast(view.frame, { width: 1, height: 1 })
      ? division(view.crop, view.frame, sensorScale(view))
      : 'no frame yet';
  }
}

const division = (input: Size, output: Size, ratio: Ratio): string =>
  `${formatSize(input)} / ${formatSize(output)} = ${formatRatio(ratio)}`;

const describeScale = ({ window, output, scale }: Geometry): string => division(window, output, scale);

const describeCrop = ({ window }: Geometry): string =>
  `skip ${window.left} pixels and ${window.top} lines, take ${formatSize(window)}`;
