/** A plan as settings for FSP's driver or for Zephyr's, or the reason why there are none. */

import { CeuError } from '../../base/errors.js';
import type { Chip } from '../../emulator/ceu/chips.js';
import { extract, FIELD, type FieldName } from '../../emulator/ceu/registers/fields.js';
import { addressesFor, type DriverConfiguration, registersFor } from '../../emulator/driver/configuration.js';
import { DEFAULTS, MODE, type Values } from '../../readers/fsp/settings.js';
import { fspRegisters, type Registers } from '../check/board/drivers/fsp.js';
import { settingsFor } from '../check/explain/settings-for.js';

export interface Planned {
  readonly chip: Chip;
  readonly configuration: DriverConfiguration;
  /** CLFCR.LPF, which the configuration does not hold. */
  readonly lowPass: boolean;
}

/** Why a field can differ between the plan and the nearest settings. */
const LIMITS: readonly (readonly [fields: readonly FieldName[], why: string])[] = [
  [['IFS'], 'takes no interlaced signal'],
  [['LPF'], 'has no low-pass filter; leave out --sharpness'],
  [['HOFST'], 'cannot skip an odd number of clocks on the 8-bit bus'],
  [
    ['HWDTH', 'VWDTH', 'HFCLP', 'VFCLP'],
    'keeps the whole of a window that it does not scale, and this plan clips one',
  ],
  [['CHDW', 'CACR'], 'has no padding between lines; leave out --stride'],
];

export function refuse(driver: string, limit: string): never {
  throw new CeuError(
    `this plan cannot be expressed, because ${driver} ${limit}. --emit c gives its registers`,
  );
}

export function plannedSettings({ chip, configuration, lowPass }: Planned, driver: string): Values {
  if (!chip.id.startsWith('ra8')) refuse(driver, `is for RA8 chips, and not ${chip.id}; give --chip`);
  const planned: Registers = {
    ...registersFor(configuration),
    ...addressesFor(configuration, 0),
    CLFCR: Number(lowPass),
  };
  const { encoding } = configuration.offer.code;
  const blank = { ...DEFAULTS, x_capture_pixels: 0, y_capture_pixels: 0, bytes_per_pixel: encoding.bytes };
  const found = settingsFor(blank, fspRegisters(blank, true, 0), planned);
  // Most sensors raise NHD in their blanking. With VD on, a callback that compares the whole event can miss a frame.
  const events = FIELD.CPE.mask | FIELD.CDTOF.mask | FIELD.VBP.mask;
  const values = {
    ...found,
    interrupts_enabled: found.capture_format === MODE.dataEnable ? events | FIELD.FWF.mask : events,
  };

  const made = fspRegisters(values, true, 0);
  const differs = (name: FieldName): boolean =>
    extract(name, made[FIELD[name].register] ?? 0) !== extract(name, planned[FIELD[name].register] ?? 0);
  const [, limit] = LIMITS.find(([fields]) => fields.some(differs)) ?? [];
  return limit ? refuse(driver, limit) : values;
}
