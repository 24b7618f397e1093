/** What the project gives the sensor before any table counts: an I²C address to reach it by, and a clock. */

import type { Finding } from '../../../base/finding.js';
import { createFinding } from '../../../base/finding.js';
import { formatHertz, hex } from '../../../base/notation.js';
import { numberOf } from '../../../readers/c/values.js';
import type { Stated } from '../../../readers/fsp/instance.js';
import { type Code, editable } from '../../../readers/fsp/structures.js';
import type { Span } from '../../../readers/source-file.js';
import type { Camera } from '../evidence/camera.js';
import { suitsCamera, XCLK } from '../evidence/clock.js';
import type { Project } from '../evidence/project.js';

const CAMERA_CLOCK = /xclk|xvclk|cam|ceu|ov\d{4}/i;
const I2C_WRITE = /^R_\w*I[2I]C\w*_Write$/;
const SETS_ADDRESS = /[sS]laveAddressSet$/;

/** A timer that is named for the camera and cannot be its clock, as when the unit of its period is wrong. */
export function wrongClock({ clocks = [] }: Project, { isClockedByProject }: Camera): Finding[] {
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

interface StatedAddress extends Stated<number | undefined> {
  readonly name: string;
  readonly span: Span | undefined;
}

function addressesSetBy({ program }: Code): StatedAddress[] {
  return program.functions
    .filter(({ mentions }) => [...mentions].some((name) => SETS_ADDRESS.test(name)))
    .flatMap(({ calls }) => calls.filter(({ name }) => SETS_ADDRESS.test(name)))
    .map(({ name, at, args: [, address] }) => {
      const span = editable(address?.literal) ?? editable(address?.at);
      const { file, line } = span ?? at;
      return { file, line, name, span, value: numberOf(address) };
    });
}

/** A sensor may hang on pins that the code toggles itself, while FSP's I²C serves another device. */
function goThroughFsp({ program, files }: Code, names: readonly string[]): boolean {
  const fillsInAddress = [...files.values()].some(
    ({ name, text }) => !/ra_gen\/|hal_data\.c$/.test(name) && /(\.|->)\s*slave\s*=/.test(text),
  );
  const writers = [...program.leadingTo((name) => I2C_WRITE.test(name))];
  return (
    !fillsInAddress &&
    writers.some((writer) => names.some((name) => writer.name === name || writer.mentions.has(name)))
  );
}

export function wrongAddress(
  { code, addresses = [] }: Project,
  { inCode: programmed, writes }: Camera,
): Finding[] {
  if (!programmed) return [];
  const { chip, names } = programmed;
  if (!code || writes.some(({ device }) => device !== undefined) || !goThroughFsp(code, names)) return [];
  const inCode = addressesSetBy(code);
  const configured = addresses.map(
    (one): StatedAddress => ({ ...one, name: 'I2C > Slave Address', span: one.span }),
  );
  const mayBeRight = ({ value }: StatedAddress): boolean => value === undefined || value === chip.address;
  const hasWriteBit = ({ value }: StatedAddress): boolean => value === 2 * chip.address;
  if (inCode.some(mayBeRight) || (configured.some(mayBeRight) && !inCode.some(hasWriteBit))) return [];
  const all = [...inCode, ...configured];
  const wrong = all.find(hasWriteBit) ?? all[0];
  if (!wrong) return [];

  const [{ file, line, name, span, value = 0 }, to] = [wrong, hex(chip.address, 2)];
  const why = hasWriteBit(wrong) ? ` FSP takes the seven bits, without the write bit.` : '';
  const message = `The ${chip.name.toUpperCase()} answers at the I²C address ${to}, not at ${hex(value, 2)}, so it gets none of its settings.${why} The rest is checked as if it did.`;
  const edits = [{ file, line, name, to, replacements: span && [{ at: span, text: to }] }];
  // Of several devices on the bus, only the user knows which was meant to be the sensor.
  const safe = all.length === 1 || hasWriteBit(wrong);
  return [createFinding('sensor-address', message, { at: wrong, edits, safe })];
}
