/** One start of an image on a board: runs it a slice at a time, and decides when it is over. */
import { causeFirst, type Finding } from '../../base/finding.js';
import { formatDuration } from '../../base/notation.js';
import type { CodeSite } from '../../base/place.js';
import type { Board } from '../../emulator/board.js';
import type { BoardSettings } from '../../emulator/board-options.js';
import { NEVER } from '../../emulator/clock.js';
import type { Core, Stop } from '../../emulator/cpu/core.js';
import { Ra8 } from '../../emulator/ra8/ra8.js';
import type { FirmwareImage } from '../../readers/firmware/image.js';
import { FrameGrabber } from '../frame-grabber.js';
import { activeException, describeStack, type StackFrame, Unwinder } from './call-stack.js';
import {
  endless,
  interrupted,
  outOfTime,
  type Standstill,
  stuck,
  trapped,
  unknownInstruction,
} from './endings.js';
import { FaultWatch } from './fault-watch.js';
import { endedEarly, failed, forgiven, tooFewFrames, unnoticedEnd } from './findings.js';
import type { Keyboard } from './keyboard.js';
import type { ImageRunSettings } from './options.js';
import type { EndReason } from './result.js';
import { SEMIHOSTING_BKPT, Semihosting } from './semihosting.js';
import { WaitProbe } from './wait-probe.js';
import { Watchdog } from './watchdog.js';

/** All in nanoseconds. A slice is about a millisecond, but out of step with any RTOS's tick. */
const SLICE = 2 ** 20;
/** On the slow clock of a bare test program, a millisecond holds too few cycles for compiled code to pay. */
const BARE_SLICE = 64 * SLICE;
/** The last part of a wait is watched, to say what it was for. */
const PROBE_TIME = 250 * SLICE;
/** What a firmware gets to deal with its last frame, if it starts no other. */
const LAST_FRAME_GRACE = 1e9;
/** If it does start another, it still gets a while to read, show and report the last, but that one must not end. */
const RUN_ON = { most: 50e6, ofFrame: 0.9 };
/** A line is typed once the console has been quiet so long, as after a prompt, or else this long after the last. */
const TYPING = { quiet: 20e6, regardless: 500e6 };
/** In cycles a nanosecond. Start-up code raises the clock above this; a bare test program leaves it below. */
const SLOW_CLOCK = 0.1;

export type BootSettings = ImageRunSettings & Pick<BoardSettings, 'faults' | 'ignore' | 'xclk'>;

export interface SessionWiring {
  readonly keyboard: Keyboard;
  readonly print: (bytes: Uint8Array) => void;
  readonly pathOf: (recorded: string) => string;
}

export interface SessionEnd {
  readonly reason: EndReason;
  readonly time: number;
  readonly findings: readonly Finding[];
}

/** `halted` is for a debugger to deal with. `blocked` waits for a key, and no time passes until one comes. */
export type CoreProgress = 'running' | 'halted' | 'blocked';

/** A stopped module never answers, so it is the likely cause of a wait that nothing else explains. */
function withStoppedModulesFirst(findings: Finding[]): Finding[] {
  if (findings.some(({ severity }) => severity === 'error')) return findings;
  return findings.map((finding) =>
    finding.rule === 'module-stopped' ? { ...finding, leads: true } : finding,
  );
}

export class BootSession {
  readonly ra8: Ra8;
  readonly core: Core;
  readonly grabber: FrameGrabber;
  readonly semihosting: Semihosting;
  ending: SessionEnd | undefined;
  /** A debugger is in charge: a BKPT or a crash only halts the core, and no wait is too long. */
  isDebugged = false;
  /** What would have ended the run, had there been no debugger. */
  haltedBy: Finding | undefined;
  private readonly unwinder: Unwinder;
  private readonly watchdog: Watchdog;
  private readonly faults: FaultWatch;
  private probe: WaitProbe | undefined;
  private sliceEnd = 0;
  private printedAt = 0;
  private typedAt = 0;
  private frameEndedAt = 0;
  private captureArmedAt: number | undefined;
  private runsOnUntil: number | undefined;
  private usesCeu = false;
  private lastAtCamera: CodeSite | undefined;
  private resets = 0;
  private isHaltRequested = false;

