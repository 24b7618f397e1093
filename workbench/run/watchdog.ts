import { formatDuration } from '../../base/notation.js';
import type { Board } from '../../emulator/board.js';
import type { Access, CaptureEnd, CeuObserver } from '../../emulator/ceu/observer.js';
import { eventsIn, REGISTER } from '../../emulator/ceu/registers/fields.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import { cutShort } from '../../emulator/validator/event-watch.js';

/** In nanoseconds. */
const LEAST_WAIT_LIMIT = 10e9;
/** So many runs of the handler without the line ever falling are a storm. */
const STORM = 1000;
/** These may be up in any good frame, and explain nothing. */
const ROUTINE: readonly EventFlag[] = ['HD', 'VD', 'IGHS', 'IGVS'];

/** Notices a program that is getting nowhere, and says what it is waiting for. */
export class Watchdog implements CeuObserver {
  /** Frames that have ended with CPE. */
  frames = 0;
  /** Of the captures that the program did not abort. */
  lastWasWhole = false;
  /** Since the last frame ended, no handler has run and no register has been read. */
  endIsUnnoticed = false;
  /** In nanoseconds. */
  readonly limit: number;
  private lastProgress = 0;
  private lastOutcome: CaptureEnd['outcome'] | undefined;
  private lastInterrupt = -1;
  private runsWithLineUp = 0;
  /** Whether the handler has started and not yet read CETCR; and the enabled flags that it last found beside CPE. */
  private handlerWillRead = false;
  private besideCpe: EventFlag[] = [];

  /** `handlerAdvice` says how this kind of program gets its handler called. */
  constructor(
    private readonly board: Board,
    limit: number | undefined,
    private readonly handlerAdvice: string,
  ) {
    this.limit = limit ?? Math.max(LEAST_WAIT_LIMIT, board.patience);
  }

  /** When the program will be stopped unless a frame comes. */
  get deadline(): number {
    return this.lastProgress + this.limit;
  }

  /** The program should be stopped now. */
  get hasRunOut(): boolean {
    return this.isStorm || this.board.now >= this.deadline;
  }

  get isStorm(): boolean {
    return this.runsWithLineUp >= STORM;
  }

  /** Starts the wait afresh, for a program that is getting somewhere without frames. */
  renew(): void {
    this.lastProgress = this.board.now;
  }

  /** Why it was stopped. `place` is where it was, as in "in main()". */
  complaint(place: string | undefined, situation = this.situation): string {
    if (this.isStorm) {
      const flags = this.board.events.filter((flag) => this.isEnabled(flag)).join(', ');
      return `The handler ran ${STORM} times without clearing ${flags}. Write 0 to a flag of CETCR to clear it.`;
    }
    const stop = `It was stopped${place ? ` ${place},` : ''} after ${formatDuration(this.limit)} of virtual time without a frame (--wait-limit).`;
    const mayBeDone = this.lastOutcome === 'frame' && this.besideCpe.length === 0 && !this.endIsUnnoticed;
    return `${situation}. ${stop}${mayBeDone ? ` If it has done all that it should, give --frames ${this.frames}.` : ''}`;
  }

  /** Such as "The program was waiting for CPE; VBP is set but masked". */
  get situation(): string {
    if (this.lastOutcome === 'frame' && this.besideCpe.length > 0)
      return (
        `The handler saw CPE together with ${this.besideCpe.join(' and ')}, and the program still waits. Flags come ` +
        'together, so test the bit with &, and do not compare the whole event with =='
      );
    const flags = this.board.events
      .filter((flag) => !ROUTINE.includes(flag) && !this.isEnabled(flag))
      .map((flag) => `${flag} is set but masked`);
    const unheard = this.board.irq && this.runsWithLineUp === 0;
    const handler =
      this.lastInterrupt < 0
        ? `no handler has ever run: none is set, or interrupts are disabled (${this.handlerAdvice})`
        : 'the handler is held back';
    return [
      `The program was ${this.awaited}`,
      ...flags,
      ...(unheard ? [`the interrupt line is up, but ${handler}`] : []),
    ].join('; ');
  }

  /** A capture was started, and none has come to any end. */
  get firstIsUnfinished(): boolean {
    const { registers } = this.board.ceu;
    return this.lastOutcome === undefined && (registers.field('CE') === 1 || registers.field('CPTON') === 1);
  }

  access({ kind, offset, value }: Access): void {
    if (kind === 'read') this.endIsUnnoticed = false;
    if (kind === 'write' && offset === REGISTER.CAPSR.offset) this.besideCpe = [];
    if (kind !== 'read' || offset !== REGISTER.CETCR.offset || !this.handlerWillRead) return;
    this.handlerWillRead = false;
    const flags = eventsIn(value).filter((flag) => this.isEnabled(flag));
    if (flags.includes('CPE')) this.besideCpe = flags.filter((flag) => flag !== 'CPE');
  }

  captureEnded(capture: CaptureEnd): void {
    const { outcome, registers, endedAt } = capture;
    this.lastOutcome = outcome;
    if (outcome === 'frame' || outcome === 'VBP')
      this.lastWasWhole = outcome === 'frame' && !cutShort(capture);
    if (outcome !== 'frame') return;
    this.frames++;
    this.endIsUnnoticed = true;
    // Continuous capture goes on by itself, so it counts only while the program clears CPE.
    if (!registers.field('CTNCP') || !this.board.events.includes('CPE')) this.lastProgress = endedAt;
  }

  interrupt(time: number): void {
    this.lastInterrupt = time;
    this.endIsUnnoticed = false;
    this.runsWithLineUp++;
    this.handlerWillRead = true;
  }

  status(): void {
    if (!this.board.irq) this.runsWithLineUp = 0;
  }

  private get awaited(): string {
    const { registers } = this.board.ceu;
    if (this.lastOutcome === 'frame' && registers.field('CPE')) return 'waiting although the frame has ended';
    if (registers.field('CPTON') || this.lastOutcome === 'VBP') return 'waiting for CPE';
    if (registers.field('CE')) return 'waiting for CPE; no VD has started the capture';
    if (this.lastOutcome === 'frame') return 'waiting after its last frame, with no other capture started';
    return 'waiting with no capture started (CAPSR.CE is 0)';
  }

  private isEnabled(flag: EventFlag): boolean {
    return this.board.ceu.registers.field(`${flag}IE`) === 1;
  }
}
