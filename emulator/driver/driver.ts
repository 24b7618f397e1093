import { hex } from '../../base/notation.js';
import { checkArgument, describeValue, unexpected, warnOfUnknown } from '../../base/options.js';
import { text } from '../../base/values.js';
import { type Rect, rectOf } from '../../pipeline/geometry.js';
import { IoctlError } from '../../sensors/ioctl-error.js';
import { pack } from '../ceu/registers/fields.js';
import { BufferQueue, type FilledBuffer } from './buffers.js';
import {
  type DriverConfiguration,
  type DriverState,
  type Format,
  formatOf,
  geometryRegisters,
  type RegisterValues,
  registersFor,
} from './configuration.js';
import type { GrantedSizes } from './granted-sizes.js';
import { type DriverHost, resetUnit, writeAll } from './host.js';
import type { Negotiation } from './negotiation/log.js';
import { shownBy } from './negotiation/shown.js';
import {
  type CropPolicy,
  type FitName,
  type FormatRequest,
  type FrameSizes,
  type Plan,
  Planner,
} from './planner.js';
import { Stream } from './stream.js';

export type SelectionTarget =
  | 'CROP'
  | 'CROP_DEFAULT'
  | 'CROP_BOUNDS'
  | 'COMPOSE'
  | 'COMPOSE_DEFAULT'
  | 'COMPOSE_BOUNDS'
  | 'COMPOSE_PADDED';

/**
 * The V4L2-style host driver, with a method for each ioctl. After every call the output has the size that
 * G_FMT reports, inside the buffer that G_FMT describes, and shows G_CROP's rectangle as nearly as `shown` says.
 */
export class Driver {
  private readonly planner: Planner;
  private plan: Plan;
  private buffers: BufferQueue;
  private stream: Stream | undefined;
  private sharp = true;
  /** Programs ask for them one at a time, and finding them takes dozens of negotiations. */
  private readonly sizesByPlan = new WeakMap<Plan, Map<string, GrantedSizes>>();

  /** @internal */
  constructor(
    private readonly host: DriverHost,
    cropPolicy: CropPolicy = 'keep-size',
    fit: FitName = 'aligned',
  ) {
    host.setSensorStreaming(false);
    this.planner = new Planner(host.sensor, host.chip, cropPolicy, fit);
    this.plan = this.planner.open();
    this.buffers = new BufferQueue(host, 0, 1);
    host.onInterrupt(() => this.stream?.handleInterrupt());
    resetUnit(host);
    writeAll(host, { CEIER: 0, CRCNTR: 0, CRCMPR: 0, CMCYR: 0 });
    this.program();
  }

  /** @internal */
  get configuration(): DriverConfiguration {
    return this.plan.configuration;
  }

  /** @internal */
  get registers(): RegisterValues {
    return { ...registersFor(this.configuration), ...this.filterRegister() };
  }

  /** How the last S_FMT or S_CROP went, step by step. */
  get lastNegotiation(): Negotiation {
    return this.plan.negotiation;
  }

  get state(): DriverState {
    const { width, height, code } = this.host.sensor.getFormat();
    const values = this.sharp ? registersFor(this.configuration) : this.registers;
    const registers = Object.entries(values).map(([name, value]) => [name, hex(value)]);
    return {
      crop: this.getCrop(),
      format: this.getFormat(),
      sensorCrop: this.host.sensor.getCrop(),
      sensorFormat: { width, height, code },
      registers: Object.fromEntries(registers),
    };
  }

  /** The part of the array that the output really shows, in fractions of a pixel. */
  get shown(): Rect {
    return shownBy(this.configuration, this.configuration.scale, this.lowPass);
  }

  /** ENUM_FMT */
  enumFormats(): string[] {
    return this.planner.offers.map(({ format }) => format.fourcc);
  }

  /** The range of sizes that some crop can reach. Which of them S_FMT grants depends on the crop. */
  enumFrameSizes(pixelformat: string): FrameSizes {
    return this.planner.frameSizes(checkArgument('pixelformat', text, pixelformat));
  }

  /** @internal ENUM_FRAMESIZES: the sizes that S_FMT grants with the present crop. */
  grantedSizes(pixelformat: string): GrantedSizes {
    const known = this.sizesByPlan.get(this.plan) ?? new Map<string, GrantedSizes>();
    const sizes = known.get(pixelformat) ?? this.planner.grantedSizes(pixelformat, this.plan);
    this.sizesByPlan.set(this.plan, known.set(pixelformat, sizes));
    return sizes;
  }

  /** G_FMT */
  getFormat(): Format {
    return formatOf(this.configuration);
  }

  /** TRY_FMT: exactly what S_FMT would answer. */
  tryFormat(request: FormatRequest): Format {
    return formatOf(this.rehearseFormat(this.checked('tryFormat', request)).configuration);
  }

  /** @internal S_FMT, on a copy of the sensor. */
  rehearseFormat(request: FormatRequest): Plan {
    return this.planner.rehearsal().format(request, this.plan);
  }

  /** S_FMT */
  setFormat(request: FormatRequest): Format {
    if (this.stream) throw new IoctlError('EBUSY', 'the format cannot change while streaming');
    this.plan = this.planner.format(this.checked('setFormat', request), this.plan);
    this.program();
    return this.getFormat();
  }

