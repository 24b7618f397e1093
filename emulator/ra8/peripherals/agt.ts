import { bit, bits, type Register } from '../register.js';
import { LOW_SPEED_CLOCK } from './system.js';
import { type Mark, Timer } from './timer.js';
import type { PeripheralWiring } from './wiring.js';

export const AGT_COUNT = 2;
const AGTCR = { TSTART: bit(0), TCSTF: bit(1), TSTOP: bit(2), TUNDF: bit(5), TCMAF: bit(6), TCMBF: bit(7) };
const AGTMR1 = { TMOD: bits(2, 0), TCK: bits(6, 4) };
/** The modes after it count or measure a pin. */
const PULSE_OUTPUT_MODE = 1;
const PCLKB_DIVISORS = [1, 8, undefined, 2];
const FROM_AGT0 = 5;
const AGTMR2_CKS = bits(2, 0);
const AGTIOC_TOE = bit(2);
const AGTCMSR = { TCMEA: bit(0), TOEA: bit(1), TCMEB: bit(4), TOEB: bit(5) };
const FULL_COUNT = 0xffff;
const EVENTS_PER_CHANNEL = 3;

/** The 16-bit low-power timer, which counts down. A new reload value takes effect at once. */
export class Agt extends Timer {
  protected readonly flags: Register = this.register('AGTCR', 0x08, 1, {
    writable: AGTCR.TSTART,
    clearedByZero: AGTCR.TUNDF | AGTCR.TCMAF | AGTCR.TCMBF,
    afterWrite: (written) => {
      if (written & AGTCR.TSTOP) [this.flags.value, this.position] = [0, 0];
      this.flags.set(AGTCR.TCSTF, this.flags.has(AGTCR.TSTART));
    },
  });
  private readonly reload: Register = this.register('AGT', 0x00, 2, {
    reset: FULL_COUNT,
    drifts: true,
    read: () => this.reload.value - this.position,
    afterWrite: () => {
      this.position = 0;
    },
  });
  private readonly agtcma = this.register('AGTCMA', 0x02, 2, { reset: FULL_COUNT });
  private readonly agtcmb = this.register('AGTCMB', 0x04, 2, { reset: FULL_COUNT });
  private readonly agtmr1 = this.register('AGTMR1', 0x09, 1);
  private readonly agtmr2 = this.register('AGTMR2', 0x0a, 1);
  private readonly agtioc = this.register('AGTIOC', 0x0c, 1);
  private readonly agtcmsr = this.register('AGTCMSR', 0x0e, 1);
  private readonly firstEvent: number;

  /** `previous` is the timer whose underflows it can count. */
  constructor(
    channel: number,
    wiring: PeripheralWiring,
    private readonly previous?: Agt,
  ) {
    const firstEvent = wiring.chip.events.agt + EVENTS_PER_CHANNEL * channel;
    super(`AGT${channel}`, wiring, [firstEvent, firstEvent + 1, firstEvent + 2]);
    this.firstEvent = firstEvent;
  }

  get outputFrequency(): number {
    if (this.agtcmsr.has(AGTCMSR.TOEA | AGTCMSR.TOEB)) return this.underflowRate;
    const toggles = this.agtioc.has(AGTIOC_TOE) || this.agtmr1.field(AGTMR1.TMOD) === PULSE_OUTPUT_MODE;
    return toggles ? this.underflowRate / 2 : 0;
  }

  protected countRate(): number {
    if (!this.flags.has(AGTCR.TSTART) || this.agtmr1.field(AGTMR1.TMOD) > PULSE_OUTPUT_MODE) return 0;
    const source = this.agtmr1.field(AGTMR1.TCK);
    if (source === FROM_AGT0) return this.previous?.underflowRate ?? 0;
    const divisor = PCLKB_DIVISORS[source];
    return divisor
      ? this.wiring.system.busClock('PCLKB') / divisor
      : LOW_SPEED_CLOCK / 2 ** this.agtmr2.field(AGTMR2_CKS);
  }

  protected cycleLength(): number {
    return this.reload.value + 1;
  }

  protected marks(): Mark[] {
    const match = (enable: number, { value }: Register, flag: number, index: number): Mark[] =>
      this.agtcmsr.has(enable) && value <= this.reload.value
        ? [{ position: this.reload.value - value, flag, event: this.firstEvent + index }]
        : [];
    return [
      { position: 0, flag: AGTCR.TUNDF, event: this.firstEvent },
      ...match(AGTCMSR.TCMEA, this.agtcma, AGTCR.TCMAF, 1),
      ...match(AGTCMSR.TCMEB, this.agtcmb, AGTCR.TCMBF, 2),
    ];
  }

  private get underflowRate(): number {
    return this.countRate() / this.cycleLength();
  }
}
