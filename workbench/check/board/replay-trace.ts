/** Runs a trace in order. Its reads and `IRQ` lines say how far time had run; they are not assertions. */

import type { Board } from '../../../emulator/board.js';
import { eventMask, extract, REGISTER } from '../../../emulator/ceu/registers/fields.js';
import type { Recording, Step } from '../../../readers/registers/recording.js';
import { placeIn } from '../../../readers/registers/recording.js';
import type { Signal } from '../../../sensors/bus/signal.js';
import { ERROR_FLAGS, explainFlags } from './input-findings.js';
import { Pacer } from './pacer.js';
import { isStart, RecordedCamera, signalImpliedBy } from './recorded-camera.js';
import { I2cReplay } from './replay-i2c.js';

/** The flags that mark a capture's progress. Whether an error flag rises is for the emulator to say. */
const CAPTURE_FLAGS = eventMask('CPE', 'CFE', 'CPBE1', 'CPBE2', 'CPBE3', 'CPBE4');
const SYNC_FLAGS = eventMask('HD', 'VD');

/** The registers that an implied signal depends on, at any plane's offset. */
const SHAPING = new Set(
  (['CAMCR', 'CAMOR', 'CAPWR', 'CAIFR', 'CMCYR'] as const).map((name) => REGISTER[name].offset),
);
const PLANE_SPAN = 0x1000;

/** Where the signal comes from: the caller, the recording's comments, or the registers. */
export type SignalSource = 'given' | 'recorded' | 'assumed';

class TraceReplay {
  private readonly pacer: Pacer;
  private readonly i2c: I2cReplay;
  /** The count of ended captures at the last start, if there was one. */
  private endedAtStart: number | undefined;
  private reshaped = false;
  private reconfigured = false;
  private nextSignal = 0;
  /** The error flags in the last read of CETCR. */
  private errorsRead = 0;
  /** The step before this one found CPTON at 0. */
  private sawStopped = false;

  constructor(
    private readonly board: Board,
    private readonly recording: Recording,
    private readonly source: SignalSource,
  ) {
    this.pacer = new Pacer(board);
    this.i2c = new I2cReplay(board, recording.i2c ?? []);
  }

  step(index: number): void {
    const { board } = this;
    const step = this.recording.steps.at(index);
    this.i2c.sendBefore(step.line);
    board.validator.place = placeIn(this.recording, step);
    if (step.kind === 'write') this.write(step, index);
    else if (step.kind === 'read') this.read(step);
    else this.interrupt();
    this.sawStopped =
      step.kind === 'read' && step.offset === REGISTER.CSTSR.offset && !extract('CPTON', step.value);
  }

  /** A trace that only programs the unit is given a start, and a capture that is still running may finish. */
  finish(): void {
    const { board, pacer } = this;
    board.validator.place = undefined;
    board.validator.recordingEnded();
    if (this.endedAtStart === undefined) {
      const problem = 'The trace never starts a capture, so one start is supplied at its end.';
      board.validator.report({ rule: 'start-supplied', at: null, problem });
      this.i2c.sendBefore(Number.POSITIVE_INFINITY);
      this.i2c.letSensorSettle();
      pacer.captureOne();
    } else if (
      board.ceu.registers.field('CPTON') ||
      pacer.ended === this.endedAtStart ||
      !board.ceu.registers.field('CTNCP')
    ) {
      // A sensor may be woken only after the start. One that is sending is more likely being put to sleep.
      if (!board.sensor.streaming) this.i2c.sendBefore(Number.POSITIVE_INFINITY);
      // A start during a capture reserves one more.
      pacer.finishCapture();
      if (!board.ceu.registers.field('CTNCP')) pacer.finishCapture();
    }
  }

  private write(step: Step, index: number): void {
    const { offset, value, bytes } = step;
    this.reshaped ||= SHAPING.has(offset % PLANE_SPAN);
    this.reconfigured ||= offset === REGISTER.CAMCR.offset || offset === REGISTER.CMCYR.offset;
    if (isStart(step)) {
      if (this.reconfigured) this.pacer.settle();
      if (!this.pacer.busy) this.followSensor(index);
      this.endedAtStart = this.pacer.ended;
      this.reconfigured = false;
    }
    this.board.writeLanes(offset, value, bytes);
  }

