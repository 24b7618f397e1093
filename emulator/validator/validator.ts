import type { BusFrame } from '../../sensors/bus/bus-frame.js';
import { bytesPerClock, dataClocks, linesPerField, type Signal } from '../../sensors/bus/signal.js';
import type { Waveform } from '../../sensors/bus/waveform.js';
import type { Chip } from '../ceu/chips.js';
import { writeLanes } from '../ceu/lanes.js';
import type { Access, CaptureEnd, CaptureStart, CeuObserver } from '../ceu/observer.js';
import { extract, PLANE_B_OFFSET, REGISTERS } from '../ceu/registers/fields.js';
import type { Port, RegisterFile } from '../ceu/registers/register-file.js';
import type { RegisterSet } from '../ceu/registers/register-set.js';
import type { EventFlag } from '../ceu/registers/table.js';
import { droppedBits, oddAccess } from './access-watch.js';
import { type Breach, diagnose } from './diagnosis.js';
import { cutShort, flagRaised, unfinished } from './event-watch.js';
import type { Finding } from './finding.js';
import { type IntentSettings, readIntent } from './intent.js';
import { type Entry, FindingLog } from './log.js';
import { RULES, SETUP_RULES } from './rules/catalogue.js';
import { CHIP_RULES } from './rules/observed.js';
import { ERRORS_MASKED, VBP_MASKED } from './rules/timing.js';
import { SequenceWatch, STALE_END } from './sequence-watch.js';
import { type Intent, setupOf } from './setup.js';
import { entriesOf, entryOf, keyOf, type Scene } from './wording.js';

type Plane = Scene['plane'];

/** The registers that a verdict on a set-up can depend on. */
const JUDGED = REGISTERS.filter(
  ({ name, access, fields }) => !access && fields.length > 0 && name !== 'CAPSR' && name !== 'CRCMPR',
).map(({ name }) => name);

/** A stream rotates a few buffers. More set-ups than this are not worth remembering. */
const MOST_REMEMBERED = 1024;

