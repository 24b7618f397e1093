import type { I2cLink } from '../i2c/link.js';
import { type Delay, Peripheral } from '../peripheral.js';
import { bit, bits, type Register } from '../register.js';
import { NANOSECONDS, type PeripheralWiring } from './wiring.js';

export const IIC_COUNT = 3;
const ICCR1 = { lines: bits(4, 0), IICRST: bit(6), ICE: bit(7) };
const ICCR2 = { ST: bit(1), RS: bit(2), SP: bit(3), TRS: bit(5), MST: bit(6), BBSY: bit(7) };
const ICMR1_CKS = bits(6, 4);
const ICMR3_ACKBR = bit(2);
const ICFER_NACKE = bit(4);
/** ICIER has the enable of each flag in the same place. */
const ICSR2 = {
  errors: bits(4, 0),
  START: bit(2),
  STOP: bit(3),
  NACKF: bit(4),
  RDRF: bit(5),
  TEND: bit(6),
  TDRE: bit(7),
};
const BIT_RATE = bits(4, 0);
const EVENT = { RXI: 0, TXI: 1, TEI: 2, ERI: 3 };
const EVENTS_PER_CHANNEL = 5;
/** What the edges of SCL add to a bit, in cycles of the block's clock, with the reset settings. */
const EDGE_CYCLES = 8;
const CLOCKS_PER_BYTE = 9;

/**
 * The I²C block as a master. In reception it always holds the clock until ICDRR is read, as it does with WAIT set;
 * software cannot tell, except by the time.
 */
export class Iic extends Peripheral {
  private readonly iccr1: Register = this.register('ICCR1', 0x00, 1, {
    reset: ICCR1.lines,
    writable: ICCR1.IICRST | ICCR1.ICE,
    afterWrite: () => {
      if (!this.isEnabled) this.abandon();
    },
  });
  private readonly iccr2: Register = this.register('ICCR2', 0x01, 1, {
    writable: ICCR2.ST | ICCR2.RS | ICCR2.SP,
    afterWrite: (written, old) => this.conditionRequested(written & ~old),
  });
  private readonly icmr1 = this.register('ICMR1', 0x02, 1, { reset: 0x08 });
  private readonly icmr3 = this.register('ICMR3', 0x04, 1, { writable: ~ICMR3_ACKBR });
  private readonly icfer = this.register('ICFER', 0x05, 1, { reset: 0x72 });
  private readonly icier = this.register('ICIER', 0x07, 1, { afterWrite: () => this.signal() });
  private readonly icsr2 = this.register('ICSR2', 0x09, 1, {
    writable: 0,
    clearedByZero: ~ICSR2.TDRE,
    afterWrite: () => this.signal(),
  });
  private readonly icbrl = this.register('ICBRL', 0x10, 1, { reset: 0xff });
  private readonly icbrh = this.register('ICBRH', 0x11, 1, { reset: 0xff });
  private readonly icdrt = this.register('ICDRT', 0x12, 1, {
    reset: 0xff,
    afterWrite: () => this.dataWritten(),
  });
  private readonly icdrr = this.register('ICDRR', 0x13, 1, { writable: 0, afterRead: () => this.dataRead() });
  private readonly firstEvent: number;
  /** Runs while a condition or a byte is on the bus. */
  private readonly busy: Delay;
  /** What the next byte is. A NACK suspends the transfer until the next condition. */
  private phase: 'address' | 'send' | 'receive' | 'suspended' = 'address';
  private hasData = false;
  /** The flags whose interrupts were enabled and up, as last seen. */
  private signalled = 0;

  constructor(
    channel: number,
    private readonly wiring: PeripheralWiring,
    private readonly link: I2cLink,
  ) {
    super(`IIC${channel}`);
    this.firstEvent = wiring.chip.events.iic + EVENTS_PER_CHANNEL * channel;
    this.busy = this.delay(wiring.clock);
  }

  override reset(): void {
    super.reset();
    this.abandon();
  }

  private get isEnabled(): boolean {
    return this.iccr1.has(ICCR1.ICE) && !this.iccr1.has(ICCR1.IICRST);
  }

  private conditionRequested(requests: number): void {
    const { iccr2 } = this;
    if (!iccr2.has(ICCR2.BBSY)) iccr2.set(ICCR2.RS | ICCR2.SP, false);
    if (!this.isEnabled) iccr2.set(ICCR2.ST, false);
    if (requests & ICCR2.ST) this.link.request();
    this.proceed();
  }

