import type { AccessSize } from '../../cpu/bus.js';
import { type Delay, Peripheral } from '../peripheral.js';
import { bit, bits, type Register } from '../register.js';
import { DMAC_COUNT, type EventTaker } from './icu.js';
import type { MasterPort, PeripheralWiring } from './wiring.js';

export const DMAC_STRIDE = 0x40;
const DMCRA = { DMCRAL: bits(15, 0), DMCRAH: bits(25, 16) };
const DMCRBL = bits(15, 0);
const DMTMD = { DCTG: bits(1, 0), SZ: bits(9, 8), TKP: bit(10), DTS: bits(13, 12), MD: bits(15, 14) };
const MODE = { normal: 0, repeat: 1 };
const REPEATED = { target: 0, source: 1 };
const DMINT = { RPTIE: bit(2), ESIE: bit(3), DTIE: bit(4) };
const DMAMD = { DM: bits(7, 6), SM: bits(15, 14) };
const DMREQ = { SWREQ: bit(0), CLRS: bit(4) };
const DMSTS = { ESIF: bit(0), DTIF: bit(4), ACT: bit(7) };
const DELS = bits(9, 0);
const LARGEST_BLOCK = 1024;
/** Assumed, in nanoseconds. */
const UNIT_TIME = 20;
/** A long transfer by software goes in steps of this many units, so that other events come in between. */
const UNITS_PER_STEP = 4096;

/** What the DMA controller's channels share: the main switch, and the events that start them. */
export class Dmac extends Peripheral implements EventTaker {
  readonly channels: readonly DmacChannel[];
  private readonly dmast = this.register('DMAST', 0x00, 1, {
    afterWrite: () => {
      for (const channel of this.channels) channel.wake();
    },
  });

  constructor(wiring: PeripheralWiring, bus: MasterPort) {
    super('DMA');
    const links = wiring.chip.linksDmacInIcu
      ? wiring.icu.dmacLinks
      : Array.from({ length: DMAC_COUNT }, (_, channel) =>
          this.register(`DELSR${channel}`, 0x80 + 4 * channel, 4, {
            writable: DELS,
            afterWrite: (link) => wiring.icu.mayWant(link & DELS),
          }),
        );
    this.channels = links.map((link, channel) => new DmacChannel(channel, wiring, bus, link, this.dmast));
  }

  wants(event: number): boolean {
    return this.channels.some((channel) => channel.awaits(event));
  }

  take(event: number): void {
    for (const channel of this.channels) if (channel.awaits(event)) channel.request();
  }
}

/** Normal, repeat and block transfers. Repeat-block mode runs as block mode, and extended repeat areas do not wrap. */
class DmacChannel extends Peripheral {
  private readonly dmsar = this.register('DMSAR', 0x00, 4);
  private readonly dmdar = this.register('DMDAR', 0x04, 4);
  private readonly dmcra = this.register('DMCRA', 0x08, 4);
  private readonly dmcrb = this.register('DMCRB', 0x0c, 4);
  private readonly dmtmd = this.register('DMTMD', 0x10, 2);
  private readonly dmint = this.register('DMINT', 0x13, 1);
  private readonly dmamd = this.register('DMAMD', 0x14, 2);
  private readonly dmofr = this.register('DMOFR', 0x18, 4);
  private readonly dmcnt: Register = this.register('DMCNT', 0x1c, 1, {
    afterWrite: (enabled) => {
      if (enabled) this.dmsts.value = 0;
      this.wiring.icu.mayWant(this.link.value);
      this.wake();
    },
  });
  private readonly dmreq = this.register('DMREQ', 0x1d, 1, { afterWrite: () => this.wake() });
  private readonly dmsts: Register = this.register('DMSTS', 0x1e, 1, {
    clearedByZero: DMSTS.ESIF | DMSTS.DTIF,
    writable: 0,
    read: () => this.dmsts.value | (this.busy.isRunning && this.isEnabled ? DMSTS.ACT : 0),
  });
  private readonly busy: Delay;
  private isRequested = false;

  constructor(
    private readonly channel: number,
    private readonly wiring: PeripheralWiring,
    private readonly bus: MasterPort,
    private readonly link: Register,
    private readonly mainSwitch: Register,
  ) {
    super(`DMAC${channel}`);
    this.busy = this.delay(wiring.clock);
  }

