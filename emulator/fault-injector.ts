import type { BusFrame } from '../sensors/bus/bus-frame.js';
import { type Camera, type During, inForce } from '../sensors/bus/camera.js';
import { linesPerField } from '../sensors/bus/signal.js';
import type { Stall } from './ceu/capture/write-buffer.js';
import { isPinFault, pinTable } from './data-pins.js';
import { type Fault, type MemoryStall, toFault } from './faults.js';

/** Puts faults on the camera's and the memory's timetables, and remembers which have had their turn. */
export class FaultInjector {
  /** These count their frames from the first start. */
  readonly awaitingStart: Fault[];
  private readonly stalls: During<MemoryStall>[] = [];
  private readonly injected: During<Fault>[] = [];

  constructor(
    private readonly camera: Camera,
    faults: readonly (Fault | string)[],
  ) {
    this.awaitingStart = faults.map(toFault);
  }

  inject(fault: Fault, now: number): void {
    const { frame = 0, frames = isPinFault(fault) ? Number.POSITIVE_INFINITY : 1, ...what } = fault;
    const first = this.camera.nextIndex(now) + frame;
    const during = { first, end: first + frames };
    this.injected.push({ ...during, what: fault });
    if (what.kind === 'memory-stall') this.stalls.push({ ...during, what });
    else if (isPinFault(what)) this.camera.miswire({ ...during, what: pinTable(what) });
    else this.camera.schedule({ ...during, what });
  }

  stallsDuring(frame: BusFrame): Stall[] {
    if (this.stalls.length === 0) return [];
    return inForce(this.stalls, frame.index).flatMap(({ line, duration }) => {
      const row = frame.waveform.rows[line];
      return row ? [{ start: frame.timeOf(row.start), end: frame.timeOf(row.start) + duration }] : [];
    });
  }

  /** For each fault that has done nothing so far, the reason. */
  unused(now: number): string[] {
    const lines = linesPerField(this.camera.sensor.signal());
    return [
      ...this.awaitingStart.map(({ kind }) => `${kind} never happened, since no capture was started`),
      ...this.injected.flatMap(({ first, what }) => {
        if ('line' in what && what.line >= lines)
          return [`${what.kind} is for line ${what.line}, but the lines are 0 to ${lines - 1}`];
        const reached = first < this.camera.nextIndex(now);
        return reached ? [] : [`${what.kind} is for frame ${what.frame ?? 0}, which was never reached`];
      }),
    ];
  }
}
