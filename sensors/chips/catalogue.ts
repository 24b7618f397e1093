import type { SensorChip } from '../registers/chip.js';
import { OV2640 } from './ov2640/chip.js';
import { OV3640 } from './ov3640/chip.js';
import { OV5640 } from './ov5640/chip.js';
import { OV7670 } from './ov7670/chip.js';
import { OV7725 } from './ov7725/chip.js';

/** The sensors that are modelled at register level. */
export const SENSOR_CHIPS: readonly SensorChip[] = [OV5640, OV7725, OV7670, OV2640, OV3640];

export const findChip = (name: string): SensorChip | undefined =>
  SENSOR_CHIPS.find((chip) => chip.name === name.toLowerCase());