  constructor(
    private readonly image: FirmwareImage,
    readonly board: Board,
    private readonly settings: BootSettings,
    private readonly wiring: SessionWiring,
  ) {
    const print = (bytes: Uint8Array): void => {
      this.printedAt = board.now;
      wiring.print(bytes);
    };
    this.ra8 = new Ra8(board, image.segments, {
      onConsole: print,
      i2cDevices: settings.i2cDevice ?? [],
      crystal: settings.crystal,
      hasXclk: settings.xclk !== undefined,
      where: () => this.siteAtCamera(),
      variablesIn: (address, length) => image.symbols.variablesIn(address, length),
    });
    const { core } = this.ra8;
    this.core = core;
    this.unwinder = new Unwinder(image, core, wiring.pathOf);
    this.faults = new FaultWatch(core, board.clock, () => this.stack);
    this.semihosting = new Semihosting({
      core,
      clock: board.clock,
      keyboard: wiring.keyboard,
      initialStack: core.readRegister('sp'),
      print,
      where: () => this.unwinder.site(),
    });
    for (const { name, level } of settings.pin ?? []) this.ra8.setPin(name, level);
    this.grabber = new FrameGrabber(board, true);
    this.watchdog = new Watchdog(board, settings.waitLimit, "see the ICU's link, the NVIC and PRIMASK");
    board.observe(this.watchdog);
    this.observeCamera();
  }

  /** Causes first. */
  get findings(): Finding[] {
    const { faults = [], ignore = [] } = this.settings;
    const recovered = faults.length > 0 && this.watchdog.lastWasWhole;
    const own = [...(this.ending?.findings ?? []), ...this.faults.findings, ...this.semihosting.findings];
    const chip = recovered ? this.ra8.findings.map(forgiven) : this.ra8.findings;
    return [
      ...(this.ending?.reason === 'stuck' ? withStoppedModulesFirst(chip) : chip),
      ...own.filter(({ rule }) => !ignore.includes(rule)),
    ].sort(causeFirst);
  }

  /** Runs to the end of the present slice at most. Slices are fixed, so how it is called never changes a result. */
  advance(): CoreProgress {
    if (this.board.now >= this.sliceEnd) this.beginSlice();
    return this.after(this.ra8.run(this.sliceEnd));
  }

  /** One instruction. */
  step(): CoreProgress {
    return this.after(this.ra8.step());
  }

  /** From a watcher: the core halts after the instruction that it is in. */
  requestHalt(): void {
    this.isHaltRequested = true;
    this.core.requestStop();
  }

  reset(): void {
    this.haltedBy = undefined;
    this.ra8.reset();
  }

  interrupt(): void {
    const crash = this.haltedBy ?? (this.faults.isInHandler ? this.faults.unfinished() : undefined);
    this.end('interrupt', crash ?? interrupted(this.stack, this.board.now));
  }

  /** `timeout` is the real time that has run out, in nanoseconds. */
  timeOut(timeout: number): void {
    const how = `after ${formatDuration(timeout)} of real time (--timeout)`;
    const { frames } = this.watchdog;
    if (this.faults.isInHandler) this.end('crash', this.faults.unfinished());
    else if (frames > 1 && this.board.now - this.frameEndedAt < this.board.patience)
      this.end('timeout', endless(this.stack, frames, how));
    else this.endStuck('timeout', `${how} and ${formatDuration(this.board.now)} of virtual time`);
  }

  close(): void {
    this.ra8.close();
    this.board.close();
  }

  private get stack(): StackFrame[] {
    return this.unwinder.stack();
  }

  private get hasAllFrames(): boolean {
    return this.watchdog.frames >= (this.settings.frames ?? NEVER);
  }

