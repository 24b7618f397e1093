/** Which sensor firmware is written for, from how it fares with the one that it has. */
import { hex } from '../../base/notation.js';
import { SENSOR_CHIPS } from '../../sensors/chips/catalogue.js';
import { likelyChip } from '../../sensors/chips/identify.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import { isMeantFor } from './checks/i2c-addresses.js';
import type { I2cDevices } from './i2c/devices.js';

export interface SensorGuess {
  /** If it is not the sensor on the board, the run should start again with it. */
  readonly name: string;
  /** A sentence for the user. */
  readonly reason: string;
  /** Nothing that comes later would change it. */
  readonly settled: boolean;
}

export interface ProbeState {
  readonly fitted: SensorChip;
  readonly devices: I2cDevices;
  /** The sensors of earlier runs. */
  readonly tried: readonly string[];
  readonly now: number;
  /** A capture has been asked for, or the run is over. */
  readonly isOver: boolean;
}

/** Firmware that writes fewer has only reset the sensor or picked a bank, and then did not like its ID. */
const FEWEST_SETTINGS = 5;
/** In nanoseconds. By then firmware has found its sensor, or has given up. */
const PATIENCE = 1.5e9;

export function guessSensor({ fitted, devices, tried, now, isOver }: ProbeState): SensorGuess {
  const { sensorWrites, sensorAnswered, unanswered, lastNews } = devices;
  const guess = ({ name }: SensorChip, evidence: string, settled: boolean): SensorGuess => ({
    name,
    reason: `The sensor is taken to be an ${name.toUpperCase()}, since ${evidence}. If it is another, give --sensor.`,
    settled,
  });
  const isNew = (chip: SensorChip): boolean => chip !== fitted && !tried.includes(chip.name);
  const probes = ({ address }: SensorChip): boolean =>
    (sensorAnswered && address === fitted.address) ||
    [...unanswered.keys()].some((at) => isMeantFor(at, address));
  const byAddress = (chip: SensorChip): string =>
    `the firmware looks for a sensor at its address, ${hex(chip.address, 2)}`;
  const hasGivenUp = isOver || ((sensorAnswered || unanswered.size > 0) && now - lastNews > PATIENCE);

  const byTable = likelyChip(sensorWrites);
  if (byTable && (byTable === fitted || isNew(byTable)))
    return guess(byTable, 'the firmware writes a table for one', byTable === fitted);
  if (sensorWrites.length >= FEWEST_SETTINGS) return guess(fitted, byAddress(fitted), hasGivenUp);
  const standing = probes(fitted) ? byAddress(fitted) : 'the firmware has not looked for one';
  if (tried.includes(fitted.name)) return guess(fitted, standing, true);
  if (!hasGivenUp) return guess(fitted, standing, false);

  // If the address is wrong, a sensor that shares it would fare no better.
  const isMisaddressed = !sensorAnswered && probes(fitted);
  const next = SENSOR_CHIPS.find(
    (chip) => isNew(chip) && probes(chip) && !(isMisaddressed && chip.address === fitted.address),
  );
  const chosen = next ?? SENSOR_CHIPS.find(probes) ?? fitted;
  return chosen === fitted
    ? guess(fitted, standing, probes(fitted) || isOver)
    : guess(chosen, byAddress(chosen), false);
}
