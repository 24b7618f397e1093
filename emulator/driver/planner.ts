import { CeuError } from '../../base/errors.js';
import { describeValue } from '../../base/options.js';
import { findPixelFormat } from '../../pipeline/formats.js';
import {
  alignDown,
  formatRect,
  formatSize,
  limitedTo,
  type Rect,
  raisedTo,
  type Size,
  sameSize,
  sizeByAxis,
  sizeOf,
} from '../../pipeline/geometry.js';
import { fieldsPerFrame, LARGEST_FRAME } from '../../sensors/bus/signal.js';
import { IoctlError } from '../../sensors/ioctl-error.js';
import type { FieldOrder, Sensor } from '../../sensors/sensor.js';
import { alignmentAt, type Chip } from '../ceu/chips.js';
import { type DriverConfiguration, formatOf, strideFor } from './configuration.js';
import { type GrantedSizes, grantedList, grantedRange, type SizeRange } from './granted-sizes.js';
import { EXACT_FIT } from './negotiation/exact-fit.js';
import { ALIGNED_FIT } from './negotiation/fit.js';
import { type Negotiation, NegotiationLog } from './negotiation/log.js';
import { type AgreedGeometry, Negotiator, nearestOutput } from './negotiation/negotiator.js';
import { SensorLink, trySensorFormat } from './negotiation/sensor-link.js';
import type { Abilities } from './negotiation/window.js';
import { listOffers, type Offer } from './offers.js';

export const CROP_POLICIES = ['keep-size', 'keep-scale'] as const;
export type CropPolicy = (typeof CROP_POLICIES)[number];

const FITS = { aligned: ALIGNED_FIT, exact: EXACT_FIT };
export type FitName = keyof typeof FITS;
export const FIT_NAMES = Object.keys(FITS) as FitName[];

export interface FormatRequest extends Size {
  /** By default, and if it is not offered, the present one. */
  readonly pixelformat?: string | undefined;
  readonly field?: FieldOrder | undefined;
  /** By default, no padding. */
  readonly bytesperline?: number | undefined;
}

export interface FrameSizes extends SizeRange {
  readonly type: 'STEPWISE';
}

export interface Plan {
  readonly configuration: DriverConfiguration;
  /** The stride that the application asked for. It is kept for as long as it fits the output. */
  readonly askedStride: number;
  readonly negotiation: Negotiation;
}

/** Vertical sizes go in fours, for each field. */
const LINE_UNIT = 4;

/** Turns requests into configurations. It sets the sensor, and leaves the CEU to the driver. */
export class Planner {
  readonly offers: readonly Offer[];
  private readonly alignment: number;
  private readonly largest: Size;

  constructor(
    private readonly sensor: Sensor,
    private readonly chip: Chip,
    private readonly policy: CropPolicy,
    private readonly fit: FitName,
  ) {
    this.offers = listOffers(sensor, chip);
    this.alignment = alignmentAt(chip, chip.frameRam.address);
    this.largest = limitedTo(chip.largestInput, LARGEST_FRAME);
  }

  /** A planner for a copy of the sensor. It answers as this one would, and changes nothing. */
  rehearsal(): Planner {
    return new Planner(this.sensor.copy(), this.chip, this.policy, this.fit);
  }

  /** The first format, at the size that the sensor has after probe. If that is nothing, at the size of its crop. */
  open(): Plan {
    // The older driver knows only the 8-bit bus, so under its policy a format that fits that bus comes first.
    const narrow = this.offers.find(({ code }) => code.busWidth === 8);
    const offer = (this.policy === 'keep-scale' && narrow) || this.offers[0];
    if (!offer) {
      throw new CeuError(
        `${this.chip.id} can store nothing that ${this.sensor.name} sends (${this.sensor.codes.join(', ')})`,
      );
    }
    const [probed, crop] = [this.sensor.getFormat(), this.sensor.getCrop()];
    const { width, height } = probed.width > 0 && probed.height > 0 ? probed : crop;
    return this.negotiateFormat({ width, height }, offer, crop, undefined);
  }

  format(request: FormatRequest, { configuration: present }: Plan): Plan {
    const offer = this.offerOf(request.pixelformat ?? '') ?? present.offer;
    return this.negotiateFormat(request, offer, present.userCrop, present);
  }

  /** While `locked`, the output stays as it is under either policy, since buffers are being filled. */
  crop(request: Rect, locked: boolean, { configuration: present, askedStride }: Plan): Plan {
    const { left, top, width, height } = request;
    requireWhole({ left, top, width, height });
    const rect = { left, top, width, height };
    const log = new NegotiationLog(
      'S_CROP',
      `${formatRect(rect)}, ${locked ? 'while streaming' : this.policy}`,
    );
    const negotiator = this.negotiator(present.offer, log);
    const geometry =
      this.policy === 'keep-size' || locked
        ? negotiator.cropKeepingSize(rect, present, locked)
        : negotiator.cropKeepingScale(rect, present, this.largest);
    return this.complete(geometry, present.offer, askedStride, log);
  }

