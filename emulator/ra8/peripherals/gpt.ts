import { Peripheral } from '../peripheral.js';
import { bit, bits, type Register } from '../register.js';
import { type Mark, Timer } from './timer.js';
import type { PeripheralWiring } from './wiring.js';

export const GPT_COUNT = 14;
const GTCR = { CST: bit(0), MD: bits(19, 16), TPCS: bits(26, 23) };
const FIRST_TRIANGLE_MODE = 4;
const GTIOR = { OAE: bit(8), OBE: bit(24) };
/** What the pin does at a compare match, and at the end of a cycle. */
const OUTPUTS = [
  { enable: GTIOR.OAE, atMatch: bits(1, 0), atEnd: bits(3, 2) },
  { enable: GTIOR.OBE, atMatch: bits(17, 16), atEnd: bits(19, 18) },
];
const [KEEP, TOGGLE] = [0, 3];
const GTBER = { CCRA: bits(17, 16), CCRB: bits(19, 18), PR: bits(21, 20) };
const GTCLKCR_BPEN = bit(0);
const UP = bit(0);
/** Of GTSSR, GTPSR and GTCSR. */
const BY_SOFTWARE = bit(31);
const FULL_COUNT = 0xffffffff;

/** Positions in GTST, which are also the order of a channel's events. */
const [OVERFLOW, UNDERFLOW] = [6, 7];
const EVENTS_PER_CHANNEL = 9;
const COMPARE_OFFSETS = { A: 0x4c, B: 0x50, C: 0x54, D: 0x5c, E: 0x58, F: 0x60 };

/** The fourteen timers, which start and stop each other, and their choice of clock. */
export class GptUnit extends Peripheral {
  readonly channels: readonly Gpt[];
  private readonly gtclkcr = this.register('GTCLKCR', 0x10, 4);

  constructor(private readonly wiring: PeripheralWiring) {
    super('GPT_OPS');
    this.channels = Array.from({ length: GPT_COUNT }, (_, channel) => new Gpt(channel, wiring, this));
  }

  get sourceClock(): number {
    const { chip, system } = this.wiring;
    return chip.hasGptClock && !this.gtclkcr.has(GTCLKCR_BPEN)
      ? system.ownClock('GPT')
      : system.busClock('PCLKD');
  }
}

/** A general PWM timer that counts its clock, as a saw or a triangle. */
export class Gpt extends Timer {
  protected readonly flags = this.register('GTST', 0x3c, 4, { writable: 0, clearedByZero: bits(7, 0) });
  private readonly gtssr = this.register('GTSSR', 0x10, 4);
  private readonly gtpsr = this.register('GTPSR', 0x14, 4);
  private readonly gtcsr = this.register('GTCSR', 0x18, 4);
  private readonly gtupsr = this.register('GTUPSR', 0x1c, 4);
  private readonly gtcr = this.register('GTCR', 0x2c, 4);
  private readonly gtuddtyc = this.register('GTUDDTYC', 0x30, 4, { reset: UP });
  private readonly gtior = this.register('GTIOR', 0x34, 4);
  private readonly gtber = this.register('GTBER', 0x40, 4);
  private readonly gtpr = this.register('GTPR', 0x64, 4, { reset: FULL_COUNT });
  private readonly gtpbr = this.register('GTPBR', 0x68, 4, { reset: FULL_COUNT });
  private readonly compares = Object.entries(COMPARE_OFFSETS).map(([name, offset]) =>
    this.register(`GTCCR${name}`, offset, 4, { reset: FULL_COUNT }),
  );
  private readonly firstEvent: number;

