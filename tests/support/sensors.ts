import { onTestFinished } from 'vitest';
import { Board } from '../../emulator/board.js';
import { codecs } from '../../node/codecs.js';
import { findChip } from '../../sensors/chips/catalogue.js';
import { SensorDevice } from '../../sensors/registers/device.js';
import { patternScene } from '../../test-images/patterns.js';
import { describeSensor } from '../../workbench/sensor/sensor.js';
import { recorded } from './recordings.js';

export const TABLES = recorded('sensor-tables');

/** Reads `3008=02 4300=30`, in hex. */
export const pairs = (text) =>
  text
    .split(' ')
    .filter(Boolean)
    .map((pair) => pair.split('=').map((digits) => Number.parseInt(digits, 16)));

/** For each sensor, a recorded table that gives a clean picture. */
const WORKING = {
  ov5640: 'ov5640-linux-640x480-uyvy-30-fps',
  ov7725: 'ov7725-esp32-640x480-yuv422',
  ov7670: 'ov7670-linux-640x480-yuyv-hsync-high-vsync-high',
  ov2640: 'ov2640-linux-yuyv-640x480',
  ov3640: 'ov3640-renesas-ra8d1-1280x960',
};
export const CHIP_NAMES = Object.keys(WORKING);

/** That table, and then some more writes. */
export const working = (name, more = '') => [
  ...TABLES.find(({ id }) => id === WORKING[name]).writes,
  ...pairs(more),
];

/** As if read from a file with a write on each line. */
export const asFile = (writes) =>
  writes.map(([register, value], index) => ({ register, value, file: 'init.c', line: index + 1 }));

export function deviceWith(name, rows, xclk = undefined) {
  const device = new SensorDevice(findChip(name), xclk);
  device.load(rows);
  return device;
}

const painted = new Map();

/** A pattern that is drawn only once for each array, since the large ones take a while. */
const remembered = (pattern) => ({
  momentAt: () => 0,
  paint(canvas, ...rest) {
    const key = `${pattern} ${canvas.width}`;
    if (painted.has(key)) return canvas.data.set(painted.get(key));
    patternScene(pattern).paint(canvas, ...rest);
    painted.set(key, canvas.data.slice());
  },
});

export const sent = (sensor, writes, pattern = 'card') =>
  describeSensor(
    { board: { sensor, sensorInit: asFile(writes), footage: remembered(pattern) }, codecs },
    true,
  );

export function boardWith(options) {
  const board = new Board({ chip: 'ra8d1', workers: 0, ...options });
  onTestFinished(() => board.close());
  return board;
}
