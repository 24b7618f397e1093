import type { Ra8Chip } from '../chips.js';
import { Peripheral } from '../peripheral.js';
import { bit, bits, fieldOf, type Register, type RegisterBehaviour } from '../register.js';

const PRCR = { PRC0: bit(0), PRC1: bit(1), unlocked: bits(7, 0), PRKEY: bits(15, 8) };
const KEY = 0xa5;
/** Of each oscillator's and PLL's control register. */
const STOPPED = bit(0);
const OSCSF = { HOCOSF: bit(0), MOSCSF: bit(3), PLLSF: bit(5), PLL2SF: bit(6) };
const CKCR = { CKSEL: bits(3, 0), CKSREQ: bit(6), CKSRDY: bit(7) };
const CKOCR = { CKOSEL: bits(2, 0), CKODIV: bits(6, 4), CKOEN: bit(7) };
const PLLCCR = { PLIDIV: bits(1, 0), PLSRCSEL: bit(4), PLLMULNF: bits(7, 6), PLLMUL: bits(16, 8) };
const PLLCCR2 = { P: bits(3, 0), Q: bits(7, 4), R: bits(11, 8) };
const SCKDIVCR = { PCLKD: bits(3, 0), PCLKB: bits(11, 8), PCLKA: bits(15, 12) };
const CPUCK = bits(3, 0);
const PDCTR = { PDDE: bit(0), PDPGSF: bit(7) };
const OFS1 = { HOCOEN: bit(8), HOCOFRQ0: bits(11, 9) };
const RSTSR0_PORF = bit(0);
const RSTSR1_SWRF = bit(2);

const MOCO = 8e6;
export const LOW_SPEED_CLOCK = 32768;
/** Each of these tables is indexed by its field. A prohibited code is taken as the first. */
const HOCO_FREQUENCIES = [16e6, 18e6, 20e6, undefined, 32e6, undefined, undefined, 48e6] as const;
const SYSTEM_DIVISORS = [1, 2, 4, 8, 16, 32, 64, 128, 3, 6, 12, 24];
const PERIPHERAL_DIVISORS = [1, 2, 4, 6, 8, 3, 5, 10, 16, 32];
const PLL_FRACTIONS = [0, 1 / 3, 2 / 3, 1 / 2];
const PLL_ONE_AND_A_HALF = 9;

/** The usual ones first. */
const CRYSTALS = [24e6, 20e6, 12e6, 16e6, 25e6, 8e6] as const;
const ROUND_SPEED = 10e6;

/** The clocks whose source and divisor matter here, with the offset of their CKDIVCR. Their CKCR follows it. */
const OWN_CLOCKS = { SCI: 0x54, SPI: 0x56, GPT: 0x5c, LCD: 0x5e };
const OTHER_CLOCKS = {
  ADCCKCR: 0x5b,
  USBCKCR: 0x74,
  OCTACKCR: 0x75,
  CANFDCKCR: 0x76,
  USB60CKCR: 0x77,
  I3CCKCR: 0x78,
  BCKACR: 0xda,
  ESWCKCR: 0xdb,
  ESWPCKCR: 0xdc,
  ETHPCKCR: 0xde,
};
const POWER_DOMAINS = { PDCTRGD: 0x110, PDCTRNPU: 0x114, PDCTRESWM: 0x118 };

interface Pll {
  readonly control: Register;
  readonly multiplier: Register;
  readonly outputs: Register;
}

interface OwnClock {
  readonly divisor: Register;
  readonly source: Register;
}

export interface SystemWiring {
  readonly chip: Ra8Chip;
  /** The option word OFS1. */
  readonly ofs1: number;
  readonly crystal: number | undefined;
  clocksChanged(): void;
}

