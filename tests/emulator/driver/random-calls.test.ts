import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Board } from '../../../emulator/board.js';
import { createSensor, SENSOR_NAMES } from '../../../sensors/catalogue.js';
import { DescribedSensor } from '../../../sensors/models/described.js';
import { codes } from '../../../sensors/rules.js';
import { perform } from '../../support/recordings.js';
import { flawsOf } from '../../support/soundness.js';
import { startStream } from '../../support/streaming.js';

const pick = fc.constantFrom;
const between = (min, max) => fc.integer({ min, max });
const sizeUpTo = (least, { width, height }) =>
  fc.record({ width: between(least, width), height: between(least, height) });
const evenHeight = ({ width, height }) => ({ width, height: height - (height % 2) });

const description = fc
  .record({
    left: fc.nat(40),
    top: fc.nat(40),
    width: fc.oneof(between(64, 700), between(64, 4092)),
    height: fc.oneof(between(64, 700), between(64, 4092)),
  })
  .chain((bounds) =>
    fc.record({
      name: fc.constant('random'),
      bounds: fc.constant(bounds),
      crop: fc.option(
        fc.record({
          step: sizeUpTo(1, { width: 32, height: 32 }),
          least: sizeUpTo(1, { width: 64, height: 64 }),
        }),
        { nil: undefined },
      ),
      sizing: fc.oneof(
        pick({}, { scales: 'free' }),
        fc.record({ scales: fc.subarray([1, 1.5, 2, 3, 4], { minLength: 1 }).map((some) => [...some, 16]) }),
        fc.record({ sizes: fc.array(sizeUpTo(16, bounds).map(evenHeight), { minLength: 1, maxLength: 5 }) }),
      ),
      codes: fc.shuffledSubarray(codes('YUYV VYUY RGB565_BE GREY SBGGR10'), { minLength: 1 }),
      wiring: fc.record({ fields: pick(undefined, undefined, bounds.width <= 2044 ? 'TB' : undefined) }),
    }),
  )
  .map(({ sizing, ...rest }) => ({ ...rest, ...sizing }));

const number = fc.oneof(
  between(0, 40),
  between(0, 700),
  between(-100, 3000),
  pick(0, -1, 16384, 2 ** 31 - 1, -(2 ** 31), 2 ** 32 - 1),
);
const pixelformat = pick('NV12', 'NV12', 'NV61', 'YUYV', 'RGBR', 'GREY', 'BG10', 'BA81', 'none');
const crop = fc.record({
  ioctl: fc.constant('S_CROP'),
  request: fc.record({ left: number, top: number, width: number, height: number }),
});
const format = fc.record({
  ioctl: pick('S_FMT', 'S_FMT', 'TRY_FMT'),
  request: fc.record({
    width: number,
    height: number,
    pixelformat,
    bytesperline: fc.oneof(fc.constant(0), number),
  }),
});

const session = fc.record({
  sensor: fc.oneof(description, pick(...SENSOR_NAMES)),
  chip: pick('sh7724', 'ra8d1'),
  cropPolicy: pick('keep-size', 'keep-scale'),
  fit: pick('aligned', 'aligned', 'exact'),
  steps: fc.array(fc.oneof(crop, format), { minLength: 1, maxLength: 8 }),
});

function begin({ sensor, chip, cropPolicy, fit }) {
  const board = new Board({
    sensor: typeof sensor === 'string' ? createSensor(sensor) : new DescribedSensor(sensor),
    chip,
  });
  const driver = board.openDriver({ cropPolicy, fit });
  const flaws = () =>
    flawsOf(driver.state, {
      alignment: chip === 'ra8d1' ? 8 : 4,
      bounds: driver.cropCapabilities().bounds,
      fit,
    });
  return { board, driver, flaws };
}

const RUNS = { numRuns: 2 * fc.readConfigureGlobal().numRuns };

test('any calls on any sensor leave a sound state, after a bounded number of calls to the sensor', () => {
  const property = fc.property(session, ({ steps, ...setUp }) => {
    const { driver, flaws } = begin(setUp);
    expect(flaws()).toEqual([]);
    for (const step of steps) {
      const before = driver.state;
      expect(perform(driver, step)).toBe(0);
      expect(flaws()).toEqual([]);
      if (step.ioctl === 'TRY_FMT') expect(driver.state).toEqual(before);
      expect(driver.lastNegotiation.steps.flatMap(({ calls }) => calls).length).toBeLessThan(200);
    }
  });
  fc.assert(property, RUNS);
});

test('S_FMT leaves the crop alone unless it says why not', () => {
  const property = fc.property(session, format, ({ steps, ...setUp }, { request }) => {
    const { driver } = begin(setUp);
    for (const step of steps) perform(driver, step);
    const before = driver.getCrop();
    driver.setFormat(request);
    if (driver.lastNegotiation.adjustments.every(({ of }) => of === 'size'))
      expect(driver.getCrop()).toEqual(before);
  });
  fc.assert(property, RUNS);
});

test('trying or setting the present format returns it unchanged', () => {
  const property = fc.property(session, ({ steps, ...setUp }) => {
    const { driver } = begin(setUp);
    for (const step of steps) perform(driver, step);
    const { state } = driver;
    expect([driver.tryFormat(state.format), driver.setFormat(state.format), driver.state]).toEqual([
      state.format,
      state.format,
      state,
    ]);
  });
  fc.assert(property, RUNS);
});

test.each([...SENSOR_NAMES, 'any described sensor'])(
  'TRY_FMT answers exactly what S_FMT then grants, on %s',
  (name) => {
    const sensor = SENSOR_NAMES.includes(name) ? fc.constant(name) : description;
    const property = fc.property(session, sensor, format, ({ steps, ...setUp }, sensor, { request }) => {
      const { driver } = begin({ ...setUp, sensor });
      for (const step of steps) perform(driver, step);
      expect(driver.tryFormat(request)).toEqual(driver.setFormat(request));
    });
    fc.assert(property, { numRuns: RUNS.numRuns / 20 });
  },
);

test('any crop while streaming is sound and keeps the format', () => {
  const property = fc.property(
    session,
    fc.array(crop, { minLength: 1, maxLength: 4 }),
    ({ steps, ...setUp }, crops) => {
      const { board, driver, flaws } = begin(setUp);
      for (const step of steps) perform(driver, step);
      const before = driver.getFormat();
      driver.requestBuffers(1);
      driver.streamOn();
      for (const step of crops)
        expect([perform(driver, step), flaws(), driver.getFormat()]).toEqual([0, [], before]);
      board.close();
    },
  );
  fc.assert(property, RUNS);
});

test('whatever was negotiated captures a frame and earns no error', () => {
  const property = fc.property(session, ({ steps, ...setUp }) => {
    const { board, driver } = begin(setUp);
    for (const step of steps) perform(driver, step);
    const { width, height } = driver.cropCapabilities().bounds;
    fc.pre(width * height < 500_000);
    expect(startStream(driver).dequeueBuffer().error).toBeUndefined();
    expect(board.findings.filter(({ severity }) => severity === 'error')).toEqual([]);
    board.close();
  });
  fc.assert(property, { numRuns: RUNS.numRuns / 20 });
});
