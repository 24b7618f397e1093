import type { Finding } from '../../base/finding.js';
import type { Provenance } from '../../base/place.js';
import { RULE_IDS, RULES } from '../../base/rules/catalogue.js';
import type { PixelFormat } from '../../pipeline/formats.js';
import type { BusFrame } from '../../sensors/bus/bus-frame.js';
import { bytesPerClock, dataClocks, linesPerField, type Signal } from '../../sensors/bus/signal.js';
import type { Waveform } from '../../sensors/bus/waveform.js';
import type { Chip } from '../ceu/chips.js';
import { writeLanes } from '../ceu/lanes.js';
import type { Access, CaptureEnd, CaptureStart, CeuObserver } from '../ceu/observer.js';
import { extract, PLANE_B_OFFSET } from '../ceu/registers/fields.js';
import type { Port, RegisterFile } from '../ceu/registers/register-file.js';
import type { RegisterSet } from '../ceu/registers/register-set.js';
import type { EventFlag } from '../ceu/registers/table.js';
import { droppedBits, oddAccess } from './access-watch.js';
import type { Constraints } from './constraints.js';
import type { Violation } from './diagnosis.js';
import { cutShort, flagRaised, raggedEnd, unfinished } from './event-watch.js';
import { type IntentSettings, readIntent } from './intent.js';
import { Judge, type Premises } from './judge.js';
import { FindingLog, type LogEntry } from './log.js';
import { VBP_MASKED } from './rules/timing.js';
import { LEFT_RUNNING, SequenceWatch, STALE_END } from './sequence-watch.js';
import type { Intent } from './setup.js';
import { entryFrom, entryOf, keyOf, type Snapshot } from './wording.js';

type Plane = Snapshot['plane'];

/** Watches the unit and collects findings. */
export class Validator implements CeuObserver {
  readonly intent: Intent;
  /** Where the next accesses come from: a line of a dump, of a trace or of the firmware's sources. */
  place: Provenance | undefined;
  private readonly log = new FindingLog();
  private readonly ignored: Set<string>;
  private readonly sequence: SequenceWatch;
  private readonly writtenAt = new Map<number, Provenance>();
  private readonly judge: Judge;
  private readonly streamBytes = new WeakMap<Waveform, number>();
  private capture: CaptureStart | undefined;
  /** CE has been set, and no capture has begun since. */
  private armed = false;
  private advises = true;
  /** The write that is being looked at. */
  private writing: Port | undefined;
  private written = 0;

  constructor(
    private readonly chip: Chip,
    private readonly registers: RegisterFile,
    private readonly presentSignal: () => Signal,
    options: IntentSettings,
  ) {
    this.intent = readIntent(options);
    this.ignored = new Set(options.ignore);
    this.judge = new Judge(chip, this.intent, this.ignored);
    this.sequence = new SequenceWatch(
      registers,
      () => presentSignal().pixelClock,
      (violation) => this.reportWrite(violation),
    );
  }

  /** A set-up that is armed may still change before VD, so its findings are shown but not kept. */
  get findings(): Finding[] {
    return this.merged([]);
  }

  /** The validator's findings and others, such as the sensor's, in one order. */
  merged(others: readonly Finding[]): Finding[] {
    const provisional = [...(this.armed ? this.judgeArmed() : []), ...others.map(entryFrom)];
    const findings = this.log.list(provisional, this.ignored);
    return this.advises ? findings : findings.filter(({ severity }) => severity !== 'note');
  }

  /** For the set-ups that are judged from now on. */
  assume(premises: Partial<Premises>): void {
    this.judge.assume(premises);
  }

  /** For a format that comes to light while the program runs. The last capture is judged again. */
  expect(format: PixelFormat): void {
    Object.assign(this.intent, { expect: format });
    this.assume({});
    if (this.capture) for (const entry of this.judgeCapture(this.capture)) this.log.add(entry);
  }

  ignores(rule: string): boolean {
    return this.ignored.has(rule);
  }

  /** Keeps the fixes to what a driver's settings can do. */
  constrain(constraints: Constraints): void {
    this.assume({ constraints });
  }

  /** The built-in driver does what it was asked to, so there is nobody to advise. */
  stopAdvising(): void {
    this.advises = false;
    this.assume({ guessesIntent: false });
    for (const id of RULE_IDS) if (RULES[id].guessesIntent) this.ignored.add(id);
  }

  /** Adds a finding about the registers as they stand, or about a CETCR that was recorded. */
  report(violation: Violation, recordedFlags?: number): void {
    const registers = this.registers.inUse.copy();
    if (recordedFlags !== undefined) registers.set('CETCR', recordedFlags);
    const snapshot = this.snapshotOf(registers, this.registers.planeInUse);
    const here = RULES[violation.rule].evidence === 'input';
    this.log.add(entryOf(violation, here ? this.snapshotHere(registers, snapshot.plane) : snapshot));
  }

  /** Judges the registers as a start would find them. */
  judgeAsSet(): void {
    for (const entry of this.judgeArmed()) this.log.add(entry);
  }

