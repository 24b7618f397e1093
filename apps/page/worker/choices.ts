/** What the menus offer. */
import { CHIPS, DEFAULT_CHIP } from '../../../emulator/ceu/chips.js';
import { CROP_POLICIES, FIT_NAMES } from '../../../emulator/driver/planner.js';
import { BUS_CODES, PIXEL_FORMATS } from '../../../pipeline/formats.js';
import { DEFAULT_SENSOR, SENSOR_NAMES } from '../../../sensors/catalogue.js';
import { SENSOR_CHIPS } from '../../../sensors/chips/catalogue.js';
import { DEFAULT_PATTERN, PATTERNS } from '../../../test-images/patterns.js';
import type { MenuChoice } from '../parts/controls.js';

export interface Choices {
  readonly defaults: { readonly sensor: string; readonly chip: string };
  readonly sensors: readonly MenuChoice[];
  /** Those that firmware can program. */
  readonly registerSensors: readonly MenuChoice[];
  /** The chips that can run an image. */
  readonly microcontrollers: readonly MenuChoice[];
  readonly chips: readonly MenuChoice[];
  readonly formats: readonly MenuChoice[];
  readonly policies: readonly MenuChoice[];
  readonly fits: readonly string[];
  readonly scenes: readonly MenuChoice[];
}

export const choices = (_: null): Choices => ({
  defaults: { sensor: DEFAULT_SENSOR, chip: DEFAULT_CHIP },
  sensors: SENSOR_NAMES,
  registerSensors: SENSOR_CHIPS.map(({ name }) => name),
  microcontrollers: CHIPS.filter(({ bus }) => bus).map(({ id }) => id),
  chips: CHIPS.map(({ id }) => id),
  formats: PIXEL_FORMATS.map(formatChoice),
  policies: CROP_POLICIES,
  fits: FIT_NAMES,
  scenes: PATTERNS.map(({ name }) =>
    name === DEFAULT_PATTERN ? ['', 'test card'] : [`pattern:${name}`, name],
  ),
});

/** Firmware engineers know RGB565, and not RGBP. */
export function formatChoice({ fourcc }: { readonly fourcc: string }): readonly [string, string] {
  const [code, known] = [fourcc.trim(), BUS_CODES.find((bus) => bus.fourcc === fourcc)?.shortName];
  return [code, known && known !== code ? `${known} (${code})` : code];
}