  /** CROPCAP */
  cropCapabilities(): { readonly bounds: Rect; readonly defrect: Rect } {
    return { bounds: this.host.sensor.bounds, defrect: this.host.sensor.defaultCrop };
  }

  /** G_CROP */
  getCrop(): Rect {
    return this.configuration.userCrop;
  }

  /** S_CROP. It answers with the crop that was granted. While streaming, it waits for the frame under way. */
  setCrop(request: Rect): Rect {
    if (typeof request !== 'object' || !request) throw unexpected('{ left, top, width, height }', request);
    return this.crop(request, this.stream !== undefined);
  }

  /** @internal S_CROP. If `locked` the format stays as it is, as it must once there are buffers. */
  crop(request: Rect, locked: boolean): Rect {
    const negotiate = (): DriverConfiguration => {
      this.plan = this.planner.crop(request, locked, this.plan);
      writeAll(this.host, geometryRegisters(this.configuration));
      return this.configuration;
    };
    if (this.stream) this.stream.reconfigure(negotiate);
    else negotiate();
    return this.getCrop();
  }

  /** @internal The crop that S_CROP would grant, tried on a copy of the sensor. */
  rehearseCrop(request: Rect, locked: boolean): Rect {
    return this.planner.rehearsal().crop(request, locked, this.plan).configuration.userCrop;
  }

  /** G_SELECTION. The output is always composed onto the whole buffer. */
  getSelection(target: SelectionTarget): Rect {
    switch (target) {
      case 'CROP':
        return this.getCrop();
      case 'CROP_DEFAULT':
        return this.cropCapabilities().defrect;
      case 'CROP_BOUNDS':
        return this.cropCapabilities().bounds;
      case 'COMPOSE':
      case 'COMPOSE_DEFAULT':
      case 'COMPOSE_BOUNDS':
      case 'COMPOSE_PADDED':
        return rectOf(this.configuration.output);
      default:
        throw new IoctlError('EINVAL', `there is no selection target ${target}`);
    }
  }

  /** S_SELECTION */
  setSelection(target: SelectionTarget, request: Rect): Rect {
    if (target === 'CROP') return this.setCrop(request);
    if (target === 'COMPOSE') return this.getSelection(target);
    throw new IoctlError('EINVAL', `the selection target ${target} cannot be set`);
  }

  /** @internal */
  get sharpness(): 0 | 1 {
    return this.sharp ? 1 : 0;
  }

  /** The sharpness control: 1, the default, or 0 for the low-pass filter. It acts from the next frame. */
  setSharpness(value: 0 | 1): void {
    if (value !== 0 && value !== 1)
      throw new IoctlError('EINVAL', `sharpness is 0 or 1, not ${describeValue(value)}`);
    this.sharp = value === 1;
    writeAll(this.host, this.filterRegister());
  }

  /** REQBUFS. It answers with the number granted; 0 frees them all. */
  requestBuffers(count: number): number {
    if (this.stream) throw new IoctlError('EBUSY', 'buffers cannot change while streaming');
    if (!Number.isInteger(count) || count < 0) throw new IoctlError('EINVAL', `cannot make ${count} buffers`);
    this.buffers = new BufferQueue(this.host, count, this.getFormat().sizeimage);
    return this.buffers.slots.length;
  }

  /** QBUF */
  queueBuffer(index: number): void {
    this.buffers.queue(index);
    this.stream?.armNext();
  }

  /** DQBUF. Virtual time runs until a buffer is done. */
  dequeueBuffer(): FilledBuffer {
    const { buffers } = this;
    if (this.stream && buffers.next()) this.host.waitUntil(() => buffers.hasFilled, 'a frame');
    const buffer = buffers.takeFilled();
    if (!buffer) throw new IoctlError('EINVAL', this.stream ? 'no buffer is queued' : 'not streaming');
    return buffer;
  }

  /** @internal Whether DQBUF would answer at once. */
  get hasFilledBuffer(): boolean {
    return this.buffers.hasFilled;
  }

  /** A copy of what a buffer holds now. */
  readBuffer({ address, bytesused }: FilledBuffer): Uint8Array {
    return this.host.readMemory(address, bytesused);
  }

  /** STREAMON */
  streamOn(): void {
    const [first] = this.buffers.slots;
    if (!first) throw new IoctlError('EINVAL', 'request buffers before streaming');
    if (first.length < this.getFormat().sizeimage) {
      throw new IoctlError('EINVAL', 'the buffers are too small for the present format; request them again');
    }
    this.stream ??= new Stream(this.host, this.buffers, this.configuration);
  }

  /** STREAMOFF. Every buffer goes back to the application. */
  streamOff(): void {
    this.stream?.stop();
    this.stream = undefined;
    this.buffers.cancel();
  }

  /** What G_FMT gave may be passed back whole. */
  private checked(caller: string, request: FormatRequest): FormatRequest {
    if (typeof request !== 'object' || !request) throw unexpected('{ width, height, pixelformat }', request);
    warnOfUnknown(caller, request, Object.keys(this.getFormat()));
    return request;
  }

  private get lowPass(): boolean {
    return !this.sharp && this.configuration.offer.format.planar;
  }

  private filterRegister(): RegisterValues {
    return { CLFCR: pack('CLFCR', { LPF: this.lowPass }) };
  }

  private program(): void {
    writeAll(this.host, { ...registersFor(this.configuration), CFWCR: 0, ...this.filterRegister() });
  }
}
