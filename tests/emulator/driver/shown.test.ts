import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Board } from '../../../emulator/board.js';
import { createSensor, SENSOR_NAMES } from '../../../sensors/catalogue.js';
import { capturedSpans, flawsOf } from '../../support/soundness.js';
import { grab, open, startStream } from '../../support/streaming.js';

const SIDES = { width: 'left', height: 'top' };
const AXES = Object.keys(SIDES);
const between = (min, max) => fc.integer({ min, max });

/** A crop of at least 128x96 anywhere on the array, and a usual size or any that is no larger than the crop. */
const requestsOn = (bounds) =>
  fc
    .record({ width: between(128, bounds.width), height: between(96, bounds.height) })
    .chain(({ width, height }) =>
      fc.record({
        chip: fc.constantFrom('sh7724', 'ra8d1'),
        crop: fc.record({
          left: between(bounds.left, bounds.left + bounds.width - width),
          top: between(bounds.top, bounds.top + bounds.height - height),
          width: fc.constant(width),
          height: fc.constant(height),
        }),
        size: fc.oneof(
          fc.constantFrom(
            ...[
              [176, 144],
              [320, 240],
              [352, 288],
              [640, 480],
            ].map(([width, height]) => ({ width, height })),
          ),
          fc.record({ width: between(64, width), height: between(64, height) }),
        ),
      }),
    );
const sample = (sensor, numRuns) =>
  fc.sample(requestsOn(createSensor(sensor).bounds), { numRuns, unbiased: true });

function ask(driver, { crop, size }) {
  driver.setCrop(crop);
  return driver.setFormat(size);
}

describe('position-coded pixels', () => {
  /** In output pixels. */
  const WAVE = 16;

  /** A wave across and a wave down, of about WAVE output pixels each. Their phase says where a pixel lies on the array. */
  function waves(periods) {
    const level = (position, axis) => 55 * Math.sin((2 * Math.PI * (position + 0.5)) / periods[axis]);
    return {
      momentAt: () => 0,
      paint({ width, height, data }) {
        const across = Float32Array.from({ length: width }, (_, x) => 128.5 + level(x, 'width'));
        const pixels = new Uint32Array(data.buffer, data.byteOffset, width * height);
        for (let y = 0; y < height; y++) {
          const down = level(y, 'height');
          for (let x = 0; x < width; x++)
            pixels[y * width + x] = 0xff000000 | (0x010101 * Math.floor(across[x] + down));
        }
      },
    };
  }

  /** How far, in output pixels, the picture's two ends lie from where `rect` says, at worst. */
  function strayFrom(rect, { picture, periods, bounds }) {
    const strays = AXES.flatMap((axis) => {
      const pitch = rect[axis] / picture[axis];
      const grey = (at) => {
        let sum = 0;
        for (let other = 8; other < 40; other++)
          sum +=
            picture.data[
              4 * (axis === 'width' ? other * picture.width + at : at * picture.width + other) + 1
            ];
        return sum;
      };
      return [2, picture[axis] - 2 * WAVE - 2].map((first) => {
        const stretch = Array.from({ length: 2 * WAVE }, (_, index) => first + index);
        const mean = stretch.reduce((sum, at) => sum + grey(at), 0) / stretch.length;
        const phase = (at) =>
          (2 * Math.PI * (rect[SIDES[axis]] - bounds[SIDES[axis]] + (at + 0.5) * pitch)) / periods[axis];
        const along = (wave) => stretch.reduce((sum, at) => sum + (grey(at) - mean) * wave(phase(at)), 0);
        return Math.abs((Math.atan2(along(Math.cos), along(Math.sin)) * WAVE) / (2 * Math.PI));
      });
    });
    return Math.max(...strays);
  }

  function shoot(sensor, fit, request, sharpness = 1) {
    const periods = {};
    const { driver } = open({ sensor, fit, chip: request.chip, footage: waves(periods) });
    const format = ask(driver, request);
    driver.setSharpness(sharpness);
    for (const axis of AXES) periods[axis] = (WAVE * driver.shown[axis]) / format[axis];
    return { driver, periods, picture: grab(driver), bounds: driver.cropCapabilities().bounds };
  }

  test.each(SENSOR_NAMES)('confirm shown to a tenth of an output pixel on %s', (sensor) => {
    const [one, another] = sample(sensor, 2);
    for (const [fit, request] of [
      ['aligned', one],
      ['exact', another],
    ]) {
      const shot = shoot(sensor, fit, request);
      expect(strayFrom(shot.driver.shown, shot), JSON.stringify({ fit, request })).toBeLessThan(0.1);
    }
  });

  const AWKWARD = {
    crop: { left: 43, top: 421, width: 1025, height: 346 },
    size: { width: 352, height: 288 },
  };

  test('show that the aligned fit can miss G_CROP by five pixels, where the exact one is within one', () => {
    const [aligned, exact] = ['aligned', 'exact'].map((fit) => shoot('ov2640', fit, AWKWARD));
    expect(strayFrom(AWKWARD.crop, aligned)).toBeGreaterThan(5);
    expect(strayFrom(aligned.driver.shown, aligned)).toBeLessThan(0.1);
    expect(strayFrom(AWKWARD.crop, exact)).toBeLessThan(1);
  });

  test('confirm the shift of the low-pass filter', () => {
    const shot = shoot('fixed', 'aligned', { ...AWKWARD, size: { width: 800, height: 288 } }, 0);
    expect(strayFrom(shot.driver.shown, shot)).toBeLessThan(0.1);
  });
});