  private dataWritten(): void {
    this.hasData = this.iccr2.has(ICCR2.TRS);
    this.icsr2.set(ICSR2.TDRE | ICSR2.TEND, false);
    this.signal();
    this.proceed();
  }

  private dataRead(): void {
    this.icsr2.set(ICSR2.RDRF, false);
    this.proceed();
  }

  /** Puts the next thing on the bus, if it is free and software has asked for one. */
  private proceed(): void {
    const { iccr2, icsr2, phase } = this;
    if (this.busy.isRunning) {
      this.signal();
      return;
    }
    const sends = this.hasData && (phase === 'address' || phase === 'send');
    if (iccr2.has(ICCR2.SP)) this.after(1, () => this.stopped());
    else if (iccr2.has(ICCR2.ST | ICCR2.RS)) this.after(1, () => this.started());
    else if (sends) this.send();
    else if (phase === 'receive' && !icsr2.has(ICSR2.RDRF))
      this.after(CLOCKS_PER_BYTE, () => this.received());
    this.signal();
  }

  private after(clocks: number, action: () => void): void {
    const cycles = this.icbrl.field(BIT_RATE) + this.icbrh.field(BIT_RATE) + EDGE_CYCLES;
    const rate = this.wiring.system.busClock('PCLKB') / 2 ** this.icmr1.field(ICMR1_CKS);
    this.busy.start((clocks * cycles * NANOSECONDS) / rate, () => {
      action();
      this.proceed();
    });
  }

  private started(): void {
    this.link.start();
    this.phase = 'address';
    this.iccr2.set(ICCR2.ST | ICCR2.RS, false);
    this.iccr2.set(ICCR2.BBSY | ICCR2.MST | ICCR2.TRS, true);
    this.icsr2.set(ICSR2.START, true);
    this.icsr2.set(ICSR2.TDRE, !this.hasData);
  }

  private stopped(): void {
    this.link.stop();
    [this.phase, this.hasData] = ['address', false];
    this.iccr2.set(~ICCR2.ST, false);
    this.icsr2.set(ICSR2.START | ICSR2.TDRE | ICSR2.TEND, false);
    this.icsr2.set(ICSR2.STOP, true);
  }

  private send(): void {
    const byte = this.icdrt.value;
    this.hasData = false;
    this.icsr2.set(ICSR2.TDRE, true);
    this.after(CLOCKS_PER_BYTE, () => {
      const acknowledged = this.link.write(byte);
      const reads = this.phase === 'address' && byte % 2 === 1;
      this.icmr3.set(ICMR3_ACKBR, !acknowledged);
      this.phase = reads ? 'receive' : 'send';
      if (reads) {
        // The first read of ICDRR is a dummy, which starts the reception.
        this.iccr2.set(ICCR2.TRS, false);
        this.icsr2.set(ICSR2.TDRE, false);
        this.icsr2.set(ICSR2.RDRF, true);
        this.icdrr.value = byte;
      } else if (!this.hasData) {
        this.icsr2.set(ICSR2.TEND, true);
      }
      if (acknowledged || !this.icfer.has(ICFER_NACKE)) return;
      this.icsr2.set(ICSR2.NACKF, true);
      [this.phase, this.hasData] = ['suspended', false];
    });
  }

  private received(): void {
    this.icdrr.value = this.link.read();
    this.icsr2.set(ICSR2.RDRF, true);
  }

  private abandon(): void {
    this.busy.cancel();
    this.link.stop();
    [this.phase, this.hasData, this.iccr2.value, this.icsr2.value] = ['address', false, 0, 0];
    this.signal();
  }

  private signal(): void {
    const { icu } = this.wiring;
    const active = this.icsr2.value & this.icier.value;
    const risen = active & ~this.signalled;
    this.signalled = active;
    if (risen & ICSR2.RDRF) icu.pulse(this.firstEvent + EVENT.RXI);
    if (risen & ICSR2.TDRE) icu.pulse(this.firstEvent + EVENT.TXI);
    icu.setLevel(this.firstEvent + EVENT.TEI, (active & ICSR2.TEND) !== 0);
    icu.setLevel(this.firstEvent + EVENT.ERI, (active & ICSR2.errors) !== 0);
  }
}
