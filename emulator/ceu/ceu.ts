import type { JobRunner } from '../../pipeline/jobs.js';
import type { BusFrame } from '../../sensors/bus/bus-frame.js';
import type { Clock } from '../clock.js';
import { Sequencer } from './capture/sequencer.js';
import type { MemoryTiming, Stall } from './capture/write-buffer.js';
import { type Chip, unitCycles } from './chips.js';
import { readLanes, writeLanes } from './lanes.js';
import type { Memory } from './memory.js';
import type { AccessWidth, CeuObserver } from './observer.js';
import { extract } from './registers/fields.js';
import { type Port, RegisterFile } from './registers/register-file.js';
import type { EventFlag } from './registers/table.js';
import { type CameraBus, SyncDetector } from './sync-detector.js';

/** Assumed, in cycles of the unit's clock. */
const ACCESS_CYCLES = 4;
const RESET_CYCLES = 16;

export interface CeuWiring {
  readonly chip: Chip;
  readonly clock: Clock;
  readonly camera: CameraBus;
  readonly memory: Memory;
  readonly memoryTiming: MemoryTiming;
  readonly runner: JobRunner;
  stallsDuring(frame: BusFrame): readonly Stall[];
}

/** The Capture Engine Unit, seen from the bus: registers in, an interrupt line out. */
export class Ceu {
  /** For observers to look at. Software goes through `read` and `write`. */
  readonly registers: RegisterFile;
  readonly observers: CeuObserver[] = [];
  private readonly clock: Clock;
  private readonly accessTime: number;
  private readonly sequencer: Sequencer;
  private readonly sync: SyncDetector;

  constructor(wiring: CeuWiring) {
    const { chip, clock, camera } = wiring;
    const { observers } = this;
    this.clock = clock;
    this.accessTime = unitCycles(chip, ACCESS_CYCLES);
    this.registers = new RegisterFile(chip);
    // The sequencer's alarms are made first: a capture that ends just as the next VD comes is in time.
    const sequencer = new Sequencer({
      ...wiring,
      registers: this.registers,
      resetTime: unitCycles(chip, RESET_CYCLES),
      raise: (flag) => this.raise(flag),
      statusChanged: () => this.statusChanged(),
      started: (capture) => this.tell((observer) => observer.captureStarted?.(capture)),
      ended: (capture) => this.tell((observer) => observer.captureEnded?.(capture)),
      stored: (stored) => this.tell((observer) => observer.stored?.(stored)),
    });
    this.sequencer = sequencer;
    this.sync = new SyncDetector(clock, camera, this.registers, {
      raise: (flag) => this.raise(flag),
      internalVd: (synced) => sequencer.internalVd(synced),
      canIgnore: (synced) => sequencer.canIgnore(synced) && !observers.some((observer) => observer.frame),
      frameBegan: (synced) => {
        this.tell((observer) => observer.frame?.(synced?.frame));
        if (synced) sequencer.frameBegan(synced);
      },
    });
  }

  /** The level of the interrupt line. */
  get irq(): boolean {
    return (this.registers.get('CETCR') & this.registers.get('CEIER')) !== 0;
  }

  /** Assumed: an undefined offset reads 0, and a narrow access reaches its own byte lanes. */
  read(offset: number, bytes: AccessWidth = 4): number {
    const port = this.portAt(offset);
    const value = port ? readLanes(this.registers.read(port), offset, bytes) : 0;
    const access = { time: this.clock.now, kind: 'read', offset, value, bytes } as const;
    for (const observer of this.observers) observer.access?.(access);
    this.clock.advanceTo(this.clock.now + this.accessTime);
    return value;
  }

  write(offset: number, value: number, bytes: AccessWidth = 4): void {
    const access = { time: this.clock.now, kind: 'write', offset, value: value >>> 0, bytes } as const;
    for (const observer of this.observers) observer.access?.(access);
    const port = this.portAt(offset);
    if (port) {
      const old = this.registers.read(port);
      this.sync.wake();
      // Assumed: the value lands all the same.
      if (port.register.protected && this.registers.field('CPTON')) this.raise('IGRW');
      this.registers.write(port, writeLanes(old, offset, bytes, value));
      this.react(port, old);
      this.statusChanged();
    }
    this.clock.advanceTo(this.clock.now + this.accessTime);
  }

  /** Brings memory up to date. Call it before looking at memory or changing it. */
  flush(): void {
    this.sequencer.flush();
  }

  /** Wraps whatever starts the camera, stops it or changes what it is about to send. */
  whileCameraChanges(change: () => void): void {
    this.sync.wake();
    change();
    this.sync.cameraChanged();
    this.clock.advanceTo(this.clock.now);
  }

  private portAt(offset: number): Port | undefined {
    return this.registers.ports.get(offset - (offset % 4));
  }

  /** The side effects of a write. Every other register only waits to be latched at VD. */
  private react(port: Port, old: number): void {
    const value = this.registers.read(port);
    switch (port.register.name) {
      case 'CAPSR':
        this.sequencer.startOrStop();
        break;
      case 'CAMCR':
        // Inverting an input makes an edge.
        if (extract('HDPOL', old ^ value)) this.raise('HD');
        if (extract('VDPOL', old ^ value)) this.raise('VD');
        if (value !== old) this.sync.reconfigured();
        break;
      case 'CMCYR':
        if (value !== old) this.sync.reconfigured();
        break;
      case 'CRCMPR':
        this.registers.drive('CRST', extract('RA', value));
        break;
      case 'CETCR':
        this.sync.flagsCleared(old ^ value);
        break;
    }
  }

  private raise(flag: EventFlag): void {
    if (this.registers.field(flag)) return;
    this.registers.drive(flag, 1);
    for (const observer of this.observers) observer.event?.(flag, this.clock.now);
    this.statusChanged();
  }

  private statusChanged(): void {
    for (const observer of this.observers) observer.status?.(this.clock.now);
  }

  private tell(message: (observer: CeuObserver) => void): void {
    for (const observer of this.observers) message(observer);
  }
}