describe('the exact fit', () => {
  /** From the registers alone. */
  const worstEdge = (state) =>
    Math.max(
      ...capturedSpans(state).flatMap(({ axis, side, start, length, n }) => {
        const near = start - state.crop[side];
        return [near, near + length - state.crop[axis]].map(
          (miss) => (Math.abs(miss) * n) / state.crop[axis],
        );
      }),
    );

  test('puts every edge within an output pixel of G_CROP in 95% of the requests that the CEU scales, with no error', () => {
    const errors = SENSOR_NAMES.flatMap((sensor) =>
      sample(sensor, 40).flatMap((request) => {
        const board = new Board({ sensor, chip: request.chip, workers: 0 });
        const driver = board.openDriver({ fit: 'exact' });
        ask(driver, request);
        const { state } = startStream(driver);
        expect(board.findings.filter(({ severity }) => severity === 'error')).toEqual([]);
        expect(
          flawsOf(state, {
            alignment: request.chip === 'ra8d1' ? 8 : 4,
            bounds: board.sensor.bounds,
            fit: 'exact',
          }),
        ).toEqual([]);
        board.close();
        return Number(state.registers.CFLCR) === 0 ? [] : [worstEdge(state)];
      }),
    );
    expect(errors.length).toBeGreaterThan(250);
    expect(errors.filter((error) => error <= 1).length / errors.length).toBeGreaterThanOrEqual(0.95);
  });

  test('asks the sensor for more where its crop leaves no room for a longer window', () => {
    const request = {
      crop: { left: 101, top: 50, width: 403, height: 303 },
      size: { width: 400, height: 300 },
    };
    const [aligned, exact] = ['aligned', 'exact'].map((fit) => {
      const { driver } = open({ sensor: 'mt9t112', fit });
      ask(driver, request);
      return driver.state;
    });
    expect(worstEdge(aligned)).toBeGreaterThan(2);
    expect(worstEdge(exact)).toBeLessThan(0.75);
    expect(exact.sensorCrop.width).toBeGreaterThan(403);
    expect([exact.crop, exact.format]).toEqual([aligned.crop, aligned.format]);
  });

  test('does not start to scale an output that the manual allows only unscaled', () => {
    const { driver } = open({ sensor: 'fixed', fit: 'exact' });
    ask(driver, { crop: { left: 0, top: 0, width: 803, height: 603 }, size: { width: 800, height: 600 } });
    expect(driver.state.registers.CFLCR).toBe('0x00000000');
  });
});

test('the blank lines after a VD pulse are skipped where HD marks them', () => {
  const [level, pulsed] = ['', ',vpulse=3,vback=17,vblank=30'].map((pulse) => {
    const { driver } = open({ signal: `160x120:YUYV,hd=continuous${pulse}` });
    return { picture: grab(driver), CAMOR: driver.state.registers.CAMOR };
  });
  expect(pulsed.CAMOR).toBe('0x00140000');
  expect(Buffer.compare(pulsed.picture.data, level.picture.data)).toBe(0);
});
