import { unknownName } from '../base/errors.js';
import { DrivenSensor } from './models/driven.js';
import { fixed } from './models/fixed.js';
import { Ideal } from './models/ideal.js';
import { Mt9m111 } from './models/mt9m111.js';
import { Mt9t112 } from './models/mt9t112.js';
import { Mt9v022 } from './models/mt9v022.js';
import { OV3640_DRIVER, OV5640_DRIVER, OV7670_DRIVER, OV7725_DRIVER } from './models/omnivision.js';
import { Ov772x } from './models/ov772x.js';
import { Ov2640 } from './models/ov2640.js';
import { Rj54n1cb0c } from './models/rj54n1cb0c.js';
import { Tw9910 } from './models/tw9910.js';
import type { Sensor } from './sensor.js';

const MODELS = new Map<string, () => Sensor>([
  ['ov2640', () => new Ov2640()],
  ['ov772x', () => new Ov772x()],
  ['mt9t112', () => new Mt9t112()],
  ['mt9m111', () => new Mt9m111()],
  ['mt9v022', () => new Mt9v022()],
  ['rj54n1cb0c', () => new Rj54n1cb0c()],
  ['tw9910-ntsc', () => new Tw9910('ntsc')],
  ['tw9910-pal', () => new Tw9910('pal')],
  ['ideal', () => new Ideal()],
  ['fixed', fixed],
  ['ov5640', () => new DrivenSensor(OV5640_DRIVER)],
  ['ov7725', () => new DrivenSensor(OV7725_DRIVER)],
  ['ov7670', () => new DrivenSensor(OV7670_DRIVER)],
  ['ov3640', () => new DrivenSensor(OV3640_DRIVER)],
]);

export const SENSOR_NAMES: readonly string[] = [...MODELS.keys()];
export const DEFAULT_SENSOR = 'ov2640';

/** A built-in sensor, freshly probed. */
export function createSensor(name: string): Sensor {
  const create = MODELS.get(name.toLowerCase());
  if (!create) throw unknownName('sensor', name, SENSOR_NAMES);
  return create();
}
