import { type Checked, checkArgument, checkOptions, type Given, pick } from '../base/options.js';
import { text } from '../base/values.js';
import { PROJECT_OPTIONS } from '../workbench/check/evidence/options.js';
import { describeSensor, type SensorResult } from '../workbench/sensor/sensor.js';
import { loadSetUp, OPEN_OPTIONS, type OpenOptions } from './open-board.js';

export const SENSOR_OPTIONS = {
  xclk: OPEN_OPTIONS.xclk,
  image: OPEN_OPTIONS.image,
  defines: PROJECT_OPTIONS.defines,
};

export type SensorOptions = Given<typeof SENSOR_OPTIONS>;

export async function describeTables(
  sensor: string,
  tables: OpenOptions['sensorInit'],
  settings: Checked<typeof SENSOR_OPTIONS>,
  wantsFrame: boolean,
): Promise<SensorResult> {
  const sensorInit = checkArgument('tables', OPEN_OPTIONS.sensorInit, tables ?? []);
  return describeSensor(
    await loadSetUp({ ...pick(SENSOR_OPTIONS, settings), sensor, sensorInit }),
    wantsFrame,
  );
}

/** What a sensor sends after these writes: files, each `FILE[:TABLE]`, or rows of `[register, value]`. */
export async function sensor(
  name: string,
  tables?: OpenOptions['sensorInit'],
  options?: SensorOptions,
): Promise<SensorResult> {
  return describeTables(
    checkArgument('name', text, name),
    tables,
    checkOptions('sensor', SENSOR_OPTIONS, options),
    true,
  );
}
