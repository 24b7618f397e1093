import { describe, expect, test } from 'vitest';
import { drawPicture, pixelAt } from '../../../pipeline/picture.js';
import { pictureScene } from '../../../pipeline/scene.js';
import { list } from '../../support/rig.js';
import { grab, open, pictureIn, rampError, startStream } from '../../support/streaming.js';

const FRAME = 33_333_333;
const errno = (name) => expect.objectContaining({ errno: name });
/** Frame n is all grey 30 n. */
const greys = () =>
  pictureScene(
    list(8, (frame) => drawPicture({ width: 4, height: 3 }, () => [30 * frame, 30 * frame, 30 * frame])),
  );
const frameShown = (driver, buffer) => Math.round(pixelAt(pictureIn(driver, buffer), 0, 0)[0] / 30);

test('buffers come back in order, with sequence numbers and timestamps a frame apart', () => {
  const driver = startStream(open({ sensor: 'ov772x', footage: greys() }).driver, 3);
  const buffers = list(3, () => driver.dequeueBuffer());
  expect(buffers.map((buffer) => [buffer.index, buffer.sequence, frameShown(driver, buffer)])).toEqual(
    list(3, (n) => [n, n, n]),
  );
  expect(buffers[2].timestamp - buffers[0].timestamp).toBe(2 * FRAME);
});

test.each([
  ['ov772x', FRAME],
  ['tw9910-pal', 40e6],
])(
  'frames from %s are dropped while no buffer is queued, which leaves a gap in the sequence',
  (sensor, period) => {
    const { board, driver } = open({ sensor, footage: greys() });
    startStream(driver).dequeueBuffer();
    board.advance(2.25 * period);
    driver.queueBuffer(0);
    const buffer = driver.dequeueBuffer();
    expect([buffer.sequence, frameShown(driver, buffer)]).toEqual([4, 4]);
  },
);

test.each([
  ['break-off,line=80,frame=1', 'VBP'],
  ['lost-hd,line=80,frame=1', 'VBP'],
  ['memory-stall,duration=1ms,frame=1', 'CDTOF'],
])('after %s the buffer is marked %s and the stream recovers', (fault, error) => {
  const driver = startStream(open({ sensor: 'ov772x', footage: greys(), faults: [fault] }).driver, 3);
  const buffers = list(3, () => driver.dequeueBuffer());
  expect(buffers.map((buffer) => [buffer.sequence, buffer.error])).toEqual([
    [0, undefined],
    [1, error],
    [3, undefined],
  ]);
  expect(frameShown(driver, buffers[2])).toBe(3);
});

test('a wait for a frame that never comes says so', () => {
  const driver = startStream(open({ sensor: 'ov772x', faults: ['lost-vd,frames=all'] }).driver);
  expect(() => driver.dequeueBuffer()).toThrow(
    /gave up waiting for a frame after 1 s; flags up: HD.*ETIMEDOUT/,
  );
});

test('S_FMT and REQBUFS are refused with EBUSY while streaming, and work again afterwards', () => {
  const driver = startStream(open().driver);
  expect(() => driver.setFormat({ width: 1024, height: 768 })).toThrow(errno('EBUSY'));
  expect(() => driver.requestBuffers(2)).toThrow(errno('EBUSY'));
  expect(driver.tryFormat({ width: 1024, height: 768 }).width).toBe(1024);
  driver.streamOff();
  driver.setFormat({ width: 1024, height: 768 });
  expect(() => driver.streamOn()).toThrow(/too small for the present format/);
  expect(grab(driver).width).toBe(1024);
});

test('misuse of buffers is EINVAL', () => {
  const { driver } = open();
  expect(() => driver.streamOn()).toThrow(errno('EINVAL'));
  driver.requestBuffers(1);
  expect(() => driver.dequeueBuffer()).toThrow(/not streaming/);
  expect(() => driver.queueBuffer(1)).toThrow(/no buffer 1/);
  driver.streamOn();
  expect(() => driver.dequeueBuffer()).toThrow(/no buffer is queued/);
  driver.queueBuffer(0);
  expect(() => driver.queueBuffer(0)).toThrow(/queued already/);
});

