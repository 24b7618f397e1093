import type { JobRunner } from '../../pipeline/jobs.js';
import type { Sensor } from '../sensor.js';
import { BusFrame, type Parity } from './bus-frame.js';
import { type Exposure, type Footage, FrameStore, longestStream, type PinMap, rowStride } from './footage.js';
import { bytesPerClock, dataClocks, fieldsPerFrame, linesPerField, type Signal } from './signal.js';
import { buildWaveform, type RowBytes, type SignalFault, type Waveform } from './waveform.js';

/** Something that applies to VD periods `first` up to, but not including, `end`. */
export interface During<T> {
  readonly first: number;
  readonly end: number;
  readonly what: T;
}

export const inForce = <T>(schedule: readonly During<T>[], index: number): T[] =>
  schedule.filter(({ first, end }) => first <= index && index < end).map(({ what }) => what);

/**
 * A sensor looking at footage, sending frame after frame. It has no clock of its own: it works out which frame
 * is on the bus at whatever time it is asked, so a stream that nobody watches costs nothing.
 */
export class Camera {
  private readonly store: FrameStore;
  private exposure: Exposure | undefined;
  private current: BusFrame | undefined;
  /** The index that streaming resumes with. */
  private resumeAt = 0;
  private readonly faults: During<SignalFault>[] = [];
  private readonly miswirings: During<PinMap>[] = [];
  /** By the stream that they carry, or else by the field. */
  private readonly soundWaveforms = new Map<Uint8Array | Parity, Waveform>();
  private isStarted = false;
  /** What the sensor's registers call for, once the frame on the bus is over. */
  private next: { readonly exposure: Exposure | undefined } | undefined;

  constructor(
    readonly sensor: Sensor,
    footage: Footage,
    runner: JobRunner,
  ) {
    this.store = new FrameStore(footage, sensor.bounds, runner);
  }

  /** Starts a frame now, with the sensor's present settings, if they make it send any. */
  start(now: number): void {
    this.stop(now);
    this.isStarted = true;
    this.begin(this.sensor.exposure(), this.resumeAt, now);
  }

  stop(now: number): void {
    const index = this.nextIndex(now);
    const fields = this.exposure ? fieldsPerFrame(this.exposure.signal) : 1;
    this.isStarted = false;
    this.begin(undefined, Math.ceil(index / fields) * fields, now);
  }

  /** Call when the sensor's registers have been written. A frame that has begun is finished as it was. */
  retune(now: number): void {
    if (!this.isStarted) return;
    const frame = this.frameAt(now);
    const exposure = this.sensor.exposure();
    this.next = undefined;
    if (JSON.stringify(exposure) === JSON.stringify(this.exposure)) return;
    if (frame && this.nextIndex(now) > frame.index) this.next = { exposure };
    else this.start(now);
  }

  /** Times must not go backwards from one call to the next. */
  frameAt(now: number): BusFrame | undefined {
    while (this.exposure && this.current && now >= this.current.end) {
      const { index, start, end } = this.current;
      const skipped = this.steady ? Math.floor((now - start) / (end - start)) : 1;
      if (this.next) this.begin(this.next.exposure, index + 1, end);
      else this.current = this.frame(this.exposure, index + skipped, start + skipped * (end - start));
    }
    return this.current;
  }

  /** Whether all frames from the present one on have the same timing. */
  get steady(): boolean {
    const index = this.current?.index ?? 0;
    return (
      !this.next &&
      this.faults.every(
        ({ first, end }) => end <= index || (first <= index && end === Number.POSITIVE_INFINITY),
      )
    );
  }

  /** The first VD period whose VD is still to come. */
  nextIndex(now: number): number {
    const frame = this.frameAt(now);
    if (!frame) return this.resumeAt;
    // Without HD in the blanking, a pulse of VD takes effect only with the first line.
    const { vdStart, dataStart } = frame.waveform;
    return now < frame.timeOf(frame.signal.hd === 'valid' ? dataStart : vdStart) || now === frame.start
      ? frame.index
      : frame.index + 1;
  }

