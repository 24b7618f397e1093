import { describe, expect, test } from 'vitest';
import { pixelAt } from '../../../pipeline/picture.js';
import { SENSOR_NAMES } from '../../../sensors/catalogue.js';
import { perform } from '../../support/recordings.js';
import { expectPixelsToShowTheCrop, grab, open, rampError } from '../../support/streaming.js';

describe.each(['ideal', 'fixed', 'ov2640'])(
  'on %s the output is the rectangle that G_CROP reports',
  (sensor) => {
    const crop = { ioctl: 'S_CROP', request: { left: 311, top: 220, width: 900, height: 701 } };
    const format = { ioctl: 'S_FMT', request: { width: 320, height: 240, pixelformat: 'NV16' } };

    test.each([
      ['S_CROP then S_FMT', [crop, format]],
      ['S_FMT then S_CROP', [format, crop]],
    ])('after %s', (_, steps) => {
      expectPixelsToShowTheCrop({ sensor }, steps);

      // The fine ramps repeat, so the coarse ones say which turn of them this is.
      const { driver } = open({ sensor, pattern: 'ramps' });
      for (const step of steps) perform(driver, step);
      const { bounds } = driver.cropCapabilities();
      const [red, green] = pixelAt(grab(driver), 160, 120);
      expect([driver.getCrop(), driver.getFormat().width]).toEqual([crop.request, 320]);
      expect(Math.abs(red - (256 * 761) / bounds.width)).toBeLessThan(4);
      expect(Math.abs(green - (256 * 570) / bounds.height)).toBeLessThan(4);
    });
  },
);

test('the ramps would catch a window that is ten pixels out', () => {
  const { driver } = open({ sensor: 'fixed', pattern: 'ramp-x' });
  driver.setCrop({ left: 100, top: 0, width: 640, height: 480 });
  const shifted = { ...driver.state, crop: { ...driver.getCrop(), left: 110 } };
  expect(rampError(grab(driver), shifted, { left: 0, top: 0 }, 'width')).toBeGreaterThan(1);
});

describe('colour', () => {
  const BARS = [
    [255, 255, 255],
    [255, 255, 0],
    [0, 255, 255],
    [0, 255, 0],
    [255, 0, 255],
    [255, 0, 0],
    [0, 0, 255],
    [0, 0, 0],
  ];
  const GREYS = [255, 226, 179, 150, 105, 76, 29, 0];

  test.each(SENSOR_NAMES)('every format that %s offers shows the colour bars', (sensor) => {
    const { driver } = open({ sensor, pattern: 'bars' });
    driver.setCrop(driver.cropCapabilities().bounds);
    for (const pixelformat of driver.enumFormats().filter((name) => name !== 'JPEG')) {
      const { width, height } = driver.setFormat({ width: 320, height: 240, pixelformat });
      const picture = grab(driver);
      const errors = BARS.flatMap((colour, bar) =>
        pixelAt(picture, Math.floor(((bar + 0.5) * width) / 8), height >> 1).map((level, channel) =>
          Math.abs(level - (['GREY', 'Y10 '].includes(pixelformat) ? GREYS[bar] : colour[channel])),
        ),
      );
      expect(Math.max(...errors), pixelformat).toBeLessThanOrEqual(2);
    }
  });

  test.each([
    ['UYVY', 'UYVY', [0x5a, 0x51, 0xf0, 0x51]],
    ['YVYU', 'YVYU', [0x51, 0xf0, 0x51, 0x5a]],
    ['RGB565_LE', 'RGBP', [0x00, 0xf8, 0x00, 0xf8]],
    ['RGB565_BE', 'RGBR', [0xf8, 0x00, 0xf8, 0x00]],
    ['RGB555_LE', 'RGBO', [0x00, 0x7c, 0x00, 0x7c]],
    ['GREY', 'GREY', [76, 76, 76, 76]],
    ['Y10', 'Y10 ', [0x31, 0x01, 0x31, 0x01]],
    ['SBGGR10', 'BG10', [0x00, 0x00, 0xff, 0x03]],
  ])('red from %s lies in a %j buffer as V4L2 defines it', (code, pixelformat, bytes) => {
    const { driver } = open({ signal: `128x96:${code}`, pattern: 'bars' });
    const { bytesperline } = driver.setFormat({ width: 128, height: 96, pixelformat });
    driver.requestBuffers(1);
    driver.queueBuffer(0);
    driver.streamOn();
    const red = bytesperline + (88 * bytesperline) / 128;
    expect([...driver.readBuffer(driver.dequeueBuffer()).subarray(red, red + 4)]).toEqual(bytes);
  });
});
