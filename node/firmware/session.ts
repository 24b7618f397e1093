/**
 * The emulator's side of the conversation with the C runtime. It is private to the two, and PROTOCOL_VERSION changes when
 * an older program could not follow it. Most commands begin with SPENT, the nanoseconds for which the program has run
 * since the last one.
 *
 *     ceu_hello VERSION                      notices: REGISTERS, ALIASED, RAM and SPARE, each with an address and a length
 *     ceu_read SPENT ADDRESS SIZE TIMED      a polling loop first skips ahead; TIMED is 1 if it watches the clock
 *     ceu_write SPENT ADDRESS SIZE VALUE
 *     ceu_spend SPENT
 *     ceu_sleep SPENT MOST                   until the interrupt line is up, or MOST nanoseconds have passed
 *     ceu_spin SPENT MOST                    the program seems to be spinning where it cannot count its time
 *     ceu_interrupt SPENT                    the handler is about to run
 *
 * These are answered by any DMA notices and `OK VALUE NOW QUIET IRQ`, where QUIET is how long nothing will change,
 * or by `STOP`. `ceu_crashed`, `ceu_divided` and `ceu_undecoded` bring bad news, and `ceu_callers` says where the
 * program was stopped. They get a plain `OK`. The session's parts define the other commands.
 */

import { CeuError } from '../../base/errors.js';
import type { Finding } from '../../base/finding.js';
import type { Board } from '../../emulator/board.js';
import type { AddressRange } from '../../emulator/ceu/chips.js';
import { ramRanges } from '../../emulator/ceu/memory-maps.js';
import { REGISTER_WINDOW } from '../../emulator/ceu/registers/fields.js';
import { NEVER } from '../../emulator/clock.js';
import { Watchdog } from '../../workbench/run/watchdog.js';
import { QtestBus } from '../qtest/system-bus.js';
import { CacheWatch, unlessUncachedByMpu } from './cache.js';
import { type Commands, nameIn, numbersIn, type RuntimeCommand } from './commands.js';
import { DmaQueue } from './dma.js';
import { DmaFaults } from './dma-faults.js';
import { crashed, dividedByZero, type FaultSite, strayAccess, undecoded } from './findings.js';
import { I2cBridge } from './i2c.js';
import { KitReports } from './kit-reports.js';
import { PollDetector } from './polling.js';
import { WidthWatch } from './widths.js';

const PROTOCOL_VERSION = 1;
/** In nanoseconds: a poll while no event is to come, so that a loop which counts its tries can run out. */
const HOPELESS_POLL = 500_000;
/** In nanoseconds: a `ceu_spin` that gives no limit. */
const SPIN = 100e6;
/** The addresses that ceu_dma_address gives out on a chip that has no external RAM. */
const SPARE = { address: 0x6c000000, length: 2 ** 26 };

export interface SessionSettings {
  /** Virtual nanoseconds that may pass without a frame. Default: 10 s, or ten frames if that is longer. */
  readonly waitLimit?: number | undefined;
  /** Ends a program that never ends by itself, as the capture after this many frames starts. */
  readonly frames?: number | undefined;
  /** Memory besides the chip's, and I²C devices besides the sensor. */
  readonly ram?: readonly AddressRange[] | undefined;
  readonly i2cDevice?: readonly number[] | undefined;
  /** If it is given, the program need not set the sensor up. */
  readonly sensorInit?: unknown;
}

const siteIn = ([address, pc, inFunction]: readonly string[]): FaultSite => ({
  address: Number(address),
  pc: Number(pc),
  inFunction: nameIn(inFunction),
});