  /** The fault must begin no earlier than `nextIndex`. */
  schedule(fault: During<SignalFault>): void {
    this.faults.push(fault);
    this.remakeIfAt(fault.first);
  }

  /** Likewise, for a fault of the data pins. */
  miswire(fault: During<PinMap>): void {
    this.miswirings.push(fault);
    this.remakeIfAt(fault.first);
  }

  close(): void {
    this.store.close();
  }

  private begin(exposure: Exposure | undefined, index: number, start: number): void {
    this.exposure = exposure;
    this.next = undefined;
    this.resumeAt = index;
    this.soundWaveforms.clear();
    this.current = exposure && this.frame(exposure, index, start);
  }

  private remakeIfAt(index: number): void {
    if (this.exposure && this.current?.index === index)
      this.current = this.frame(this.exposure, index, this.current.start);
  }

  private frame(exposure: Exposure, index: number, start: number): BusFrame {
    const { store } = this;
    const { signal } = exposure;
    const time = index / fieldsPerFrame(signal);
    const parity: Parity = signal.fields?.[index % 2] === 'T' ? 'top' : 'bottom';
    const stream = signal.code.encoding.kind === 'jpeg' ? store.streamAt(exposure, time) : undefined;
    const miswirings = inForce(this.miswirings, index);
    return new BusFrame(
      index,
      start,
      signal,
      this.waveform(exposure, index, stream ?? parity),
      parity,
      () => (stream ? store.hold(exposure, stream, miswirings) : store.render(exposure, time, miswirings)),
      stream,
    );
  }

  private waveform(exposure: Exposure, index: number, content: Uint8Array | Parity): Waveform {
    const { signal } = exposure;
    const faults = inForce(this.faults, index);
    const known = faults.length === 0 ? this.soundWaveforms.get(content) : undefined;
    if (known) return known;

    const { streams } = this.store;
    const waveform =
      typeof content === 'string'
        ? buildWaveform(signal, pictureRows(signal, content), dataClocks(signal), faults)
        : streamWaveform(exposure, content.length, longestStream(streams), faults);
    // A sensor that encodes a moving scene never sends the same stream twice.
    if (typeof content !== 'string' && streams.length === 0) this.soundWaveforms.clear();
    if (faults.length === 0) this.soundWaveforms.set(content, waveform);
    return waveform;
  }
}

function pictureRows(signal: Signal, parity: Parity): RowBytes[] {
  const firstRow = signal.fields && parity === 'bottom' ? 1 : 0;
  return Array.from({ length: linesPerField(signal) }, (_, line) => ({
    offset: (firstRow + line * fieldsPerFrame(signal)) * rowStride(signal),
    clocks: dataClocks(signal),
  }));
}

/** Assumed: a compressing sensor keeps its line and frame rate, and HD marks the bytes that each line yields. */
function streamWaveform(
  { signal, look }: Exposure,
  length: number,
  longest: number,
  faults: SignalFault[],
): Waveform {
  const width = bytesPerClock(signal);
  const total = Math.ceil(length / width);
  const slotClocks = Math.max(dataClocks(signal), Math.ceil(longest / width / signal.height));
  // Lines of a set length come as they fill, if there is time for them.
  const { lineBytes = 0 } = look?.jpeg ?? {};
  const unit = lineBytes > 0 && lineBytes <= slotClocks && total <= lineBytes * signal.height ? lineBytes : 1;
  const sentBefore = (line: number): number =>
    Math.min(unit * Math.ceil((Math.ceil(total / unit) * line) / signal.height), total);
  const rows = Array.from({ length: signal.height }, (_, line) => ({
    offset: sentBefore(line) * width,
    clocks: sentBefore(line + 1) - sentBefore(line),
  }));
  return buildWaveform(signal, rows, slotClocks, faults);
}