  /** Call when a recording ends, and so its software is known to do no more. */
  recordingEnded(): void {
    if (this.sequence.leftRunning) this.report(LEFT_RUNNING);
  }

  access(access: Access): void {
    const { offset, value, bytes } = access;
    const port = this.registers.ports.get(offset - (offset % 4));
    if (!port || bytes !== 4 || offset % 4 !== 0) {
      const violation = oddAccess(access, port, this.chip);
      if (!this.log.repeat(keyOf(violation)))
        this.log.add(entryOf(violation, this.snapshotHere(this.registers.inUse, 'A')));
    }
    if (!port || access.kind === 'read') return;
    const { name, access: kind } = port.register;
    if (this.place !== undefined)
      this.writtenAt.set(
        port.register.offset + (this.planeOf(port) === 'B' ? PLANE_B_OFFSET : 0),
        this.place,
      );
    // A narrow write leaves the other bytes unchanged. In CETCR, that is the same as writing them as 1.
    const word = writeLanes(kind === 'clear-by-0' ? -1 : this.registers.read(port), offset, bytes, value);

    this.writing = port;
    this.written = word;
    if (kind !== 'clear-by-0' && word & ~port.writableMask) {
      for (const violation of droppedBits(word, port, this.chip)) this.reportWrite(violation);
    }
    this.sequence.write(port, word, access.time);
    if (name === 'CAPSR') this.command(extract('CE', word) === 1 && !extract('CPKIL', word));
  }

  event(flag: EventFlag): void {
    if (flag === 'VD') this.sequence.vdCame();
    // Until a capture has begun, the sync inputs are not yet set up.
    const violation = this.capture && flagRaised(flag, this.capture);
    if (violation && !this.log.repeat(keyOf(violation))) this.report(violation);
  }

  captureStarted(capture: CaptureStart): void {
    this.capture = capture;
    this.armed = false;
    if (this.registers.field('CPE') && !this.registers.field('CTNCP')) this.report(STALE_END);
    for (const entry of this.judgeCapture(capture)) this.log.add(entry);
  }

  captureEnded(capture: CaptureEnd): void {
    const broken = capture.outcome === 'frame' && (cutShort(capture) ?? raggedEnd(capture));
    if (broken) this.report(broken);
    this.sequence.frameEnded();
    if (capture.outcome !== 'VBP') return;
    this.report(unfinished(capture));
    const { registers } = this;
    if (registers.field('CPEIE') && !registers.field('VBPIE') && !registers.field('CTNCP'))
      this.report({ ...VBP_MASKED, rule: 'errors-masked', severity: 'error' });
  }

  /** A finding about the write under way, which quotes the value as written. */
  private reportWrite(violation: Violation): void {
    const { writing: port } = this;
    if (!port || this.log.repeat(keyOf(violation))) return;
    const plane = this.planeOf(port);
    const [asWritten, asKept] = [this.registers.planes[plane].copy(), this.registers.planes[plane].copy()];
    asWritten.set(port.register.name, this.written);
    asKept.set(port.register.name, this.written & port.writableMask);
    this.log.add(entryOf(violation, this.snapshotHere(asWritten, plane), asKept));
  }

  private planeOf({ plane }: Port): Plane {
    if (plane !== 'mirror') return plane;
    return this.registers.planeInUse === 'A' ? 'B' : 'A';
  }

  private command(starts: boolean): void {
    // A start that is called off before any frame has come is judged all the same.
    if (this.armed && !starts && !this.capture) this.judgeAsSet();
    this.armed = starts;
  }

  private judgeCapture({ registers, plane, frame, settings }: CaptureStart): LogEntry[] {
    const bytes = settings.mode === 'data enable fetch' ? this.bytesOf(frame) : undefined;
    return this.judge.entriesFor(this.snapshotOf(registers, plane), frame.signal, bytes);
  }

  private judgeArmed(): LogEntry[] {
    const { registers } = this;
    const signal = this.presentSignal();
    const plane = (registers.field('RC') ? !registers.field('RA') : registers.field('RS')) ? 'B' : 'A';
    const bytes =
      signal.code.encoding.kind === 'jpeg'
        ? undefined
        : dataClocks(signal) * bytesPerClock(signal) * linesPerField(signal);
    return this.judge.entriesFor(this.snapshotOf(registers.planes[plane], plane), signal, bytes);
  }

  private bytesOf({ waveform, signal }: BusFrame): number {
    const bytes =
      this.streamBytes.get(waveform) ??
      waveform.rows.reduce((sum, row) => sum + row.clocks, 0) * bytesPerClock(signal);
    this.streamBytes.set(waveform, bytes);
    return bytes;
  }

  /** A finding about a register points at the line that last wrote it. */
  private snapshotOf(registers: RegisterSet, plane: Plane): Snapshot {
    return {
      registers,
      plane,
      placeOf: (offset) => this.writtenAt.get(offset ?? -1) ?? this.place,
    };
  }

  private snapshotHere(registers: RegisterSet, plane: Plane): Snapshot {
    return { registers, plane, placeOf: () => this.place };
  }
}
