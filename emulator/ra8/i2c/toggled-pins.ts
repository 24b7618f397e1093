/**
 * I²C by toggled pins, found from what the pins do. When one pin falls and then another, they may be SDA and SCL
 * making a start. Each such pair is followed until it breaks the protocol, or has clocked out an address.
 */
import { isMeantForSensor } from '../checks/i2c-addresses.js';
import type { Ports } from '../peripherals/ports.js';
import { PINS_PER_PORT } from '../pin-names.js';
import type { I2cLink } from './link.js';

/** Other pins, such as a lamp's, may change between the two falls of a start. */
const FALLS_KEPT = 4;
const MOST_CANDIDATES = 16;
/** Those outside are reserved, and are what a chip select or an idle data line would spell. */
const ADDRESSES = { first: 0x08, last: 0x7e };
const ACKNOWLEDGE_CLOCK = 9;

/** The devices' side of one pair of pins. */
class PinBus {
  /** It has carried an address, so these pins are a bus for good. */
  isProven = false;
  isBroken = false;
  private isOpen = true;
  private scl = false;
  private sda = false;
  /** Rising edges of SCL in this byte. */
  private clocks = 0;
  private byte = 0;
  private phase: 'address' | 'write' | 'read' = 'address';
  private pulls = false;

  /** It is made just after a start, with both pins low. */
  constructor(
    readonly sclPin: number,
    readonly sdaPin: number,
    private readonly ports: Ports,
    private readonly link: I2cLink,
    private readonly answers: (address: number) => boolean,
  ) {}

  update(): void {
    const scl = !this.ports.drivesLow(this.sclPin);
    const sda = !this.ports.drivesLow(this.sdaPin);
    const [sclChanged, sdaChanged] = [scl !== this.scl, sda !== this.sda];
    [this.scl, this.sda] = [scl, sda];
    if (sclChanged && this.isOpen) {
      if (scl) this.clockRose();
      else this.clockFell();
    } else if (sdaChanged && scl && !sclChanged && !this.pulls) {
      this.condition();
    }
  }

  private condition(): void {
    this.isBroken = !this.isProven;
    this.link.stop();
    [this.isOpen, this.phase, this.clocks, this.byte] = [!this.sda, 'address', 0, 0];
  }

  private clockRose(): void {
    this.clocks++;
    if (this.clocks < ACKNOWLEDGE_CLOCK) {
      if (this.phase !== 'read') this.byte = 2 * this.byte + Number(this.sda);
    } else if (this.phase === 'read' && this.sda) {
      // The master wants no more.
      this.isOpen = false;
    } else if (!this.isProven) {
      // A master lets go of SDA to hear the answer. One for SCCB need not, since that has no acknowledge bit.
      this.isBroken = !this.sda && !isMeantForSensor(this.byte >> 1);
      if (!this.isBroken) this.address();
    }
  }

  private clockFell(): void {
    const { link, clocks } = this;
    if (clocks === ACKNOWLEDGE_CLOCK) {
      [this.phase, this.clocks] = [link.isReading ? 'read' : 'write', 0];
      this.byte = link.isReading ? link.read() : 0;
    }
    if (this.clocks < ACKNOWLEDGE_CLOCK - 1)
      this.pull(this.phase === 'read' && (this.byte & (0x80 >> this.clocks)) === 0);
    else if (this.phase === 'read') this.pull(false);
    else if (this.phase === 'write') this.pull(link.write(this.byte));
    else if (this.isProven || this.answers(this.byte >> 1)) this.address();
    else this.isBroken = this.byte >> 1 < ADDRESSES.first || this.byte >> 1 > ADDRESSES.last;
  }

  private address(): void {
    this.isProven = true;
    this.link.request();
    this.pull(this.link.write(this.byte));
  }

  private pull(low: boolean): void {
    if (low !== this.pulls) this.ports.holdLow(this.sdaPin, low);
    this.pulls = low;
  }
}

export class ToggledPins {
  private buses: PinBus[] = [];
  /** The last few pins to fall that are still low, each with the turn on which it fell. */
  private fallen: { readonly pin: number; readonly turn: number }[] = [];
  private readonly lastChange = new Map<number, number>();
  private turn = 0;

  constructor(
    private readonly ports: Ports,
    private readonly newLink: () => I2cLink,
    private readonly answers: (address: number) => boolean,
  ) {
    ports.onDrive = (port, changed) => {
      this.turn++;
      for (let rest = changed; rest !== 0; rest &= rest - 1)
        this.changed(PINS_PER_PORT * port + 31 - Math.clz32(rest & -rest));
    };
  }

  /** The buses that were found. */
  get found(): readonly Pick<PinBus, 'sclPin' | 'sdaPin'>[] {
    return this.buses.filter(({ isProven }) => isProven);
  }

  private changed(pin: number): void {
    let isKnown = false;
    for (const bus of this.buses) {
      if (bus.sclPin !== pin && bus.sdaPin !== pin) continue;
      bus.update();
      isKnown ||= bus.isProven;
    }
    if (this.buses.some(({ isBroken }) => isBroken))
      this.buses = this.buses.filter(({ isBroken }) => !isBroken);
    const highSince = this.lastChange.get(pin) ?? 0;
    this.lastChange.set(pin, this.turn);
    this.fallen = this.fallen.filter((fall) => fall.pin !== pin).slice(-FALLS_KEPT);
    if (isKnown || !this.ports.drivesLow(pin)) return;
    for (const fall of this.fallen)
      if (fall.turn > highSince && fall.turn < this.turn) this.follow(pin, fall.pin);
    this.fallen.push({ pin, turn: this.turn });
  }

  private follow(scl: number, sda: number): void {
    const candidates = this.buses.filter(({ isProven }) => !isProven);
    if (candidates.length >= MOST_CANDIDATES) this.buses = this.buses.filter((bus) => bus !== candidates[0]);
    this.buses.push(new PinBus(scl, sda, this.ports, this.newLink(), this.answers));
  }
}
