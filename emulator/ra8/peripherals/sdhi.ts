import { type Delay, Peripheral } from '../peripheral.js';
import { bit } from '../register.js';
import type { PeripheralWiring } from './wiring.js';

const SD_INFO1_RSPEND = bit(0);
const SD_INFO2 = { RSPTO: bit(6), SDD0MON: bit(7), SD_CLK_CTRLEN: bit(13) };
/** 640 clocks at 400 kHz, in nanoseconds. */
const RESPONSE_TIMEOUT = 1_600_000;
const EVENTS_PER_CHANNEL = 4;

/** An SD host with an empty slot: every command times out. */
export class Sdhi extends Peripheral {
  private readonly afterWrite = (): void => this.signal();
  private readonly info1 = this.register('SD_INFO1', 0x38, 4, {
    writable: 0,
    clearedByZero: SD_INFO1_RSPEND,
    afterWrite: this.afterWrite,
  });
  private readonly info2 = this.register('SD_INFO2', 0x3c, 4, {
    reset: SD_INFO2.SDD0MON | SD_INFO2.SD_CLK_CTRLEN,
    writable: 0,
    clearedByZero: SD_INFO2.RSPTO,
    afterWrite: this.afterWrite,
  });
  private readonly mask1 = this.register('SD_INFO1_MASK', 0x40, 4, {
    reset: 0x031d,
    afterWrite: this.afterWrite,
  });
  private readonly mask2 = this.register('SD_INFO2_MASK', 0x44, 4, {
    reset: 0x8b7f,
    afterWrite: this.afterWrite,
  });
  private readonly timeout: Delay;

  constructor(
    private readonly channel: number,
    private readonly wiring: PeripheralWiring,
  ) {
    super(`SDHI${channel}`);
    this.timeout = this.delay(wiring.clock);
    this.register('SD_CMD', 0x00, 4, {
      afterWrite: () => this.timeout.start(RESPONSE_TIMEOUT, () => this.timedOut()),
    });
  }

  private timedOut(): void {
    this.info1.set(SD_INFO1_RSPEND, true);
    this.info2.set(SD_INFO2.RSPTO, true);
    this.signal();
  }

  private signal(): void {
    const { icu, chip } = this.wiring;
    const isUp =
      this.info1.has(SD_INFO1_RSPEND & ~this.mask1.value) ||
      this.info2.has(SD_INFO2.RSPTO & ~this.mask2.value);
    icu.setLevel(chip.events.sdhi + EVENTS_PER_CHANNEL * this.channel, isUp);
  }
}
