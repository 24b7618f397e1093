import { resolve } from 'node:path';
import { CeuError } from '../../base/errors.js';
import { type Checked, option, redescribed, withoutFlags } from '../../base/options.js';
import { onOrOff, parsed } from '../../base/values.js';
import { INTENT_OPTIONS } from '../../emulator/validator/intent.js';
import { REQUEST_OPTIONS } from '../../workbench/request.js';
import { RECORDING_OPTIONS, REPORT_OPTIONS } from '../file-options.js';
import { OPEN_OPTIONS } from '../open-board.js';

export const DEFAULT_DEVICE = '/dev/video0';

/** A bare number means /dev/videoN, as it does to v4l2-ctl. */
const devicePath = parsed('the path of a device', (text) => {
  if (/(^|\/)\.{0,2}$/.test(text)) throw new CeuError(`give a path such as /dev/video1, not "${text}"`);
  return /^\d+$/.test(text) ? `/dev/video${text}` : resolve(text);
});

export const V4L2_OPTIONS = {
  device: option(
    '--device <path>',
    devicePath,
    `where the program finds the emulator (default: ${DEFAULT_DEVICE})`,
  ),
  realTime: option(
    '--real-time',
    onOrOff,
    "send frames at the sensor's rate, and not as fast as they are taken",
  ),
  ...OPEN_OPTIONS,
  ...withoutFlags(INTENT_OPTIONS),
  ...REQUEST_OPTIONS,
  crop: redescribed(REQUEST_OPTIONS.crop, 'the crop that the device starts with, in array pixels'),
  size: redescribed(REQUEST_OPTIONS.size, 'the size that it starts with'),
  format: redescribed(REQUEST_OPTIONS.format, 'the pixel format that it starts with'),
  ...RECORDING_OPTIONS,
  ...REPORT_OPTIONS,
};

export type V4l2Settings = Checked<typeof V4L2_OPTIONS>;