/** Register protection, the clock tree and the power domains. Oscillators settle at once. */
export class SystemControl extends Peripheral {
  /** The crystal's frequency is in no register. It is set here when the firmware first relies on it. */
  assumedCrystal: number | undefined;
  private readonly prcr = this.register('PRCR', 0x3fa, 2, {
    writable: PRCR.unlocked,
    isLocked: (written) => fieldOf(written, PRCR.PRKEY) !== KEY,
  });
  private readonly sckdivcr = this.clockRegister('SCKDIVCR', 0x20, 4);
  private readonly sckdivcr2 = this.clockRegister('SCKDIVCR2', 0x24, 2);
  private readonly sckscr = this.clockRegister('SCKSCR', 0x26, 1, { reset: 1 });
  private readonly mosccr = this.clockRegister('MOSCCR', 0x32, 1, { reset: STOPPED });
  private readonly ckocr = this.clockRegister('CKOCR', 0x3e, 1, { reset: 1 });
  private readonly rstsr0 = this.register('RSTSR0', 0xa40, 1, { reset: RSTSR0_PORF, clearedByZero: -1 });
  private readonly rstsr1 = this.register('RSTSR1', 0xc0, 4, { clearedByZero: -1 });
  private readonly hococr2: Register;
  private readonly plls: readonly [Pll, Pll];
  private readonly ownClocks = new Map<string, OwnClock>();

  constructor(private readonly wiring: SystemWiring) {
    super('SYSTEM');
    const { chip, ofs1 } = wiring;
    const hococr = this.clockRegister('HOCOCR', 0x36, 1, { reset: fieldOf(ofs1, OFS1.HOCOEN) });
    this.hococr2 = this.clockRegister('HOCOCR2', 0x37, 1, { reset: fieldOf(ofs1, OFS1.HOCOFRQ0) });
    const pll = (name: string, control: number, multiplier: number, outputs: number): Pll => ({
      control: this.clockRegister(`${name}CR`, control, 1, { reset: STOPPED }),
      multiplier: this.clockRegister(`${name}CCR`, multiplier, chip.pll.size, { reset: 0x2700 }),
      outputs: this.clockRegister(`${name}CCR2`, outputs, 2, { reset: 0x0555 }),
    });
    this.plls = [pll('PLL', 0x2a, chip.pll.offsets[0], 0x4c), pll('PLL2', 0x4a, chip.pll.offsets[1], 0x4e)];

    const flag = (control: Register, mask: number): number => (control.has(STOPPED) ? 0 : mask);
    this.register('OSCSF', 0x3c, 1, {
      read: () =>
        flag(hococr, OSCSF.HOCOSF) |
        flag(this.mosccr, OSCSF.MOSCSF) |
        flag(this.plls[0].control, OSCSF.PLLSF) |
        flag(this.plls[1].control, OSCSF.PLL2SF),
    });
    for (const [name, offset] of Object.entries(OWN_CLOCKS)) {
      const divisor = this.clockRegister(`${name}CKDIVCR`, offset, 1);
      this.ownClocks.set(name, { divisor, source: this.clockSwitch(`${name}CKCR`, offset + 1) });
    }
    for (const [name, offset] of Object.entries(OTHER_CLOCKS)) this.clockSwitch(name, offset);
    for (const [name, offset] of Object.entries(POWER_DOMAINS)) this.powerDomain(name, offset);
    // Their transition flags read 0.
    this.register('OPCCR', 0xa0, 1, { writable: bits(1, 0) });
    this.register('VSCR', 0x14, 1, { writable: bits(2, 0) });
  }

  get cpuClock(): number {
    return this.systemClock(this.sckdivcr2.field(CPUCK));
  }

  /** The CLKOUT pin's frequency; 0 while it is off. */
  get clockOut(): number {
    const { ckocr } = this;
    return ckocr.has(CKOCR.CKOEN)
      ? this.source(ckocr.field(CKOCR.CKOSEL)) / 2 ** ckocr.field(CKOCR.CKODIV)
      : 0;
  }

  busClock(name: keyof typeof SCKDIVCR): number {
    return this.systemClock(this.sckdivcr.field(SCKDIVCR[name]));
  }

  ownClock(name: keyof typeof OWN_CLOCKS): number {
    const clock = this.ownClocks.get(name);
    if (!clock) return MOCO;
    return this.source(clock.source.field(CKCR.CKSEL)) / (PERIPHERAL_DIVISORS[clock.divisor.value] ?? 1);
  }