  awaits(event: number): boolean {
    return this.link.value === event && this.dmtmd.has(DMTMD.DCTG) && this.isEnabled;
  }

  request(): void {
    this.isRequested = true;
    this.wake();
  }

  wake(): void {
    if (!this.busy.isRunning && this.hasWork) this.busy.start(UNIT_TIME, () => this.step());
  }

  override reset(): void {
    super.reset();
    this.isRequested = false;
  }

  private get isEnabled(): boolean {
    return this.dmcnt.value !== 0 && this.mainSwitch.value !== 0;
  }

  private get hasWork(): boolean {
    return this.isEnabled && (this.isRequested || this.dmreq.has(DMREQ.SWREQ));
  }

  private step(): void {
    let units = 0;
    while (this.hasWork && units < UNITS_PER_STEP) {
      this.isRequested = false;
      if (!this.dmreq.has(DMREQ.CLRS)) this.dmreq.set(DMREQ.SWREQ, false);
      units += this.serve();
      if (!this.dmreq.has(DMREQ.SWREQ)) break;
    }
    if (units > 0) this.busy.start(units * UNIT_TIME, () => this.step());
  }

  /** Answers one request, and gives the number of units that it moved. */
  private serve(): number {
    const { dmcra, dmcrb, dmtmd } = this;
    const mode = dmtmd.field(DMTMD.MD);
    const length = dmcra.field(DMCRA.DMCRAH) || LARGEST_BLOCK;
    const isBlock = mode > MODE.repeat;
    const units = isBlock ? length : 1;
    for (let unit = 0; unit < units; unit++) this.moveUnit();

    const left = dmcra.field(DMCRA.DMCRAL);
    if (mode === MODE.normal) {
      // A count of 0 runs free.
      if (left > 0) dmcra.setField(DMCRA.DMCRAL, left - 1);
      if (left === 1) this.end(DMSTS.DTIF, DMINT.DTIE);
    } else if (!isBlock && left !== 1) {
      dmcra.setField(DMCRA.DMCRAL, (left || LARGEST_BLOCK) - 1);
    } else {
      dmcra.setField(DMCRA.DMCRAL, dmcra.field(DMCRA.DMCRAH));
      if (dmtmd.field(DMTMD.DTS) === REPEATED.source) this.advance(this.dmsar, DMAMD.SM, -length);
      if (dmtmd.field(DMTMD.DTS) === REPEATED.target) this.advance(this.dmdar, DMAMD.DM, -length);
      dmcrb.setField(DMCRBL, dmcrb.field(DMCRBL) - 1);
      if (!dmcrb.has(DMCRBL) && !dmtmd.has(DMTMD.TKP)) this.end(DMSTS.DTIF, DMINT.DTIE);
      else if (this.dmint.has(DMINT.RPTIE)) this.end(DMSTS.ESIF, DMINT.ESIE);
    }
    return units;
  }

  private moveUnit(): void {
    const { bus, dmsar, dmdar } = this;
    const bytes = 2 ** this.dmtmd.field(DMTMD.SZ);
    const size = Math.min(bytes, 4) as AccessSize;
    for (let done = 0; done < bytes; done += size)
      bus.store(dmdar.value + done, size, bus.load(dmsar.value + done, size) ?? 0);
    this.advance(dmsar, DMAMD.SM, 1);
    this.advance(dmdar, DMAMD.DM, 1);
  }

  private advance(address: Register, modeField: number, units: number): void {
    const bytes = 2 ** this.dmtmd.field(DMTMD.SZ);
    const step = [0, this.dmofr.value | 0, bytes, -bytes][this.dmamd.field(modeField)] ?? 0;
    address.value = (address.value + units * step) >>> 0;
  }

  private end(flag: number, enable: number): void {
    this.dmcnt.value = 0;
    this.dmsts.set(flag, true);
    if (flag === DMSTS.DTIF) this.dmreq.set(DMREQ.SWREQ, false);
    if (this.dmint.has(enable)) this.wiring.icu.pulse(this.wiring.chip.events.dmac + this.channel);
  }
}
