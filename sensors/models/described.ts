import { element } from '../../base/errors.js';
import {
  alignDown,
  atLeast,
  clamp,
  limitedTo,
  movedInside,
  type Rect,
  rectByAxis,
  type Size,
  sizeByAxis,
  spanOf,
} from '../../pipeline/geometry.js';
import type { Wiring } from '../bus/signal.js';
import { firstLargeEnough } from '../rules.js';
import { Sensor, type SensorFormat } from '../sensor.js';

/** A sensor as data. With neither `sizes` nor `scales` it sends its crop unscaled. */
export interface SensorDescription {
  readonly name: string;
  readonly bounds: Rect;
  /** Absent if it cannot crop. Starts, counted from the bounds, and lengths are multiples of `step`. */
  readonly crop?: { readonly step: Size; readonly least: Size } | undefined;
  readonly sizes?: readonly Size[] | undefined;
  /** Input over output, the same on both axes; or `free` for any size up to the crop's. */
  readonly scales?: readonly number[] | 'free' | undefined;
  readonly codes: readonly string[];
  readonly wiring: Wiring;
}

/** Whole pixel pairs, and whole line pairs for the sake of interlace. */
const evenLength = (length: number): number => Math.max(2, alignDown(length, 2));

export class DescribedSensor extends Sensor {
  constructor(private readonly description: SensorDescription) {
    const { name, bounds, codes, wiring, sizes: listedSizes } = description;
    super({ name, summary: 'from a description file', bounds, codes, wiring, listedSizes });
    this.size = this.sizeFor(this.bounds);
  }

  override setCrop(request: Rect): void {
    const rules = this.description.crop;
    if (!rules) {
      super.setCrop(request);
      return;
    }
    const size = sizeByAxis((axis) =>
      request[axis] >= this.bounds[axis]
        ? this.bounds[axis]
        : Math.max(alignDown(request[axis], rules.step[axis]), rules.least[axis]),
    );
    const placed = movedInside({ ...request, ...size }, this.bounds);
    this.crop = rectByAxis((axis) => {
      const origin = spanOf(this.bounds, axis).start;
      return {
        start: origin + alignDown(spanOf(placed, axis).start - origin, rules.step[axis]),
        length: placed[axis],
      };
    });
    this.size = this.sizeFor(limitedTo(this.size, this.crop));
  }

  tryFormat(request: SensorFormat): SensorFormat {
    return this.answer(this.sizeFor(request), request, element(this.codes, 0));
  }

  /** The smallest output that meets the request, else the largest. The sensor never enlarges. */
  private sizeFor(request: Size): Size {
    const { sizes = [], scales = [1] } = this.description;
    if (scales === 'free')
      return sizeByAxis((axis) => evenLength(clamp(request[axis] + 1, 2, this.crop[axis])));
    const listed = sizes.filter((size) => atLeast(this.crop, size));
    const choices =
      listed.length > 0
        ? listed
        : scales.map((scale) => sizeByAxis((axis) => evenLength(this.crop[axis] / scale)));
    return firstLargeEnough(
      choices.toSorted((a, b) => a.width * a.height - b.width * b.height),
      request,
    );
  }
}
