/**
 * The capture state machine. Its state is what software sees:
 *
 *     Idle  ── CE = 1 ──►  Armed  ── internal VD ──►  Capturing  ── last write ──►  CPE
 *     CE 0, CPTON 0        CE 1, CPTON 0              CPTON 1    ── next VD ─────►  VBP
 *
 * Afterwards the unit is Armed if CE is 1, as it is in continuous capture or with the next frame reserved.
 */
import type { BusFrame, Parity } from '../../../sensors/bus/bus-frame.js';
import { type Alarm, type Clock, NEVER } from '../../clock.js';
import type { CaptureEnd, CaptureStart } from '../observer.js';
import type { RegisterFile } from '../registers/register-file.js';
import type { EventFlag } from '../registers/table.js';
import { heedsFields, readSettings, takesBothFields } from '../settings.js';
import type { SyncedFrame } from '../sync-detector.js';
import { StreamTransfer } from './stream-transfer.js';
import type { Outlet, Transfer } from './transfer.js';
import { WindowTransfer } from './window-transfer.js';
import { type MemoryTiming, type Stall, WriteBuffer } from './write-buffer.js';

export interface SequencerPorts extends Outlet {
  readonly clock: Clock;
  readonly registers: RegisterFile;
  readonly memoryTiming: MemoryTiming;
  /** How long CPKIL takes. */
  readonly resetTime: number;
  stallsDuring(frame: BusFrame): readonly Stall[];
  raise(flag: EventFlag): void;
  started(capture: CaptureStart): void;
  ended(capture: CaptureEnd): void;
  statusChanged(): void;
}

interface Capture {
  readonly start: CaptureStart;
  readonly transfer: Transfer;
  /** Its place in a capture of both fields. */
  readonly part: 'only' | 'first' | 'second';
}

const FIELD_BY_FCI: readonly (Parity | undefined)[] = [undefined, 'top', 'bottom', undefined];

export class Sequencer {
  private readonly registers: RegisterFile;
  private readonly milestoneAlarm: Alarm;
  private readonly resetAlarm: Alarm;
  private capture: Capture | undefined;
  private secondFieldDue = false;
  private framesToDrop = 0;
  /** In continuous capture, the field that the first frame began on. */
  private referenceField: Parity | undefined;

  constructor(private readonly ports: SequencerPorts) {
    this.registers = ports.registers;
    this.milestoneAlarm = ports.clock.alarm(() => this.reachMilestone());
    this.resetAlarm = ports.clock.alarm(() => this.finishReset());
  }

  /** Call when CAPSR has been written. */
  startOrStop(): void {
    const { registers } = this;
    const resetting = this.resetAlarm.time !== NEVER;
    const kill = registers.field('CPKIL') === 1;
    if (kill) registers.drive('CE', 0);
    if (!registers.field('CE')) [this.framesToDrop, this.referenceField] = [0, undefined];
    // Software cannot cut a reset short.
    registers.drive('CPKIL', kill || resetting);
    if (!kill || resetting) return;
    this.resetAlarm.time = this.ports.clock.now + this.ports.resetTime;
    this.end('CPKIL');
  }

  /** Brings memory up to date. */
  flush(): void {
    this.capture?.transfer.flush(this.ports.clock.now);
  }

  /** A capture that has not ended goes on into the next frame's blanking, and further if its VD is lost. */
  frameBegan(synced: SyncedFrame): void {
    if (!this.capture) return;
    this.feed(this.capture.transfer, synced, 0, synced.view.events.VD[0]);
    this.flush();
  }

  internalVd(synced: SyncedFrame): void {
    if (this.capture) {
      this.end('VBP');
    } else if (this.secondFieldDue) {
      this.start(synced, 'second');
    } else if (this.isArmedFor(this.fieldOf(synced.frame))) {
      if (this.framesToDrop > 0) this.framesToDrop--;
      else this.start(synced, takesBothFields(this.registers.inUse) ? 'first' : 'only');
    }
  }

  canIgnore({ frame, view }: SyncedFrame): boolean {
    if (this.capture) return false;
    if (view.events.VD.length === 0) return true;
    const fields: Parity[] = frame.signal.fields ? ['top', 'bottom'] : [this.fieldOf(frame)];
    return !this.secondFieldDue && !fields.some((field) => this.isArmedFor(field));
  }

  private fieldOf(frame: BusFrame): Parity {
    return (frame.parity === 'top') === (this.registers.field('FLDPOL') === 0) ? 'top' : 'bottom';
  }