export class RuntimeSession implements Commands {
  readonly watchdog: Watchdog;
  readonly kit: KitReports;
  readonly widths: WidthWatch;
  connected = false;
  /** Why the program was told to stop. Its exit status then means nothing. */
  stopped: 'done' | 'stuck' | 'broken' | undefined;
  /** The functions that it was in then, innermost first. */
  callers: readonly string[] = [];
  /** What it did that no board would survive. */
  fatal: Finding | undefined;
  /** The emulator could not go on. */
  failure: CeuError | undefined;
  private readonly commands = new Map<string, (words: readonly string[]) => string>();
  /** What goes out ahead of the next reply. */
  private notices: (string | Uint8Array)[] = [];
  private readonly dma: DmaQueue;
  private readonly dmaFaults: DmaFaults;
  private readonly cache: CacheWatch;
  private readonly i2c: I2cBridge;
  private readonly polls: PollDetector;

  constructor(
    private readonly board: Board,
    private readonly settings: SessionSettings,
  ) {
    this.watchdog = new Watchdog(board, settings.waitLimit, 'see ceu_on_interrupt and ceu_mask_interrupt');
    this.kit = new KitReports(board, this);
    this.widths = new WidthWatch(this);
    this.cache = new CacheWatch(board.chip, this);
    this.dma = new DmaQueue(board, this.cache);
    this.dmaFaults = new DmaFaults(board.chip, this.dma, this);
    this.i2c = new I2cBridge(board, settings.i2cDevice ?? [], this);
    this.polls = new PollDetector(board);
    for (const observer of [this.watchdog, this.widths, this.dma, this.cache, this.polls])
      board.observe(observer);
    this.commands.set('ceu_hello', ([version]) => this.greet(Number(version)));
    this.defineRegisterAccesses();
    this.defineWaits();
    this.defineLastWords();
  }

  /** Of the program's memory, and of the rest of the board. */
  get findings(): Finding[] {
    const { dmaFaults, cache, i2c, kit } = this;
    const stale = cache.findings(dmaFaults.variables, this.stopped === 'done');
    return [
      ...dmaFaults.findings,
      ...(kit.present ? dmaFaults.oversized : []),
      ...(kit.mpuIsOn ? stale.map(unlessUncachedByMpu) : stale),
      ...i2c.findings,
      ...(kit.present && this.settings.sensorInit === undefined ? i2c.silence : []),
      ...kit.findings,
    ];
  }

  /** Everything to send for one line from the program, ending in the reply. */
  answer(line: string): (string | Uint8Array)[] {
    const [name = '', ...words] = line.split(' ');
    const reply = this.commands.get(name)?.(words) ?? `FAIL unknown command ${name.slice(0, 64)}`;
    return [...this.notices.splice(0), `${reply}\n`];
  }

  send(line: string, bytes?: Uint8Array): void {
    this.notices.push(`${line}\n`, ...(bytes ? [bytes] : []));
  }

  news(name: string, act: RuntimeCommand): void {
    this.commands.set(name, (words) => {
      act(words);
      return 'OK';
    });
  }

  timed(name: string, act: RuntimeCommand): void {
    this.commands.set(name, ([spent, ...words]) => {
      try {
        this.polls.spent(Number(spent));
        this.runUntil(this.board.now + Number(spent));
        const value = Number(act(words) ?? 0);
        this.dma.drain(this);
        this.stopped ??= this.reasonToStop();
        return this.stopped ? 'STOP' : this.status(value);
      } catch (error) {
        if (!(error instanceof CeuError)) throw error;
        this.failure = error;
        return 'STOP';
      }
    });
  }

  private greet(version: number): string {
    this.connected = true;
    if (version !== PROTOCOL_VERSION) {
      this.failure = new CeuError("the program was built with another version's runtime; build it again");
      return 'STOP';
    }
    const { chip, validator } = this.board;
    const tell = (what: string, { address, length }: AddressRange): void =>
      this.send(`${what} ${address} ${length}`);
    for (const address of chip.bases) tell('REGISTERS', { address, length: REGISTER_WINDOW });
    for (const { address, length, alias } of chip.ram)
      if (alias) this.send(`ALIASED ${address} ${length} ${alias}`);
    for (const ram of [...ramRanges(chip), ...validator.intent.buffers]) tell('RAM', ram);
    for (const ram of this.settings.ram ?? []) tell('PLAIN', ram);
    // Programs fill RAM from its start, so ceu_dma_address gives out the upper half.
    const { address, length, onChip } = chip.frameRam;
    tell('SPARE', onChip ? SPARE : { address: address + length / 2, length: length / 2 });
    return this.status(0);
  }