  private followSensor(index: number): void {
    const { board } = this;
    this.i2c.letSensorSettle();
    const signal = this.source === 'recorded' ? this.statedSignal(index) : this.impliedSignal();
    if (signal && board.sensor instanceof RecordedCamera && board.sensor.changeTo(signal))
      board.setSensorStreaming(true);
  }

  private impliedSignal(): Signal | undefined {
    if (this.source !== 'assumed' || !this.reshaped) return undefined;
    this.reshaped = false;
    return signalImpliedBy(this.board.ceu.registers, {
      ...this.board.validator.intent,
      chip: this.board.chip,
    });
  }

  /** A signal is noted once its capture has begun, so it belongs to the last start before it. */
  private statedSignal(index: number): Signal | undefined {
    const { steps, signals } = this.recording;
    if (this.nextSignal >= signals.length) return undefined;
    let next = index + 1;
    while (next < steps.length && !isStart(steps.at(next))) next++;
    const end = next < steps.length ? steps.at(next).line : Number.POSITIVE_INFINITY;
    let signal: Signal | undefined;
    for (
      let stated = signals[this.nextSignal];
      stated && stated.line < end;
      stated = signals[++this.nextSignal]
    )
      signal = stated.signal;
    return signal;
  }

  private read({ offset, value, bytes }: Step): void {
    if (bytes === 4) this.catchUp(offset, value);
    this.board.ceu.read(offset, bytes);
    if (bytes !== 4 || offset !== REGISTER.CETCR.offset) return;
    // Before the first start the flags mean nothing.
    const errors = this.endedAtStart === undefined ? 0 : value & ERROR_FLAGS;
    if (errors & ~this.errorsRead) explainFlags(this.board.validator, value);
    this.errorsRead = errors;
  }

  private catchUp(offset: number, value: number): void {
    const { pacer } = this;
    const { registers } = this.board.ceu;
    if (offset === REGISTER.CETCR.offset) {
      const missing = (flags: number): boolean => (value & flags & ~registers.get('CETCR')) !== 0;
      pacer.until(
        () =>
          !pacer.busy ||
          !(missing(CAPTURE_FLAGS) || (extract('VBP', value) === 1 && !registers.field('VBP'))),
      );
      pacer.until(() => registers.field('CPTON') === 1 || !missing(SYNC_FLAGS));
    } else if (offset === REGISTER.CSTSR.offset) {
      pacer.until(() => !pacer.busy || registers.field('CPTON') === extract('CPTON', value));
    } else if (offset === REGISTER.CAPSR.offset) {
      if (!extract('CPKIL', value)) pacer.until(() => !registers.field('CPKIL'));
      if (extract('CE', value) || registers.field('CTNCP')) return;
      // Stopped and then not armed either: the whole frame went by between two polls.
      pacer.until(() => (this.sawStopped ? !pacer.busy : !registers.field('CE')));
    }
  }

  private interrupt(): void {
    const { board, pacer } = this;
    const { registers } = board.ceu;
    pacer.until(() => board.irq || (!pacer.busy && !(registers.get('CEIER') & SYNC_FLAGS)));
    if (board.irq) return;
    board.validator.report({
      rule: 'interrupt-missing',
      at: 'CEIER',
      problem: `the trace waits for an interrupt that does not come (${board.describeFlags()}).`,
      reports: 'VBP',
    });
  }
}

/** Yields now and then, so that the caller can let its event loop turn. */
export function* replayTrace(board: Board, recording: Recording, source: SignalSource): Generator<void> {
  const replay = new TraceReplay(board, recording, source);
  for (let index = 0; index < recording.steps.length; index++) {
    replay.step(index);
    if (index % 1024 === 1023) yield;
  }
  replay.finish();
}
