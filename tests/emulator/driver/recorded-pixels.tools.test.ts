import fc from 'fast-check';
import { describe, test } from 'vitest';
import { SENSOR_NAMES } from '../../../sensors/catalogue.js';
import { recorded } from '../../support/recordings.js';
import { expectPixelsToShowTheCrop } from '../../support/streaming.js';

describe.each([
  ['3.14', 'keep-size'],
  ['2.6.33', 'keep-scale'],
])('in a sample of the scenarios of Linux %s', (version, cropPolicy) => {
  const scenarios = recorded(`negotiation-${version}`);

  test.each(SENSOR_NAMES)('pixels confirm G_CROP on %s', (sensor) => {
    // Linux had no driver for the register-level sensors, so they get the requests that were made of another.
    const recordedOn = scenarios.some((scenario) => scenario.sensor === sensor) ? sensor : 'ideal';
    const own = scenarios.filter((scenario) => scenario.sensor === recordedOn);
    for (const { steps } of fc.sample(fc.constantFrom(...own), 5))
      expectPixelsToShowTheCrop({ sensor, cropPolicy }, steps);
  });
});