  constructor(
    channel: number,
    wiring: PeripheralWiring,
    private readonly unit: GptUnit,
  ) {
    const firstEvent = wiring.chip.events.gpt + EVENTS_PER_CHANNEL * channel;
    super(
      `GPT${channel}`,
      wiring,
      Array.from({ length: EVENTS_PER_CHANNEL }, (_, index) => firstEvent + index),
    );
    this.firstEvent = firstEvent;
    const running = (): number =>
      unit.channels.reduce((all, { gtcr }, at) => all | (gtcr.field(GTCR.CST) << at), 0);
    this.shared('GTSTR', 0x04, running, (gpt) => {
      if (gpt.gtssr.has(BY_SOFTWARE)) gpt.gtcr.set(GTCR.CST, true);
    });
    this.shared(
      'GTSTP',
      0x08,
      () => ~running(),
      (gpt) => {
        if (gpt.gtpsr.has(BY_SOFTWARE)) gpt.gtcr.set(GTCR.CST, false);
      },
    );
    this.shared(
      'GTCLR',
      0x0c,
      () => 0,
      (gpt) => {
        if (gpt.gtcsr.has(BY_SOFTWARE)) gpt.position = 0;
      },
    );
    this.register('GTCNT', 0x48, 4, {
      drifts: true,
      read: () =>
        this.position > this.gtpr.value ? this.cycleLength() - this.position : this.mirrored(this.position),
      afterWrite: (count) => {
        this.position = this.mirrored(Math.min(count, this.gtpr.value));
      },
    });
  }

  get outputFrequency(): number {
    const output = OUTPUTS.find(({ enable }) => this.gtior.has(enable));
    if (!output) return 0;
    const actions = [output.atMatch, output.atEnd]
      .map((mask) => this.gtior.field(mask))
      .filter((action) => action !== KEEP);
    // A saw's single toggle makes one edge a cycle.
    const cycles = actions.length === 1 && actions[0] === TOGGLE && !this.isTriangle ? 2 : 1;
    return actions.length === 0 ? 0 : this.countRate() / this.cycleLength() / cycles;
  }

  /** A timer that counts pin edges or events gets none. */
  protected countRate(): number {
    const counts = this.gtcr.has(GTCR.CST) && this.gtupsr.value === 0;
    return counts ? this.unit.sourceClock / 2 ** this.gtcr.field(GTCR.TPCS) : 0;
  }

  protected cycleLength(): number {
    return this.isTriangle ? Math.max(1, 2 * this.gtpr.value) : this.gtpr.value + 1;
  }

  protected marks(): Mark[] {
    const mark = (position: number, index: number): Mark => ({
      position,
      flag: bit(index),
      event: this.firstEvent + index,
    });
    const matches = this.compares.flatMap(({ value }, index) =>
      value <= this.gtpr.value ? [mark(this.mirrored(value), index)] : [],
    );
    if (!this.isTriangle) return [mark(0, this.gtuddtyc.has(UP) ? OVERFLOW : UNDERFLOW), ...matches];
    const falling = matches.map((match) => ({ ...match, position: this.cycleLength() - match.position }));
    return [mark(this.gtpr.value, OVERFLOW), mark(0, UNDERFLOW), ...matches, ...falling];
  }

  protected override cycleEnded(): void {
    const [a, b, c, , e] = this.compares;
    const transfer = (enable: number, to: Register | undefined, from: Register | undefined): void => {
      if (to && from && this.gtber.has(enable)) to.value = from.value;
    };
    transfer(GTBER.PR, this.gtpr, this.gtpbr);
    transfer(GTBER.CCRA, a, c);
    transfer(GTBER.CCRB, b, e);
  }

  private get isTriangle(): boolean {
    return this.gtcr.field(GTCR.MD) >= FIRST_TRIANGLE_MODE;
  }

  /** Between a count and its position in the cycle, which differ in a saw that counts down. */
  private mirrored(count: number): number {
    return this.isTriangle || this.gtuddtyc.has(UP) ? count : this.gtpr.value - count;
  }

  /** A register that all channels share, with a bit for each. */
  private shared(name: string, offset: number, read: () => number, act: (gpt: Gpt) => void): void {
    this.register(name, offset, 4, {
      read,
      afterWrite: (written) => {
        for (const [channel, gpt] of this.unit.channels.entries())
          if (written & bit(channel)) gpt.update(() => act(gpt));
      },
    });
  }
}