  /** Only software can reset the chip here. */
  override reset(): void {
    super.reset();
    this.rstsr0.value = 0;
    this.rstsr1.value = RSTSR1_SWRF;
    this.wiring.clocksChanged();
  }

  private systemClock(divisorCode: number): number {
    return this.source(this.sckscr.value) / (SYSTEM_DIVISORS[divisorCode] ?? 1);
  }

  /** By the code that all the source selectors share. */
  private source(code: number): number {
    const [pll1, pll2] = this.plls;
    switch (code) {
      case 0:
        return HOCO_FREQUENCIES[this.hococr2.value] ?? HOCO_FREQUENCIES[0];
      case 2:
      case 4:
        return LOW_SPEED_CLOCK;
      case 3:
        return this.crystal();
      case 5:
        return this.pllOutput(pll1, PLLCCR2.P);
      case 6:
        return this.pllOutput(pll2, PLLCCR2.P);
      case 7:
        return this.pllOutput(pll1, PLLCCR2.Q);
      case 8:
        return this.pllOutput(pll1, PLLCCR2.R);
      case 9:
        return this.pllOutput(pll2, PLLCCR2.Q);
      case 10:
        return this.pllOutput(pll2, PLLCCR2.R);
      default:
        return MOCO;
    }
  }

  private pllOutput(pll: Pll, output: number): number {
    const input = pll.multiplier.has(PLLCCR.PLSRCSEL) ? this.source(0) : this.crystal();
    return Math.round(input * gainOf(pll, output));
  }

  /** Boards run their core at its top speed, or else at a round one below it. */
  private crystal(): number {
    const { crystal, chip } = this.wiring;
    if (crystal !== undefined) return crystal;
    if (this.assumedCrystal === undefined) {
      const speed = (hertz: number): number => Math.round(hertz * gainOf(this.plls[0], PLLCCR2.P));
      const feedsPll = !this.plls[0].control.has(STOPPED) && !this.plls[0].multiplier.has(PLLCCR.PLSRCSEL);
      const possible = CRYSTALS.filter((hertz) => feedsPll && speed(hertz) <= chip.topSpeed);
      const likely = possible.find(
        (hertz) => speed(hertz) === chip.topSpeed || speed(hertz) % ROUND_SPEED === 0,
      );
      this.assumedCrystal =
        possible.find((hertz) => speed(hertz) === chip.topSpeed) ?? likely ?? possible[0] ?? CRYSTALS[0];
    }
    return this.assumedCrystal;
  }

  private clockRegister(
    name: string,
    offset: number,
    size: 1 | 2 | 4,
    behaviour: RegisterBehaviour = {},
  ): Register {
    return this.register(name, offset, size, {
      isLocked: () => !this.prcr.has(PRCR.PRC0),
      afterWrite: () => this.wiring.clocksChanged(),
      ...behaviour,
    });
  }

  /** Its ready flag follows the request, both ways. */
  private clockSwitch(name: string, offset: number): Register {
    const register: Register = this.clockRegister(name, offset, 1, {
      reset: 1,
      writable: CKCR.CKSEL | CKCR.CKSREQ,
      read: () => register.value | (register.has(CKCR.CKSREQ) ? CKCR.CKSRDY : 0),
    });
    return register;
  }

  private powerDomain(name: string, offset: number): void {
    const register: Register = this.register(name, offset, 1, {
      reset: PDCTR.PDDE,
      writable: PDCTR.PDDE,
      isLocked: () => !this.prcr.has(PRCR.PRC1),
      read: () => (register.has(PDCTR.PDDE) ? PDCTR.PDDE | PDCTR.PDPGSF : 0),
    });
  }
}

function gainOf({ multiplier, outputs }: Pll, output: number): number {
  const factor =
    multiplier.field(PLLCCR.PLLMUL) + 1 + (PLL_FRACTIONS[multiplier.field(PLLCCR.PLLMULNF)] ?? 0);
  const code = outputs.field(output);
  return factor / (multiplier.field(PLLCCR.PLIDIV) + 1) / (code === PLL_ONE_AND_A_HALF ? 1.5 : code + 1);
}
