/** The constants of FSP's headers, and of the kernels', that a project's own C uses. The headers themselves are not read. */
import { FIELD } from '../../emulator/ceu/registers/fields.js';
import { EVENT_FLAGS } from '../../emulator/ceu/registers/table.js';
import { SETTINGS } from './settings.js';

const EVENTS = {
  FRAME_END: 'CPE',
  HD: 'HD',
  VD: 'VD',
  CRAM_OVERFLOW: 'CDTOF',
  HD_MISMATCH: 'IGHS',
  VD_MISMATCH: 'IGVS',
  VD_ERROR: 'VBP',
  FIREWALL: 'FWF',
  HD_MISSING: 'NHD',
  VD_MISSING: 'NVD',
} as const;

export const I2C_EVENT = { ABORTED: 1, RX_COMPLETE: 2, TX_COMPLETE: 3 } as const;
export const PIN_CONFIGURATION = {
  PORT_DIRECTION_INPUT: 0,
  PORT_DIRECTION_OUTPUT: 0x04,
  PORT_OUTPUT_LOW: 0,
  PORT_OUTPUT_HIGH: 0x01,
  PULLUP_ENABLE: 0x10,
  NMOS_ENABLE: 0x40,
  DRIVE_MID: 0x400,
  DRIVE_HIGH: 0xc00,
} as const;
export const RT_I2C_RD = 1;

/** By their value. The last few of each list are those of the RZ/A's driver. */
const SMALL = [
  'FSP_SUCCESS CEU_EVENT_NONE BSP_IO_LEVEL_LOW pdFALSE pdFAIL TX_SUCCESS RT_EOK RT_NULL RT_FALSE RT_I2C_WR PIN_LOW HAL_OK ESP_OK ' +
    'CEU_OK CEU_OFF CEU_IMAGE_CAPTURE_MODE CEU_8BIT_DATA_PINS CEU_HIGH_ACTIVE CEU_EDGE_RISING CEU_CB0_Y0_CR0_Y1',
  'BSP_IO_LEVEL_HIGH I2C_MASTER_ADDR_MODE_7BIT pdTRUE pdPASS RT_ERROR RT_TRUE RT_I2C_RD PIN_HIGH ' +
    'CEU_ON CEU_DATA_SYNC_MODE CEU_16BIT_DATA_PINS CEU_LOW_ACTIVE CEU_EDGE_FALLING CEU_CR0_Y0_CB0_Y1',
  'CEU_DATA_ENABLE_MODE CEU_Y0_CB0_Y1_CR0',
  'CEU_Y0_CR0_Y1_CB0',
];

const prefixed = (prefix: string, values: Readonly<Record<string, number>>): [string, number][] =>
  Object.entries(values).map(([name, value]) => [prefix + name, value]);

/** The names that are made up of their value, and the errors, of which it only matters that they differ. */
function patterned(name: string, errors: string[]): number | undefined {
  const [, port, pin] = /^BSP_IO_PORT_(\d\d)_PIN_(\d\d)$/.exec(name) ?? [];
  if (port) return 256 * Number(port) + Number(pin);
  if (!name.startsWith('FSP_ERR_')) return undefined;
  return errors.indexOf(name) + 1 || errors.push(name);
}

/** `version` is such as "6.3.0". */
export function fspNames(version: string | undefined): (name: string) => number | undefined {
  const [major, minor, patch] = version?.split('.').map((part) => Number.parseInt(part, 10)) ?? [];
  const names = new Map<string, number | undefined>([
    ...SETTINGS.flatMap(({ choices = [] }) =>
      choices.flatMap(({ c }, value) => (c.startsWith('CEU_') ? [[c, value] as const] : [])),
    ),
    ...EVENT_FLAGS.map((flag) => [`R_CEU_CEIER_${flag}IE_Msk`, FIELD[flag].mask] as const),
    ...Object.entries(EVENTS).map(([name, flag]) => [`CEU_EVENT_${name}`, FIELD[flag].mask] as const),
    ...SMALL.flatMap((list, value) => list.split(' ').map((name) => [name, value] as const)),
    ...prefixed('I2C_MASTER_EVENT_', I2C_EVENT),
    ...prefixed('IOPORT_CFG_', PIN_CONFIGURATION),
    ['FSP_INVALID_VECTOR', -33],
    // Any number will do: all that matters is that there is one.
    ['VECTOR_NUMBER_CEU_CEUI', 0],
    ['FSP_VERSION_MAJOR', major],
    ['FSP_VERSION_MINOR', minor],
    ['FSP_VERSION_PATCH', patch],
  ]);
  const errors: string[] = [];
  return (name) => names.get(name) ?? patterned(name, errors);
}
