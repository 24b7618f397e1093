/** One set-up of the CEU as a project states it, whichever kind of file it came from. */

import type { Place, Span } from '../../base/place.js';
import { FIELD } from '../../emulator/ceu/registers/fields.js';
import { fitScale } from '../../pipeline/scale.js';
import { type Member, MODE, type Values } from './settings.js';

export type Form = 'configuration.xml' | 'ra_cfg.txt' | 'generated C' | 'C' | 'Zephyr' | 'Linux';

export interface Instance {
  readonly name: string;
  readonly form: Form;
  readonly place: Place;
  readonly values: Values;
  /** Members whose value could not be worked out, each with the names that it depends on. */
  readonly unknown: Readonly<Partial<Record<Member, readonly string[]>>>;
  /** Whether the driver is that of FSP 6.3 or later, which has image capture. */
  readonly isNew: boolean;
  /** Where each value is written: by the setting's id, the member's path in C, or the devicetree property. */
  readonly spans: ReadonlyMap<string, Span>;
  /** The function that the interrupt calls; `null` if there is none. */
  readonly callback: string | null | undefined;
  readonly hasInterrupt: boolean;
  /** What the files left open, and what was taken for it. */
  readonly assumed: readonly string[];
  /** It is a copy of the configurator's, whose generated C is in `file`. */
  readonly copyOf?: { readonly original: Instance; readonly file: string };
}

/** A value, and where it is stated. */
export interface Stated<Value> extends Place {
  readonly value: Value;
}

export interface TimerClock extends Stated<number> {
  /** That of its timer. */
  readonly name?: string | undefined;
}

export interface DeviceAddress extends Stated<number> {
  /** Those of its I²C master. */
  readonly name?: string | undefined;
  readonly callback?: string | undefined;
  readonly span?: Span;
}

/** What a configuration file says. */
export interface Configuration {
  readonly instances: readonly Instance[];
  /** A part number or a chip's name. */
  readonly part?: Stated<string> | undefined;
  readonly version?: Stated<string> | undefined;
  readonly checksParameters?: boolean | undefined;
  /** The frequencies of timers that drive a pin. Nothing links one to the camera, but XCLK is likely among them. */
  readonly clocks?: readonly TimerClock[];
  /** The device addresses of I²C masters. */
  readonly addresses?: readonly DeviceAddress[];
  /** The symbols of the RTOS's threads. */
  readonly threads?: readonly string[];
  /** Where the BSP is told to turn the data cache on. */
  readonly dataCache?: Place | undefined;
  /** The sensor's own name, where the file has it. */
  readonly sensor?: Stated<string> | undefined;
}

/**
 * The keys of `spans` that are no setting. `end` is where a setting that is absent can be put, and `innerEnd` is that
 * place in the extended structure or in the endpoint.
 */
export const SPAN = {
  callback: 'p_callback',
  interrupt: 'ceu_irq',
  end: 'end',
  innerEnd: 'inner end',
  disabled: 'status',
} as const;

export function isNewVersion(version: string): boolean {
  const [major = 0, minor = 0] = version.split('.').map((part) => Number.parseInt(part, 10));
  return major > 6 || (major === 6 && minor >= 3);
}

/** The whole of CFLCR for the output sizes. Assumed: the configurator rounds as the manual says. */
function scaleFactor(values: Values): number {
  const ratio = (input: number, output: number): number => (output === 0 ? 0 : fitScale(input, output));
  const across = ratio(values.x_capture_pixels, values.h_output_size);
  return ((ratio(values.y_capture_pixels, values.v_output_size) << FIELD.VFRAC.lsb) | across) >>> 0;
}

/** Adds what the configurator works out when it generates C. */
export function generated(values: Values): Values {
  const firewall = values.capture_format === MODE.dataEnable ? FIELD.FWFIE.mask : 0;
  return {
    ...values,
    scale_down_factor: scaleFactor(values),
    interrupts_enabled: (values.interrupts_enabled & ~FIELD.FWFIE.mask) | firewall,
  };
}
