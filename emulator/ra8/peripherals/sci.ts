import type { I2cLink } from '../i2c/link.js';
import { type Delay, Peripheral } from '../peripheral.js';
import { bit, bits, type Register } from '../register.js';
import { NANOSECONDS, type PeripheralWiring } from './wiring.js';

export const SCI_COUNT = 10;
const CCR0 = { RE: bit(0), TE: bit(4), RIE: bit(16), TIE: bit(20), TEIE: bit(21) };
const CCR2 = {
  BGDM: bit(4),
  ABCS: bit(5),
  ABCSE: bit(6),
  BRR: bits(15, 8),
  BRME: bit(16),
  CKS: bits(21, 20),
  MDDR: bits(31, 24),
};
const CCR3 = { BPEN: bit(7), MOD: bits(18, 16), FM: bit(20) };
const MODE = { uart: 0, i2c: 4 };
const ICR = {
  IICINTM: bit(8),
  IICACKT: bit(13),
  IICSTAREQ: bit(16),
  IICRSTAREQ: bit(17),
  IICSTPREQ: bit(18),
};
const CONDITIONS = ICR.IICSTAREQ | ICR.IICRSTAREQ | ICR.IICSTPREQ;
const ISR = { IICACKR: bit(0), IICSTIF: bit(3) };
const FCR = { TTRG: bits(12, 8), TFRST: bit(15), RFRST: bit(23) };
const CSR = { RXDMON: bit(15), TDRE: bit(29), TEND: bit(30), RDRF: bit(31) };
const FRSR_ONE_BYTE = bit(8);
const FIFO_DEPTH = 16;
const EVENT = { RXI: 0, TXI: 1, TEI: 2 };
const EVENTS_PER_CHANNEL = 7;
const BITS = { uart: 10, i2c: 9, clocked: 8 };
/** What a clocked mode receives, with nothing on the line. */
const IDLE_LINE = 0xff;

/** A terminal on a UART's pins. */
export interface SerialLine {
  transmitted(sci: Sci, byte: number): void;
  /** The UART may have room for a byte. */
  receiverChanged(sci: Sci): void;
}

/** The serial interface as a UART, as an I²C master, or as an SPI master with nothing attached. */
export class Sci extends Peripheral {
  private readonly rdr = this.register('RDR', 0x00, 4, {
    writable: 0,
    afterRead: () => this.emptyReceiver(),
  });
  private readonly ccr0 = this.register('CCR0', 0x08, 4, {
    afterWrite: (_, old) => this.controlWritten(old),
  });
  private readonly ccr2 = this.register('CCR2', 0x10, 4, { reset: 0xff00ff04 });
  private readonly ccr3 = this.register('CCR3', 0x14, 4, { reset: 0x1203 });
  private readonly icr = this.register('ICR', 0x20, 4, {
    afterWrite: (written, old) => this.conditionRequested(written & ~old),
  });
  private readonly fcr = this.register('FCR', 0x24, 4, { writable: ~(FCR.TFRST | FCR.RFRST) });
  private readonly isr: Register = this.register('ISR', 0x4c, 4, { writable: 0 });
  private readonly firstEvent: number;
  /** Runs while a character or a condition is on the line. */
  private readonly busy: Delay;
  private waiting: number[] = [];
  private isFull = false;

  constructor(
    channel: number,
    private readonly wiring: PeripheralWiring,
    private readonly line: SerialLine,
    private readonly link: I2cLink,
  ) {
    super(`SCI${channel}`);
    this.firstEvent = wiring.chip.events.sci + EVENTS_PER_CHANNEL * channel;
    this.busy = this.delay(wiring.clock);
    this.register('TDR', 0x04, 4, {
      reset: 0xffffffff,
      afterWrite: (written) => this.dataWritten(written & 0xff),
    });
    this.register('CESR', 0x1c, 1, { read: () => this.ccr0.value & (CCR0.RE | CCR0.TE) });
    this.register('CSR', 0x48, 4, {
      read: () =>
        CSR.RXDMON |
        (this.hasRoom ? CSR.TDRE : 0) |
        (this.hasEnded ? CSR.TEND : 0) |
        (this.isFull ? CSR.RDRF : 0),
    });
    this.register('FRSR', 0x50, 4, { read: () => (this.isFull ? FRSR_ONE_BYTE : 0) });
    this.register('FTSR', 0x54, 4, { read: () => this.waiting.length });
    this.command('CFCLR', 0x68, 4, (written) => {
      if (written & CSR.RDRF && !this.ccr3.has(CCR3.FM)) this.emptyReceiver();
    });
    this.command('ICFCLR', 0x6c, 4, (written) => {
      this.isr.set(written & ISR.IICSTIF, false);
      this.signalEnd();
    });
  }

  /** It is a UART whose receiver is on. */
  get isListening(): boolean {
    return this.mode === MODE.uart && this.ccr0.has(CCR0.RE);
  }

  get canReceive(): boolean {
    return this.isListening && !this.isFull;
  }

  get receivesByInterrupt(): boolean {
    return this.ccr0.has(CCR0.RIE);
  }