  frameSizes(pixelformat: string): FrameSizes {
    const offer = this.requireOffer(pixelformat);
    const { unit } = this.abilities(offer);
    const frame = trySensorFormat(this.sensor, { ...this.largest, code: offer.code.name, field: 'ANY' });
    const whole = limitedTo(raisedTo(frame, this.sensor.bounds), this.largest);
    return {
      type: 'STEPWISE',
      least: unit,
      most: sizeByAxis((axis) => alignDown(whole[axis], unit[axis])),
      step: unit,
    };
  }

  grantedSizes(pixelformat: string, plan: Plan): GrantedSizes {
    const range = this.frameSizes(pixelformat);
    const grant = (size: Size): Size =>
      sizeOf(this.rehearsal().format({ ...size, pixelformat }, plan).configuration.output);
    return this.abilities(this.requireOffer(pixelformat)).canScale
      ? grantedRange(grant, range)
      : grantedList(grant, range.most, this.sensor.listedSizes);
  }

  private requireOffer(pixelformat: string): Offer {
    const offer = this.offerOf(pixelformat);
    if (!offer) throw new IoctlError('EINVAL', `the format ${pixelformat} is not offered`);
    return offer;
  }

  private offerOf(pixelformat: string): Offer | undefined {
    const format = findPixelFormat(pixelformat);
    return this.offers.find((offer) => offer.format === format);
  }

  private negotiateFormat(
    request: FormatRequest,
    offer: Offer,
    userCrop: Rect,
    present: DriverConfiguration | undefined,
  ): Plan {
    const { width, height, bytesperline = 0, field = 'ANY' } = request;
    requireWhole({ width, height, bytesperline });
    const log = new NegotiationLog('S_FMT', `${formatSize(request)} ${offer.format.fourcc.trim()}`);
    const { unit, canScale } = this.abilities(offer);

    // The format that has been granted is always granted again.
    const settled =
      present?.offer.code === offer.code &&
      present.offer.mode === offer.mode &&
      sameSize(request, present.output);
    let wanted = settled ? sizeOf(request) : nearestOutput(request, unit, this.largest);
    if (!sameSize(wanted, request)) {
      log.adjusted(
        'size',
        `the size became ${formatSize(wanted)}: it goes in steps of ${formatSize(unit)}, up to ${formatSize(this.largest)}`,
      );
    }
    // This is also where a sensor refuses a field order that it cannot send.
    const tried = trySensorFormat(this.sensor, { ...wanted, code: offer.code.name, field });
    if (!canScale && !settled) {
      const nearest = sizeByAxis((axis) => Math.max(alignDown(tried[axis], unit[axis]), unit[axis]));
      if (!sameSize(nearest, wanted))
        log.adjusted(
          'size',
          `the size became ${formatSize(nearest)}, the sensor's own, since the CEU does not scale here`,
        );
      wanted = nearest;
    }

    const geometry = this.negotiator(offer, log).setFormat(userCrop, wanted, settled ? present : undefined);
    return this.complete(geometry, offer, bytesperline, log);
  }

  private abilities({ mode }: Offer): Abilities {
    if (mode === 'data enable fetch')
      return { unit: { width: 1, height: 1 }, canCrop: false, canScale: false };
    const fields = fieldsPerFrame({ fields: this.sensor.wiring.fields });
    const unit = { width: this.alignment, height: LINE_UNIT * fields };
    return { unit, canCrop: true, canScale: mode === 'image capture' && fields === 1 };
  }

  private negotiator(offer: Offer, log: NegotiationLog): Negotiator {
    const link = new SensorLink(this.sensor, offer.code.name, log);
    return new Negotiator(link, offer, this.abilities(offer), FITS[this.fit], log);
  }

  private complete(geometry: AgreedGeometry, offer: Offer, askedStride: number, log: NegotiationLog): Plan {
    const [signal, { field }] = [this.sensor.signal(), this.sensor.getFormat()];
    const { width } = geometry.output;
    const { stride, limit } = strideFor(offer, width, askedStride, this.alignment, fieldsPerFrame(signal));
    const configuration = { ...geometry, offer, signal, stride, field };
    const { bytesperline } = formatOf(configuration);
    if (askedStride !== 0 && askedStride !== bytesperline)
      log.adjusted('stride', `the stride became ${bytesperline}, not ${askedStride}: ${limit}`);
    return { configuration, askedStride, negotiation: log };
  }
}

function requireWhole(values: Readonly<Record<string, number>>): void {
  for (const [name, value] of Object.entries(values)) {
    if (!Number.isSafeInteger(value))
      throw new IoctlError('EINVAL', `${name} must be a whole number, not ${describeValue(value)}`);
  }
}
