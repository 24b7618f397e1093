/**
 * The commands that the C runtime adds to the protocol of `ceu serve`. They are private to the two, and may change
 * with PROTOCOL_VERSION. Most begin with SPENT, the nanoseconds for which the program has run since the last one.
 *
 *     ceu_hello VERSION                      notices: REGISTERS, RAM and SPARE, each with an address and a length
 *     ceu_read SPENT ADDRESS SIZE TIMED      a polling loop first skips ahead; TIMED is 1 if it watches the clock
 *     ceu_write SPENT ADDRESS SIZE VALUE
 *     ceu_spend SPENT
 *     ceu_sleep SPENT                        until the interrupt line is up
 *     ceu_spin SPENT                         the program seems to be spinning where it cannot count its time
 *     ceu_interrupt SPENT                    the handler is about to run
 *
 * These are answered by any DMA notices and `OK VALUE NOW QUIET IRQ`, where QUIET is how long nothing will change,
 * or by `STOP`. `ceu_dropped`, `ceu_crashed` and `ceu_undecoded` bring bad news, and `ceu_variable` names the variable
 * that a plane begins in. They get a plain `OK`.
 */
import type { Board } from '../../emulator/board.js';
import type { AddressRange } from '../../emulator/ceu/chips.js';
import { NEVER } from '../../emulator/ceu/clock.js';
import { ramRanges } from '../../emulator/ceu/memory-maps.js';
import { REGISTER_WINDOW } from '../../emulator/ceu/registers/fields.js';
import type { Finding } from '../../emulator/validator/finding.js';
import { CeuError } from '../../pipeline/errors.js';
import { cNumber, QtestSession } from '../qtest/qtest.js';
import { SystemBus } from '../qtest/system-bus.js';
import { DmaQueue } from './dma.js';
import {
  chromaNextDoor,
  crashed,
  type DroppedWrite,
  droppedWrite,
  type FaultSite,
  strayAccess,
  stuck,
  undecoded,
} from './findings.js';
import { PollDetector } from './polling.js';
import { Watchdog } from './watchdog.js';

const PROTOCOL_VERSION = 1;
/** In nanoseconds: a poll while no event is to come, so that a loop which counts its tries can run out. */
const HOPELESS_POLL = 500_000;
/** In nanoseconds: the most that one `ceu_spin` lasts, since the program may only be computing. */
const SPIN = 100e6;

export interface SessionLimits {
  /** Virtual nanoseconds that may pass without a frame. Default: 10 s, or ten frames if that is longer. */
  readonly waitLimit?: number | undefined;
  /** Ends a program that never ends by itself, as the capture after this many frames starts. */
  readonly frames?: number | undefined;
}

const numberIn = (word: string | undefined): number => Number(cNumber(word, 'an argument', 2n ** 64n - 1n));

const siteIn = ([address, pc, inFunction]: readonly string[]): FaultSite => ({
  address: numberIn(address),
  pc: numberIn(pc),
  inFunction,
});

export class RuntimeSession extends QtestSession {
  readonly watchdog: Watchdog;
  connected = false;
  /** The program was told to stop, so its exit status means nothing. */
  stopped = false;
  /** What ended the program, if it did not end by itself. */
  fatal: Finding | undefined;
  /** The emulator could not go on. */
  failure: CeuError | undefined;
  private readonly dma: DmaQueue;
  private readonly polls: PollDetector;
  private readonly dropped = new Map<string, DroppedWrite>();
  private readonly strayChroma: Finding[] = [];

  constructor(
    private readonly target: Board,
    private readonly limits: SessionLimits,
  ) {
    super(target);
    this.watchdog = new Watchdog(target, limits.waitLimit);
    this.dma = new DmaQueue(target);
    this.polls = new PollDetector(target);
    for (const observer of [this.watchdog, this.dma, this.polls]) target.observe(observer);
    this.define('ceu_hello', 1, ([version]) => this.greet(numberIn(version)));
    this.defineRegisterAccesses();
    this.defineWaits();
    this.defineBadNews();
  }

  get dmaFindings(): Finding[] {
    return [...[...this.dropped.values()].map(droppedWrite), ...this.strayChroma];
  }

  private greet(version: number): string {
    this.connected = true;
    if (version !== PROTOCOL_VERSION) {
      this.failure = new CeuError("the program was built with another version's runtime; build it again");
      return 'STOP';
    }
    const { bases, externalRam } = this.target.chip;
    const tell = (what: string, { address, length }: AddressRange): void =>
      this.notify(`${what} ${address} ${length}`);
    for (const address of bases) tell('REGISTERS', { address, length: REGISTER_WINDOW });
    for (const ram of [...ramRanges(this.target.chip), ...this.target.validator.intent.buffers])
      tell('RAM', ram);
    // Programs fill RAM from its start, so ceu_dma_address gives out the upper half.
    tell('SPARE', { address: externalRam.address + externalRam.length / 2, length: externalRam.length / 2 });
    return this.status(0);
  }

