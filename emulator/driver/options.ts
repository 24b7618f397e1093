import { option } from '../../base/options.js';
import { oneOf } from '../../base/values.js';
import { CROP_POLICIES, FIT_NAMES } from './planner.js';

export const DRIVER_OPTIONS = {
  cropPolicy: option(
    '--crop-policy <policy>',
    oneOf('crop policy', CROP_POLICIES),
    'what S_CROP keeps: keep-size (default) or keep-scale',
  ),
  fit: option(
    '--fit <fit>',
    oneOf('fit', FIT_NAMES),
    "exact places the picture's edges as near the crop's as the hardware can (default: aligned)",
  ),
};