  private defineRegisterAccesses(): void {
    const bus = new QtestBus(this.board);
    this.timed('ceu_read', (words) => {
      const [address = 0, size = 4, timed] = numbersIn(words);
      if (!this.reaches(address)) return 0;
      // Before the read and not after it, or a read-modify-write would lose the flag that came in between.
      if (this.polls.polling) this.skipAhead(timed ? this.polls.timedSkip : NEVER);
      return bus.read(address, size).readUIntLE(0, size);
    });
    this.timed('ceu_write', (words) => {
      const [address = 0, size = 4, value = 0] = numbersIn(words);
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      if (this.reaches(address)) bus.write(address, bytes);
    });
  }

  private defineWaits(): void {
    const { board } = this;
    this.timed('ceu_spend', () => {});
    this.timed('ceu_sleep', ([most = NEVER]) => {
      const end = board.now + Number(most);
      if (board.irq) this.polls.wokeAtOnce();
      if (board.irq && this.polls.polling) this.skipAhead(Number(most));
      this.runUntil(end, () => board.irq);
    });
    this.timed('ceu_spin', ([most = SPIN]) => {
      const wasUp = board.irq;
      this.runUntil(board.now + Number(most), () => board.irq && !wasUp);
    });
    this.timed('ceu_interrupt', () => {
      for (const observer of board.ceu.observers) observer.interrupt?.(board.now);
    });
  }

  private defineLastWords(): void {
    this.news('ceu_crashed', (words) => (this.fatal ??= crashed(siteIn(words), this.board.chip)));
    this.news('ceu_divided', (words) => (this.fatal ??= dividedByZero(siteIn(words))));
    this.news('ceu_undecoded', (words) => (this.fatal ??= undecoded(siteIn(words))));
    this.news('ceu_callers', (names) => (this.callers = names));
  }

  private status(value: number): string {
    const { now, irq, clock } = this.board;
    const quiet = Math.max(1, Math.min(clock.nextDeadline, this.watchdog.deadline) - now);
    return `OK ${value} ${now} ${quiet} ${Number(irq)}`;
  }

  /** The program gets until the next capture starts to deal with its last frame. */
  private get isDone(): boolean {
    const { frames = NEVER } = this.settings;
    return this.watchdog.frames >= frames && this.board.ceu.registers.field('CPTON') === 1;
  }

  private reasonToStop(): RuntimeSession['stopped'] {
    if (this.fatal || this.kit.trap) return 'broken';
    if (this.isDone) return 'done';
    if (!this.watchdog.hasRunOut) return undefined;
    // A menu that has been given all its keys has done what it was asked.
    const wanted = this.settings.frames ?? (this.kit.awaitedInput === 'ended' ? 1 : NEVER);
    const missedInterrupt = this.watchdog.endIsUnnoticed && this.board.irq;
    return this.watchdog.frames >= wanted && !missedInterrupt ? 'done' : 'stuck';
  }

  private reaches(address: number): boolean {
    const { chip } = this.board;
    const inWindow = chip.bases.some((base) => address >= base && address < base + REGISTER_WINDOW);
    if (!inWindow) this.fatal ??= strayAccess(address, chip);
    return inWindow;
  }

  private skipAhead(most: number): void {
    const { clock } = this.board;
    const next = clock.nextDeadline === NEVER ? clock.now + HOPELESS_POLL : clock.nextDeadline;
    this.runUntil(Math.min(next, clock.now + most));
  }

  /** Goes from event to event, and never past the watchdog's deadline or the last frame. */
  private runUntil(time: number, done = (): boolean => false): void {
    const { clock } = this.board;
    while (clock.now < Math.min(time, this.watchdog.deadline) && !done() && !this.isDone)
      clock.advanceTo(Math.min(time, this.watchdog.deadline, clock.nextDeadline));
  }
}
