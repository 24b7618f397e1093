import { element } from '../../../base/errors.js';
import { Peripheral } from '../peripheral.js';
import { PINS_PER_PORT, PORT_COUNT, pinName, portName, portOf } from '../pin-names.js';
import { bit, bits, fieldOf, type Register } from '../register.js';

const PFS = { PODR: bit(0), PIDR: bit(1), PDR: bit(2), PMR: bit(16), PSEL: bits(28, 24) };
const PWPR = { PFSWE: bit(6), B0WI: bit(7) };
const PORT_STRIDE = 0x20;
const PFS_BASE = 0x800;
const ALL_PINS = bits(15, 0);

/** Values of PSEL. */
export const PIN_FUNCTION = { AGT: 1, GPT: 3, IIC: 7, CLKOUT: 9, CEU: 15 } as const;
export type PinFunction = keyof typeof PIN_FUNCTION;

const maskOf = (pin: number): number => 1 << (pin % PINS_PER_PORT);

/** Each member has a bit for each pin of the port. */
interface IoPort {
  readonly direction: Register;
  readonly output: Register;
  /** Given to a peripheral. */
  taken: number;
  /** Pulled low by the board, or by a device on the pin. */
  heldLow: number;
  /** Driven low by the chip. */
  drivenLow: number;
}

/** The I/O ports and the pin function registers: two faces of one state. A pin that nothing drives reads high. */
export class Ports extends Peripheral {
  /** Called with the pins of a port that the chip has just pulled low or let go. */
  onDrive: ((port: number, changed: number) => void) | undefined;
  /** Called when a write changes the function of a pin, and when one is lost to the lock. */
  onFunction: ((pin: number, lost: boolean, wanted: number | undefined) => void) | undefined;
  private readonly pwprs: Register = this.register('PWPRS', 0xd14, 1, {
    reset: PWPR.B0WI,
    afterWrite: (_, old) => {
      if (old & PWPR.B0WI) this.pwprs.set(PWPR.PFSWE, (old & PWPR.PFSWE) !== 0);
    },
  });
  private readonly ports = Array.from({ length: PORT_COUNT }, (_, port) => this.declarePort(port));
  private readonly pfs = Array.from({ length: PORT_COUNT * PINS_PER_PORT }, (_, pin) => this.declarePin(pin));

  constructor() {
    super('PORT');
  }

  /** The level on the wire. */
  level(pin: number): boolean {
    return (this.levels(portOf(pin)) & maskOf(pin)) !== 0;
  }

  /** Whether the chip pulls the pin low. */
  drivesLow(pin: number): boolean {
    return (element(this.ports, portOf(pin)).drivenLow & maskOf(pin)) !== 0;
  }

  holdLow(pin: number, low: boolean): void {
    const port = element(this.ports, portOf(pin));
    port.heldLow = low ? port.heldLow | maskOf(pin) : port.heldLow & ~maskOf(pin);
  }

  pinsWith(name: PinFunction): number[] {
    const pins: number[] = [];
    for (const [pin, { value }] of this.pfs.entries())
      if (functionIn(value) === PIN_FUNCTION[name]) pins.push(pin);
    return pins;
  }

  /** Its registers have whole names, such as `PORT0.PIDR` and `P008PFS`. */
  override describe(offset: number): string {
    return super.describe(offset).replace(`${this.name}.`, '');
  }

  override reset(): void {
    super.reset();
    for (const [index, port] of this.ports.entries()) {
      port.taken = 0;
      this.drive(index);
    }
  }

  private levels(index: number): number {
    const { heldLow, drivenLow } = element(this.ports, index);
    return ALL_PINS & ~(heldLow | drivenLow);
  }

  private drive(index: number): void {
    const port = element(this.ports, index);
    const drivenLow = port.direction.value & ~port.output.value & ~port.taken;
    const changed = drivenLow ^ port.drivenLow;
    port.drivenLow = drivenLow;
    if (changed) this.onDrive?.(index, changed);
  }

  private declarePort(index: number): IoPort {
    const [name, base] = [`PORT${portName(index)}`, PORT_STRIDE * index];
    const afterWrite = (): void => this.drive(index);
    const direction = this.register(`${name}.PDR`, base, 2, { afterWrite });
    const output = this.register(`${name}.PODR`, base + 2, 2, { afterWrite });
    this.register(`${name}.PIDR`, base + 4, 2, { read: () => this.levels(index) });
    this.command(`${name}.PCNTR3`, base + 8, 4, (written) =>
      output.write((output.value | written) & ~(written >>> 16) & ALL_PINS),
    );
    return { direction, output, taken: 0, heldLow: 0, drivenLow: 0 };
  }

  private declarePin(pin: number): Register {
    const port = element(this.ports, portOf(pin));
    const mask = maskOf(pin);
    const register: Register = this.register(`${pinName(pin)}PFS`, PFS_BASE + 4 * pin, 4, {
      writable: ~(PFS.PODR | PFS.PIDR | PFS.PDR),
      read: () =>
        register.value |
        (port.output.has(mask) ? PFS.PODR : 0) |
        (this.level(pin) ? PFS.PIDR : 0) |
        (port.direction.has(mask) ? PFS.PDR : 0),
      isLocked: (written) => {
        const isLocked = !this.pwprs.has(PWPR.PFSWE);
        if (isLocked) this.onFunction?.(pin, true, functionIn(written));
        return isLocked;
      },
      afterWrite: (written, old) => {
        port.output.set(mask, (written & PFS.PODR) !== 0);
        port.direction.set(mask, (written & PFS.PDR) !== 0);
        port.taken = written & PFS.PMR ? port.taken | mask : port.taken & ~mask;
        this.drive(portOf(pin));
        if (functionIn(written) !== functionIn(old)) this.onFunction?.(pin, false, functionIn(written));
      },
    });
    return register;
  }
}

const functionIn = (pfs: number): number | undefined => (pfs & PFS.PMR ? fieldOf(pfs, PFS.PSEL) : undefined);
