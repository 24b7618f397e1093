import { createFinding, type Finding } from '../../../base/finding.js';
import { formatHertz } from '../../../base/notation.js';
import type { CodeSite } from '../../../base/place.js';
import type { Board } from '../../board.js';
import { DATA_PINS } from '../../data-pins.js';
import type { Ra8Chip } from '../chips.js';
import { PIN_FUNCTION, type Ports } from '../peripherals/ports.js';
import { pinName } from '../pin-names.js';
import type { SensorClock } from '../sensor-clock.js';

const SYNCS = ['VIO_CLK', 'VIO_HD', 'VIO_VD'];
const I2C_SIGNALS = ['SCL', 'SDA'];
const dataSignal = (index: number): string => `VIO_D${index}`;

/** Whether the camera's signals have pins. Without a sync the CEU sees no frames, and an open data pin reads 0. */
export class CameraPins {
  /** The store that last asked for a capture. */
  private site: CodeSite | undefined;
  private missing: string[] = [];
  private needsCheck = true;
  private isCutOff = false;
  private wasLocked = false;
  /** The first transfer between an IIC and the sensor, and whether any has had its pins. */
  private iic: { readonly site: CodeSite | undefined; hadPins: boolean } | undefined;
  private readonly opened = new Set<number>();

  constructor(
    private readonly board: Board,
    private readonly chip: Ra8Chip,
    private readonly ports: Ports,
    private readonly clock: SensorClock,
  ) {
    ports.onFunction = (_, lost, wanted) => {
      this.wasLocked ||= lost && wanted === PIN_FUNCTION.CEU;
      this.needsCheck = true;
      if (this.missing.length > 0) this.check();
    };
  }

  get findings(): Finding[] {
    return [...this.ofSignals(), ...this.ofClock(), ...this.ofIic()];
  }

  captureRequested(site: CodeSite): void {
    if (!this.needsCheck) return;
    this.site = site;
    this.check();
    for (let pin = 0; pin < DATA_PINS && !this.isCutOff; pin++) {
      if (!this.missing.includes(dataSignal(pin)) || this.opened.has(pin)) continue;
      this.opened.add(pin);
      this.board.inject({ kind: 'bus-stuck', pin, level: 0 });
    }
  }

  sensorAddressedByIic(site: CodeSite | undefined): void {
    this.iic ??= { site, hadPins: false };
    this.iic.hadPins ||= this.ports.pinsWith('IIC').length >= I2C_SIGNALS.length;
  }

  private check(): void {
    const { cameraPins, knowsAllPins } = this.chip;
    const assigned = this.ports.pinsWith('CEU').map(pinName);
    const width = this.board.ceu.registers.field('DTIF') ? 2 * DATA_PINS : DATA_PINS;
    const needed = [...SYNCS, ...Array.from({ length: width }, (_, index) => dataSignal(index))];
    const missing = needed.filter((signal) => !assigned.some((pin) => cameraPins[signal]?.includes(pin)));
    // A pin that we do not know may carry any signal.
    const unknown = assigned.filter((pin) => !Object.values(cameraPins).some((pins) => pins.includes(pin)));
    this.missing = !knowsAllPins && unknown.length >= missing.length ? [] : missing;
    this.needsCheck = false;
    const isCutOff = this.missing.some((signal) => SYNCS.includes(signal));
    if (isCutOff !== this.isCutOff) this.board.setSensorStreaming(!isCutOff);
    this.isCutOff = isCutOff;
  }

  private ofSignals(): Finding[] {
    const { missing, chip } = this;
    if (missing.length === 0) return [];
    const choices = missing.map((signal) => {
      const pins = chip.cameraPins[signal];
      return pins ? `${signal} (${pins.replaceAll(' ', ' or ')})` : signal;
    });
    const effect = this.isCutOff
      ? 'the CEU sees no frames'
      : `every byte loses ${missing.length > 1 ? 'those bits' : 'that bit'}`;
    const advice = this.wasLocked
      ? 'The writes that would have done so were lost, since the PFS registers were locked: write 0 and then 0x40 to PWPRS first, as R_BSP_PinAccessEnable does.'
      : `Give ${missing.length > 1 ? 'each' : 'it'} a pin under CEU on FSP's Pins tab, which sets PSEL to ${PIN_FUNCTION.CEU} and PMR to 1 in its PFS.`;
    const message = `A capture is started with no pin assigned to ${choices.join(', ')}, so ${effect}. ${advice}`;
    return [createFinding('pins-unassigned', message, { at: this.site, leads: true })];
  }

  private ofIic(): Finding[] {
    if (!this.site || !this.iic || this.iic.hadPins) return [];
    const message =
      `The sensor is set up through an IIC whose ${I2C_SIGNALS.join(' and ')} do not both have a pin. It answers here, but on a board it would not. ` +
      `Give each a pin under IIC on FSP's Pins tab, which sets PSEL to ${PIN_FUNCTION.IIC} and PMR to 1 in its PFS.`;
    return [createFinding('pins-unassigned', message, { at: this.iic.site, severity: 'warning' })];
  }

  private ofClock(): Finding[] {
    const { pinless } = this.clock;
    if (!pinless) return [];
    const message =
      `${pinless.name} puts out ${formatHertz(pinless.hertz)}, like a camera's XCLK, but no pin has the ${pinless.pinFunction} function. ` +
      'Unless the camera module has an oscillator of its own, the sensor gets no clock. Assign the output a pin.';
    return [createFinding('pins-unassigned', message, { at: this.site, severity: 'warning' })];
  }
}
