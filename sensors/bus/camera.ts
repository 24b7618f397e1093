import { CeuError, element } from '../../pipeline/errors.js';
import type { JobRunner } from '../../pipeline/jobs.js';
import type { Sensor } from '../sensor.js';
import { BusFrame, type Parity } from './bus-frame.js';
import { type Exposure, type Footage, FrameStore, longestStream, rowStride } from './footage.js';
import { bytesPerClock, dataClocks, fieldsPerFrame, linesPerField, type Signal } from './signal.js';
import { buildWaveform, type RowSource, type SignalFault, type Waveform } from './waveform.js';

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
  private readonly soundWaveforms = new Map<number, Waveform>();

  constructor(
    readonly sensor: Sensor,
    footage: Footage,
    runner: JobRunner,
  ) {
    this.store = new FrameStore(footage, sensor.bounds, runner);
  }

  /** Starts a frame now, with the sensor's present settings. They hold until the next start. */
  start(now: number): void {
    this.stop(now);
    const exposure = { signal: this.sensor.signal(), crop: this.sensor.getCrop() };
    if (exposure.signal.width === 0 || exposure.signal.height === 0) return;
    this.exposure = exposure;
    this.soundWaveforms.clear();
    this.current = this.frame(exposure, this.resumeAt, now);
  }

  stop(now: number): void {
    const fields = this.exposure ? fieldsPerFrame(this.exposure.signal) : 1;
    this.resumeAt = Math.ceil(this.nextIndex(now) / fields) * fields;
    this.exposure = undefined;
    this.current = undefined;
  }

  /** Times must not go backwards from one call to the next. */
  frameAt(now: number): BusFrame | undefined {
    while (this.exposure && this.current && now >= this.current.end) {
      const { index, start, end } = this.current;
      const skipped = this.steady ? Math.floor((now - start) / (end - start)) : 1;
      this.current = this.frame(this.exposure, index + skipped, start + skipped * (end - start));
    }
    return this.current;
  }

  /** Whether all frames from the present one on have the same timing. */
  get steady(): boolean {
    const index = this.current?.index ?? 0;
    return this.faults.every(
      ({ first, end }) => end <= index || (first <= index && end === Number.POSITIVE_INFINITY),
    );
  }

  /** The first VD period whose VD is still to come. */
  nextIndex(now: number): number {
    const frame = this.frameAt(now);
    if (!frame) return this.resumeAt;
    return now < frame.timeOf(frame.waveform.vdStart) || now === frame.start ? frame.index : frame.index + 1;
  }

  /** The fault must begin no earlier than `nextIndex`. */
  schedule(fault: During<SignalFault>): void {
    this.faults.push(fault);
    if (this.exposure && this.current?.index === fault.first) {
      this.current = this.frame(this.exposure, this.current.index, this.current.start);
    }
  }

  close(): void {
    this.store.close();
  }

  private frame(exposure: Exposure, index: number, start: number): BusFrame {
    const { signal } = exposure;
    const time = index / fieldsPerFrame(signal);
    const parity: Parity = signal.fields?.[index % 2] === 'T' ? 'top' : 'bottom';
    return new BusFrame(index, start, signal, this.waveform(signal, index, parity), parity, () =>
      this.store.render(exposure, time),
    );
  }

  private waveform(signal: Signal, index: number, parity: Parity): Waveform {
    const isStream = signal.code.encoding.kind === 'jpeg';
    if (isStream && this.store.streams.length === 0) {
      throw new CeuError(
        'a JPEG signal needs encoded frames: make the board with openBoard(), or give it streams',
      );
    }
    const variant = index % (isStream ? this.store.streams.length : fieldsPerFrame(signal));
    const faults = inForce(this.faults, index);
    const known = faults.length === 0 ? this.soundWaveforms.get(variant) : undefined;
    if (known) return known;

    const waveform = isStream
      ? streamWaveform(signal, this.store.streams, variant, faults)
      : buildWaveform(signal, pictureRows(signal, parity), dataClocks(signal), faults);
    if (faults.length === 0) this.soundWaveforms.set(variant, waveform);
    return waveform;
  }
}

function pictureRows(signal: Signal, parity: Parity): RowSource[] {
  const firstRow = signal.fields && parity === 'bottom' ? 1 : 0;
  return Array.from({ length: linesPerField(signal) }, (_, line) => ({
    offset: (firstRow + line * fieldsPerFrame(signal)) * rowStride(signal),
    clocks: dataClocks(signal),
  }));
}

/** Assumed: a compressing sensor keeps its line and frame rate, and HD marks the bytes that each line yields. */
function streamWaveform(
  signal: Signal,
  streams: readonly Uint8Array[],
  index: number,
  faults: SignalFault[],
): Waveform {
  const width = bytesPerClock(signal);
  const total = Math.ceil(element(streams, index).length / width);
  const sentBefore = (line: number): number => Math.ceil((total * line) / signal.height);
  const rows = Array.from({ length: signal.height }, (_, line) => ({
    offset: sentBefore(line) * width,
    clocks: sentBefore(line + 1) - sentBefore(line),
  }));
  const slotClocks = Math.max(dataClocks(signal), Math.ceil(longestStream(streams) / width / signal.height));
  return buildWaveform(signal, rows, slotClocks, faults);
}
