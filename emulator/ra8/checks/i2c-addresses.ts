/** What the addresses that went unanswered say about the firmware. */
import { createFinding, type Finding } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import { SENSOR_CHIPS } from '../../../sensors/chips/catalogue.js';
import type { SensorDevice } from '../../../sensors/registers/device.js';
import type { I2cDevices } from '../i2c/devices.js';

/** Firmware that tries more addresses than this is scanning the bus, and expects no answer at most of them. */
const MOST_PROBES = 12;

const byte = (address: number): string => hex(address, 2);
const listOf = (addresses: readonly number[]): string => addresses.map(byte).join(', ');

export const isScan = ({ unanswered }: I2cDevices): boolean => unanswered.size > MOST_PROBES;

/** Whether `tried` is a device's address, or that address shifted once too often or too seldom. */
export const isMeantFor = (tried: number, address: number): boolean =>
  tried === address || tried >> 1 === address || tried === address >> 1;

export const isMeantForSensor = (tried: number): boolean =>
  SENSOR_CHIPS.some(({ address }) => isMeantFor(tried, address));

const sensorsAt = (address: number): string =>
  SENSOR_CHIPS.filter((chip) => chip.address === address)
    .map(({ name }) => `--sensor ${name}`)
    .join(' or ');

function adviceFor(wrong: number, address: number): string {
  if (wrong >> 1 === address)
    return `${byte(wrong)} is that address as datasheets give it, in 8 bits with the read/write bit, and the driver shifts it again. Give the driver ${byte(address)}.`;
  if (wrong === address >> 1)
    return `The address went out as the whole first byte, so its lowest bit was taken for read/write. Send ${byte(2 * address)} to write and ${byte(2 * address + 1)} to read.`;
  return `If the board has the sensor that answers there, give ${sensorsAt(wrong)}.`;
}

function wrongAddress(
  devices: I2cDevices,
  { address, chip }: SensorDevice,
  hasCamera: boolean,
): Finding | undefined {
  const tried = [...devices.unanswered.keys()];
  const wrong = tried.find((at) => isMeantFor(at, address)) ?? tried.find((at) => sensorsAt(at) !== '');
  if (wrong === undefined) return undefined;
  const { site, count } = devices.unanswered.get(wrong) ?? {};
  const details = { at: site, count, leads: true } as const;
  const opening = `Nothing answers at I²C address ${byte(wrong)}`;
  const rest = `the ${chip.name.toUpperCase()} is at ${byte(address)}. ${adviceFor(wrong, address)}`;
  if (hasCamera || wrong >> 1 === address)
    return createFinding('sensor-address', `${opening}, so the sensor is never set up: ${rest}`, details);
  // Compasses and displays have these addresses too.
  const message = `${opening}. If that is meant for the sensor: ${rest} If it is another device, give --i2c-device ${byte(wrong)}.`;
  return createFinding('sensor-address', message, { ...details, severity: 'warning' });
}

/** How far the firmware has gone towards a camera: it has given it pins or a clock, or has asked for a capture. */
export type CameraUse = 'none' | 'prepared' | 'started';

export function addressFindings(
  devices: I2cDevices,
  sensor: SensorDevice | undefined,
  camera: CameraUse,
): Finding[] {
  if (!sensor) {
    if (devices.humoured.size === 0) return [];
    const message =
      `The firmware uses I²C address ${listOf([...devices.humoured].slice(0, MOST_PROBES))}, but this camera has no registers, so it only got back ` +
      'what it wrote and changed nothing. To have a sensor listen, give one with --sensor.';
    return [createFinding('i2c-not-modelled', message)];
  }
  const [first] = devices.unanswered;
  if (!first || isScan(devices)) return [];
  const wrong = devices.sensorAnswered ? undefined : wrongAddress(devices, sensor, camera !== 'none');
  if (wrong) return [wrong];
  const [address, { site }] = first;
  const lacksSensor = camera === 'started' && !devices.sensorAnswered;
  const own = lacksSensor
    ? ` The ${sensor.chip.name.toUpperCase()} is at ${byte(sensor.address)}, and was never addressed.`
    : '';
  const message = `Nothing answered at I²C address ${listOf([...devices.unanswered.keys()])}.${own} If the board has another device there, give --i2c-device ${byte(address)}.`;
  return [createFinding('i2c-no-answer', message, { at: site, severity: lacksSensor ? 'warning' : 'note' })];
}