  private isArmedFor(field: Parity): boolean {
    const { registers } = this;
    if (!registers.field('CE') || registers.field('CPKIL')) return false;
    if (!heedsFields(registers.inUse)) return true;
    return (FIELD_BY_FCI[registers.field('FCI')] ?? this.referenceField ?? field) === field;
  }

  /** Assumed: planes change only at a VD that starts a capture. */
  private selectPlane(part: Capture['part']): void {
    const { registers } = this;
    if (!registers.field('RC')) registers.drive('RA', registers.field('RS'));
    else if (part !== 'second' || registers.field('RVS')) registers.drive('RA', !registers.field('RA'));
    registers.drive('CRST', registers.field('RA'));
  }

  private start(synced: SyncedFrame, part: Capture['part']): void {
    const { registers, ports } = this;
    const field = this.fieldOf(synced.frame);
    this.selectPlane(part);
    this.secondFieldDue = false;
    if (part !== 'second' && registers.field('CTNCP')) {
      this.framesToDrop = registers.field('FDRP');
      this.referenceField = field;
    } else if (part !== 'second') {
      registers.drive('CE', 0);
    }
    registers.drive('CPTON', 1);
    registers.drive('CPFLD', field === 'top' && heedsFields(registers.inUse));

    const latched = registers.inUse.copy();
    const addressField = part === 'only' ? 'top' : field;
    const settings = readSettings(latched, addressField);
    const Kind = settings.mode === 'data enable fetch' ? StreamTransfer : WindowTransfer;
    const transfer = new Kind(settings, addressField, new WriteBuffer(ports.memoryTiming), ports);
    const plane = registers.planeInUse;
    const start = {
      startedAt: ports.clock.now,
      plane,
      registers: latched,
      settings,
      frame: synced.frame,
      field,
    };
    this.capture = { start, transfer, part };
    this.feed(transfer, synced, synced.view.events.VD[0] ?? 0, undefined);
    ports.started(start);
    ports.statusChanged();
  }

  private feed(transfer: Transfer, synced: SyncedFrame, from: number, until: number | undefined): void {
    transfer.buffer.addStalls(this.ports.stallsDuring(synced.frame));
    transfer.receive(synced, from, until ?? synced.frame.waveform.clocks + 1);
    this.milestoneAlarm.time = transfer.milestones[0]?.time ?? NEVER;
  }

  private reachMilestone(): void {
    if (!this.capture) return;
    const { transfer, part } = this.capture;
    const milestone = transfer.milestones.shift();
    this.milestoneAlarm.time = transfer.milestones[0]?.time ?? NEVER;
    if (milestone?.what === 'end') {
      this.end(part === 'first' ? 'field' : 'frame');
    } else if (milestone) {
      this.flush();
      this.ports.raise(milestone.what);
    }
  }

  private end(outcome: CaptureEnd['outcome']): void {
    const { capture, ports, registers } = this;
    this.capture = undefined;
    this.milestoneAlarm.time = NEVER;
    this.secondFieldDue = outcome === 'field';
    if (!capture) return;
    const { start, transfer, part } = capture;
    // Even if memory runs out, the unit must be left in a state that it can go on from.
    try {
      transfer.flush(ports.clock.now);
    } finally {
      const obstacle = outcome === 'VBP' ? transfer.obstacle : undefined;
      const { startedAt, plane, settings, frame, field } = start;
      const { bytesStored } = transfer;
      const endedAt = ports.clock.now;
      ports.ended({
        startedAt,
        plane,
        registers: start.registers,
        settings,
        frame,
        field,
        endedAt,
        outcome,
        obstacle,
        bytesStored,
      });
      if (outcome === 'frame' && transfer instanceof StreamTransfer)
        registers.drive('CDSS', transfer.fetchedSize % 2 ** 32);
      // Assumed: VBP ends the capture as CPE does, and leaves CE alone.
      if (outcome === 'frame' || outcome === 'VBP') registers.drive('CPTON', 0);
      if (outcome === 'VBP') ports.raise('VBP');
      if (outcome === 'field' || (outcome === 'frame' && part === 'second')) ports.raise('CFE');
      if (outcome === 'frame') ports.raise('CPE');
      ports.statusChanged();
    }
  }

  private finishReset(): void {
    this.registers.drive('CPTON', 0);
    this.registers.drive('CPKIL', 0);
    this.ports.statusChanged();
  }
}
