/** The constants of FSP's headers that a project's own C uses. The headers themselves are not read. */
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

/** `version` is such as "6.3.0". */
export function fspNames(version: string | undefined): (name: string) => number | undefined {
  const [major, minor, patch] = version?.split('.').map((part) => Number.parseInt(part, 10)) ?? [];
  const names = new Map<string, number | undefined>([
    ...SETTINGS.flatMap(({ choices = [] }) =>
      choices.flatMap(({ c }, value) => (c.startsWith('CEU_') ? [[c, value] as const] : [])),
    ),
    ...EVENT_FLAGS.map((flag) => [`R_CEU_CEIER_${flag}IE_Msk`, FIELD[flag].mask] as const),
    ...Object.entries(EVENTS).map(([name, flag]) => [`CEU_EVENT_${name}`, FIELD[flag].mask] as const),
    ['CEU_EVENT_NONE', 0],
    ['FSP_SUCCESS', 0],
    ['FSP_INVALID_VECTOR', -33],
    // Any number will do: all that matters is that there is one.
    ['VECTOR_NUMBER_CEU_CEUI', 0],
    ['FSP_VERSION_MAJOR', major],
    ['FSP_VERSION_MINOR', minor],
    ['FSP_VERSION_PATCH', patch],
  ]);
  return (name) => names.get(name);
}
