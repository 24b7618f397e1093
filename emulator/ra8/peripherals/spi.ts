import { type Delay, Peripheral } from '../peripheral.js';
import { bit, bits, type Register } from '../register.js';
import { NANOSECONDS, type PeripheralWiring } from './wiring.js';

export const SPI_COUNT = 2;
const SPCR = { SPE: bit(0), SPRIE: bit(17), SPTIE: bit(20), CENDIE: bit(21), TXMD: bits(29, 28) };
const TRANSMIT_ONLY = 1;
const SPCR3_SPBR = bits(15, 8);
const SPCMD = { BRDV: bits(3, 2), SPB: bits(20, 16) };
const SPSR = { IDLNF: bit(25), SPTEF: bit(29), CENDF: bit(30), SPRF: bit(31) };
const FIFO_DEPTH = 4;
const EVENT = { RXI: 0, TXI: 1, TEI: 4 };
const EVENTS_PER_CHANNEL = 5;

/** An SPI master with nothing attached, so that firmware which feeds a small LCD goes on. It receives ones. */
export class Spi extends Peripheral {
  private readonly spcr = this.register('SPCR', 0x08, 4, {
    afterWrite: (_, old) => this.controlWritten(old),
  });
  private readonly spcr3 = this.register('SPCR3', 0x10, 4, { reset: SPCR3_SPBR });
  private readonly spcmd0 = this.register('SPCMD0', 0x14, 4, { reset: 0x00070000 });
  private readonly spsr: Register = this.register('SPSR', 0x50, 4, {
    writable: 0,
    read: () =>
      this.spsr.value |
      (this.busy.isRunning ? SPSR.IDLNF : 0) |
      (this.waiting === 0 ? SPSR.SPTEF : 0) |
      (this.received > 0 ? SPSR.SPRF : 0),
  });
  private readonly firstEvent: number;
  private readonly busy: Delay;
  /** Frames in each FIFO. */
  private waiting = 0;
  private received = 0;

  constructor(
    channel: number,
    private readonly wiring: PeripheralWiring,
  ) {
    super(`SPI${channel}`);
    this.firstEvent = wiring.chip.events.spi + EVENTS_PER_CHANNEL * channel;
    this.busy = this.delay(wiring.clock);
    this.register('SPDR', 0x00, 4, {
      read: () => 2 ** this.frameBits - 1,
      afterRead: () => {
        this.received = Math.max(0, this.received - 1);
      },
      afterWrite: () => this.dataWritten(),
    });
    this.register('SPTFSR', 0x58, 4, { read: () => FIFO_DEPTH - this.waiting });
    this.register('SPRFSR', 0x5c, 4, { read: () => this.received });
    this.command('SPSRC', 0x68, 4, (written) => this.setEnded(this.spsr.has(SPSR.CENDF & ~written)));
  }

  override reset(): void {
    super.reset();
    [this.waiting, this.received] = [0, 0];
  }

  private get frameBits(): number {
    return this.spcmd0.field(SPCMD.SPB) + 1;
  }

  private controlWritten(old: number): void {
    const { spcr } = this;
    if (!spcr.has(SPCR.SPE)) {
      this.busy.cancel();
      [this.waiting, this.received] = [0, 0];
    } else if (~old & (SPCR.SPE | SPCR.SPTIE)) {
      this.signalRoom();
    }
    this.setEnded(spcr.has(SPCR.SPE) && this.spsr.has(SPSR.CENDF));
  }

  private dataWritten(): void {
    if (!this.spcr.has(SPCR.SPE)) return;
    this.waiting = Math.min(FIFO_DEPTH, this.waiting + 1);
    this.setEnded(false);
    if (!this.busy.isRunning) this.shiftOut();
  }

  private shiftOut(): void {
    const cycles = 2 * (this.spcr3.field(SPCR3_SPBR) + 1) * 2 ** this.spcmd0.field(SPCMD.BRDV);
    this.waiting--;
    this.busy.start((this.frameBits * cycles * NANOSECONDS) / this.wiring.system.ownClock('SPI'), () =>
      this.frameEnded(),
    );
    this.signalRoom();
  }

  private frameEnded(): void {
    if (this.spcr.field(SPCR.TXMD) !== TRANSMIT_ONLY) {
      this.received = Math.min(FIFO_DEPTH, this.received + 1);
      if (this.spcr.has(SPCR.SPRIE)) this.wiring.icu.pulse(this.firstEvent + EVENT.RXI);
    }
    if (this.waiting > 0) this.shiftOut();
    else this.setEnded(true);
  }

  private signalRoom(): void {
    if (this.waiting === 0 && this.spcr.has(SPCR.SPTIE)) this.wiring.icu.pulse(this.firstEvent + EVENT.TXI);
  }

  private setEnded(ended: boolean): void {
    this.spsr.set(SPSR.CENDF, ended);
    this.wiring.icu.setLevel(this.firstEvent + EVENT.TEI, ended && this.spcr.has(SPCR.CENDIE));
  }
}