/** Watches the unit and collects findings. It judges each set-up once, so a stream costs it next to nothing. */
export class Validator implements CeuObserver {
  readonly intent: Intent;
  /** The line of a dump or trace that is being replayed. */
  line: number | undefined;
  private readonly log = new FindingLog();
  private readonly ignored: Set<string>;
  private readonly sequence: SequenceWatch;
  private readonly writtenOn = new Map<number, number>();
  /** By fingerprint, with the values that it was made from. */
  private readonly judged = new Map<
    number,
    { readonly values: readonly number[]; readonly entries: Entry[] }
  >();
  private judgedSignal: Signal | undefined;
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
    this.sequence = new SequenceWatch(
      registers,
      () => presentSignal().pixelClock,
      (breach) => this.reportWrite(breach),
    );
  }

  /** A set-up that is armed may still change before VD, so its findings are shown but not kept. */
  get findings(): Finding[] {
    const findings = this.log.list(this.armed ? this.judgeArmed() : [], this.ignored);
    return this.advises ? findings : findings.filter(({ severity }) => severity !== 'note');
  }

  /** The built-in driver does what it was asked to, so there is nobody to advise. */
  stopAdvising(): void {
    this.advises = false;
    for (const { id, guessesIntent } of RULES) if (guessesIntent) this.ignored.add(id);
  }

  /** Adds a finding about the registers as they stand, or about a CETCR that was recorded. */
  report(breach: Breach, recordedFlags?: number): void {
    const registers = this.registers.inUse.copy();
    if (recordedFlags !== undefined) registers.set('CETCR', recordedFlags);
    const scene = this.sceneOf(registers, this.registers.planeInUse);
    const here = breach.rule.evidence === 'input';
    this.log.add(entryOf(breach, here ? this.sceneHere(registers, scene.plane) : scene));
  }

  access(access: Access): void {
    const { offset, value, bytes } = access;
    const port = this.registers.ports.get(offset - (offset % 4));
    if (!port || bytes !== 4 || offset % 4 !== 0) {
      const breach = oddAccess(access, port, this.chip);
      if (!this.log.repeat(keyOf(breach)))
        this.log.add(entryOf(breach, this.sceneHere(this.registers.inUse, 'A')));
    }
    if (!port || access.kind === 'read') return;
    const { name, access: kind } = port.register;
    if (this.line !== undefined)
      this.writtenOn.set(port.register.offset + (this.planeOf(port) === 'B' ? PLANE_B_OFFSET : 0), this.line);
    // Lanes that a narrow write leaves alone keep their value; in CETCR it is a 1 that does so.
    const word = writeLanes(kind === 'clear-by-0' ? -1 : this.registers.read(port), offset, bytes, value);

    this.writing = port;
    this.written = word;
    if (kind !== 'clear-by-0' && word & ~port.writableMask) {
      for (const breach of droppedBits(word, port, this.chip)) this.reportWrite(breach);
    }
    this.sequence.write(port, word, access.time);
    if (name === 'CAPSR') this.command(extract('CE', word) === 1 && !extract('CPKIL', word));
  }

  event(flag: EventFlag): void {
    if (flag === 'VD') this.sequence.vdCame();
    // Until a capture has begun, the sync inputs are not yet set up.
    const breach = this.capture && flagRaised(flag, this.capture);
    if (breach && !this.log.repeat(keyOf(breach))) this.report(breach);
  }

  captureStarted(capture: CaptureStart): void {
    const { registers, plane, frame, settings } = capture;
    this.capture = capture;
    this.armed = false;
    if (this.registers.field('CPE') && !this.registers.field('CTNCP')) this.report(STALE_END);
    if (frame.signal !== this.judgedSignal) this.judged.clear();
    this.judgedSignal = frame.signal;
    const bytes = settings.mode === 'data enable fetch' ? this.bytesOf(frame) : undefined;
    for (const entry of this.judge(registers, plane, frame.signal, bytes)) this.log.add(entry);
  }

  captureEnded(capture: CaptureEnd): void {
    const broken = capture.outcome === 'frame' && cutShort(capture);
    if (broken) this.report(broken);
    if (capture.outcome !== 'VBP') return;
    this.report(unfinished(capture));
    if (this.registers.field('CPEIE') && !this.registers.field('VBPIE')) {
      this.report({ ...VBP_MASKED, rule: ERRORS_MASKED, severity: 'error' });
    }
  }

  /** A finding about the write under way, which quotes the value as written. */
  private reportWrite(breach: Breach): void {
    const { writing: port } = this;
    if (!port || this.log.repeat(keyOf(breach))) return;
    const plane = this.planeOf(port);
    const [asWritten, asKept] = [this.registers.planes[plane].copy(), this.registers.planes[plane].copy()];
    asWritten.set(port.register.name, this.written);
    asKept.set(port.register.name, this.written & port.writableMask);
    this.log.add(entryOf(breach, this.sceneHere(asWritten, plane), asKept));
  }

  private planeOf({ plane }: Port): Plane {
    return plane !== 'mirror' ? plane : this.registers.planeInUse === 'A' ? 'B' : 'A';
  }

  private command(starts: boolean): void {
    // A start that is called off before any frame has come is judged all the same.
    if (this.armed && !starts && !this.capture) for (const entry of this.judgeArmed()) this.log.add(entry);
    this.armed = starts;
  }

  private judgeArmed(): Entry[] {
    const { registers } = this;
    const signal = this.presentSignal();
    const plane = (registers.field('RC') ? !registers.field('RA') : registers.field('RS')) ? 'B' : 'A';
    const bytes =
      signal.code.encoding.kind === 'jpeg'
        ? undefined
        : dataClocks(signal) * bytesPerClock(signal) * linesPerField(signal);
    if (JSON.stringify(signal) !== JSON.stringify(this.judgedSignal)) this.judged.clear();
    this.judgedSignal = signal;
    return this.judge(registers.planes[plane], plane, signal, bytes);
  }

  private judge(
    registers: RegisterSet,
    plane: Plane,
    signal: Signal,
    streamBytes: number | undefined,
  ): Entry[] {
    const values = JUDGED.map((name) => registers.get(name));
    values.push(streamBytes ?? -1, Number(plane === 'B'));
    const fingerprint = values.reduce((hash, value) => (Math.imul(hash, 31) + value) | 0, 0);
    const known = this.judged.get(fingerprint);
    if (known?.values.every((value, index) => value === values[index])) return known.entries;

    const scene = this.sceneOf(registers, plane);
    const setup = setupOf(registers, { ...this.intent, chip: this.chip, signal, streamBytes });
    const rules = SETUP_RULES.filter(({ guessesIntent }) => this.advises || !guessesIntent);
    const blank =
      plane === 'B' && REGISTERS.every(({ name, twoPlanes }) => !twoPlanes || registers.get(name) === 0);
    const entries = blank
      ? [entryOf(blankPlaneB(registers), scene)]
      : entriesOf(diagnose(setup, rules), scene);
    if (this.judged.size >= MOST_REMEMBERED) this.judged.clear();
    this.judged.set(fingerprint, { values, entries });
    return entries;
  }

  private bytesOf({ waveform, signal }: BusFrame): number {
    const bytes =
      this.streamBytes.get(waveform) ??
      waveform.rows.reduce((sum, row) => sum + row.clocks, 0) * bytesPerClock(signal);
    this.streamBytes.set(waveform, bytes);
    return bytes;
  }

  /** A finding about a register points at the line that last wrote it. */
  private sceneOf(registers: RegisterSet, plane: Plane): Scene {
    return {
      registers,
      plane,
      lineOf: (offset) => this.writtenOn.get(offset ?? -1) ?? this.line,
    };
  }

  private sceneHere(registers: RegisterSet, plane: Plane): Scene {
    return { registers, plane, lineOf: () => this.line };
  }
}

function blankPlaneB(registers: RegisterSet): Breach {
  const alternates = registers.field('RC') === 1;
  const why = alternates
    ? 'RC flips the plane ahead of each frame, the first included'
    : 'RS selects plane B';
  return {
    rule: CHIP_RULES.planeB,
    at: alternates ? 'RC' : 'RS',
    problem: `${why}, and plane B (at +0x1000) is all 0, so that frame is lost.`,
    change: { RC: 0, RS: 0 },
    raises: ['VBP'],
  };
}
