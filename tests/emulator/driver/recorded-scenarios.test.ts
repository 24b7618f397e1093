import { describe, expect, test } from 'vitest';
import { Board } from '../../../emulator/board.js';
import { perform, recorded } from '../../support/recordings.js';
import { flawsOf } from '../../support/soundness.js';

const COMPARED_SENSORS = ['ideal', 'fixed', 'ov772x', 'ov2640', 'mt9t112', 'mt9v022'];
const HARMLESS = ['capwr-past-frame', 'fetch-relies-on-clip', 'unset-type', 'gcrop-hides-ceu-crop'];

const linuxIsRight = ({ sensor, steps }) =>
  COMPARED_SENSORS.includes(sensor) &&
  steps.every(
    ({ ret, flaws, hazards }) => ret === 0 && [...flaws, ...hazards].every((slug) => HARMLESS.includes(slug)),
  );

describe.each([
  { version: '3.14', cropPolicy: 'keep-size', count: 800 },
  { version: '2.6.33', cropPolicy: 'keep-scale', count: 500 },
])('the scenarios of Linux $version, under $cropPolicy', ({ version, cropPolicy, count }) => {
  const scenarios = recorded(`negotiation-${version}`);

  test.each([
    ['sh7724', 4],
    ['ra8d1', 8],
  ])('are sound after open and after every step on %s', (chip, alignment) => {
    expect(scenarios).toHaveLength(count);
    const unsound = [];
    for (const { id, sensor, steps } of scenarios) {
      const driver = new Board({ sensor, chip }).openDriver({ cropPolicy });
      const { bounds } = driver.cropCapabilities();
      for (const [index, step] of [undefined, ...steps].entries()) {
        if (step) perform(driver, step);
        const flaws = flawsOf(driver.state, { alignment, bounds });
        if (flaws.length > 0) unsound.push(`${id} after step ${index}: ${flaws}`);
      }
    }
    expect(unsound).toEqual([]);
  });

  test('end each step as Linux did in at least 95% of those where Linux is right', () => {
    const outcome = ({ format, crop }) =>
      JSON.stringify([
        format.width,
        format.height,
        format.pixelformat,
        version === '3.14' && [crop.left, crop.top, crop.width, crop.height],
      ]);
    const compared = scenarios.filter(linuxIsRight);
    const differing = compared.filter(({ sensor, steps }) => {
      const driver = new Board({ sensor }).openDriver({ cropPolicy });
      return steps.some(
        (step) => perform(driver, step) !== 0 || outcome(driver.state) !== outcome(step.state),
      );
    });
    expect(compared.length).toBeGreaterThan(100);
    expect(differing.length / compared.length).toBeLessThanOrEqual(0.05);
  });

  test('the judge of soundness finds the flaws that the recordings list', () => {
    const unsound = scenarios
      .flatMap(({ steps }) => steps)
      .filter(({ flaws }) => flaws.includes('origin-mismatch'));
    const caught = unsound.filter(({ state }) =>
      flawsOf(state, { bounds: state.sensorCrop }).some((flaw) => flaw.startsWith('origin-mismatch')),
    );
    expect(unsound.length).toBeGreaterThan(0);
    expect(caught.length).toBe(unsound.length);
  });
});
