/** The rules that v4l2-compliance holds a capture driver to. */
import { describe, expect, test } from 'vitest';
import { contains } from '../../../pipeline/geometry.js';
import { SENSOR_NAMES } from '../../../sensors/catalogue.js';
import { open, startStream } from '../../support/streaming.js';

const errno = (name) => expect.objectContaining({ errno: name });

function expectValid(driver, format) {
  expect(Math.min(format.width, format.height, format.sizeimage)).toBeGreaterThan(0);
  expect(driver.enumFormats()).toContain(format.pixelformat);
  expect(['NONE', 'INTERLACED_BT']).toContain(format.field);
  expect(['SMPTE170M', 'SRGB', 'RAW']).toContain(format.colorspace);
  expect(format.bytesperline).toBeGreaterThanOrEqual(format.width);
}

describe.each(SENSOR_NAMES)('%s', (sensor) => {
  test('trying or setting the present format returns it unchanged', () => {
    const { driver } = open({ sensor });
    const format = driver.getFormat();
    expect([driver.tryFormat(format), driver.setFormat(format)]).toEqual([format, format]);
  });

  test('nonsense is adjusted to a valid format, not refused', () => {
    const { driver } = open({ sensor });
    expectValid(driver, driver.getFormat());
    for (const size of [0, 0xffffffff]) {
      const request = {
        width: size,
        height: size,
        bytesperline: size,
        pixelformat: '\xff\xff\xff\xff',
        field: 'ANY',
      };
      expectValid(driver, driver.tryFormat(request));
      expectValid(driver, driver.setFormat(request));
    }
  });

  test('crop and compose rectangles are not empty and lie within their bounds, and compose starts at 0,0', () => {
    const { driver } = open({ sensor });
    for (const target of ['CROP', 'COMPOSE']) {
      for (const rect of [driver.getSelection(target), driver.getSelection(`${target}_DEFAULT`)]) {
        expect(rect.width * rect.height).toBeGreaterThan(0);
        expect(contains(driver.getSelection(`${target}_BOUNDS`), rect)).toBe(true);
      }
    }
    expect(driver.getSelection('COMPOSE_BOUNDS')).toMatchObject({ left: 0, top: 0 });
  });

  test('setting a default, bounds or padded target, or naming an unknown one, is EINVAL', () => {
    const { driver } = open({ sensor });
    for (const target of [
      'CROP_DEFAULT',
      'CROP_BOUNDS',
      'COMPOSE_DEFAULT',
      'COMPOSE_BOUNDS',
      'COMPOSE_PADDED',
      'OTHER',
    ]) {
      expect(() => driver.setSelection(target, driver.getCrop())).toThrow(errno('EINVAL'));
    }
    expect(() => driver.getSelection('OTHER')).toThrow(errno('EINVAL'));
  });

  test('CROPCAP and G_CROP agree with the selection calls', () => {
    const { driver } = open({ sensor });
    const crop = { left: 40, top: 40, width: 320, height: 240 };
    expect([driver.setSelection('CROP', crop), driver.getCrop()]).toEqual([crop, crop]);
    expect(driver.cropCapabilities()).toEqual({
      bounds: driver.getSelection('CROP_BOUNDS'),
      defrect: driver.getSelection('CROP_DEFAULT'),
    });
  });

  test('the scaling probe succeeds: a 0x0 crop with a 1x1 format, then 16384x16384 for both', () => {
    const { driver } = open({ sensor });
    for (const [crop, size] of [
      [0, 1],
      [16384, 16384],
    ]) {
      driver.setCrop({ left: 0, top: 0, width: crop, height: crop });
      expectValid(driver, driver.setFormat({ width: size, height: size }));
    }
    expect(driver.getCrop()).toEqual(driver.getSelection('CROP_BOUNDS'));
  });

  test('frame sizes are a range for every format, never a list, since the unit crops and scales', () => {
    const { driver } = open({ sensor });
    for (const pixelformat of driver.enumFormats()) {
      expect(driver.enumFrameSizes(pixelformat)).toMatchObject({
        type: 'STEPWISE',
        step: { width: pixelformat === 'JPEG' ? 1 : 4 },
      });
    }
    expect(() => driver.enumFrameSizes('RGB3')).toThrow(errno('EINVAL'));
  });

  test('filled buffers have bytes, a timestamp and a rising sequence; a second user gets EBUSY', () => {
    const { board, driver } = open({ sensor, pattern: 'card' });
    driver.setFormat({ width: 320, height: 240 });
    startStream(driver, 2);
    const [first, second] = [driver.dequeueBuffer(), driver.dequeueBuffer()];
    expect(first.bytesused > 0 && first.bytesused <= first.length).toBe(true);
    expect([
      first.timestamp > 0,
      second.timestamp > first.timestamp,
      second.sequence - first.sequence,
    ]).toEqual([true, true, 1]);
    expect(() => board.openDriver()).toThrow(errno('EBUSY'));
  });
});
