import { type Delay, Peripheral } from '../peripheral.js';
import type { PeripheralWiring } from '../peripherals/wiring.js';
import { bit, bits, type Register } from '../register.js';

const RSTCR = { SWRST: bit(0), FTXSTP: bit(16) };
const RSTSR = { inReset: bits(4, 0), DL0STP: bit(8), DL1STP: bit(9) };
/** Of TXSETR. */
const SECOND_LANE = bit(0);
const HSCLKSETR = { HSCLST: bit(0), HSCLMD: bit(1) };
const PLSR = { CLLP2HS: bit(26), CLHS2LP: bit(27) };
const VMSET0R = { VSTART: bit(0), VSTOP: bit(1) };
const VMSR = { START: bit(0), STOP: bit(1), RUNNING: bit(2), VIRDY: bit(3) };
const SQCHSR = { AACTFIN: bit(4), ADESFIN: bit(8) };
const FINACT = bit(0);
const SEQUENCE_START = bit(0);
const LINKSR = { SQ0RUN: bit(0), SQ1RUN: bit(4), VRUN: bit(8) };
const EVENT = { SEQ0: 0, SEQ1: 1, VIN1: 2, PPI: 5 };
/** Assumed, in nanoseconds. */
const COMMAND_TIME = 20_000;

const DPHYPLOCR_PLLSTP = bit(0);
const DPHYPWRCR_PWRSEN = bit(0);
const DPHYSFR = { PWRSF: bit(0), PLLSF: bit(8) };

/** The MIPI D-PHY, whose supply and PLL settle at once. */
export class MipiPhy extends Peripheral {
  constructor() {
    super('MIPI_PHY');
    const pll = this.register('DPHYPLOCR', 0x08, 4, { reset: DPHYPLOCR_PLLSTP });
    const power = this.register('DPHYPWRCR', 0x10, 4);
    this.register('DPHYSFR', 0x1c, 4, {
      read: () =>
        (power.has(DPHYPWRCR_PWRSEN) ? DPHYSFR.PWRSF : 0) | (pll.has(DPHYPLOCR_PLLSTP) ? 0 : DPHYSFR.PLLSF),
    });
  }
}

/** Enough of the DSI link for a panel's set-up to go through. Commands go nowhere, and the picture is the GLCDC's. */
export class MipiDsi extends Peripheral {
  private readonly raiseLane = this.flagGroup('PL', 0x320, EVENT.PPI);
  private readonly raiseVideo = this.flagGroup('VM', 0x410, EVENT.VIN1);

  constructor(private readonly wiring: PeripheralWiring) {
    super('MIPI_DSI');
    const sequences = [this.sequence(0, 0x5c0, EVENT.SEQ0), this.sequence(1, 0x600, EVENT.SEQ1)];
    const txsetr = this.register('TXSETR', 0x100, 4, { reset: SECOND_LANE });
    const lanes = (): number => RSTSR.DL0STP | (txsetr.has(SECOND_LANE) ? RSTSR.DL1STP : 0);
    const rstcr = this.register('RSTCR', 0x110, 4);
    this.register('RSTSR', 0x114, 4, {
      read: () =>
        (rstcr.has(RSTCR.SWRST) ? RSTSR.inReset : 0) |
        (rstcr.has(RSTCR.FTXSTP) || !rstcr.has(RSTCR.SWRST) ? lanes() : 0),
    });
    this.register('HSCLKSETR', 0x104, 4, {
      afterWrite: (written, old) => {
        // A clock that is not continuous leaves low power only while there is data.
        if (written & HSCLKSETR.HSCLMD && (written ^ old) & HSCLKSETR.HSCLST)
          this.raiseLane(written & HSCLKSETR.HSCLST ? PLSR.CLLP2HS : PLSR.CLHS2LP);
      },
    });
    let video: Register | undefined;
    this.register('VMSET0R', 0x400, 4, {
      writable: ~(VMSET0R.VSTART | VMSET0R.VSTOP),
      afterWrite: (written) => {
        if (written & VMSET0R.VSTART) video = this.raiseVideo(VMSR.START | VMSR.RUNNING | VMSR.VIRDY);
        if (written & VMSET0R.VSTOP) this.raiseVideo(VMSR.STOP).set(VMSR.RUNNING, false);
      },
    });
    this.register('LINKSR', 0x10, 4, {
      read: () =>
        (sequences[0]?.isRunning ? LINKSR.SQ0RUN : 0) |
        (sequences[1]?.isRunning ? LINKSR.SQ1RUN : 0) |
        (video?.has(VMSR.RUNNING) ? LINKSR.VRUN : 0),
    });
  }

  private sequence(channel: number, offset: number, event: number): Delay {
    const raise = this.flagGroup(`SQCH${channel}`, offset + 0x10, event);
    const descriptor = this.register(`SQCH${channel}DSC0CR`, 0x788 + 0x80 * channel, 4);
    const sending = this.delay(this.wiring.clock);
    this.command(`SQCH${channel}SET0R`, offset, 4, (written) => {
      if (written & SEQUENCE_START)
        sending.start(COMMAND_TIME, () =>
          raise(SQCHSR.ADESFIN | (descriptor.has(FINACT) ? SQCHSR.AACTFIN : 0)),
        );
    });
    return sending;
  }

  /** Declares a status register with the clear and enable registers that follow it, and gives what raises its flags. */
  private flagGroup(prefix: string, offset: number, event: number): (flags: number) => Register {
    const status = this.register(`${prefix}SR`, offset, 4, { writable: 0 });
    const signal = (): void =>
      this.wiring.icu.setLevel(this.wiring.chip.events.dsi + event, status.has(enable.value));
    const enable: Register = this.register(`${prefix}IER`, offset + 8, 4, { afterWrite: signal });
    this.command(`${prefix}SCR`, offset + 4, 4, (written) => {
      status.set(written & ~VMSR.RUNNING, false);
      signal();
    });
    return (flags) => {
      status.set(flags, true);
      signal();
      return status;
    };
  }
}