  /** In nanoseconds. */
  get characterTime(): number {
    return BITS.uart * this.bitTime;
  }

  receive(byte: number): void {
    this.rdr.value = byte;
    this.isFull = true;
    if (this.ccr0.has(CCR0.RIE)) this.wiring.icu.pulse(this.firstEvent + EVENT.RXI);
  }

  override reset(): void {
    super.reset();
    this.link.stop();
    [this.waiting, this.isFull] = [[], false];
  }

  private get mode(): number {
    return this.ccr3.field(CCR3.MOD);
  }

  private get hasRoom(): boolean {
    return this.waiting.length <= (this.ccr3.has(CCR3.FM) ? this.fcr.field(FCR.TTRG) : 0);
  }

  private get hasEnded(): boolean {
    return this.waiting.length === 0 && !this.busy.isRunning;
  }

  private get bitTime(): number {
    const { ccr2, wiring } = this;
    const source = this.ccr3.has(CCR3.BPEN) ? wiring.system.busClock('PCLKA') : wiring.system.ownClock('SCI');
    const cycles = this.cyclesPerBit * 4 ** ccr2.field(CCR2.CKS) * (ccr2.field(CCR2.BRR) + 1);
    const modulation = ccr2.has(CCR2.BRME) ? 256 / Math.max(1, ccr2.field(CCR2.MDDR)) : 1;
    return (cycles * modulation * NANOSECONDS) / source;
  }

  private get cyclesPerBit(): number {
    const { ccr2, mode } = this;
    if (mode === MODE.i2c) return 32;
    if (mode !== MODE.uart) return 4 >> ccr2.field(CCR2.BGDM);
    return ccr2.has(CCR2.ABCSE) ? 6 : 32 >> (ccr2.field(CCR2.BGDM) + ccr2.field(CCR2.ABCS));
  }

  /** With IICINTM, TXI and RXI come when a byte and its acknowledge bit are over. */
  private get signalsAfterByte(): boolean {
    return this.mode === MODE.i2c && this.icr.has(ICR.IICINTM);
  }

  private controlWritten(old: number): void {
    const { ccr0 } = this;
    if (!ccr0.has(CCR0.TE)) {
      this.waiting = [];
      this.busy.cancel();
    } else if (!(old & CCR0.TE) && this.mode !== MODE.i2c) {
      this.signalRoom();
    }
    this.signalEnd();
    this.line.receiverChanged(this);
  }

  private emptyReceiver(): void {
    this.isFull = false;
    this.line.receiverChanged(this);
  }

  private dataWritten(byte: number): void {
    if (!this.ccr0.has(CCR0.TE)) return;
    if (this.waiting.length === (this.ccr3.has(CCR3.FM) ? FIFO_DEPTH : 1)) this.waiting.pop();
    this.waiting.push(byte);
    this.proceed();
  }

  private conditionRequested(requests: number): void {
    if (this.mode !== MODE.i2c) return;
    if (requests & ICR.IICSTAREQ) this.link.request();
    this.proceed();
  }

  private proceed(): void {
    if (!this.busy.isRunning) {
      if (this.mode === MODE.i2c && this.icr.has(CONDITIONS)) this.after(1, () => this.conditionMade());
      else this.shiftOut();
    }
    this.signalEnd();
  }

  private shiftOut(): void {
    const byte = this.waiting.shift();
    if (byte === undefined) return;
    if (this.mode === MODE.uart) {
      this.line.transmitted(this, byte);
      this.after(BITS.uart);
    } else if (this.mode === MODE.i2c) {
      this.after(BITS.i2c, () => this.exchange(byte));
    } else {
      this.after(BITS.clocked, () => this.ccr0.has(CCR0.RE) && this.receive(IDLE_LINE));
    }
    if (!this.signalsAfterByte && this.hasRoom) this.signalRoom();
  }

  private after(bitCount: number, action?: () => void): void {
    this.busy.start(bitCount * this.bitTime, () => {
      action?.();
      this.proceed();
    });
  }

  private conditionMade(): void {
    if (this.icr.has(ICR.IICSTPREQ)) this.link.stop();
    else this.link.start();
    this.icr.set(CONDITIONS, false);
    this.isr.set(ISR.IICSTIF, true);
  }

  /** The master receives by sending ones, and then gives the acknowledge bit itself. */
  private exchange(byte: number): void {
    const { link } = this;
    const reads = link.isReading;
    const acknowledged = reads ? !this.icr.has(ICR.IICACKT) : link.write(byte);
    this.isr.set(ISR.IICACKR, !acknowledged);
    this.receive(reads ? link.read() : byte);
    if (this.signalsAfterByte) this.signalRoom();
  }

  private signalRoom(): void {
    if (this.ccr0.has(CCR0.TIE)) this.wiring.icu.pulse(this.firstEvent + EVENT.TXI);
  }

  private signalEnd(): void {
    const isDue =
      this.mode === MODE.i2c ? this.isr.has(ISR.IICSTIF) : this.hasEnded && this.ccr0.has(CCR0.TE);
    this.wiring.icu.setLevel(this.firstEvent + EVENT.TEI, isDue && this.ccr0.has(CCR0.TEIE));
  }
}
