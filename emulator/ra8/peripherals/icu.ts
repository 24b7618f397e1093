import { element } from '../../../base/errors.js';
import type { Clock } from '../../clock.js';
import { type Delay, Peripheral } from '../peripheral.js';
import { bit, bits, type Register } from '../register.js';

export const INTERRUPT_COUNT = 96;
export const DMAC_COUNT = 8;
const DELSR_BASE = 0x280;
const IELSR_BASE = 0x300;
const IELSR = { IELS: bits(9, 0), IR: bit(16), DTCE: bit(24) };

/** What a DTC transfer leaves for the CPU. */
export type DtcOutcome = 'nothing' | 'interrupt' | 'finished';

export interface DtcPort {
  /** From a request made now to its transfer, in nanoseconds. */
  readonly latency: number;
  /** Makes the transfer of a line. Nothing, if the DTC is stopped. */
  serve(line: number): DtcOutcome | undefined;
}

/** A block that events can start without the CPU. */
export interface EventTaker {
  wants(event: number): boolean;
  take(event: number): void;
}

export interface IcuWiring {
  readonly clock: Clock;
  setInterrupt(line: number, level: boolean): void;
}

/** Links the peripherals' events to the NVIC's lines, to the DTC and to the DMAC. */
export class Icu extends Peripheral {
  dmac: EventTaker | undefined;
  dtc: DtcPort | undefined;
  /** The second generation has these here, and the first in the DMA controller. */
  readonly dmacLinks = Array.from({ length: DMAC_COUNT }, (_, channel) =>
    this.register(`DELSR${channel}`, DELSR_BASE + 4 * channel, 4, {
      writable: IELSR.IELS,
      afterWrite: (link) => this.mayWant(link & IELSR.IELS),
    }),
  );
  private readonly links = Array.from({ length: INTERRUPT_COUNT }, (_, line) =>
    this.register(`IELSR${line}`, IELSR_BASE + 4 * line, 4, {
      writable: IELSR.IELS | IELSR.DTCE,
      clearedByZero: IELSR.IR,
      afterWrite: (_, old) => this.linkWritten(line, old),
    }),
  );
  private readonly linesByEvent = new Map<number, number[]>();
  /** The level-sensitive events that are asserted. */
  private readonly asserted = new Set<number>();
  private readonly listeners = new Map<number, () => void>();
  private readonly dtcQueue = new Set<number>();
  private readonly dtcDelay: Delay;

  constructor(private readonly wiring: IcuWiring) {
    super('ICU');
    this.dtcDelay = this.delay(wiring.clock);
  }

  pulse(event: number): void {
    this.dmac?.take(event);
    for (const line of this.linesByEvent.get(event) ?? []) this.request(line);
  }

  /** While the level stays high, clearing IR has no effect. */
  setLevel(event: number, level: boolean): void {
    if (level === this.asserted.has(event)) return;
    if (!level) {
      this.asserted.delete(event);
      return;
    }
    this.asserted.add(event);
    this.pulse(event);
  }

  /** The event that a line is linked to; nothing if there is no such line. */
  eventOf(line: number): number | undefined {
    return this.links[line]?.field(IELSR.IELS);
  }

  /** Whether a pulse would change anything. A timer need not keep time for one that would not. */
  wants(event: number): boolean {
    const isClear = (line: number): boolean => !this.link(line).has(IELSR.IR);
    return (this.linesByEvent.get(event)?.some(isClear) || this.dmac?.wants(event)) ?? false;
  }

  /** The listener is called when `wants` may have become true. */
  whenWanted(event: number, listener: () => void): void {
    this.listeners.set(event, listener);
  }

  mayWant(event: number): void {
    this.listeners.get(event)?.();
  }

  override reset(): void {
    super.reset();
    this.linesByEvent.clear();
    this.asserted.clear();
    this.dtcQueue.clear();
    for (const line of this.links.keys()) this.wiring.setInterrupt(line, false);
  }

  private link(line: number): Register {
    return element(this.links, line);
  }

  private request(line: number): void {
    const link = this.link(line);
    if (link.has(IELSR.IR)) return;
    if (!link.has(IELSR.DTCE)) {
      this.interrupt(line);
      return;
    }
    this.dtcQueue.add(line);
    if (!this.dtcDelay.isRunning) this.dtcDelay.start(this.dtc?.latency ?? 0, () => this.serveDtc());
  }

  private interrupt(line: number): void {
    this.link(line).set(IELSR.IR, true);
    this.wiring.setInterrupt(line, true);
  }

  private serveDtc(): void {
    const lines = [...this.dtcQueue];
    this.dtcQueue.clear();
    for (const line of lines) {
      const link = this.link(line);
      const outcome = link.has(IELSR.DTCE) ? this.dtc?.serve(line) : 'interrupt';
      if (outcome === 'finished') link.set(IELSR.DTCE, false);
      if (outcome === 'finished' || outcome === 'interrupt') this.interrupt(line);
    }
  }

  private linkWritten(line: number, old: number): void {
    const link = this.link(line);
    const event = link.field(IELSR.IELS);
    if ((old ^ link.value) & IELSR.IELS) this.relink();
    this.wiring.setInterrupt(line, link.has(IELSR.IR));
    if (this.asserted.has(event)) this.request(line);
    this.mayWant(event);
  }

  private relink(): void {
    this.linesByEvent.clear();
    for (const [line, link] of this.links.entries()) {
      const event = link.field(IELSR.IELS);
      if (event !== 0) this.linesByEvent.set(event, [...(this.linesByEvent.get(event) ?? []), line]);
    }
  }
}
