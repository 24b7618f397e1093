/** What the project gives the sensor before any table counts: an I²C address to reach it by, and a clock. */

import type { Finding } from '../../../base/finding.js';
import { createFinding } from '../../../base/finding.js';
import { formatHertz, hex } from '../../../base/notation.js';
import { numberOf } from '../../../readers/c/values.js';
import type { CameraEvidence } from '../evidence/camera.js';
import { suitsCamera, XCLK } from '../evidence/clock.js';
import type { Project } from '../evidence/project.js';

const CAMERA_CLOCK = /xclk|xvclk|cam|ceu|ov\d{4}/i;
/** A timer that is named for the camera and cannot be its clock, as when the unit of its period is wrong. */
export function wrongClock({ clocks = [] }: Project, { isClockedByProject }: CameraEvidence): Finding[] {
  const timer = clocks.find(({ name = '' }) => CAMERA_CLOCK.test(name));
  if (!isClockedByProject || !timer || clocks.some(suitsCamera)) return [];
  const { file, line, name, value } = timer;
  const message = `${name} runs at ${formatHertz(value)}. If that is the sensor's XCLK, it must be from ${formatHertz(XCLK.least)} to ${formatHertz(XCLK.most)}. The rest is checked as if it were right.`;
  const edits = [
    {
      file,
      line,
      name: `${name} > General > Period`,
      to: '24 MHz',
      how: 'set it and its unit to give 24 MHz',
    },
  ];
  return [createFinding('sensor-clock', message, { at: timer, edits })];
}

export function wrongAddress({ addresses = [] }: Project, { inCode }: CameraEvidence): Finding[] {
  const { chip, address } = inCode ?? {};
  const value = numberOf(address);
  const span = address?.literal ?? address?.at;
  if (!chip || !span || value === undefined || value === chip.address) return [];
  const { file, line } = span;
  const to = hex(chip.address, 2);
  const why = value === 2 * chip.address ? ' FSP takes the seven bits, without the write bit.' : '';
  const message = `The ${chip.name.toUpperCase()} answers at the I²C address ${to}, not at ${hex(value, 2)}, so it gets none of its settings.${why} The rest is checked as if it did.`;
  const isConfigured = addresses.some((one) => one.file === file && one.line === line);
  const name = isConfigured ? 'I2C > Slave Address' : "the sensor's address";
  const edits = [{ file, line, name, to, replacements: span.editable ? [{ at: span, text: to }] : [] }];
  return [createFinding('sensor-address', message, { at: span, edits, safe: true })];
}
