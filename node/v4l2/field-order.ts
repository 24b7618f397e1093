import type { DriverConfiguration } from '../../emulator/driver/configuration.js';
import { FIELD } from './videodev2.js';

/**
 * V4L2 has a driver put its own field order in place of one that it lacks. But a program that asks for plain
 * INTERLACED, as GStreamer does, takes a more exact answer for a refusal, so it gets the name that it used.
 */
export class FieldOrderNames {
  /** By the last S_FMT. */
  asked = FIELD.ANY;

  of({ field }: DriverConfiguration, asked = this.asked): number {
    return asked === FIELD.INTERLACED && field.startsWith('INTERLACED') ? asked : FIELD[field];
  }
}