  private defineRegisterAccesses(): void {
    const bus = new SystemBus(this.target);
    this.defineTimed('ceu_read', 3, ([address = 0, size = 4, timed]) => {
      if (!this.reaches(address)) return 0;
      // Before the read and not after it, or a read-modify-write would lose the flag that came in between.
      if (this.polls.polling) this.skipAhead(timed ? this.polls.timedSkip : NEVER);
      return bus.read(address, size).readUIntLE(0, size);
    });
    this.defineTimed('ceu_write', 3, ([address = 0, size = 4, value = 0]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      if (this.reaches(address)) bus.write(address, bytes);
    });
  }

  private defineWaits(): void {
    const { target } = this;
    this.defineTimed('ceu_spend', 0, () => {});
    this.defineTimed('ceu_sleep', 0, () => {
      if (target.irq) this.polls.wokeAtOnce();
      if (target.irq && this.polls.polling) this.skipAhead();
      this.runUntil(NEVER, () => target.irq);
    });
    this.defineTimed('ceu_spin', 0, () => {
      const wasUp = target.irq;
      this.runUntil(target.now + SPIN, () => target.irq && !wasUp);
    });
    this.defineTimed('ceu_interrupt', 0, () => {
      for (const observer of target.ceu.observers) observer.interrupt?.(target.now);
    });
  }

  private defineBadNews(): void {
    this.define('ceu_dropped', 6, (words) => {
      const [base = 0, end = 0, start = 0, length = 0] = words.slice(0, 4).map(numberIn);
      const [kind = '', name = ''] = words.slice(4);
      const register = this.dma.registerOf(base);
      const key = `${register} ${kind} ${name}`;
      const known = this.dropped.get(key);
      if (!known || (known.base === base && known.end < end))
        this.dropped.set(key, { register, base, end, region: { kind, name, start, length } });
      return 'OK';
    });
    this.define('ceu_variable', 4, (words) => {
      const [base = 0, address = 0, length = 0] = words.slice(0, 3).map(numberIn);
      if (this.strayChroma.length === 0 && this.dma.isStrayChroma(base, { address, length }))
        this.strayChroma.push(chromaNextDoor(base, words[3] ?? ''));
      return 'OK';
    });
    this.define('ceu_crashed', 3, (words) => {
      this.fatal ??= crashed(siteIn(words), this.target.chip);
      return 'OK';
    });
    this.define('ceu_undecoded', 3, (words) => {
      this.fatal ??= undecoded(siteIn(words));
      return 'OK';
    });
  }

  /** Defines a command that starts with SPENT. `act` gets the other arguments, and may give a value. */
  private defineTimed(name: string, arity: number, act: (values: number[]) => unknown): void {
    this.define(name, arity + 1, (words) => {
      const [spent = 0, ...values] = words.map(numberIn);
      try {
        this.polls.spent(spent);
        this.runUntil(this.target.now + spent);
        const value = Number(act(values) ?? 0);
        for (const notice of this.dma.drain()) this.notify(notice);
        return this.mustStop() ? 'STOP' : this.status(value);
      } catch (error) {
        if (!(error instanceof CeuError)) throw error;
        this.failure = error;
        return 'STOP';
      }
    });
  }

  private status(value: number): string {
    const { now, irq, clock } = this.target;
    const quiet = Math.max(1, Math.min(clock.nextDeadline, this.watchdog.deadline) - now);
    return `OK ${value} ${now} ${quiet} ${Number(irq)}`;
  }

  private get hasAllFrames(): boolean {
    return this.watchdog.frames >= (this.limits.frames ?? NEVER);
  }

  private mustStop(): boolean {
    const { complaint } = this.watchdog;
    // The program gets until the next capture starts to deal with its last frame.
    const done =
      this.hasAllFrames && (this.target.ceu.registers.field('CPTON') === 1 || complaint !== undefined);
    if (complaint !== undefined && !done) this.fatal ??= stuck(complaint);
    this.stopped ||= done || this.fatal !== undefined;
    return this.stopped;
  }

  private reaches(address: number): boolean {
    const { chip } = this.target;
    const inWindow = chip.bases.some((base) => address >= base && address < base + REGISTER_WINDOW);
    if (!inWindow) this.fatal ??= strayAccess(address, chip);
    return inWindow;
  }

  private skipAhead(most = NEVER): void {
    const { clock } = this.target;
    const next = clock.nextDeadline === NEVER ? clock.now + HOPELESS_POLL : clock.nextDeadline;
    this.runUntil(Math.min(next, clock.now + most));
  }

  /** Goes from event to event, and never past the watchdog's deadline. */
  private runUntil(time: number, done = (): boolean => false): void {
    const { clock } = this.target;
    while (clock.now < Math.min(time, this.watchdog.deadline) && !done())
      clock.advanceTo(Math.min(time, this.watchdog.deadline, clock.nextDeadline));
  }
}
