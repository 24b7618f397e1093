/** What an application asks of the driver, in `capture` and `plan`. */

import { type Checked, checkOptions, type Given, option, type Reader } from '../base/options.js';
import { listOf, whole } from '../base/values.js';
import { DRIVER_OPTIONS } from '../emulator/driver/options.js';
import { format, rectangle, size } from '../pipeline/values.js';

export const CALL_OPTIONS = {
  crop: option('--crop <WxH+X+Y>', rectangle, 'S_CROP, in array pixels (default: the whole array)'),
  size: option('--size <WxH>', size, "S_FMT size, such as 320x240 or QVGA (default: the crop's)"),
  format: option('--format <FOURCC>', format, 'S_FMT pixel format (default: the first offered)'),
  stride: option(
    '--stride <bytes>',
    whole(0, 2 ** 20),
    'bytes from one line to the next (default: no padding)',
  ),
};

/** With a crop it is S_CROP, and otherwise S_FMT. */
export type DriverCall = Checked<typeof CALL_OPTIONS>;

const call: Reader<Given<typeof CALL_OPTIONS>, DriverCall> = {
  read: (given) => checkOptions('a call', CALL_OPTIONS, given),
};

const bit: Reader<0 | 1, 0 | 1> = { read: (given) => (whole(0, 1).read(given) ? 1 : 0) };

export const REQUEST_OPTIONS = {
  ...CALL_OPTIONS,
  calls: option(
    undefined,
    listOf(call),
    'in place of crop, size, format and stride: S_CROP and S_FMT calls in this order',
  ),
  ...DRIVER_OPTIONS,
  sharpness: option('--sharpness <0|1>', bit, '0 turns on the low-pass filter (default: 1)'),
};

export type Request = Checked<typeof REQUEST_OPTIONS>;