describe.each(['ideal', 'ov2640', 'mt9t112', 'tw9910-ntsc'])('S_CROP while streaming from %s', (sensor) => {
  test.each([
    ['in mid-frame', 0.3],
    ['between frames', 0],
  ])('%s tears no frame: each shows the old crop or the new one throughout', (_, delay) => {
    const { board, driver } = open({ sensor, pattern: 'ramp-y' });
    const { bounds } = driver.cropCapabilities();
    driver.setFormat({ width: 160, height: 120 });
    startStream(driver, 3).dequeueBuffer();
    const before = driver.state;
    board.advance(delay * FRAME);
    driver.setCrop({ left: 100, top: 130, width: 320, height: 240 });
    const after = driver.state;
    const shows = (state, buffer) => rampError(pictureIn(driver, buffer), state, bounds, 'height') <= 1;
    const verdicts = list(2, () => driver.dequeueBuffer()).map((buffer) => [
      shows(before, buffer),
      shows(after, buffer),
    ]);
    expect(verdicts).toEqual([delay > 0 ? [true, false] : [false, true], [false, true]]);
    expect([after.format, after.crop]).toEqual([
      before.format,
      { left: 100, top: 130, width: 320, height: 240 },
    ]);
  });
});

test('zooming in past 1:1 while streaming widens the crop about its centre', () => {
  const { driver } = open({ sensor: 'fixed' });
  driver.setFormat({ width: 320, height: 240 });
  const { left, top, width, height } = startStream(driver).setCrop({
    left: 600,
    top: 400,
    width: 100,
    height: 100,
  });
  expect([left, top, width, height]).toEqual([490, 330, 320, 240]);
});

test('sharpness 0 turns on the low-pass filter, in image capture only', () => {
  const { board, driver } = open({ signal: '128x96:YUYV', pattern: 'bars' });
  const edge = () => pixelAt(grab(driver), 112, 0)[0] + pixelAt(grab(driver), 112, 0)[2];
  const sharp = edge();
  driver.setSharpness(0);
  expect([sharp, edge() > 20, board.read('CLFCR')]).toEqual([0, true, 1]);
  driver.setFormat({ width: 128, height: 96, pixelformat: 'YUYV' });
  expect(board.read('CLFCR')).toBe(0);
});

test.each([
  ['TB', 0],
  ['BT', 1],
])('with fields=%s the later field is woven in further along a moving bar', (fields, earlier) => {
  const { driver } = open({ signal: `480x96:UYVY,fields=${fields}`, pattern: 'moving' });
  driver.setFormat({ width: 480, height: 96, pixelformat: 'NV16' });
  const picture = grab(driver);
  const isOrange = (x, y) =>
    pixelAt(picture, x, y).every((level, channel) => Math.abs(level - [255, 128, 0][channel]) < 4);
  const barStart = (y) => list(480, (x) => isOrange(x, y)).indexOf(true);
  expect([barStart(40 + earlier), barStart(41 - earlier)]).toEqual([0, 8]);
});

test('a JPEG frame larger than its buffer meets the firewall and is marked', () => {
  const streams = [new Uint8Array(500).fill(1), new Uint8Array(9000).fill(2)];
  const driver = startStream(open({ signal: '32x32:JPEG', footage: { streams } }).driver, 2);
  const buffers = list(2, () => driver.dequeueBuffer());
  expect(buffers.map(({ bytesused, error }) => [bytesused, error])).toEqual([
    [500, undefined],
    [driver.getFormat().sizeimage, 'FWF'],
  ]);
});

test('the driver offers only what the chip can take', () => {
  expect(open({ sensor: 'mt9v022', chip: 'rza1l' }).driver.enumFormats()).toEqual(['GREY']);
  expect(() => open({ signal: '32x32:Y10', chip: 'ra8e1' })).toThrow(
    /ra8e1 can store nothing that 32x32:Y10 sends/,
  );
});
