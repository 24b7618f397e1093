import { expect, onTestFinished } from 'vitest';
import { Board } from '../../emulator/board.js';
import { decodeFrame } from '../../pipeline/decode.js';
import { pixelFormat } from '../../pipeline/formats.js';
import { pixelAt } from '../../pipeline/picture.js';
import { patternScene } from '../../test-images/patterns.js';
import { perform } from './recordings.js';
import { capturedSpans } from './soundness.js';

export function open({ pattern = 'card', cropPolicy = undefined, fit = undefined, ...options } = {}) {
  const board = new Board({ footage: patternScene(pattern), workers: 0, ...options });
  onTestFinished(() => board.close());
  return { board, driver: board.openDriver({ cropPolicy, fit }) };
}

export function startStream(driver, buffers = 1) {
  const granted = driver.requestBuffers(buffers);
  for (let index = 0; index < granted; index++) driver.queueBuffer(index);
  driver.streamOn();
  return driver;
}

export function pictureIn(driver, buffer) {
  const { width, height, pixelformat, bytesperline } = driver.getFormat();
  expect(buffer.error).toBeUndefined();
  return decodeFrame(driver.readBuffer(buffer), {
    width,
    height,
    format: pixelFormat(pixelformat),
    stride: bytesperline,
    range: driver.configuration.signal.range,
  });
}

export function grab(driver) {
  const picture = pictureIn(driver, startStream(driver).dequeueBuffer());
  driver.streamOff();
  return picture;
}

const triangle = (position) => 255 - Math.abs((((position % 510) + 510) % 510) - 255);

/**
 * How far, at worst, the grey of a `ramp-x` or `ramp-y` picture strays from what G_CROP says it shows, as a share of
 * what is allowed. The ramp moves a level an array pixel, and turns round, so a shift cannot hide.
 */
export function rampError(picture, state, bounds, axis) {
  const { side, K, s, n, i } = capturedSpans(state).find((span) => span.axis === axis);
  const step = state.crop[axis] / picture[axis];
  // Levels lost to limited range or five-bit colour, the origin's tolerance, and the filters' reach.
  const fixed = (/^RGB/.test(state.format.pixelformat) ? 9 : 2) + 2 * K + step;
  let worst = 0;
  for (let at = 0; at < picture[axis]; at++) {
    const [, green] =
      axis === 'width' ? pixelAt(picture, at, picture.height >> 1) : pixelAt(picture, picture.width >> 1, at);
    const position = state.crop[side] - bounds[side] + (at + 0.5) * step - 0.5;
    const allowed = fixed + ((at + 1) / picture[axis]) * K * (4 * i * s + n / 512 + 1);
    worst = Math.max(worst, Math.abs(green - triangle(position)) / allowed);
  }
  return worst;
}

const RAMPS = { width: 'ramp-x', height: 'ramp-y' };

export function expectPixelsToShowTheCrop(options, steps) {
  for (const [axis, pattern] of Object.entries(RAMPS)) {
    const { board, driver } = open({ ...options, pattern });
    for (const step of steps) perform(driver, step);
    const picture = grab(driver);
    expect(picture).toMatchObject({ width: driver.getFormat().width, height: driver.getFormat().height });
    expect(
      rampError(picture, driver.state, driver.cropCapabilities().bounds, axis),
      JSON.stringify(steps),
    ).toBeLessThanOrEqual(1);
    expect(board.findings.filter(({ severity }) => severity === 'error')).toEqual([]);
    board.close();
  }
}