  /** When it will count as stuck. Under --time, a firmware that leaves the CEU alone never does. */
  private get waitEnd(): number {
    const { time, waitLimit } = this.settings;
    const isExcused = this.isDebugged || (time !== undefined && this.captureArmedAt === undefined);
    return isExcused && waitLimit === undefined ? NEVER : this.watchdog.deadline;
  }

  /** The chip asks at each write to the CEU and each I²C transfer. What a handler does there says less than who began it. */
  private siteAtCamera(): CodeSite {
    const site = this.unwinder.site();
    if (!this.lastAtCamera || activeException(this.core) === 0) this.lastAtCamera = site;
    return site;
  }

  private observeCamera(): void {
    const { board } = this;
    board.observe({
      access: () => (this.usesCeu = true),
      status: (time) => {
        if (board.ceu.registers.field('CE')) this.captureArmedAt ??= time;
      },
      captureStarted: ({ frame }) => {
        if (!this.hasAllFrames) return;
        const shortOfNextFrame = Math.floor(RUN_ON.ofFrame * (frame.end - frame.start));
        this.runsOnUntil ??= this.frameEndedAt + Math.min(RUN_ON.most, shortOfNextFrame);
        this.sliceEnd = board.now;
        this.core.requestStop();
      },
      captureEnded: ({ outcome, endedAt }) => {
        if (outcome === 'frame') [this.frameEndedAt, this.captureArmedAt] = [endedAt, undefined];
      },
    });
  }

  private beginSlice(): void {
    const { now } = this.board;
    const limit = Math.min(this.waitEnd, this.settings.time ?? NEVER, this.runsOnUntil ?? NEVER);
    const probeStart = this.waitEnd - Math.min(PROBE_TIME, this.watchdog.limit / 2);
    const length = this.isBare && now + BARE_SLICE < probeStart ? BARE_SLICE : SLICE;
    this.sliceEnd = Math.max(now + 1, Math.min(now - (now % length) + length, limit));
    if (now >= probeStart) {
      this.probe ??= new WaitProbe(this.ra8, this.image.symbols, () => this.stack);
      this.probe.sample();
    } else {
      this.dropProbe();
    }

    const { keyboard } = this.wiring;
    const isDue =
      now - Math.max(this.printedAt, this.typedAt) >= TYPING.quiet || now - this.typedAt >= TYPING.regardless;
    if (keyboard.isEmpty || !isDue || !this.ra8.awaitsKey) return;
    this.ra8.type(keyboard.takeLine());
    this.typedAt = now;
  }

  private dropProbe(): void {
    this.probe?.close();
    this.probe = undefined;
  }

  private after(stop: Stop): CoreProgress {
    const { faults } = this;
    this.haltedBy = undefined;
    if (stop.kind === 'bkpt' && stop.immediate === SEMIHOSTING_BKPT) return this.serveSemihosting();
    if (stop.kind === 'breakpoint' || this.isHaltRequested) {
      this.isHaltRequested = false;
      return 'halted';
    }
    if (stop.kind === 'bkpt')
      return this.crash(
        faults.isInHandler ? faults.crash('Its handler stopped at a BKPT.') : trapped(this.stack),
      );
    if (stop.kind === 'lockup') return this.crash(faults.lockUp(stop.fault));
    if (stop.kind === 'unimplemented')
      return this.crash(unknownInstruction(this.image, stop.address, stop.encoding, this.stack));
    if (stop.kind === 'reset') {
      this.resets++;
      if (faults.isUnresolved && !this.isDebugged)
        return this.crash(faults.crash('Its handler reset the chip.'));
    }
    if (this.board.now >= this.sliceEnd || faults.isEndless) this.endIfDue();
    return 'running';
  }

  private serveSemihosting(): CoreProgress {
    if (!this.semihosting.serve()) return 'blocked';
    const { status } = this.semihosting;
    if (status === undefined) return 'running';
    if (status !== 0 && this.faults.isInHandler)
      this.end('crash', this.faults.crash(`Its handler exited with status ${status}.`));
    else this.end('exit', ...this.shortfall(), ...(status === 0 ? [] : [failed(status)]));
    return 'running';
  }

  private crash(finding: Finding): CoreProgress {
    if (this.isDebugged) this.haltedBy = finding;
    else this.end('crash', finding);
    return this.isDebugged ? 'halted' : 'running';
  }

  /** Of a program that ended by itself. */
  private shortfall(): Finding[] {
    const { watchdog, settings } = this;
    if (settings.frames !== undefined && !this.hasAllFrames)
      return [{ ...tooFewFrames(watchdog.frames, settings.frames), severity: 'error' }];
    return watchdog.firstIsUnfinished ? [endedEarly()] : [];
  }

  private endIfDue(): void {
    const { board, watchdog, settings } = this;
    const crash = this.isDebugged ? undefined : this.faults.verdict(this.printedAt);
    const hasWaited = board.now >= this.waitEnd;
    const isOutOfTime = board.now >= (settings.time ?? NEVER);
    const isSated =
      this.hasAllFrames &&
      (hasWaited || board.now >= (this.runsOnUntil ?? this.frameEndedAt + LAST_FRAME_GRACE));
    if (crash) this.end('crash', crash);
    else if ((hasWaited || isOutOfTime || isSated) && this.faults.isInHandler)
      this.end('crash', this.faults.unfinished());
    else if (watchdog.isStorm && !this.isDebugged) this.endStuck('stuck');
    else if (isSated) this.endAfterLastFrame();
    else if (isOutOfTime) this.endOnTime();
    else if (hasWaited && this.isBareComputation) watchdog.renew();
    else if (hasWaited) this.endStuck('stuck');
  }

  /** It has left the camera and the clocks alone for a while, as no firmware does. */
  private get isBare(): boolean {
    const { now } = this.board;
    return !this.lastAtCamera && now > BARE_SLICE && this.core.cycles < SLOW_CLOCK * now;
  }

  /** A test program that is still at work has no frame to wait for. Only the real time limits it. */
  private get isBareComputation(): boolean {
    const { frames, waitLimit } = this.settings;

    return frames === undefined && waitLimit === undefined && this.isBare && this.probe?.isComputing === true;
  }

  private endAfterLastFrame(): void {
    if (this.runsOnUntil !== undefined || !this.watchdog.endIsUnnoticed) this.end('frames');
    else if (this.board.irq)
      this.endStuck('stuck', `${formatDuration(this.board.now - this.frameEndedAt)} after that frame`);
    else this.end('frames', unnoticedEnd(describeStack(this.stack)));
  }

  private endOnTime(): void {
    const { board, watchdog, settings } = this;
    const isShort =
      settings.frames === undefined ? this.usesCeu && watchdog.frames === 0 : !this.hasAllFrames;
    if (board.now - (this.captureArmedAt ?? NEVER) >= board.patience)
      this.endStuck('stuck', 'when --time ran out');
    else this.end('time', ...(isShort ? [outOfTime(watchdog.frames, settings.frames, this.stack)] : []));
  }

  private endStuck(reason: EndReason, how?: string): void {
    if (this.ending) return;
    const { ra8, watchdog, resets, usesCeu, lastAtCamera } = this;
    const time = this.board.now;
    const standstill: Standstill = {
      watchdog,
      resets,
      usesCeu,
      lastAtCamera,
      awaitsFrame: this.captureArmedAt !== undefined || watchdog.endIsUnnoticed,
      takesKeys: ra8.awaitsKey,
      isExplained: ra8.findings.some(({ severity }) => severity === 'error'),
      wait: (this.probe ?? new WaitProbe(ra8, this.image.symbols, () => this.stack)).conclude(),
    };
    this.ending = { reason, time, findings: [stuck(standstill, how)] };
    ra8.finish();
  }

  private end(reason: EndReason, ...findings: Finding[]): void {
    if (this.ending) return;
    this.ending = { reason, time: this.board.now, findings };
    this.ra8.finish();
  }
}
